"""The places of matches, in grids, so that thousands cost no more each than a few."""

import itertools
from collections.abc import Iterator, Sequence

from .geometry import Region

_FINEST, _COARSER = 5, 3  # as powers of two: the side of a cell in the first grid, and each next


class Taken:
    """Each region is kept in the finest grid whose cells are as large as it is."""

    def __init__(self) -> None:
        self._grids: dict[int, dict[tuple[int, int], list[Region]]] = {}

    def add(self, region: Region) -> None:
        power = _FINEST
        while max(region.width, region.height) > 1 << power:
            power += _COARSER
        grid = self._grids.setdefault(power, {})
        for cell in _cells(region, power):
            grid.setdefault(cell, []).append(region)

    def _near(self, region: Region) -> Iterator[Region]:
        for power, grid in self._grids.items():
            for cell in _cells(region, power):
                yield from grid.get(cell, ())

    def overlaps(self, region: Region, most: float) -> bool:
        """Whether it shares with one of them more than this share of the smaller."""
        left, top, width, height = region
        for x, y, other_width, other_height in self._near(region):
            across = min(left + width, x + other_width) - max(left, x)
            down = min(top + height, y + other_height) - max(top, y)
            if across > 0 and across * down > most * min(
                width * height, other_width * other_height
            ):
                return True
        return False

    def has(self, region: Region) -> bool:
        """Whether its centre lies in one of them."""
        x, y = region.left + region.width // 2, region.top + region.height // 2
        for power, grid in self._grids.items():
            for left, top, width, height in grid.get((x >> power, y >> power), ()):
                if left <= x < left + width and top <= y < top + height:
                    return True
        return False


def apart(boxes: Sequence[tuple[int, int, int, int]], most: float) -> Sequence[int]:
    """The indices of those that share with no earlier one more than this share of the smaller."""
    # Mostly none overlaps another, which a sweep from left to right shows in far less time.
    ordered = sorted(boxes)
    for index, (left, top, width, height) in enumerate(ordered, 1):
        for other in range(index, len(ordered)):
            x, y, _, other_height = ordered[other]
            if x >= left + width:
                break
            if top - other_height < y < top + height:
                return _one_by_one(boxes, most)
    return range(len(boxes))


def _one_by_one(boxes: Sequence[tuple[int, int, int, int]], most: float) -> list[int]:
    taken, kept = Taken(), []
    for index, box in enumerate(map(Region._make, boxes)):
        if not taken.overlaps(box, most):
            taken.add(box)
            kept.append(index)
    return kept


def _cells(region: Region, power: int) -> Iterator[tuple[int, int]]:
    columns = range(region.left >> power, (region.right >> power) + 1)
    return itertools.product(columns, range(region.top >> power, (region.bottom >> power) + 1))
