"""Which sizes of a template to try, and how it is brought to each."""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._base.picture import Picture
from .pattern import Channel, Pattern, eroded

_DISPLAY_SCALES = (100, 200, 150, 125, 175, 250, 300, 225)  # the commonest first
_USUAL = list(
    dict.fromkeys(
        ratio
        for index, one in enumerate(_DISPLAY_SCALES)
        for other in _DISPLAY_SCALES[: index + 1]
        for ratio in (one / other, other / one)
    )
)

_COMMON = {a / b for a in _DISPLAY_SCALES[:4] for b in _DISPLAY_SCALES[:4]} | {
    1.75,
    1 / 1.75,
    2.5,
    0.4,
    3,
    1 / 3,
}
_RANKS = {scale: rank for rank, scale in enumerate(_USUAL)}

_LEAST_PIXELS = 14 * 14  # a template shrunk further looks like too many things
_LENIENT_SIDE = 40  # from this length up, a template matches although it is a pixel off


@functools.lru_cache(maxsize=256)
def usual(width: int, height: int) -> Sequence[float]:
    """The ratios between display scales, less those that a commoner one stands in for."""
    kept: dict[float, tuple[int, int]] = {}
    for scale in _USUAL:
        size = size_at(width, height, scale)
        slack = max(size) >= _LENIENT_SIDE
        if scale >= least_scale(width, height) and not any(
            abs(size[0] - other[0]) <= slack and abs(size[1] - other[1]) <= slack
            for other in kept.values()
        ):
            kept[scale] = size
    return sorted(kept)


@functools.lru_cache(maxsize=256)
def steps(low: float, high: float, width: int, height: int) -> Sequence[float]:
    """Scales from `low` to `high`, near enough for this template, and each of its own size."""
    scales, side = [low], max(width, height)
    while scales[-1] < high:
        # Between two steps, the template's ends are off by at most half a pixel.
        step = min(max(2 / (side * scales[-1]), 0.005), 0.04)
        scales.append(min(scales[-1] * (1 + step), high))
    # Of those that give the same size, the last stays: the commonest.
    scales += (scale for scale in reversed(_USUAL) if low <= scale <= high)
    return sorted({size_at(width, height, scale): scale for scale in scales}.values())


@functools.lru_cache(maxsize=256)
def thinned(scales: tuple[float, ...]) -> Sequence[float]:
    """Those that a search which aligns what it finds still needs: the common ones, 5% apart."""
    kept: list[float] = []
    if all(scale in _RANKS for scale in scales):
        scales = tuple(scale for scale in scales if scale in _COMMON)
    for scale in sorted(scales, key=lambda scale: _RANKS.get(scale, len(_RANKS))):
        if all(abs(math.log(scale / other)) > 0.05 for other in kept):
            kept.append(scale)
    return kept


def size_at(width: int, height: int, scale: float) -> tuple[int, int]:
    """The size of a match."""
    return max(math.floor(width * scale + 0.5), 1), max(math.floor(height * scale + 0.5), 1)


def least_scale(width: int, height: int) -> float:
    """Below this, a scale that the caller did not name leaves too little of the template."""
    return min(math.sqrt(_LEAST_PIXELS / (width * height)), 1)


def prepare(picture: Picture, mask: NDArray[np.bool_] | None, scale: float = 1) -> Pattern:
    """The template at a scale. Unless that is 1, it is resampled and searched smoothed."""
    passes = 0
    if scale != 1:
        picture, mask = _resampled(picture, mask, scale)
        passes = _smoothing(picture, mask, scale)
    for smoothing in range(passes, -1, -1):
        pattern = Pattern(picture, mask, Channel(smoothing=smoothing), scale)
        if not pattern.is_flat:
            return pattern
    if picture.channels == 1:
        return pattern
    # No detail in grey: search the colour channel that has the most, if any has.
    channels = Channel(1 << 16, 0, 0), Channel(0, 1 << 16, 0), Channel(0, 0, 1 << 16)
    return max((Pattern(picture, mask, c, scale) for c in channels), key=lambda p: p.variance)


def _smoothing(picture: Picture, mask: NDArray[np.bool_] | None, scale: float) -> int:
    """Enough to hide how differently text and borders are drawn, leaving most of the template."""
    passes = min(2 if scale < 1.6 else 4, min(picture.width, picture.height) // 8)
    while passes and mask is not None and eroded(mask, passes).sum() < mask.sum() / 2:
        passes -= 1
    return passes


def _resampled(
    picture: Picture, mask: NDArray[np.bool_] | None, scale: float
) -> tuple[Picture, NDArray[np.bool_] | None]:
    size = size_at(picture.width, picture.height, scale)
    image = Image.fromarray(picture.array)
    if mask is None:
        return Picture(np.asarray(image.resize(size, Image.Resampling.BICUBIC))), None
    # With an alpha band, Pillow keeps the colour of masked pixels out of their neighbours.
    image = image.convert("LA" if picture.channels == 1 else "RGBA")
    image.putalpha(Image.fromarray(mask * np.uint8(255)))
    resized = np.asarray(image.resize(size, Image.Resampling.BILINEAR))
    alpha, colour = resized[..., -1], resized[..., 0] if picture.channels == 1 else resized[..., :3]
    return Picture(np.ascontiguousarray(colour)), alpha >= 0.95 * alpha.max()
