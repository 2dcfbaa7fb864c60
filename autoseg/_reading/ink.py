"""Sorting the pixels of a picture into grounds, frames and ink.

A ground is an even area that text can stand on. Whatever lies on one ground is ink, unless it is a
straight or a dotted line. Whatever parts two grounds is a frame, except where it juts into one of
them, as a letter does that touches the frame.
"""

from typing import NamedTuple

import numpy as np

from .masks import Blobs, FindBlobs, Mask, Numbers, bridged, long_runs, painted, runs_of
from .networks import Pixels

TALLEST, SPECK = 160, 6  # pixels: the height of a letter, and of a dot, a comma or an accent
_WIDEST_SIDE = 0.5
_SLIMMEST, _SPARSEST = 0.3, 0.35  # a letter's width over its height, and its share of its box

# Neighbours that differ by no more than this in any channel are of one area. Compression leaves
# ripples of up to the second, and shows in how many steps are just above `_RIPPLE`.
_STEP, _NOISY_STEP, _RIPPLE, _NOISY_SHARE = 12, 32, 3, 0.7
_EDGE_OVER_RIPPLE = 5
_SAMPLED_ROWS = 5  # one in so many tells whether a picture is noisy

# A ground that is no larger than a letter can be, such as a button, is told from a bold letter by
# its shape. Its `_RIM` is the share of its height at the top and at the bottom.
_LOWEST_GROUND, _RIM = 8, 0.15
_LOWEST_EMPTY = 15  # a lower one may be a large dash, or the eye of a large e
_WIDE, _ROOMY = 1.5, 64  # no letter has a level stroke of so many times its height, or pixels
# The share of its box that it covers, and of its width that its rims span
_RECTANGLE, _ROUNDED, _DISC = (0.55, 0.94), (0.76, 0.8), (0.72, 0.65)
THICKEST_WALL = 4  # pixels

_RULE = 32  # pixels: a stroke of a letter that is this long is also `_THICK`
_THICK = 3
_DOT, _DASH, _DOT_GAP = 2, 5, 4  # the most pixels across and along a dotted line's dot, and between
_UPRIGHT_DOTS, _LEVEL_DOTS = 15, 22  # the least length of a dotted line: more than ":" and "..."


class Ink(NamedTuple):
    grounds: Numbers
    """For each pixel, the number of its ground, or 0."""
    ground_boxes: Numbers
    """Rows of left, top, right and bottom, from ground 1 on."""
    pieces: Blobs
    """The connected parts of the ink."""
    is_scrap: Mask
    """For each piece, whether it touches a frame and looks like a side or a corner of that."""
    is_side: Mask
    """Whether it is surely a side: it is held at both ends, and parts two grounds."""
    frames: Mask
    clutter: Mask
    """What is no straight line among the frames. A photograph is full of it."""


def separate(pixels: Pixels, find_blobs: FindBlobs) -> Ink:
    across, down = _links(pixels)
    grounds, ground_boxes = _grounds(across, down, find_blobs)
    marks = grounds == 0
    found = find_blobs(marks)
    framed = painted(found.runs, _are_frames(found, grounds)[found.runs[:, 3]], marks.shape)
    rules, bars = np.zeros_like(marks), _tops_of_words(found, marks.shape)
    for axis, links in enumerate((down, across)):
        straight = long_runs(marks & links, _RULE - 1, axis)
        straight = _lengthened(straight, 1, 0, axis)  # a link is two pixels
        straight &= framed | ~(long_runs(straight, _THICK, 1 - axis) | (bars & bool(axis)))
        rules |= _lengthened(straight, 1, 1, axis) & marks  # its ends may be fainter
    dotted = _dotted(found, marks.shape)
    ink = marks & ~rules & ~dotted
    inside = _enclosed(marks, rules, grounds, ground_boxes)
    clutter = ink & framed & ~inside
    ink &= ~clutter
    # A descender goes on through an underline.
    free = ink & ~framed
    ink |= rules & ~framed & bridged(free, _THICK - 1, 0) & ~long_runs(rules, _THICK, 0)
    pieces = find_blobs(ink)
    frames = marks & ~ink & ~dotted
    return Ink(
        grounds, ground_boxes, pieces, *_judged(pieces, framed, frames, grounds), frames, clutter
    )


