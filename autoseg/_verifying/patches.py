"""Setting up the kernels that compare a window with the whole template, patch by patch."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Point, Region
from .._base.picture import Picture
from .._imaging.pixels import pixels_of
from .._matching import workspace
from .._matching.pattern import Pattern, eroded
from .._matching.records import Hit, Plane
from .._native import library
from .._native.structs import LANES, address
from . import tolerances
from .records import BLOCK, PATCH, Inspector, Target

_MOST_SMOOTHING, _MOST_REACH = 5, 3  # passes; pixels
# Pixels of a template's length, from which its letters drift further, and from which a large patch
# of hue no longer mixes in the background.
_LONG, _LARGE = 40, 32


class Slack(NamedTuple):
    """How many times each tolerance is widened. Infinity turns it off."""

    hue: float = 1
    detail: float = 1
    fading: float = 1


class _Grid(NamedTuple):
    hue_patch: int
    residual: float
    smoothing: int  # passes
    reach: int  # pixels by which a patch may be shifted
    play: float

    @property
    def margin(self) -> int:
        return self.reach + (2 if self.play else 0)


def _by_scale(scale: float, table: tuple[tuple[float, float], tuple[float, float]]) -> float:
    (first, low), (last, high) = table
    return low + (high - low) * min(max((scale - first) / (last - first), 0), 1)


def _grid(pattern: Pattern) -> _Grid:
    """A resampled template differs from a new drawing in sharpness, and in where edges fall."""
    scale = pattern.scale
    length = max(pattern.width, pattern.height) / max(scale, 1)
    share = min(max(length / tolerances.WORD_LENGTH, _by_scale(scale, tolerances.ICON_SHARES)), 1)
    if scale == 1:
        return _Grid(PATCH, tolerances.PATCH_RESIDUAL * share, smoothing=1, reach=1, play=0)
    return _Grid(
        hue_patch=PATCH if length < _LARGE else 2 * PATCH,
        residual=_by_scale(scale, tolerances.SCALED_RESIDUALS) * share,
        smoothing=min(max(round(scale**2 / 2), 1), _MOST_SMOOTHING),
        reach=min(max(round(scale), 2 if length > _LONG else 1), _MOST_REACH),
        play=tolerances.EDGE_PLAY,
    )


@functools.cache
def _shifts(reach: int) -> NDArray[np.float64]:
    """(dx, dy) in fractions of a pixel, nearest first."""
    per_pixel = 3 if reach == 1 else 2
    steps = np.arange(-per_pixel * reach, per_pixel * reach + 1) / per_pixel
    shifts = np.array([(dx, dy) for dy in steps for dx in steps])
    return np.ascontiguousarray(shifts[np.argsort(np.hypot(*shifts.T), kind="stable")])


def _padded_masks(pattern: Pattern, grid: _Grid) -> NDArray[np.uint8]:
    """`Target.counted` and `Target.comparable`. With no mask, one row stands for all."""
    if pattern.mask is None:
        return np.ones((2, 1, pattern.width + LANES), np.uint8)
    comparable = eroded(pattern.mask, grid.smoothing)
    for _ in range(grid.margin):
        comparable = comparable[1:] & comparable[:-1]
        comparable = comparable[:, 1:] & comparable[:, :-1]
    masks = np.zeros((2, pattern.height, pattern.width + LANES), np.uint8)
    masks[0, :, : pattern.width] = pattern.mask
    masks[1, : comparable.shape[0], : comparable.shape[1]] = comparable
    return masks


class Patches:
    """A pattern's `Target`, and the memory that it points into.

    A flat template is found by its colour, and needs no check.
    """

    def __init__(self, pattern: Pattern, slack: Slack) -> None:
        grid, self._picture = _grid(pattern), pattern.picture
        self._masks = _padded_masks(pattern, grid)
        self.target = target = Target(
            width=pattern.width,
            height=pattern.height,
            pixels=pixels_of(pattern.picture),
            counted=address(self._masks[0]),
            comparable=address(self._masks[1]),
            mask_stride=0 if pattern.mask is None else pattern.width + LANES,
        )
        if pattern.is_flat:
            return
        if slack.hue < math.inf and pattern.picture.channels > 1:
            target.hue_patch = grid.hue_patch
            target.hue_allowance = tolerances.HUE_LEVELS * slack.hue
            target.hue_share = tolerances.HUE_SHARE * slack.hue
        border = 2 * grid.smoothing + grid.margin
        width, height = pattern.width - border, pattern.height - border
        if min(width, height) > 0 and min(slack.detail, slack.fading) < math.inf:
            shifts = _shifts(grid.reach)
            target.plane = Plane(*pattern.channel._replace(smoothing=grid.smoothing))
            target.detail_width, target.detail_height = width, height
            target.least_contrast = tolerances.SHARE_OF_RANGE * pattern.range
            target.least_contrast += tolerances.NOISE_LEVELS
            target.residual = grid.residual * slack.detail
            target.fading = tolerances.PATCH_FADING * slack.fading
            target.play, target.margin = grid.play, grid.margin
            target.shifts, target.shift_count = address(shifts), len(shifts)


def inspector_in(memory: workspace.Workspace) -> Inspector:
    """Room for a block, with its last patches, their shifts and the smoothing."""
    side = BLOCK + 4 * PATCH
    return Inspector(
        memory.plain_tile("seen", side, side), memory.plain_tile("own", side, side), 1, 1
    )


class Differences(NamedTuple):
    """`hue` and `detail` are of the worst patch, as shares of what is allowed."""

    contrast: float  # the window's over the template's
    brightness: float  # the window's minus the template's
    hue: float
    detail: float
    detail_at: Point


def differences(pattern: Pattern, picture: Picture, left: int, top: int) -> Differences:
    """Measure one window in full, where a search stops at the first patch that fails."""
    window = picture.crop(Region(left, top, pattern.width, pattern.height))
    seen, patches = Pattern(window, pattern.mask, pattern.channel), Patches(pattern, Slack())
    contrast = math.sqrt(seen.variance / pattern.variance)
    with workspace.borrowed() as memory:
        inspector = inspector_in(memory)
        inspector.enough, inspector.stop_above = 0, math.inf
        library.call(
            "inspect", inspector, pixels_of(window), patches.target, Hit(contrast=contrast)
        )
    offset = PATCH // 2 + patches.target.plane.smoothing
    worst = Point(inspector.detail_x + offset, inspector.detail_y + offset)
    return Differences(contrast, seen.mean - pattern.mean, inspector.hue, inspector.detail, worst)
