"""Where a picture of the screen has labels, icons and controls."""

import math
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from autoseg import Point, Region

Mask: TypeAlias = NDArray[np.bool_]

_EDGE, _INK = 10, 24  # levels between neighbouring pixels
_LEVEL_LINE, _UPRIGHT_LINE = 30, 21  # pixels, from which a straight edge is no part of a letter
_WORD_GAP, _LABEL_GAP, _MARGIN = 8, 16, 3
_WIDEST, _TALLEST = 260, 64
_SMALLEST, _LARGEST_BOX = 5, 26  # the second is a check box's
_MOST_PADDING = 70, 18  # between a button's label and its frame


def cut(image: Image.Image, box: Region) -> Image.Image:
    return image.crop((box.left, box.top, box.right, box.bottom))


def distance(box: Region, point: Point) -> float:
    """Rows count for more: what is beside a point belongs to it sooner than what is above."""
    x = max(box.left - point.x, point.x - box.right + 1, 0)
    return math.hypot(x, 4 * max(box.top - point.y, point.y - box.bottom + 1, 0))


def side_of(box: Region, anchor: Region) -> str:
    """The name of the option that says where a box lies."""
    if anchor.top <= box.center.y < anchor.bottom:
        return "left_of" if box.left < anchor.left else "right_of"
    if anchor.left <= box.center.x < anchor.right:
        return "above" if box.top < anchor.top else "below"
    return "near"


def steps(image: Image.Image) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
    """How much each pixel differs from the one above it, and from the one to its left."""
    bands = [np.asarray(band, np.int16) for band in image.split()]
    down, across = (
        np.maximum.reduce([abs(np.diff(b, axis=axis, prepend=b.take([0], axis))) for b in bands])
        for axis in (0, 1)
    )
    return down, across


def _in_runs(mask: Mask, length: int) -> Mask:
    """The pixels of the runs within a row that are at least this long."""
    totals = np.pad(mask, ((0, 0), (length, length - 1))).cumsum(1, np.int32)
    ends = totals[:, length:] - totals[:, :-length] == length
    totals = np.pad(ends, ((0, 0), (1, 0))).cumsum(1, np.int32)
    runs: Mask = totals[:, length:] > totals[:, :-length]
    return runs


def _widened(mask: Mask, reach: int) -> Mask:
    for _ in range(reach):
        mask = mask | np.pad(mask[1:], ((0, 1), (0, 0))) | np.pad(mask[:-1], ((1, 0), (0, 0)))
        mask = mask | np.pad(mask[:, 1:], ((0, 0), (0, 1))) | np.pad(mask[:, :-1], ((0, 0), (1, 0)))
    return mask


class Controls:
    """Those within one area, such as a window. Boxes are in the picture's pixels."""

    def __init__(self, image: Image.Image, area: Region) -> None:
        self._area = area
        down, across = steps(cut(image, area))
        self._level = _in_runs(down >= _EDGE, _LEVEL_LINE)
        self._upright = _in_runs((across >= _EDGE).T, _UPRIGHT_LINE).T
        lines = _widened(self._level | self._upright, 1)
        # The rounded corner of a frame is too short for a line, but lies between two.
        corners = _widened(self._level, 5) & _widened(self._upright, 5)
        self._ink = (np.maximum(down, across) >= _INK) & ~lines & ~corners

    def around(self, point: Point) -> Iterator[Region]:
        """The nearest first, each with its margin or its frame."""
        left, top = self._area[:2]
        rows, columns = np.nonzero(self._ink)
        order = np.argsort(np.hypot(columns - (point.x - left), 4 * (rows - (point.y - top))))
        rows, columns = rows[order], columns[order]
        while len(rows):
            box = self._grown(Region(int(columns[0]), int(rows[0]), 1, 1), _WORD_GAP)
            box = self._with_label(box)
            rest = (rows < box.top) | (rows >= box.bottom)
            rest |= (columns < box.left) | (columns >= box.right)
            rows, columns = rows[rest], columns[rest]
            if min(box[2:]) >= _SMALLEST:
                whole = self._frame(box) or box.grow(_MARGIN, _MARGIN - 1)
                placed = Region(left + whole.left, top + whole.top, *whole[2:])
                yield placed & self._area or placed

    def _reach(self, box: Region, gap: int) -> tuple[int, int]:
        """The columns within a gap of the box, short of any line that parts it from others."""
        left, right = max(box.left - gap, 0), box.right + gap
        walls = left + np.flatnonzero(self._upright[box.center.y, left:right])
        left = max([left, *(walls[walls < box.left] + 1)])
        return int(left), int(min([right, *walls[walls >= box.right]]))

    def _grown(self, box: Region, gap: int) -> Region:
        """Up to a size, all the ink that comes within a gap of it, sideways."""
        while True:
            is_bar = 1.5 * box.height <= box.width <= _LARGEST_BOX and box.height <= 8
            rise = 4 if is_bar else 1  # as from one bar of a menu's icon to the next
            (left, right), top = self._reach(box, gap), max(box.top - rise, 0)
            rows, columns = np.nonzero(self._ink[top : box.bottom + rise, left:right])
            corner = left + int(columns.min()), top + int(rows.min())
            grown = Region(*corner, int(np.ptp(columns)) + 1, int(np.ptp(rows)) + 1)
            if grown == box or grown.width > _WIDEST or grown.height > _TALLEST:
                return box
            box = grown

    def _with_label(self, box: Region) -> Region:
        """A check box says little without the words on its right."""
        if max(box[2:]) <= _LARGEST_BOX and abs(box.width - box.height) <= 3:
            _, right = self._reach(box, _LABEL_GAP)
            rows, columns = np.nonzero(self._ink[box.top : box.bottom, box.right : right])
            if len(rows):
                start = Region(box.right + int(columns[0]), box.top + int(rows[0]), 1, 1)
                label = self._grown(start, _WORD_GAP)
                if label.width > 1.5 * label.height and label.left >= box.right:
                    top, bottom = min(box.top, label.top), max(box.bottom, label.bottom)
                    return Region(box.left, top, label.right - box.left, bottom - top)
        return box

    def _frame(self, box: Region) -> Region | None:
        """That of a button: near on all four sides, and with nothing else in it."""
        (x, y), (wide, high) = box.center, _MOST_PADDING
        sides = []
        for line, start, end, most in (
            (self._upright[y], box.left, box.right, wide),
            (self._level[:, x], box.top, box.bottom, high),
        ):
            before, after = (
                np.flatnonzero(line[:start][::-1][:most]),
                np.flatnonzero(line[end:][:most]),
            )
            if not len(before) or not len(after):
                return None
            sides.append((start - int(before[0]) - 1, end + int(after[0])))
        (left, right), (top, bottom) = sides
        inside = self._ink[top:bottom, left:right].sum()
        own = self._ink[box.top : box.bottom, box.left : box.right].sum()
        frame = Region(left, top, right - left, bottom - top)
        return frame.grow(1) if inside - own < 0.1 * own else None
