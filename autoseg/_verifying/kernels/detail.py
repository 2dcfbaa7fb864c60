"""How far the smoothed grey of a patch is from the template's, at the shift that suits it best.

Text lands on other fractions of a pixel from one drawing to the next, and glyph by glyph. A shift
explains that; it does not explain a stroke that is missing.
"""

import numpy as np

from ..._imaging.records import Pixels
from ..._matching.kernels.grey import read_grey
from ..._matching.records import Hit, Tile
from ..._native.lanes import (
    Lanes,
    bits,
    convert,
    greatest,
    lane_numbers,
    least,
    load,
    magnitude,
    where,
    zeros,
)
from ..._native.language import inline, kernel, larger, smaller
from ..._native.structs import Pointer, UInt8
from ..records import PATCH, Inspector, Target

AROUND = 2  # pixels beside a patch that count toward its contrast
FAR = 1e9


@kernel
def read_surroundings(
    inspector: Inspector,
    pixels: Pixels,
    target: Target,
    hit: Hit,
    left: int,
    top: int,
    size: int,
) -> None:
    """Smooth what the patches that start in a square need, of the window and of the template."""
    own, seen = inspector.own, inspector.seen
    own.left, own.top = larger(left - AROUND, 0), larger(top - AROUND, 0)
    seen.left, seen.top = hit.x + own.left, hit.y + own.top
    own.width = (
        smaller(left + size + PATCH + AROUND, target.detail_width) + target.margin - own.left
    )
    own.height = (
        smaller(top + size + PATCH + AROUND, target.detail_height) + target.margin - own.top
    )
    seen.width, seen.height = own.width, own.height
    read_grey(target.pixels, target.plane, own)
    read_grey(pixels, target.plane, seen)


@inline
def between(first: Lanes, second: Lanes, share: float) -> Lanes:
    return first + (second - first) * share


@inline
def sample(pixel: Pointer[UInt8], stride: int, right: float, down: float) -> Lanes:
    """A row of pixels, moved by fractions of a pixel."""
    above = between(convert(load(pixel), np.float32), convert(load(pixel + 1), np.float32), right)
    pixel += stride
    below = between(convert(load(pixel), np.float32), convert(load(pixel + 1), np.float32), right)
    return between(above, below, down)


@inline
def slopes(pixel: Pointer[UInt8], stride: int, right: float, down: float) -> Lanes:
    """How steep a sampled row is: across and down together, in grey levels per pixel."""
    across = sample(pixel + 1, stride, right, down) - sample(pixel + -1, stride, right, down)
    upward = sample(pixel + stride, stride, right, down) - sample(
        pixel + -stride, stride, right, down
    )
    return (magnitude(across) + magnitude(upward)) * 0.5


@inline
def sample_point(
    first: Pointer[UInt8], stride: int, x: float, y: float
) -> tuple[Pointer[UInt8], float, float]:
    """The pixel at or before a point, and how far beyond it the point lies."""
    return first + (int(y) * stride + int(x)), x - int(x), y - int(y)


@kernel
def residual_range(
    inspector: Inspector,
    target: Target,
    hit: Hit,
    x: int,
    y: int,
    dx: float,
    dy: float,
    most: float,
) -> float:
    """The range of (window − template) in a patch, each moved half of (dx, dy) toward the other.

    Moving both blurs them alike. Taking the range forgives a change in brightness. It stops early
    once the range is above `most`.
    """
    stride, middle = inspector.own.stride, target.margin / 2
    place = (y - inspector.own.top) * stride + x - inspector.own.left
    seen, seen_x, seen_y = sample_point(
        inspector.seen.grey + place, stride, middle + dx / 2, middle + dy / 2
    )
    own, own_x, own_y = sample_point(
        inspector.own.grey + place, stride, middle - dx / 2, middle - dy / 2
    )
    low, high = zeros(np.float32) + FAR, zeros(np.float32) - FAR
    inside, forgiven = lane_numbers() < smaller(PATCH, target.detail_width - x), zeros(np.float32)
    for row in range(y, smaller(y + PATCH, target.detail_height)):
        residual = (
            sample(seen, stride, seen_x, seen_y) - sample(own, stride, own_x, own_y) * hit.contrast
        )
        if target.play > 0:
            forgiven = slopes(own, stride, own_x, own_y) * target.play
        counted = inside & (load(target.comparable + (row * target.mask_stride + x)) != 0)
        low = where(counted & (residual + forgiven < low), residual + forgiven, low)
        high = where(counted & (residual - forgiven > high), residual - forgiven, high)
        seen, own = seen + stride, own + stride
        if bits(high > least(low) + most):
            break
    return float(greatest(high) - least(low))


@kernel
def local_range(
    inspector: Inspector, tile: Tile, target: Target, x: int, y: int, around: int
) -> float:
    """The contrast of the window's or the template's tile, in a patch and `around` it."""
    left, right = larger(x - around, 0), smaller(x + PATCH + around, target.detail_width)
    low, high = zeros(np.float32) + 255, zeros(np.float32)
    inside, middle = lane_numbers() < right - left, target.margin >> 1
    for row in range(larger(y - around, 0), smaller(y + PATCH + around, target.detail_height)):
        place = (
            (row + middle - inspector.own.top) * tile.stride + left + middle - inspector.own.left
        )
        values = convert(load(tile.grey + place), np.float32)
        counted = inside & (load(target.comparable + (row * target.mask_stride + left)) != 0)
        low = where(counted & (values < low), values, low)
        high = where(counted & (values > high), values, high)
    return float(greatest(high) - least(low))


@kernel
def fading(inspector: Inspector, target: Target, hit: Hit, x: int, y: int) -> float:
    """The share of a patch's contrast that one side lacks, as when only a label is greyed out.

    The patch is compared with the other side's surroundings, into which a shift may have moved it.
    At the window's border those are out of sight, and nothing can be told.
    """
    room = smaller(
        smaller(x, target.detail_width - x - PATCH), smaller(y, target.detail_height - y - PATCH)
    )
    if room < AROUND:
        return 0.0
    seen, own, lost = inspector.seen, inspector.own, 0.0
    seen_range = local_range(inspector, seen, target, x, y, 0) / hit.contrast
    if seen_range > target.least_contrast:
        lost = 1 - local_range(inspector, own, target, x, y, AROUND) / seen_range
    own_range = local_range(inspector, own, target, x, y, 0)
    if own_range > target.least_contrast:
        seen_around = local_range(inspector, seen, target, x, y, AROUND) / hit.contrast
        lost = larger(lost, 1 - seen_around / own_range)
    return lost


@kernel
def detail_difference(inspector: Inspector, target: Target, hit: Hit, x: int, y: int) -> float:
    """The least residual over all shifts, or the first that is low enough; or else the fading."""
    least_range = residual_range(inspector, target, hit, x, y, 0.0, 0.0, FAR)
    allowed = target.residual * hit.contrast * target.least_contrast
    if least_range <= allowed:
        return 0.0
    faded = fading(inspector, target, hit, x, y) / target.fading
    if faded > inspector.stop_above:
        return faded
    allowed += (
        target.residual * hit.contrast * local_range(inspector, inspector.own, target, x, y, AROUND)
    )
    for index in range(1, target.shift_count):
        if least_range <= inspector.enough * allowed:
            break
        dx, dy = target.shifts[2 * index], target.shifts[2 * index + 1]
        most = smaller(least_range, inspector.stop_above * allowed)
        least_range = smaller(
            least_range, residual_range(inspector, target, hit, x, y, dx, dy, most)
        )
    return larger(least_range / allowed, faded)
