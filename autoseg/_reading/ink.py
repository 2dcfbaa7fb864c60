"""Sorting what is no ground into frames and ink.

Whatever lies on one ground is ink, unless it is a straight or a dotted line. Whatever parts two
grounds is a frame, except where it juts into one of them, as a letter does that touches the frame.
"""

from typing import NamedTuple

import numpy as np

from .._imaging.blobs import Blobs, find_blobs
from . import grounds as grounding
from .grounds import TALLEST, THICKEST_WALL, Grounds, Links
from .masks import Mask, Numbers, bridged, lengthened, long_runs, painted, runs_of
from .networks import Pixels

# In pixels:
SPECK = 6  # the height of a dot, a comma or an accent
_RULE, _THICK = 32, 3  # a letter's stroke that is so long is also so thick
_DOT, _DASH, _DOT_GAP = 2, 5, 4  # the most across and along a dotted line's dot, and between two
_UPRIGHT_DOTS, _LEVEL_DOTS = 15, 22  # the least length of a dotted line: more than ":" and "..."
_SMALLEST_FRAME = 24

# Widths over heights: a letter's least, the most of a frame's round side, and that of "TT"
_SLIMMEST, _WIDEST_SIDE, _WIDEST_PAIR = 0.3, 0.5, 3
# Shares of a box: what a letter with its holes mostly covers, and what it covers at the least
_SPARSE, _SPARSEST = 0.35, 0.15


class Ink(NamedTuple):
    grounds: Grounds
    pieces: Blobs
    """The connected parts of the ink."""
    is_scrap: Mask
    """For each piece, whether it looks like a side or a corner of a frame."""
    is_side: Mask
    """Whether it surely is one."""
    frames: Mask
    clutter: Mask
    """What is no straight line among the frames. A photograph is full of it."""


def separate(pixels: Pixels) -> Ink:
    links = grounding.link(pixels)
    grounds = grounding.find(links)
    marks = grounds.numbers == 0
    found = find_blobs(marks)
    framed = _pixels_of(found, _are_frames(found, grounds.numbers), marks)
    rules = _rules(marks, links, framed, found)
    undotted = marks & ~_pixels_of(found, _are_dotted(found), marks)
    ink = undotted & ~rules
    clutter = ink & framed & ~_enclosed(marks, rules, grounds)
    ink &= ~clutter
    # A descender goes on through an underline.
    ink |= rules & ~framed & bridged(ink & ~framed, _THICK - 1, 0) & ~long_runs(rules, _THICK, 0)
    pieces, frames = find_blobs(ink), undotted & ~ink
    return Ink(grounds, pieces, *_scraps(pieces, framed, frames, grounds.numbers), frames, clutter)


def _pixels_of(blobs: Blobs, is_chosen: Mask, like: Mask) -> Mask:
    return painted(blobs.runs, is_chosen[blobs.runs[:, 3]], like.shape)


def _are_frames(found: Blobs, grounds: Numbers) -> Mask:
    """Whether each blob touches several grounds, or is too tall for a letter."""
    rows, lefts, rights, blob = found.runs.T
    last_row, last_column = np.subtract(grounds.shape, 1)
    middles = (lefts + rights) // 2
    around = (
        grounds[rows, np.maximum(lefts - 1, 0)],
        grounds[rows, np.minimum(rights, last_column)],
        grounds[np.maximum(rows - 1, 0), middles],
        grounds[np.minimum(rows + 1, last_row), middles],
    )
    touched = np.concatenate(around)
    blobs, touched = np.tile(blob, len(around))[touched > 0], touched[touched > 0]
    one = np.zeros(len(found.boxes), touched.dtype)
    one[blobs] = touched
    frames: Mask = (one == 0) | (found.boxes[:, 3] - found.boxes[:, 1] > TALLEST)
    frames[blobs[touched != one[blobs]]] = True
    return frames


