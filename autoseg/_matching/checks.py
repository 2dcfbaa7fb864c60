"""What a candidate must have in common with the template, beyond its score.

docs/matcher.md gives the reason for each tolerance. They are those at confidence 0.9 and above;
a lower confidence widens them all.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .._base.picture import Picture
from . import native, workspace
from .pattern import Pattern, eroded
from .query import Query
from .records import LANES, PATCH, Hit, Limits, Plane, Target
from .structs import address

BRIGHTNESS = 32  # grey levels, either way
CONTRAST = 0.8  # the least, as a share of the template's; the most is its inverse
HUE_LEVELS, HUE_SHARE = 26, 0.22  # the second is of the colour's strength
_KEY_BRIGHTNESS, _KEY_CONTRAST = 36.0, 0.7  # strokes may be lighter or heavier at another scale
_KEY_STARKNESS = 2.2  # hover can double the contrast of a faint icon
_FADING = 0.35  # the share of its contrast that one patch may lose
# A patch's residual is measured against its own range of grey, plus these two.
_SHARE_OF_WHOLE_RANGE, _NOISE_LEVELS = 0.2, 15


class _Tolerances(NamedTuple):
    hue_patch: int
    residual: float
    smoothing: int  # passes
    reach: int  # pixels by which a patch may be shifted
    play: float

    @property
    def margin(self) -> int:
        return self.reach + (2 if self.play else 0)


def _tolerances(pattern: Pattern) -> _Tolerances:
    """A resampled template differs from a new drawing in sharpness, and in where edges fall."""
    scale = pattern.scale
    # Icons differ from each other in less than words do, and from drawing to drawing in less too.
    # Shrinking a template by much averages both kinds of difference away.
    length = max(pattern.width, pattern.height) / max(scale, 1)
    strictness = min(max(length / 60, min(0.3 + 0.375 * scale, 0.6)), 1)
    if scale == 1:
        return _Tolerances(PATCH, 0.34 * strictness, smoothing=1, reach=1, play=0)
    residual = (0.235 + 0.06 * min(max(scale - 0.8, 0), 1.2)) * strictness
    smoothing = min(max(round(scale**2 / 2), 1), 5)
    reach = min(round(max(scale, 1.5 if length > 40 else 1)), 3)
    hue_patch = PATCH if length < 32 else 2 * PATCH  # a larger one would mix in the background
    return _Tolerances(hue_patch, residual, smoothing, reach, play=0.4)


def colour_looseness(confidence: float) -> float:
    return math.sqrt(max((1 - confidence) / 0.1, 1))


def detail_looseness(confidence: float) -> float:
    """Without bound toward 0.5, where a window has more detail of its own than in common."""
    return max(0.4 / (confidence - 0.5), 1) if confidence > 0.5 else math.inf


def limits(query: Query) -> Limits:
    """The brightness and contrast that the query accepts."""
    pattern, looseness = query.pattern, colour_looseness(query.confidence)
    if query.is_key and query.check_color:
        brightness, least = _KEY_BRIGHTNESS, _KEY_CONTRAST**2 * pattern.variance
        return Limits(
            pattern.mean - brightness,
            pattern.mean + brightness,
            least,
            _KEY_STARKNESS**2 * pattern.variance,
            0,
        )
    if not query.check_color:
        return Limits(0, 255.5, 0, math.inf, 0)
    brightness, least_share = BRIGHTNESS * looseness, CONTRAST ** (2 * looseness)
    return Limits(
        least_mean=pattern.mean - brightness,
        most_mean=pattern.mean + brightness,
        least_variance=pattern.variance * least_share,
        most_variance=pattern.variance / least_share,
        leeway=1,
    )


@functools.cache
def _shifts(reach: int) -> NDArray[np.float64]:
    """(dx, dy) in fractions of a pixel, nearest first."""
    per_pixel = 3 if reach == 1 else 2
    steps = np.arange(-per_pixel * reach, per_pixel * reach + 1) / per_pixel
    shifts = np.array([(dx, dy) for dy in steps for dx in steps])
    return np.ascontiguousarray(shifts[np.argsort(np.hypot(*shifts.T), kind="stable")])


def _padded_masks(pattern: Pattern, tolerances: _Tolerances) -> NDArray[np.uint8]:
    """`Target.counted` and `Target.comparable`. With no mask, one row stands for all."""
    if pattern.mask is None:
        return np.ones((2, 1, pattern.width + LANES), np.uint8)
    comparable = eroded(pattern.mask, tolerances.smoothing)
    for _ in range(tolerances.margin):
        comparable = comparable[1:] & comparable[:-1]
        comparable = comparable[:, 1:] & comparable[:, :-1]
    masks = np.zeros((2, pattern.height, pattern.width + LANES), np.uint8)
    masks[0, :, : pattern.width] = pattern.mask
    masks[1, : comparable.shape[0], : comparable.shape[1]] = comparable
    return masks


class Checks:
    """A query's `Target`, and the memory that it points into.

    A flat template is found by its colour, and needs no check.
    """

    def __init__(self, query: Query, in_colour: bool) -> None:
        pattern, tolerances = query.pattern, _tolerances(query.pattern)
        self._masks = _padded_masks(pattern, tolerances)
        self.target = target = Target(
            width=pattern.width,
            height=pattern.height,
            pixels=workspace.pixels_of(pattern.picture),
            counted=address(self._masks[0]),
            comparable=address(self._masks[1]),
            mask_stride=0 if pattern.mask is None else pattern.width + LANES,
        )
        if pattern.is_flat or query.is_key:
            return
        if query.check_color and in_colour and pattern.picture.channels > 1:
            looseness = colour_looseness(query.confidence)
            target.hue_patch = tolerances.hue_patch
            target.hue_allowance, target.hue_share = HUE_LEVELS * looseness, HUE_SHARE * looseness
        looseness = detail_looseness(query.confidence)
        border = 2 * tolerances.smoothing + tolerances.margin
        if (
            query.check_detail
            and min(pattern.width, pattern.height) > border
            and looseness < math.inf
        ):
            shifts = _shifts(tolerances.reach)
            target.plane = Plane(*pattern.channel._replace(smoothing=tolerances.smoothing))
            target.detail_width, target.detail_height = (
                pattern.width - border,
                pattern.height - border,
            )
            target.least_contrast = _SHARE_OF_WHOLE_RANGE * pattern.range + _NOISE_LEVELS
            target.residual, target.fading = tolerances.residual * looseness, _FADING * looseness
            target.play, target.margin = tolerances.play, tolerances.margin
            target.shifts, target.shift_count = address(shifts), len(shifts)


class Differences(NamedTuple):
    """`hue` and `detail` are of the worst patch, as shares of what is allowed: above 1 fails."""

    contrast: float  # the window's over the template's
    brightness: float  # the window's minus the template's
    hue: float
    detail: float
    detail_at: tuple[int, int]


def differences(picture: Picture, query: Query, hit: tuple[Any, ...]) -> Differences:
    """Measure one hit in full, where a search stops at the first patch that fails."""
    checks = Checks(query, picture.channels > 1)
    with workspace.borrowed() as memory:
        inspector = memory.inspector()
        inspector.enough, inspector.stop_above = 0, math.inf
        pixels = workspace.pixels_of(picture, query.area)
        native.call("inspect", inspector, pixels, checks.target, Hit(*hit))
    offset = PATCH // 2 + checks.target.plane.smoothing
    worst = inspector.detail_x + offset, inspector.detail_y + offset
    (_, x, y, _, contrast), pattern = hit, query.pattern
    under = picture.crop(query.area).crop(Region(x, y, pattern.width, pattern.height))
    brightness = Pattern(under, pattern.mask, pattern.channel).mean - pattern.mean
    return Differences(contrast, brightness, inspector.hue, inspector.detail, worst)
