"""The places of matches, in grids, so that thousands cost no more each than a few."""

import itertools
from collections.abc import Iterator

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


def _cells(region: Region, power: int) -> Iterator[tuple[int, int]]:
    columns = range(region.left >> power, (region.right >> power) + 1)
    return itertools.product(columns, range(region.top >> power, (region.bottom >> power) + 1))