def _rules(marks: Mask, links: Links, framed: Mask, found: Blobs) -> Mask:
    """The long straight lines of one colour."""
    left, top, right, bottom, area = found.boxes.T
    wide, high, (rows, _, _, blob) = right - left, bottom - top, found.runs.T
    is_word = (high > 2 * SPECK) & (wide < _WIDEST_PAIR * high) & (area > _SPARSEST * wide * high)
    # A large letter's rim is thin, and the bars of "TT" may be one. An underline is neither.
    is_word = (is_word & (wide > SPECK))[blob]
    own = is_word, is_word & (rows < (top + high // 2)[blob])
    rules = np.zeros_like(marks)
    for axis, linked in enumerate(links):
        straight = lengthened(long_runs(marks & linked, _RULE - 1, axis), axis, both_ways=False)
        strokes = long_runs(straight, _THICK, 1 - axis) | painted(
            found.runs, own[axis], marks.shape
        )
        rules |= lengthened(straight & (framed | ~strokes), axis) & marks  # the ends may be paler
    return rules


def _enclosed(marks: Mask, rules: Mask, grounds: Grounds) -> Mask:
    """The marks that have one ground on both sides, or above and below.

    Letters that fill a plate's height, or the edge of a bar's fill, cut one ground into halves.
    """
    enclosed, rows_of = np.zeros_like(marks), np.pad(grounds.boxes[:, 1::2], ((1, 0), (0, 0)))
    for is_level in True, False:
        own, ruled, numbers = (x if is_level else x.T for x in (marks, rules, grounds.numbers))
        rows, lefts, rights = (runs := runs_of(own)).T
        before = numbers[rows, np.maximum(lefts - 1, 0)]
        after = numbers[rows, np.minimum(rights, own.shape[1] - 1)]
        is_enclosed = before == after
        if is_level:
            are_halves = abs(rows_of[before] - rows_of[after]).max(1) <= 1
            is_enclosed |= are_halves & (rights - lefts > THICKEST_WALL)
        is_enclosed &= ~(ruled[rows, lefts] & ruled[rows, rights - 1])  # from one side to the other
        is_enclosed &= (before > 0) & (after > 0) & (rights - lefts <= TALLEST)
        found = painted(runs, is_enclosed, own.shape)
        enclosed |= found if is_level else found.T
    return enclosed


def _scraps(pieces: Blobs, framed: Mask, frames: Mask, grounds: Numbers) -> tuple[Mask, Mask]:
    """Which pieces may be parts of frames, and which surely are."""
    left, top, right, bottom, area = pieces.boxes.T
    wide, high, (rows, starts, ends, piece) = right - left, bottom - top, pieces.runs.T
    is_attached = np.zeros(len(area), np.bool_)
    is_attached[piece] = framed[rows, starts]
    # A letter may touch a side, or a caret that is as tall as its field. Then it juts out midway.
    is_midway = 4 * abs(2 * rows + 1 - (top + bottom)[piece]) <= 2 * high[piece]
    juts = np.zeros(len(area), np.bool_)
    juts[piece[is_midway & (ends - starts > THICKEST_WALL + 1)]] = True
    is_attached &= ~juts | (high <= SPECK)
    is_sparse = area < _SPARSE * wide * high
    is_scrap = is_attached & ((high <= SPECK) | (wide < _SLIMMEST * high) | is_sparse)
    is_side = is_attached & (high > SPECK) & ((wide < _WIDEST_SIDE * high) | is_sparse)
    # A side is held at both ends, and parts two grounds.
    for index in np.flatnonzero(is_side).tolist():
        x, y, end, below, _ = pieces.boxes[index].tolist()
        columns = slice(max(x - THICKEST_WALL, 0), end + THICKEST_WALL)
        near = frames[max(y - 1, 0) : below + 1, max(x - 2, 0) : end + 2]
        row = grounds[(y + below) // 2, columns]
        is_held = near[:_THICK].any() and near[-_THICK:].any()
        is_side[index] = is_held and len(np.unique(row[row > 0])) != 1
    # So is what is left of a pale frame that parts nothing.
    is_side |= (np.maximum(wide, high) >= _SMALLEST_FRAME) & (area < _SPARSEST * wide * high)
    return is_scrap | is_side, is_side


def _are_dotted(found: Blobs) -> Mask:
    """Whether each blob is one of many dots or dashes that line up."""
    boxes = found.boxes[:, :4].astype(np.int64)
    sizes = boxes[:, 2:] - boxes[:, :2]
    is_dot = (sizes.min(1) <= _DOT) & (sizes.max(1) <= _DASH)
    is_hairline = sizes[:, 1] == 1  # the gaps between its dashes may be only paler
    is_level = _in_rows(boxes, is_dot, _LEVEL_DOTS) | _in_rows(boxes, is_dot | is_hairline, _RULE)
    return is_level | _in_rows(boxes[:, [1, 0, 3, 2]], is_dot, _UPRIGHT_DOTS)


def _in_rows(boxes: Numbers, is_chosen: Mask, least: int) -> Mask:
    """Which of the chosen follow each other along a row for at least this length."""
    found, chosen = np.zeros(len(boxes), np.bool_), np.flatnonzero(is_chosen)
    for edges in boxes[:, 1], boxes[:, 3]:  # by their tops, and by their bottoms
        order = chosen[np.lexsort((boxes[chosen, 0], edges[chosen]))]
        left, row, right = boxes[order, 0], edges[order], boxes[order, 2]
        is_first = np.ones(len(order), np.bool_)
        is_first[1:] = (row[1:] != row[:-1]) | (left[1:] - right[:-1] > _DOT_GAP)
        lengths = right[np.roll(is_first, -1)] - left[is_first]
        found[order] |= (lengths >= least)[np.cumsum(is_first) - 1]
    return found
