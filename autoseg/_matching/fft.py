"""The FFT search of Lewis (Fast Normalized Cross-Correlation, 1995), one tile at a time.

Pixels and weights are integers, so every correlation is one. Float64 transforms err by far less
than one half, even for an 8K template, so rounding makes the result exact.
"""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import library
from .._native.structs import LANES, address
from .pattern import Pattern
from .records import Correlation, Worker
from .workspace import Workspace

_WORK_PER_PIXEL = 2.2  # of a transform there and back, in the scan's units
_MOST_KEPT_PIXELS = 1_500_000
_MOST_PARTS = 60  # beyond which three more transforms cost less than reading the tables


@functools.lru_cache(maxsize=256)
def _fast_length(least: int) -> int:
    """The first multiple of 8 from `least` up that has no prime factor above 5."""
    length = -(-least // 8) * 8
    while 30**20 % length:
        length += 8
    return length


def _shape(pattern: Pattern, columns: int, rows: int) -> tuple[int, int]:
    height, width = pattern.grey.shape
    return _fast_length(rows + height - 1), _fast_length(columns + width - 1)


def _transforms_moments(pattern: Pattern) -> bool:
    return pattern.grey_mask is not None and len(pattern.parts) > _MOST_PARTS


def cost(pattern: Pattern, columns: int, rows: int) -> float:
    """What a tile of so many positions costs here, in the scan's units of work."""
    height, width = _shape(pattern, columns, rows)
    extra = min(len(pattern.parts) / _MOST_PARTS, 1) * 1.5
    return height * width * _WORK_PER_PIXEL * (1 + extra)


def prepared(pattern: Pattern, columns: int, rows: int) -> "FftSearch":
    """The search for tiles of this size. The last few are kept, unless they are huge."""
    is_small = math.prod(_shape(pattern, columns, rows)) <= _MOST_KEPT_PIXELS
    return (_recent if is_small else FftSearch)(pattern, columns, rows)


class FftSearch:
    """One pattern's spectra, for tiles of up to `columns` by `rows` positions."""

    def __init__(self, pattern: Pattern, columns: int, rows: int) -> None:
        self._shape, self._rows = _shape(pattern, columns, rows), rows
        self._size = rows + pattern.grey.shape[0] - 1, columns + pattern.grey.shape[1] - 1
        self._weights = self._conjugate(pattern.weights[:, : pattern.grey.shape[1]])
        self._mask = self._conjugate(pattern.grey_mask) if _transforms_moments(pattern) else None

    def _conjugate(self, template: Any) -> NDArray[np.complex128]:
        height, width = self._shape
        spectrum = np.zeros((height, width // 2 + 1), np.complex128)
        padded = np.zeros((len(template), width))
        padded[:, : template.shape[1]] = template
        np.fft.rfft(padded, out=spectrum[: len(template)])
        np.fft.fft(spectrum, axis=0, out=spectrum)
        return np.conjugate(spectrum, out=spectrum)

    def search_tile(self, memory: Workspace, worker: Worker) -> None:
        """Score every position of the worker's tile."""
        grey = memory.grey(worker.tile)[: self._size[0], : self._size[1]]
        padded = memory.array("padded", np.float64, len(grey), self._shape[1])
        padded[:, : grey.shape[1]], padded[:, grey.shape[1] :] = grey, 0
        spectrum = self._forward(memory, padded)
        correlation = Correlation(stride=self._shape[1], has_moments=self._mask is not None)
        if self._mask is None:
            spectrum *= self._weights
            correlation.products = address(self._backward(memory, "padded", spectrum))
        else:
            correlation.products = address(
                self._backward(memory, "products", spectrum * self._weights)
            )
            spectrum *= self._mask
            correlation.sums = address(self._backward(memory, "window sums", spectrum))
            spectrum = self._forward(memory, np.square(padded, out=padded))
            spectrum *= self._mask
            correlation.squares = address(self._backward(memory, "padded", spectrum))
        library.call("score_correlation", worker, correlation)

    def _forward(self, memory: Workspace, padded: NDArray[np.float64]) -> NDArray[np.complex128]:
        spectrum = memory.array("spectrum", np.complex128, *self._weights.shape)
        np.fft.rfft(padded, out=spectrum[: len(padded)])
        spectrum[len(padded) :] = 0
        return np.fft.fft(spectrum, axis=0, out=spectrum)

    def _backward(
        self, memory: Workspace, name: str, spectrum: NDArray[Any]
    ) -> NDArray[np.float64]:
        width = self._shape[1]
        result = memory.array(name, np.float64, self._rows * width + LANES)
        np.fft.ifft(spectrum, axis=0, out=spectrum)
        np.fft.irfft(spectrum[: self._rows], width, out=result[:-LANES].reshape(self._rows, width))
        return result


_recent = functools.lru_cache(maxsize=2)(FftSearch)
