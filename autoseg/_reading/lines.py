"""Putting the pieces of ink into lines: like letters in a row, and the marks around them."""

from typing import Any, NamedTuple

import numpy as np

from . import marks
from .grounds import TALLEST
from .ink import SPECK, Ink
from .masks import Mask, Numbers, painted, runs_of
from .networks import Pixels

# In heights of the taller of two pieces:
_REACH, _MARK_REACH = 1.7, 1.4  # the widest gap between letters, and before punctuation
_WIDEST_MARK = 1.5
_UNLIKE = 2.25  # it is too tall to be a letter beside one that is this much shorter
_LETTER_GAP = 0.4  # the widest gap within a word

_RAYS = 0.2, 0.5, 0.8  # the shares of its height at which a piece looks for its neighbours
_FILL_CONTRAST = 150  # between a bar's fill and its trough, summed over the channels
_STEM = np.arange(2, 6)  # the rows below a dot in which its stem is looked for
_SMALLEST = 3  # pixels: a line that is less each way is a speck


class Lines(NamedTuple):
    boxes: Numbers
    """Rows of left, top, right and bottom."""
    owners: Numbers
    """For each pixel, 1 more than the index of the line whose ink it is, or 0."""


def group(pixels: Pixels, ink: Ink) -> Lines:
    boxes, runs = ink.pieces.boxes[:, :4].astype(np.int64), ink.pieces.runs
    if ink.is_scrap.all():
        return Lines(boxes[:0], np.zeros(ink.frames.shape, np.int32))
    is_dash = marks.are_dashes(boxes, ink.pieces.boxes[:, 4])
    index, rows = _bounds(boxes, _connected(len(boxes), *_neighbours(pixels, ink, boxes, is_dash)))
    is_scrap, is_side = np.zeros((2, len(rows)), np.bool_)
    is_scrap[index], is_side[index] = ink.is_scrap, ink.is_side  # a scrap has no neighbours
    is_dash = marks.are_dashes(rows, np.bincount(index, ink.pieces.boxes[:, 4]))
    groups = _connected(len(rows), *marks.hosts(rows, is_dash, is_scrap, is_side, ink.frames))
    line, found = _bounds(rows, groups)
    is_line = np.zeros(len(found), np.bool_)
    is_line[line[~is_scrap]] = True
    is_line &= (found[:, 2:] - found[:, :2]).max(1) >= _SMALLEST
    numbers = (np.cumsum(is_line) * is_line).astype(np.int32)
    owners = painted(runs, numbers[line[index]][runs[:, 3]], ink.frames.shape)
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


def _neighbours(pixels: Pixels, ink: Ink, boxes: Numbers, is_dash: Mask) -> tuple[Any, Any]:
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
    is_on_edge &= (gap <= _LETTER_GAP * short) & (abs(bottom[one] - bottom[other]) <= 1)
    is_open = (is_free > 0) | is_on_edge
    is_beside = is_open & ~ink.is_scrap[other] & (2 * shared >= short)
    is_beside &= gap <= _REACH * np.maximum(tall, SPECK - 1)
    are_alike = is_beside & (tall <= _UNLIKE * short)
    # Punctuation has no like neighbour. A line beside a large icon has.
    is_letter = (height > SPECK) & (width > 2 * height) & ~is_dash  # a word whose letters touch
    are_letters = are_alike & (short > SPECK)
    is_letter[one[are_letters]] = is_letter[other[are_letters]] = True
    smaller = np.where(height[one] < height[other], one, other)
    is_mark = is_beside & ~is_letter[smaller] & (gap <= _MARK_REACH * tall)
    # The dot of an i belongs to its stem, whatever stands beside it.
    under = np.minimum(bottom[:, None] + _STEM, len(pixels) - 1), (left + right)[:, None] // 2
    is_mark &= ~((height < SPECK) & (ink.grounds.numbers[under] == 0).all(1))[smaller]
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
