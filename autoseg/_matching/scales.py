"""Which sizes of a template to try, and how it is brought to each."""

import functools
import math
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._base.picture import Picture
from .pattern import Channel, Pattern, eroded


def _ratios(*sizes: int) -> list[float]:
    """Between any two, the commonest first if the sizes are."""
    pairs = ((one, other) for index, one in enumerate(sizes) for other in sizes[: index + 1])
    return list(dict.fromkeys(ratio for a, b in pairs for ratio in (a / b, b / a)))


_DISPLAY_SCALES = (100, 200, 150, 125, 175, 250, 300, 225)
_USUAL = _ratios(*_DISPLAY_SCALES)
# A game draws in proportion to the screen's height. All but those of 768 are among the usual ones.
_OF_GAMES = _ratios(1080, 720, 1440, 2160, 900, 768)

_COMMON = {a / b for a in _DISPLAY_SCALES[:4] for b in _DISPLAY_SCALES[:4]}
_COMMON |= {ratio for a in (175, 250, 300) for ratio in (a / 100, 100 / a)}
_RANKS = {scale: rank for rank, scale in enumerate(_USUAL)}

_SHARED_PASS = 0.05  # an error of scale that moves the ends of a key by about half a pixel
_SHARED_BY_ARTWORK = 0.07  # which has no thin strokes to lose
_LEAST_PIXELS = 14 * 14  # a template shrunk further looks like too many things
_LENIENT_SIDE = 40  # from this length up, a template matches although it is a pixel off


@functools.lru_cache(maxsize=256)
def usual(width: int, height: int, is_artwork: bool = False) -> tuple[float, ...]:
    """The ratios of display scales, less those that a commoner one stands in for.

    Only artwork gets those of games too: each more is a chance for a label's look-alike.
    """
    kept: dict[float, tuple[int, int]] = {}
    for scale in _USUAL + _OF_GAMES * is_artwork:
        size = size_at(width, height, scale)
        slack = max(size) >= _LENIENT_SIDE
        if scale >= least_scale(width, height) and not any(
            abs(size[0] - other[0]) <= slack and abs(size[1] - other[1]) <= slack
            for other in kept.values()
        ):
            kept[scale] = size
    return tuple(sorted(kept))


@functools.lru_cache(maxsize=256)
def steps(low: float, high: float, width: int, height: int) -> tuple[float, ...]:
    """Scales from `low` to `high`, near enough for this template, and each of its own size."""
    scales, side = [low], max(width, height)
    while scales[-1] < high:
        # Between two steps, the template's ends are off by at most half a pixel.
        step = min(max(2 / (side * scales[-1]), 0.005), 0.04)
        scales.append(min(scales[-1] * (1 + step), high))
    # Of those that give the same size, the last stays: the commonest.
    scales += (scale for scale in reversed(_USUAL) if low <= scale <= high)
    return tuple(sorted({size_at(width, height, scale): scale for scale in scales}.values()))


@functools.lru_cache(maxsize=256)
def grouped(scales: tuple[float, ...]) -> dict[float, list[float]]:
    """The scales at which to probe, the commonest preferred, and those that each stands for.

    Scale 1 stands for itself alone, since it is searched without smoothing.
    """
    groups: dict[float, list[float]] = {}
    others = [scale for scale in scales if scale != 1]
    for scale in sorted(others, key=lambda s: (s not in _COMMON, _RANKS.get(s, len(_RANKS)))):
        reach = _SHARED_BY_ARTWORK if scale in _OF_GAMES and scale not in _RANKS else _SHARED_PASS
        if all(abs(math.log(scale / other)) > reach for other in groups):
            groups[scale] = []
    for scale in others:
        groups[min(groups, key=lambda other: abs(math.log(scale / other)))].append(scale)
    return groups | {scale: [scale] for scale in scales if scale == 1}


def worth_aligning(scales: tuple[float, ...]) -> Collection[float]:
    """Among all the ratios of display scales, a look-alike too often finds one that suits it."""
    is_auto = len(scales) > 2 and all(scale in _RANKS for scale in scales)
    return _COMMON if is_auto else scales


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
        passes = smoothing_for((picture.width, picture.height), scale, mask)
    for smoothing in range(passes, -1, -1):
        pattern = Pattern(picture, mask, Channel(smoothing=smoothing), scale)
        if not pattern.is_flat:
            return pattern
    if picture.channels == 1:
        return pattern
    # No detail in grey: search the colour channel that has the most, if any has.
    channels = Channel(1 << 16, 0, 0), Channel(0, 1 << 16, 0), Channel(0, 0, 1 << 16)
    return max((Pattern(picture, mask, c, scale) for c in channels), key=lambda p: p.variance)


def smoothing_for(
    size: tuple[int, int], scale: float, mask: NDArray[np.bool_] | None = None
) -> int:
    """Enough to hide how differently text and borders are drawn, leaving most of the template."""
    passes = min(2 if scale < 1.6 else 4, min(size) // 8)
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
