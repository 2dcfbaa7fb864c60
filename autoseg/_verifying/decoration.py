"""Which changed pixels are only decoration: a ring, a line, a caret. And whether a frame is kept.

Sizes are in letter heights. One that comes as a pair is at least the second in pixels.
"""

import numpy as np

from .._imaging.blobs import find_blobs
from .._imaging.filters import closing, dilate, gradient, opening
from .._imaging.pixels import Levels, Mask, padded
from .content import LONGER_THAN_LETTERS, Content
from .tolerances import FRAME_LEFT

_THICKEST_LINE, _SHORTEST_LINE, _SMALLEST_RING = (0.25, 3), (1.6, 14), (0.55, 10)
_CARET_EXCESS, _SHORTEST_CARET = 2, 12  # pixels
_DOT_GAP = 3  # pixels, less than which lie between the dots of a line
_STRUCK_OUT = 0.45  # of a line lies on the letters, or within an icon
_UNDERLINE_GAP, _BEND = 3, 0.7  # how far an underline may go on after a break; a corner's radius
_FAINT_EDGE = 8  # grey levels
_RING_FILL, _RING_HOLLOW = 0.7, 0.25  # a ring's hull over its box; the part of that which is empty
_RING_LENGTH = 1.3  # its pixels over its width plus height
_BOX_EDGE = 12  # grey levels
_SMALLEST_BOX, _SQUARISH, _BOX_PLAY = (
    0.9,
    1.5,
    0.1,
)  # a side; the longer over it; how far it may move
_SHORTEST_FRAME, _FRAME_PLAY = 4, (1, 0.4)  # in lengths of a line; how far an edge may move


def may_be_decoration(changed: Mask, content: Content) -> Mask:
    """All but the changes that are too thick for a line."""
    return _thin(changed, _thickest(content))


def _thickest(content: Content) -> int:
    return max(int(_THICKEST_LINE[0] * content.height), _THICKEST_LINE[1])


def decoration_among(changed: Mask, touched: Mask, own: Levels, content: Content) -> Mask:
    """The pixels that lines and rings account for. `touched` differ enough to continue a line."""
    height = content.height
    thickest = _thickest(content)
    thin = _thin(changed, thickest)
    touched = changed | touched & _thin(touched, thickest + 1)
    body = closing(closing(content.inked, height // 2, 1), 1, height // 2)
    across = _lines(changed, touched, max(round(_SHORTEST_LINE[0] * height), _SHORTEST_LINE[1]))
    across &= ((across & body).sum(1) <= _STRUCK_OUT * across.sum(1))[:, None]
    down = _lines(changed.T, touched.T, max(height + _CARET_EXCESS, _SHORTEST_CARET)).T
    lines = across | down
    if (changed & ~(lines & thin)).any():
        lines |= _rest_of_lines(changed, across, height, thickest)
        lines |= _corners(across, down, body, height)
        outlines = gradient(own) > _FAINT_EDGE
        apart = (touched & ~across, touched & ~dilate(across, 2, height)) if across.any() else ()
        for candidates in touched, changed, *apart:
            lines |= _rings(candidates, outlines, height, thickest)
    decoration: Mask = lines & thin
    return decoration


def _thin(mask: Mask, most: int) -> Mask:
    thin: Mask = ~opening(padded(mask, 1, 1), most + 1, most + 1)[1:-1, 1:-1]
    return thin


def _lines(changed: Mask, touched: Mask, length: int) -> Mask:
    """Runs of `length` along rows, solid or dotted. Nothing goes on beyond the border."""
    solid, dotted = padded(touched, 2, 0), closing(padded(changed, 2, 0), _DOT_GAP, 1)
    lines: Mask = (opening(solid, length, 1) | opening(dotted, length, 1))[:, 2:-2]
    return lines


def _rest_of_lines(changed: Mask, across: Mask, height: int, thickest: int) -> Mask:
    """An underline breaks off around each descender."""
    rest: Mask = dilate(across, _UNDERLINE_GAP * height, 0) & opening(changed, 2, 1)
    rest &= ~opening(changed & ~across, 1, thickest)
    return rest


def _corners(across: Mask, down: Mask, body: Mask, height: int) -> Mask:
    """The bends between two lines, and the ends of a pair of them."""
    radius = round(_BEND * height)
    bends: Mask = dilate(across, radius) & dilate(down, radius) | dilate(across | down, 1)
    bends &= ~dilate(body, 1)
    bends |= dilate(across, 1) & dilate(down, 1)
    return bends


def _rings(changed: Mask, outlines: Mask, height: int, thickest: int) -> Mask:
    """Thin outlines of any shape that follow or surround something that was there."""
    found, rings = find_blobs(closing(changed, 2, 2)), np.zeros_like(changed)
    smallest, labels = max(_SMALLEST_RING[0] * height, _SMALLEST_RING[1]), None
    for index, (left, top, right, bottom, area) in enumerate(found.boxes.tolist()):
        width, tall, place = right - left, bottom - top, np.s_[top:bottom, left:right]
        if min(width, tall) < smallest or area < _RING_LENGTH * (width + tall):
            continue
        labels = found.labels() if labels is None else labels
        own = labels[place] == index
        hull = _between(own) & _between(own.T).T
        filled = np.count_nonzero(hull)
        is_whole = filled >= _RING_FILL * hull.size and filled - area >= _RING_HOLLOW * filled
        if is_whole and outlines[place].any():
            inside = opening(padded(hull, 1, 1), 2 * thickest + 1, 2 * thickest + 1)
            rings[place] |= own & dilate(~inside, thickest)[1:-1, 1:-1]
    return rings


def _between(mask: Mask) -> Mask:
    """From the first set pixel of each row to its last."""
    return np.logical_or.accumulate(mask, 1) & np.logical_or.accumulate(mask[:, ::-1], 1)[:, ::-1]


def keeps_frame(own: Levels, seen: Levels, height: float) -> bool:
    """Whether the template's long level edges are still there."""
    length = round(LONGER_THAN_LETTERS * height)
    wanted = opening(abs(own[2:] - own[:-2]) > 2 * _FAINT_EDGE, length, 1)
    if (count := np.count_nonzero(wanted)) < _SHORTEST_FRAME * length:
        return True
    there = opening(abs(seen[2:] - seen[:-2]) > _FAINT_EDGE, length, 1)
    there = dilate(there, *(round(share * height) for share in _FRAME_PLAY))
    return bool(np.count_nonzero(there & wanted) >= FRAME_LEFT * count)


def keeps_boxes(own: Levels, seen: Levels, height: float) -> bool:
    """Whether its square and round outlines are still there: a check box, a ring, a key's cap."""
    outlines = find_blobs(gradient(own) > _BOX_EDGE)
    left, top, right, bottom, area = outlines.boxes.T
    shorter, longer = np.sort([right - left, bottom - top], 0)
    is_box = (shorter >= _SMALLEST_BOX * height) & (longer <= _SQUARISH * shorter)
    if not is_box.any():
        return True
    there = dilate(gradient(seen) > _FAINT_EDGE / 2, max(round(_BOX_PLAY * height), 1))
    kept = np.bincount(outlines.labels()[there] + 1, minlength=len(area) + 1)[1:]
    return bool((kept >= FRAME_LEFT * area)[is_box].all())
