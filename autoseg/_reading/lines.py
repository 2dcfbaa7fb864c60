"""Putting the pieces of ink into lines: like letters in a row, and the marks around them."""

from typing import Any, NamedTuple

import numpy as np

from .ink import SPECK, TALLEST, Ink
from .masks import Mask, Numbers, painted, runs_of
from .networks import Pixels

# In heights of the taller of two pieces:
_REACH, _MARK_REACH = 1.7, 1.4  # the widest gap between letters, and before a mark
_WIDEST_MARK = 1.5
_UNLIKE = 2.25  # it is too tall to be a letter beside one that is this much shorter
_LETTER_GAP = 0.4  # the widest gap within a word

_SOLID = 0.9  # the share of its box that a dash covers
_RAYS = 0.2, 0.5, 0.8  # the heights at which a piece looks for its neighbours
_FILL_CONTRAST = 150  # between a bar's fill and its trough, summed over the channels

# In heights of a line:
_TALLEST_MARK = 0.6  # an accent, a dot or an underline
_ABOVE, _BELOW, _BESIDE = 0.4, 0.45, 0.5  # how far from the line such a mark, or a scrap, may lie
_ACCENT = 3
_UNDER = 0.3  # a long one, such as an underline, lies closer
_TALLEST_SCRAP = 1.5
_STROKE_GAP = 0.75  # between the level strokes of "=" or "三", in lengths of the longer
_TALLEST_GUEST = 3 * SPECK
_BATCH = 128  # marks that are compared with the lines at once


class Lines(NamedTuple):
    boxes: Numbers
    """Rows of left, top, right and bottom."""
    owners: Numbers
    """For each pixel, 1 more than the index of the line whose ink it is, or 0."""


def group(pixels: Pixels, ink: Ink) -> Lines:
    boxes, runs = ink.pieces.boxes[:, :4].astype(np.int64), ink.pieces.runs
    if ink.is_scrap.all():
        return Lines(boxes[:0], np.zeros(ink.grounds.shape, np.int32))
    one, other = _neighbours(pixels, ink, boxes)
    groups = _connected(len(boxes), one, other)
    index, rows = _bounds(boxes, groups)
    is_scrap, is_side = np.zeros((2, len(rows)), np.bool_)
    is_solid = np.bincount(index, ink.pieces.boxes[:, 4]) >= _SOLID * np.prod(
        rows[:, 2:] - rows[:, :2], 1
    )
    rows = np.column_stack(
        [rows, is_solid & (rows[:, 2] - rows[:, 0] > 2 * (rows[:, 3] - rows[:, 1]))]
    )
    is_scrap[index], is_side[index] = ink.is_scrap, ink.is_side  # a scrap has no neighbours
    pairs = [pair for pair in _hosts(rows, is_scrap, is_side) if _is_open(*rows[pair], ink.frames)]
    groups = _connected(len(rows), *np.array(pairs, np.int64).reshape(-1, 2).T)
    line, found = _bounds(rows[:, :4], groups)
    is_line = np.zeros(len(found), np.bool_)
    is_line[line[~is_scrap]] = True
    is_line &= (found[:, 2:] - found[:, :2]).max(1) > 2
    numbers = (np.cumsum(is_line) * is_line).astype(np.int32)
    owners = painted(runs, numbers[line[index]][runs[:, 3]], ink.grounds.shape)
    return Lines(found[is_line], owners)


class _Runs:
    """Finds what a ray along a row meets first."""

    def __init__(self, runs: Numbers, width: int) -> None:
        self._stride = 4 * (width + TALLEST)  # no ray that counts reaches another row
        rows, lefts, rights = runs.astype(np.int64).T[:3]
        far = np.iinfo(np.int64).max // 2
        self._starts = np.concatenate([[-far], rows * self._stride + lefts, [far]])
        self._ends = np.concatenate([[-far], rows * self._stride + rights, [far]])
        self._blobs = np.concatenate([[0], runs[:, -1], [0]])

    def cast(self, rows: Any, columns: Any, leftward: bool) -> tuple[Any, Any]:
        """The blob that is met, and the pixels before it: none or fewer from within it."""
        origins = rows * self._stride + columns
        if leftward:
            met = np.searchsorted(self._starts, origins) - 1
            return self._blobs[met], origins - self._ends[met]
        met = np.searchsorted(self._ends, origins, "right")
        return self._blobs[met], self._starts[met] - origins


