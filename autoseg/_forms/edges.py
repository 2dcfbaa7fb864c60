"""Edges between pixels, and the boxes that straight ones make."""

import itertools
from collections.abc import Iterator

import numpy as np

from .._base.geometry import Region
from .._imaging.pixels import farthest
from .._reading.masks import Mask, Numbers, spans
from .._reading.networks import Pixels

# Levels. A disabled field's frame is a faint step, and so is each row of a steep gradient.
FAINT, CLEAR = 4, 14
SEAM = 2  # pixels: a caret or a divider may interrupt a frame

_EVEN, _MOSTLY = 0.3, 0.8  # a rule's step varies by this share of itself, along this share of it
_MOST_RULES = 5  # a frame has an inner and an outer edge, and may hold a highlight
# In capitals:
_PROBES = 0.6, 1.8  # how far inside a box its top is looked for: beyond a small or a large corner
_LOWEST, _HIGHEST_TOP, _CORNER, _BUTTONS = 1.3, 12.0, 2.2, 3.0


def cut(pixels: Pixels, box: Region) -> Numbers:
    """Signed, and without what lies beyond the border."""
    rows = slice(max(box.top, 0), max(box.bottom, 0))
    return pixels[rows, max(box.left, 0) : max(box.right, 0)].astype(np.int16)


def steps(levels: Numbers, axis: int) -> Numbers:
    """How much each pixel differs from the one before it. The first differs from nothing."""
    return farthest(np.diff(levels, axis=axis, prepend=levels[:, :1] if axis else levels[:1]))


def inked_columns(pixels: Pixels, box: Region, least: int, gap: int) -> list[tuple[int, int]]:
    """Where a strip has anything but its ground: the first and the last edge of each thing."""
    levels, left = cut(pixels, box), max(box.left, 0)
    found = spans((steps(levels, 1) > least).any(0), gap) if levels.size else []
    return [(left + start, left + end - 1) for start, end in found]


def rules(pixels: Pixels, strip: Region, least: int) -> list[int]:
    """The rows at whose top an even edge crosses all of a strip. No line of text has one."""
    levels = cut(pixels, strip)
    if len(levels) < 2 or not levels.size:
        return []
    change = np.diff(levels, axis=0)
    usual = np.sort(change, 1)[:, change.shape[1] // 2]
    size = farthest(usual)
    is_even = farthest(change - usual[:, None]) <= _EVEN * size[:, None]
    found = np.flatnonzero((size > least) & (is_even.mean(1) >= _MOSTLY))
    return [max(strip.top, 0) + 1 + row for row in found.tolist()]


def extent(pixels: Pixels, x: int, y: int, gap: int = SEAM) -> tuple[int, int]:
    """The columns over which the edge at the top of a pixel goes on."""
    is_edge = steps(pixels[y - 1 : y + 1].astype(np.int16), 0)[1] > FAINT
    return next(((a, b) for a, b in spans(is_edge, gap) if a - SEAM <= x < b + SEAM), (x, x))


def has_side(pixels: Pixels, x: int, top: int, bottom: int, reach: int) -> bool:
    """Whether an upright edge near a column spans the middle of some rows."""
    corner = (bottom - top) // 3
    levels = cut(pixels, Region(x - reach, top + corner, 2 * reach + 1, bottom - top - 2 * corner))
    is_edge: Mask = steps(levels, 1) > FAINT
    return bool(levels.size and is_edge.any(1).all())


def side_goes_on(pixels: Pixels, x: int, box: Region) -> bool:
    """Whether an upright side of a box reaches well beyond it, as that of a list or a grid does."""
    for top in box.top - box.height // 2, box.bottom - box.height // 2:
        levels = cut(pixels, Region(x - 1, top, 2, box.height))
        if (
            levels.size and (steps(levels, 1)[:, -1] > FAINT).sum() >= box.height - 1
        ):  # where a line joins it
            return True
    return False


def box_from(pixels: Pixels, x: int, y: int, capital: int) -> Region | None:
    """The inside of the frame whose left side passes through a point."""
    for least, probe in itertools.product((CLEAR, FAINT), _PROBES):
        boxes = list(_boxes(pixels, x, y, capital, round(x + probe * capital), least))
        if boxes:  # a highlight is narrower than its field, and a neighbour's frame lies farther
            widest = max(box.width for box in boxes)
            wide = (box for box in boxes if box.width >= widest - capital)
            return min(wide, key=lambda box: box.height)
    return None


def _boxes(
    pixels: Pixels, x: int, y: int, capital: int, probe: int, least: int
) -> Iterator[Region]:
    first = y - round(_HIGHEST_TOP * capital)
    rows = rules(pixels, Region(probe, first, capital, len(pixels) - first), least)
    tops = [row for row in rows if row <= y - capital // 2][-_MOST_RULES:]
    bottoms = [row for row in rows if row > y + capital // 3][:_MOST_RULES]
    ends = {row: extent(pixels, probe + capital // 2, row) for row in tops + bottoms}
    own = [row for row, (left, _) in ends.items() if -SEAM <= left - x <= _CORNER * capital]
    for top, bottom in itertools.product(tops, bottoms):
        if top in own and bottom in own and bottom - top >= _LOWEST * capital:
            near, far = sorted((ends[top][1], ends[bottom][1]))
            if far - near <= _BUTTONS * capital and has_side(pixels, x, top, bottom, SEAM + 1):
                yield Region(x, top, near - x, bottom - top)
