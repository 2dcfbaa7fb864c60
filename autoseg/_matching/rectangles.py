"""Covering a template's pixels with rectangles whose totals the 32-bit tables give exactly."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .records import PART_PIXELS, Part


def cover(mask: NDArray[np.bool_]) -> Iterator[Region]:
    """Rectangles that tile a mask: each row's runs, merged with equal runs in the rows below."""
    rows, edges = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
    rows, lefts, rights = rows[::2], edges[::2], edges[1::2]
    order = np.lexsort((rows, rights, lefts))
    rows, lefts, rights = rows[order], lefts[order], rights[order]
    continued = (np.diff(rows) == 1) & (np.diff(lefts) == 0) & (np.diff(rights) == 0)
    firsts = np.flatnonzero(np.concatenate(([True], ~continued)))
    heights = np.diff(firsts, append=len(rows))
    columns = (lefts[firsts], rows[firsts], (rights - lefts)[firsts], heights)
    return map(Region._make, np.column_stack(columns).tolist())


def halves(rectangle: Region) -> tuple[Region, Region]:
    """Cut across the longer side. The first half takes the odd pixel."""
    x, y, width, height = rectangle
    if width > height:
        near = (width + 1) // 2
        return Region(x, y, near, height), Region(x + near, y, width - near, height)
    near = (height + 1) // 2
    return Region(x, y, width, near), Region(x, y + near, width, height - near)


def cut_to_size(rectangles: Iterable[Region], unit: int = 1) -> Iterator[Region]:
    """The same area, with each rectangle of more than `PART_PIXELS` halved until it fits.

    Each unit of their area is `unit` pixels.
    """
    for rectangle in rectangles:
        if rectangle.width * rectangle.height * unit <= PART_PIXELS:
            yield rectangle
        else:
            yield from cut_to_size(halves(rectangle), unit)


_PART = np.dtype(Part)


def as_parts(rectangles: NDArray[np.int64], stride: int) -> NDArray[np.void]:
    """Rows of (x, y, width, height) as `Part`s for tables of this stride, with no weights."""
    x, y, width, height = rectangles.T
    parts = np.zeros(len(rectangles), _PART)
    parts["origin"], parts["across"], parts["down"] = y * stride + x, width, height * stride
    parts["count"], parts["inverse_count"] = width * height, 1 / (width * height)
    return parts