def _judged(pieces: Blobs, framed: Mask, frames: Mask, grounds: Numbers) -> tuple[Mask, Mask]:
    """Which pieces are scraps, and which of those are sides."""
    left, top, right, bottom, area = pieces.boxes.T
    rows, starts, ends, piece = pieces.runs.T
    wide, high = right - left, bottom - top
    is_attached = np.zeros(len(area), np.bool_)
    is_attached[piece] = framed[rows, starts]
    is_sparse = area < _SPARSEST * wide * high
    is_scrap = is_attached & ((high <= SPECK) | (wide < _SLIMMEST * high) | is_sparse)
    is_side = is_attached & (high > SPECK) & ((wide < _WIDEST_SIDE * high) | is_sparse)
    for index in np.flatnonzero(is_side).tolist():
        x, end, y, below = (int(each[index]) for each in (left, right, top, bottom))
        near = slice(max(x - 2, 0), end + 2)
        is_held = (
            frames[max(y - 1, 0) : y + 2, near].any() and frames[below - 2 : below + 1, near].any()
        )
        row = grounds[(y + below) // 2, max(x - THICKEST_WALL, 0) : end + THICKEST_WALL]
        is_side[index] = is_held and len(np.unique(row[row > 0])) != 1
    return is_scrap | is_side, is_side


def _tops_of_words(found: Blobs, shape: tuple[int, ...]) -> Mask:
    """The bars of "TT" may be one long stroke."""
    left, top, right, bottom, area = found.boxes.T
    wide, high, blob = right - left, bottom - top, found.runs[:, 3]
    is_word = (high > 2 * SPECK) & (wide < 3 * high) & (2 * area > _SPARSEST * wide * high)
    return painted(found.runs, is_word[blob] & (found.runs[:, 0] < (top + high // 3)[blob]), shape)


def _lengthened(mask: Mask, before: int, after: int, axis: int) -> Mask:
    longer = mask.copy()
    along, own = (longer.T, mask.T) if axis else (longer, mask)
    if before:
        along[:-1] |= own[1:]
    if after:
        along[1:] |= own[:-1]
    return longer


def _links(pixels: Pixels) -> tuple[Mask, Mask]:
    """The pixels that are like the one to their left, and like the one above."""
    steps = abs(np.diff(pixels[::_SAMPLED_ROWS, :, 1].astype(np.int16)))
    ripples = np.count_nonzero((steps > _RIPPLE) & (steps <= _STEP))
    edges = steps[steps > _STEP]
    is_noisy = ripples > _NOISY_SHARE * len(edges) > 0
    most = (
        min(max(int(edges.max()) // _EDGE_OVER_RIPPLE, _STEP), _NOISY_STEP) if is_noisy else _STEP
    )
    links = np.ones((2, *pixels.shape[:2]), np.bool_)
    links[0, :, 0] = links[1, 0] = False
    for channel in np.moveaxis(pixels, -1, 0):
        plane = np.ascontiguousarray(channel)
        for link, one, other in (
            (links[0, :, 1:], plane[:, 1:], plane[:, :-1]),
            (links[1, 1:], plane[1:], plane[:-1]),
        ):
            link &= np.maximum(one, other) - np.minimum(one, other) <= most
    return links[0], links[1]


def _grounds(across: Mask, down: Mask, find_blobs: FindBlobs) -> tuple[Numbers, Numbers]:
    # On a grid of twice the size, the links between pixels are cells of their own.
    height, width = across.shape
    grid = np.ones((2 * height - 1, 2 * width - 1), np.bool_)
    grid[::2, 1::2], grid[1::2, ::2] = across[:, 1:], down[1:]
    squares = down[1:, 1:] & down[1:, :-1] & across[1:, 1:]
    grid[1::2, 1::2] = squares
    areas = find_blobs(grid)
    rows, lefts, rights, area = areas.runs[areas.runs[:, 0] % 2 == 0].T
    rows, lengths = rows // 2, (rights - lefts + 1) // 2
    boxes = (areas.boxes[:, :4] + [0, 0, 1, 1]) // 2
    left, top, right, bottom = boxes.T
    wide, high, count = right - left, bottom - top, len(areas.boxes)

    # Only runs of areas that are large enough matter from here on.
    kept = np.flatnonzero((high >= _THICK)[area] & (lengths >= _THICK))
    y, x, length, own = rows[kept], lefts[kept] // 2, lengths[kept], area[kept]
    solid = np.zeros((height, width), np.bool_)  # the middles of 3×3 blocks
    solid[1:-1, 1:-1] = squares[1:, 1:] & squares[:-1, :-1] & squares[1:, :-1] & squares[:-1, 1:]
    samples = solid[y, x + 1], solid[y, x + length // 2], solid[y, x + length - 2]
    is_thick = np.zeros(count, np.bool_)
    is_thick[own[samples[0] | samples[1] | samples[2]]] = True

    rim = np.maximum(_RIM * high[own], 2)
    longest, upper, lower = spans = np.zeros((3, count), length.dtype)
    kinds = samples[1], y - top[own] < rim, bottom[own] - y <= rim
    for span, is_kind in zip(spans, kinds, strict=True):
        np.maximum.at(span, own[is_kind], length[is_kind])
    fill, span = np.bincount(area, lengths, count) / (wide * high), np.minimum(upper, lower) / wide
    is_plate = longest >= _ROOMY
    for least_fill, least_span in _RECTANGLE, _ROUNDED:
        is_plate |= (fill >= least_fill) & (span >= least_span)
    is_plate |= (fill >= _DISC[0]) & (span >= _DISC[1]) & (abs(wide - high) <= 1)
    holed = np.bincount(own, minlength=count) - high  # the rows in which something stands on it
    is_plate &= holed > 0
    has_holes = holed >= _THICK + 1
    is_plate |= (longest >= _WIDE * high) & (has_holes | (high >= _LOWEST_EMPTY) | (wide > TALLEST))
    is_plate |= (
        has_holes & (upper >= _WIDE * high) & (2 * fill >= _RECTANGLE[0])
    )  # a cell that its text fills
    is_cut_off = (left == 0) | (top == 0) | (right == width) | (bottom == height)
    is_ground = is_thick & ((is_plate & (high >= _LOWEST_GROUND)) | (high > TALLEST) | is_cut_off)
    # A caret as tall as its field cuts off the part with the text.
    starts = {(y, end, x) for x, y, _, end in boxes[is_ground].tolist()}
    for index in np.flatnonzero(has_holes & ~is_ground & (high >= _LOWEST_GROUND)).tolist():
        _, y, x, end = boxes[index].tolist()
        is_ground[index] = any((y, end, x + gap) in starts for gap in range(1, THICKEST_WALL))
    numbers = (np.cumsum(is_ground) * is_ground).astype(np.int32)
    return np.repeat(numbers[area], lengths).reshape(height, width), boxes[is_ground]


def _are_frames(found: Blobs, grounds: Numbers) -> Mask:
    """Whether each blob touches several grounds, or is too tall for a letter."""
    rows, lefts, rights, blob = found.runs.T
    last_row, last_column = np.subtract(grounds.shape, 1)
    middles = (lefts + rights) // 2
    touched = np.concatenate(
        [
            grounds[rows, np.maximum(lefts - 1, 0)],
            grounds[rows, np.minimum(rights, last_column)],
            grounds[np.maximum(rows - 1, 0), middles],
            grounds[np.minimum(rows + 1, last_row), middles],
        ]
    )
    blobs, touched = np.tile(blob, 4)[touched > 0], touched[touched > 0]
    one = np.zeros(len(found.boxes), touched.dtype)
    one[blobs] = touched
    frames: Mask = (one == 0) | (found.boxes[:, 3] - found.boxes[:, 1] > TALLEST)
    frames[blobs[touched != one[blobs]]] = True
    return frames


def _enclosed(marks: Mask, rules: Mask, grounds: Numbers, ground_boxes: Numbers) -> Mask:
    """The marks that have one ground on both sides, or above and below.

    Letters that fill a plate's height, or the edge of a bar's fill, cut one ground into halves.
    """
    enclosed, rows_of = np.zeros_like(marks), np.pad(ground_boxes[:, 1::2], ((1, 0), (0, 0)))
    for turn in np.asarray, np.transpose:
        own, numbers = turn(marks), turn(grounds)
        rows, lefts, rights = (runs := runs_of(own)).T
        before = numbers[rows, np.maximum(lefts - 1, 0)]
        after = numbers[rows, np.minimum(rights, own.shape[1] - 1)]
        is_enclosed = before == after
        if turn is np.asarray:
            are_halves = abs(rows_of[before] - rows_of[after]).max(1) <= 1
            is_enclosed |= are_halves & (rights - lefts > THICKEST_WALL)
        # The side of a frame runs from its top to its bottom.
        is_enclosed &= ~(turn(rules)[rows, lefts] & turn(rules)[rows, rights - 1])
        is_enclosed &= (before > 0) & (after > 0) & (rights - lefts <= TALLEST)
        enclosed |= turn(painted(runs, is_enclosed, own.shape))
    return enclosed


def _dotted(found: Blobs, shape: tuple[int, ...]) -> Mask:
    """The dots and dashes that line up."""
    boxes = found.boxes[:, :4].astype(np.int64)
    sizes = boxes[:, 2:] - boxes[:, :2]
    is_dot = (sizes.min(1) <= _DOT) & (sizes.max(1) <= _DASH)
    is_hairline = sizes[:, 1] == 1  # the gaps between its dashes may be only paler
    is_dotted = _in_rows(boxes, is_dot, _LEVEL_DOTS) | _in_rows(boxes, is_dot | is_hairline, _RULE)
    is_dotted |= _in_rows(boxes[:, [1, 0, 3, 2]], is_dot, _UPRIGHT_DOTS)
    return painted(found.runs, is_dotted[found.runs[:, 3]], shape)


def _in_rows(boxes: Numbers, is_chosen: Mask, least: int) -> Mask:
    """Which of the chosen follow each other along a row for at least this length."""
    found = np.zeros(len(boxes), np.bool_)
    for edge in 1, 3:  # by their tops, and by their bottoms
        order = np.flatnonzero(is_chosen)
        order = order[np.lexsort((boxes[order, 0], boxes[order, edge]))]
        left, row, right = boxes[order][:, [0, edge, 2]].T
        is_first = np.ones(len(order), np.bool_)
        is_first[1:] = (row[1:] != row[:-1]) | (left[1:] - right[:-1] > _DOT_GAP)
        lengths = right[np.roll(is_first, -1)] - left[is_first]
        found[order] |= (lengths >= least)[np.cumsum(is_first) - 1]
    return found
