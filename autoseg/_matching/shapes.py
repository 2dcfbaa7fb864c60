"""Morphology and connected components, on small arrays and on whole frames."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import native
from .records import LANES, Blob, Labelling, Run
from .structs import address

Mask: TypeAlias = NDArray[np.bool_]
_RUN, _BLOB = np.dtype(Run), np.dtype(Blob)


def running(extreme: np.ufunc, values: NDArray[Any], length: int) -> NDArray[Any]:
    """The maximum or minimum of each `length` rows in a row, by doubling."""
    covered = 1
    while covered < length:
        step = min(covered, length - covered)
        values = extreme(values[:-step], values[step:])
        covered += step
    return values


def _swept(values: NDArray[Any], width: int, height: int, *extremes: np.ufunc) -> NDArray[Any]:
    """Each extreme in turn over a rectangle. Beyond the border, its pixels go on."""
    for axis, length in enumerate((height, width)):
        if length > 1:
            reach, size = len(extremes) * (length - 1) // 2, values.shape[axis]
            values = values.take(np.arange(-reach, size + reach), axis, mode="clip")
    for extreme in extremes:
        values = running(extreme, running(extreme, values, height).T, width).T
    return values


def grown(values: NDArray[Any], x: int, y: int | None = None) -> NDArray[Any]:
    """Dilation: the greatest value within `x` columns and `y` rows."""
    return _swept(values, 2 * x + 1, 2 * (x if y is None else y) + 1, np.maximum)


def shrunk(values: NDArray[Any], x: int, y: int | None = None) -> NDArray[Any]:
    """Erosion: the least value within `x` columns and `y` rows."""
    return _swept(values, 2 * x + 1, 2 * (x if y is None else y) + 1, np.minimum)


def opened(values: NDArray[Any], width: int, height: int) -> NDArray[Any]:
    """Without the peaks that a rectangle of this size does not fit into."""
    return _swept(values, width, height, np.minimum, np.maximum)


def closed(values: NDArray[Any], width: int, height: int) -> NDArray[Any]:
    """Without the gaps that a rectangle of this size does not fit into."""
    return _swept(values, width, height, np.maximum, np.minimum)


class Blobs(NamedTuple):
    """The connected parts of a mask, in reading order."""

    boxes: NDArray[np.int32]
    """For each: left, top, right, bottom and the count of its pixels."""
    runs: NDArray[np.int32]
    """For each run of set pixels: its row, left, right and the index of its blob."""
    shape: tuple[int, ...]

    def labels(self) -> NDArray[np.int32]:
        """For each pixel, the index of its blob, or -1."""
        steps = np.zeros((self.shape[0], self.shape[1] + 1), np.int32)
        rows, lefts, rights, indices = self.runs.T
        steps[rows, lefts], steps[rows, rights] = indices + 1, -indices - 1
        labels: NDArray[np.int32] = steps.cumsum(1, np.int32)[:, :-1] - 1
        return labels

    def mask(self, chosen: Mask) -> Mask:
        """The pixels of some of them."""
        return np.append(chosen, False)[self.labels()]


def blank_mask(height: int, width: int) -> Mask:
    """A mask with the padding that spares `blobs_in_place` a copy."""
    return np.zeros((height + 1, width + LANES), np.bool_)[:height, :width]


def blobs(mask: Mask) -> Blobs:
    padded = blank_mask(*mask.shape)
    padded[:] = mask
    return blobs_in_place(padded)


def blobs_in_place(mask: Mask) -> Blobs:
    """For a mask from `blank_mask`."""
    labelling, count = Labelling(address(mask), mask.strides[0], len(mask)), 8 * len(mask)
    while count > labelling.run_count:
        runs = np.empty(count, _RUN)
        labelling.runs, labelling.run_count = address(runs), count
        count = native.call("find_runs", labelling)
    found = np.empty(count, _BLOB)
    labelling.run_count, labelling.blobs = count, address(found)
    boxes = found[: native.call("join_runs", labelling)].view(np.int32).reshape(-1, 5)
    return Blobs(boxes, runs[:count].view(np.int32).reshape(-1, 4), mask.shape)
