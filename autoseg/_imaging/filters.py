"""Morphology and blurs, for masks and for levels. Beyond the border, its pixels go on."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import library
from .._native.structs import LANES, address
from .pixels import Levels, Mask
from .records import Extremes, Filter, Taps

_GREATEST, _LEAST = 1, -1


def _filtered(
    kernel: str, how: Extremes | Taps, values: NDArray[Any], size: tuple[int, int], passes: int
) -> NDArray[Any]:
    result = np.empty(values.shape, values.dtype)
    if values.size:
        height, width = values.shape[:2]
        channels = values.size // (height * width)
        beside, above = passes * (size[0] - 1) // 2, passes * (size[1] - 1) // 2
        count = (width + 2 * beside) * (height + 2 * above) * channels
        padded = np.empty(count + LANES, values.dtype)
        memory = address(values), address(result), address(padded)
        library.call(kernel, Filter(*memory, width, height, channels, *size, beside, above), how)
    return result


def _morphed(values: NDArray[Any], size: tuple[int, int], first: int, second: int) -> NDArray[Any]:
    values = np.ascontiguousarray(values, None if values.itemsize == 1 else np.float32)
    extremes = Extremes(first, second, values.itemsize)
    return _filtered("morph", extremes, values, size, 2 if second else 1)


def dilate(values: NDArray[Any], x: int, y: int | None = None) -> NDArray[Any]:
    """The greatest value within `x` columns and `y` rows; by default as many rows."""
    return _morphed(values, (2 * x + 1, 2 * (x if y is None else y) + 1), _GREATEST, 0)


def beside(mask: Mask) -> Mask:
    """With the four neighbours of each pixel, but not those at its corners."""
    grown: Mask = dilate(mask, 1, 0) | dilate(mask, 0, 1)
    return grown


def erode(values: NDArray[Any], x: int, y: int | None = None) -> NDArray[Any]:
    """The least value within `x` columns and `y` rows; by default as many rows."""
    return _morphed(values, (2 * x + 1, 2 * (x if y is None else y) + 1), _LEAST, 0)


def opening(values: NDArray[Any], width: int, height: int) -> NDArray[Any]:
    """Without the peaks that a rectangle of this size does not fit into."""
    return _morphed(values, (width, height), _LEAST, _GREATEST)


def closing(values: NDArray[Any], width: int, height: int) -> NDArray[Any]:
    """Without the gaps that a rectangle of this size does not fit into."""
    return _morphed(values, (width, height), _GREATEST, _LEAST)


def gradient(values: Levels) -> Levels:
    """The range of each pixel and its eight neighbours."""
    spread: Levels = dilate(values, 1) - erode(values, 1)
    return spread


def box_blur(values: NDArray[Any], reach: int) -> Levels:
    """The mean over the square within `reach`, of each channel."""
    side = 2 * reach + 1
    taps = Taps(1 / side, 1 / side)
    return _filtered("convolve", taps, np.ascontiguousarray(values, np.float32), (side, side), 1)


def soften(values: NDArray[Any], variance: float) -> Levels:
    """A slight blur, of a variance up to two thirds."""
    taps = Taps(1 - variance, variance / 2)
    return _filtered("convolve", taps, np.ascontiguousarray(values, np.float32), (3, 3), 1)


def running(extreme: np.ufunc, values: NDArray[Any], length: int) -> NDArray[Any]:
    """The maximum or minimum of each `length` rows in a row, by doubling. Nothing is padded."""
    covered = 1
    while covered < length:
        step = min(covered, length - covered)
        values = extreme(values[:-step], values[step:])
        covered += step
    return values
