"""Pictures as numbers: for kernels, in grey, and summed up."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .._base.picture import Picture
from .._native.structs import address
from .records import Pixels

Mask: TypeAlias = NDArray[np.bool_]
Levels: TypeAlias = NDArray[Any]
"""Of float32."""

_LUMA = np.array([0.299, 0.587, 0.114], np.float32)


def pixels_of(picture: Picture, area: Region | None = None) -> Pixels:
    """Describe a picture, or an area inside it, to the kernels."""
    left, top, width, height = area or picture.bounds
    stride, channels = picture.array.strides[0], picture.channels
    start = address(picture.array) + (top * stride + left * channels)
    return Pixels(start, stride, channels, 2 if picture.bgr else 0, width, height)


def grey_of(rgb: NDArray[Any]) -> Levels:
    colours = np.ascontiguousarray(rgb, np.float32)
    grey: Levels = (colours.reshape(-1, 3) @ _LUMA).reshape(rgb.shape[:-1])
    return grey


def chroma(rgb: NDArray[Any]) -> NDArray[Any]:
    """How far colours, or differences of colours, are from grey."""
    red, green, blue = rgb[..., 0], rgb[..., 1], rgb[..., 2]
    spread: NDArray[Any] = np.maximum(np.maximum(red, green), blue)
    spread -= np.minimum(np.minimum(red, green), blue)
    return spread


def farthest(rgb: Levels) -> Levels:
    """The size of the channel that is farthest from 0."""
    sizes = abs(rgb)
    most: Levels = np.maximum(np.maximum(sizes[..., 0], sizes[..., 1]), sizes[..., 2])
    return most


def quantile(values: NDArray[Any], share: float) -> float:
    """As `np.quantile` of all the values, in a tenth of its time for a small array."""
    ordered = np.sort(values, axis=None)
    rank, beyond = divmod(share * (len(ordered) - 1), 1)
    around = ordered[int(rank) : int(rank) + 2].tolist()
    return float(around[0] + (around[-1] - around[0]) * beyond)


def median(values: NDArray[Any]) -> float:
    return quantile(values, 0.5)


def correlation(first: Levels, second: Levels) -> float:
    """The NCC of two arrays of one shape, or 0 if one is flat."""
    first, second = (each.ravel() - each.sum() / each.size for each in (first, second))
    lengths = (float(first @ first) * float(second @ second)) ** 0.5
    return min(float(first @ second) / lengths, 1) if lengths else 0


def padded(values: NDArray[Any], x: int, y: int) -> NDArray[Any]:
    """With `x` columns of zeros on each side and `y` rows. `np.pad` takes ten times as long."""
    height, width = values.shape
    result = np.zeros((height + 2 * y, width + 2 * x), values.dtype)
    result[y : y + height, x : x + width] = values
    return result


def bounds_of(mask: Mask) -> Region:
    """The smallest region around the set pixels."""
    rows, columns = (np.flatnonzero(mask.any(axis)).tolist() for axis in (1, 0))
    return Region(columns[0], rows[0], columns[-1] - columns[0] + 1, rows[-1] - rows[0] + 1)
