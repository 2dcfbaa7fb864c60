"""Pruning a masked template by its interior: a few large rectangles from within its mask.

An outline takes many thin rectangles to cover, and each costs reads at every position. But a
window that scores θ leaves at most 1 − θ² of the template's variance unexplained. If the interior
holds a share e of that variance, the window must score √(1 − (1 − θ²)/e) on the interior alone.
"""

import math
import weakref

import numpy as np

from .._base.geometry import Region
from .._base.picture import Picture
from .._native import library
from .._native.structs import address
from .pattern import Channel, Pattern
from .records import Limits, Node, Outline

_WANTED_SHARE = 0.6
_LEAST_THRESHOLD = 0.6  # on the interior; a lower one prunes too little
_MOST_RECTANGLES = 64

_interiors: weakref.WeakKeyDictionary[Pattern, Pattern | None] = weakref.WeakKeyDictionary()


def choose(pattern: Pattern, confidence: float) -> Pattern:
    """What to prune by: the pattern's interior where that pays, else the pattern itself."""
    if pattern.grey_mask is None or len(pattern.parts) < 6:
        return pattern
    if pattern not in _interiors:
        _interiors[pattern] = _find_interior(pattern)
    interior = _interiors[pattern]
    if (
        interior is None
        or 1 - confidence**2 > (1 - _LEAST_THRESHOLD**2) * interior.variance / pattern.variance
    ):
        return pattern
    return interior


def _find_interior(pattern: Pattern) -> Pattern | None:
    assert pattern.grey_mask is not None
    remaining = np.array(pattern.grey_mask, order="C")
    height, width = remaining.shape
    scratch, found = np.empty((2, width + 1), np.int32), Node()
    outline = Outline(address(remaining), width, height, address(scratch[0]), address(scratch[1]))
    chosen, count, total, squares = [], 0, 0.0, 0.0
    for _ in range(min(len(pattern.parts) // 2, _MOST_RECTANGLES)):
        if not library.call("largest_rectangle", outline, found):
            break
        chosen.append(Region(found.x, found.y, found.width, found.height))
        place = np.s_[found.y : found.y + found.height, found.x : found.x + found.width]
        remaining[place] = False
        values = pattern.weights[place].astype(float)
        count, total, squares = (
            count + values.size,
            total + values.sum(),
            squares + (values**2).sum(),
        )
        if squares - total**2 / count >= _WANTED_SHARE * pattern.variance:
            mask = pattern.grey_mask & ~remaining
            return Pattern(Picture(pattern.grey), mask, Channel(), covering=chosen)
    return None


def limits(interior: Pattern, pattern: Pattern, whole: Limits, confidence: float) -> Limits:
    """What a window's interior must meet, if the window is to reach `confidence` within `whole`."""
    if interior is pattern:
        return whole
    share = interior.variance / pattern.variance
    return part_limits(
        pattern, interior.count, (interior.mean, interior.mean), share, whole, confidence
    )


def part_limits(
    pattern: Pattern,
    count: int,
    means: tuple[float, float],
    share: float,
    whole: Limits,
    confidence: float,
) -> Limits:
    """The same for any part, by its pixels, the range of its mean and its share of variance."""
    give = 1 - (1 - confidence) * whole.leeway
    if give <= 0 or math.isinf(whole.most_variance):
        return Limits(0, 255.5, 0, math.inf, 0)
    longest = math.sqrt(whole.most_variance) / give
    # The window is a multiple of the template, plus a remainder that may all fall on the part.
    below, above = (longest * (mean - pattern.mean) / math.sqrt(pattern.variance) for mean in means)
    astray = longest * math.sqrt((1 - confidence**2) * (1 / count - 1 / pattern.count))
    angle = math.acos(confidence) + math.acos(math.sqrt(min(share, 1)))
    return Limits(
        least_mean=whole.least_mean + min(below, 0) - astray,
        most_mean=whole.most_mean + max(above, 0) + astray,
        least_variance=whole.least_variance * (give * max(math.cos(angle), 0)) ** 2,
        most_variance=longest**2,
        leeway=0,
    )
