"""The base line of some ink and the height of its capitals, before it has been read."""

from typing import NamedTuple

from .._imaging.blobs import find_blobs
from .networks import Pixels

LOWEST = 5  # pixels: no capital is lower

_CORE = 0.45  # at this share of its strength, neighbouring letters seldom touch
_LETTER = 0.6  # the least height of a letter, in heights of the line's usual blob
_SIGN, _OUTVOTED = 0.85, 3  # a sign's width over its height; more blobs than this outvote one


class Measures(NamedTuple):
    base: int
    """The row below the base line."""
    capital: int
    """The height from the base line to the top of the letters."""


def base_line(bottoms: list[float]) -> float:
    """Most letters stand on it. Up to a third may end above it, and the others reach below."""
    return sorted(bottoms)[(len(bottoms) - 1) // 3]


def measure(ink: Pixels) -> Measures:
    boxes = find_blobs(ink > _CORE * ink.max()).boxes.tolist()
    blobs = [(top, bottom, right - left) for left, top, right, bottom, _ in boxes]
    lowest = max(bottom for _, bottom, _ in blobs)
    blobs = [each for each in blobs if 2 * each[1] > blobs[0][0] + lowest]  # no dots and quotes
    heights = sorted(bottom - top for top, bottom, _ in blobs)
    if heights[-1] < LOWEST:
        return Measures(lowest, max(lowest - blobs[0][0], LOWEST))
    heights = [each for each in heights if 2 * each >= heights[-1] or each >= LOWEST]
    blobs = [each for each in blobs if each[1] - each[0] >= _LETTER * heights[len(heights) // 2]]
    letters = [each for each in blobs if len(blobs) > _OUTVOTED or not _floats(each, blobs)]
    base = int(base_line([bottom for _, bottom, _ in letters]))
    top = min(top for top, bottom, _ in letters if abs(bottom - base) <= 1)
    return Measures(base, max(base - top, LOWEST))


def _floats(blob: tuple[int, int, int], others: list[tuple[int, int, int]]) -> bool:
    """Whether it is a sign such as "<" or "+", which stands above the base line of some digits."""
    top, bottom, width = blob
    digits = ((above, below) for above, below, wide in others if wide < _SIGN * (below - above))
    return width >= _SIGN * (bottom - top) and any(a < top and b > bottom for a, b in digits)
