"""Points and rectangles, in whole pixels with the origin at the top left."""

import math
import numbers
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

_FAR = 1_000_000  # beyond the edge of any desktop; searches clip it away


class Point(NamedTuple):
    """A place on the desktop or in an image."""

    x: int
    y: int


class Size(NamedTuple):
    """A width and a height."""

    width: int
    height: int


class Region(NamedTuple):
    """A rectangle. `right` and `bottom` are one past its last column and row."""

    left: int
    top: int
    width: int
    height: int

    @property
    def right(self) -> int:
        return self.left + self.width

    @property
    def bottom(self) -> int:
        return self.top + self.height

    @property
    def center(self) -> Point:
        return Point(self.left + self.width // 2, self.top + self.height // 2)

    def contains(self, other: "tuple[int, int] | RegionLike") -> bool:
        """Whether a point, or all of a region, lies inside."""
        is_point = isinstance(other, tuple | list) and len(other) == 2
        inner = as_region((*other, 1, 1) if is_point else other)
        return self.intersection(inner) == inner

    def intersection(self, other: "RegionLike") -> "Region | None":
        """The part that both cover, or `None`. Also written `a & b`."""
        other = as_region(other)
        left, top = max(self.left, other.left), max(self.top, other.top)
        right, bottom = min(self.right, other.right), min(self.bottom, other.bottom)
        return (
            Region(left, top, right - left, bottom - top) if left < right and top < bottom else None
        )

    def __and__(self, other: "RegionLike") -> "Region | None":
        return self.intersection(other)

    def grow(self, x: int, y: int | None = None) -> "Region":
        """Add `x` on the left and right, and `y` (by default the same) above and below."""
        y = x if y is None else y
        return as_region((self.left - x, self.top - y, self.width + 2 * x, self.height + 2 * y))

    def above(self, height: int = _FAR) -> "Region":
        """The strip of the same width just above; by default as far as the desktop goes."""
        return as_region((self.left, self.top - height, self.width, height))

    def below(self, height: int = _FAR) -> "Region":
        """The strip of the same width just below; by default as far as the desktop goes."""
        return as_region((self.left, self.bottom, self.width, height))

    def left_of(self, width: int = _FAR) -> "Region":
        """The strip of the same height just to the left; by default as far as the desktop goes."""
        return as_region((self.left - width, self.top, width, self.height))

    def right_of(self, width: int = _FAR) -> "Region":
        """The strip of the same height just to the right; by default as far as the desktop goes."""
        return as_region((self.right, self.top, width, self.height))


RegionLike: TypeAlias = Region | tuple[int, int, int, int]


def coordinates(value: Any, count: int, wanted: str) -> list[int]:
    """`count` finite numbers, rounded to plain ints. `wanted` starts the error's message."""
    if isinstance(value, str | bytes | dict) or not isinstance(value, Iterable):
        raise TypeError(f"{wanted}, not {value!r}")
    items = list(value)
    if any(isinstance(item, bool) or not isinstance(item, numbers.Real) for item in items):
        raise TypeError(f"{wanted}, not {value!r}")
    if len(items) != count or not all(math.isfinite(item) for item in items):
        raise ValueError(f"{wanted}, not {value!r}")
    return [round(float(item)) for item in items]


def as_region(value: Any) -> Region:
    """Check a caller's `(left, top, width, height)`, `Region` or `Match`."""
    if not isinstance(value, Region) or any(type(item) is not int for item in value):
        given = getattr(value, "region", value)
        value = Region(*coordinates(given, 4, "a region is (left, top, width, height)"))
    region: Region = value
    if region.width <= 0 or region.height <= 0:
        raise ValueError(
            f"a region is (left, top, width, height) with a positive size, not {tuple(region)}"
        )
    return region


def bounding(regions: Iterable[Region]) -> Region:
    """The smallest region around all of these."""
    edges = ((r.left, r.top, r.right, r.bottom) for r in regions)
    lefts, tops, rights, bottoms = zip(*edges, strict=True)
    return Region(min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops))


def shifted(region: Region, x: int, y: int) -> Region:
    """The region, moved."""
    return Region(region.left + x, region.top + y, region.width, region.height)