def _neighbours(pixels: Pixels, ink: Ink, boxes: Numbers) -> tuple[Any, Any]:
    """The pairs of pieces that stand side by side, with nothing between them."""
    left, top, right, bottom = boxes.T
    height, width, own = bottom - top, right - left, np.flatnonzero(~ink.is_scrap)
    last = pixels.shape[1] - 1
    runs, walls = _Runs(ink.pieces.runs, last), _Runs(runs_of(ink.frames), last)
    found = []
    for share in _RAYS:
        rows = top[own] + (height[own] * share).astype(np.int64)
        for leftward, start in (False, right[own]), (True, left[own]):
            met, distance = runs.cast(rows, start, leftward)
            is_free = walls.cast(rows, start, leftward)[1] > distance
            found.append(np.stack([own, met, is_free])[:, (distance < 2 * TALLEST)])
    one, other, is_free = np.hstack(found)
    tall, short = np.maximum(height[one], height[other]), np.minimum(height[one], height[other])
    gap = np.maximum(left[one] - right[other], left[other] - right[one])
    shared = np.minimum(bottom[one], bottom[other]) - np.maximum(top[one], top[other])
    narrow = np.minimum(width[one], width[other])
    # The edge of a bar's fill may pass through a word.
    behind = pixels[np.maximum(top - 1, 0), (left + right) // 2].astype(np.int16)
    is_on_edge = abs(behind[one] - behind[other]).sum(1) > _FILL_CONTRAST
    is_open = (is_free > 0) | (
        is_on_edge & (gap <= _LETTER_GAP * short) & (abs(bottom[one] - bottom[other]) <= 1)
    )
    is_beside = is_open & ~ink.is_scrap[other] & (2 * shared >= short)
    is_beside &= gap <= _REACH * np.maximum(tall, SPECK - 1)
    are_alike = is_beside & (tall <= _UNLIKE * short)
    is_stroke = ink.pieces.boxes[:, 4] >= _SOLID * width * height
    # Punctuation has no like neighbour. A line beside a large icon has.
    is_letter = (height > SPECK) & (width > 2 * height) & ~is_stroke  # a word whose letters touch
    are_letters = are_alike & (short > SPECK)
    is_letter[one[are_letters]] = is_letter[other[are_letters]] = True
    smaller = np.where(height[one] < height[other], one, other)
    is_mark = is_beside & ~is_letter[smaller] & (gap <= _MARK_REACH * tall)
    # The dots and quotation marks of large letters are as tall as small letters.
    is_mark |= is_beside & is_letter[one + other - smaller] & (gap <= _LETTER_GAP * tall)
    is_mark &= (-gap < narrow) & (narrow <= _WIDEST_MARK * tall)
    return one[are_alike | is_mark], other[are_alike | is_mark]


def _connected(count: int, one: Any, other: Any) -> Numbers:
    """For each item, the least that a chain of pairs leads to."""
    groups = np.arange(count)
    while (apart := groups[one] != groups[other]).any():
        one, other = one[apart], other[apart]
        low, high = np.sort([groups[one], groups[other]], 0)
        groups[high] = low
        while ((jumped := groups[groups]) != groups).any():
            groups = jumped
    return groups


def _bounds(boxes: Numbers, groups: Numbers) -> tuple[Numbers, Numbers]:
    """The index of each box's group, and the box around each group."""
    first, index = np.unique(groups, return_inverse=True)
    around = boxes[first]
    np.minimum.at(around[:, :2], index, boxes[:, :2])
    np.maximum.at(around[:, 2:], index, boxes[:, 2:])
    return index, around


def _hosts(rows: Numbers, is_scrap: Mask, is_side: Mask) -> Numbers:
    """Pairs of a mark and the nearest line that it can belong to, and of a scrap and each one."""
    guests = np.flatnonzero((is_scrap | (rows[:, 3] - rows[:, 1] <= _TALLEST_GUEST)) & ~is_side)
    hosts = np.flatnonzero(~is_scrap)
    pairs = [np.zeros((2, 0), np.int64)]
    for start in range(0, len(guests), _BATCH):  # they are in reading order
        own = guests[start : start + _BATCH]
        reach = rows[own, 1].min() - 3 * SPECK, rows[own, 3].max() + 3 * SPECK
        near = hosts[(rows[hosts, 3] > reach[0]) & (rows[hosts, 1] < reach[1])]
        if len(near):
            distances = _distances(rows[own].T[..., None], rows[near].T, is_scrap[own, None])
            distances[own[:, None] == near] = np.inf
            is_chosen = is_scrap[own, None] | (np.arange(len(near)) == distances.argmin(1)[:, None])
            guest, host = np.nonzero(is_chosen & np.isfinite(distances))
            pairs.append(np.stack([own[guest], near[host]]))
    return np.hstack(pairs).T


def _is_open(guest: Numbers, host: Numbers, frames: Mask) -> bool:
    """Whether no wall stands between two boxes."""
    start, end = min(guest[2], host[2]), max(guest[0], host[0])
    if start < end:
        return not frames[host[1] : host[3], start:end].all(0).any()
    top, bottom = min(guest[3], host[3]), max(guest[1], host[1])
    return not frames[top:bottom, end : max(start, end + 1)].all(1).any()


def _distances(guest: Numbers, host: Numbers, is_scrap: Mask) -> Numbers:
    """Between their middles, or infinite where the guest cannot belong to the host."""
    (width, height), (length, size) = guest[2:4] - guest[:2], host[2:4] - host[:2]
    beside = np.maximum(guest[0] - host[2], host[0] - guest[2])
    above, below = host[1] - guest[3], guest[1] - host[3]
    over, under = host[1] - guest[1], guest[3] - host[3]  # how far it passes the line
    is_near = (beside <= _BESIDE * size) & (width <= length + size)
    is_mark = is_near & (height <= _TALLEST_MARK * size)
    is_mark &= (above <= _ABOVE * size) & (below <= _BELOW * size)
    # A caption is no accent of the icon above it.
    is_accent = (width <= _ACCENT * height) & (np.maximum(above, below) <= _UNDER * size)
    is_mark &= (height < SPECK) | ((is_accent | (guest[4] > 0)) & (beside < 0))
    is_mark &= (width <= size) | (np.maximum(above, below) <= _UNDER * size)
    longer = np.maximum(width, length)
    are_strokes = (2 * size <= length) & (2 * height <= longer + 1)
    are_strokes &= (np.maximum(height, size) < SPECK) | (guest[4] + host[4] == 2)
    are_strokes &= (-2 * beside >= np.minimum(width, length)) & (
        np.maximum(above, below) <= _STROKE_GAP * longer
    )
    are_strokes &= longer <= TALLEST / 3
    is_level = (np.maximum(over, under) <= 0) | (
        (2 * height >= size) & (2 * np.maximum(above, below) <= -height)
    )
    is_level |= (beside <= 2) & (below < 0) & (2 * over < -size)  # a comma
    is_letter = is_near & is_level & (height <= _TALLEST_SCRAP * size)
    is_letter &= np.minimum(over, under) < 2
    fits = np.where(is_scrap, is_letter, is_mark | are_strokes)
    return np.where(fits, np.maximum(np.maximum(above, below), 0) + np.maximum(beside, 0), np.inf)
