"""Our copy of the server's screen."""

import itertools
from collections import deque

import numpy as np
from numpy.typing import NDArray

from ..._base.geometry import Region, bounding
from ..device import Still
from .wire import Malformed

MOST_PIXELS = 36_000_000  # an 8K screen has 33 million
_COMPARED = 4096  # pixels; a smaller rectangle may well be one that was only asked for again
_KEPT_CHANGES = 16  # frames

_numbers = itertools.count()


class Framebuffer:
    """A frame that has been handed out is never written to: the next change copies it first."""

    def __init__(self, width: int, height: int) -> None:
        if not 0 < width * height <= MOST_PIXELS:
            raise Malformed(
                f"a screen of an absurd size, {width}×{height}. The limit is {MOST_PIXELS:,} pixels"
            )
        self.bounds = Region(0, 0, width, height)
        self._pixels = np.zeros((height, width, 4), np.uint8)
        self._missing: NDArray[np.bool_] | None = np.ones((height, width), np.bool_)
        self._still: Still | None = None
        self._changed: Region | None = None
        self._history: deque[tuple[int, Region]] = deque(maxlen=_KEPT_CHANGES)

    def check(self, box: Region) -> None:
        if box.right > self.bounds.width or box.bottom > self.bounds.height:
            size = f"{self.bounds.width}×{self.bounds.height}"
            raise Malformed(f"a rectangle {tuple(box)} that lies outside its screen of {size}")

    def paint(self, box: Region, pixels: NDArray[np.uint8]) -> None:
        place = np.s_[box.top : box.bottom, box.left : box.right]
        if self._missing is not None:
            self._missing[place] = False
        if box.width * box.height <= _COMPARED and np.array_equal(self._pixels[place], pixels):
            return
        if self._still and not self._changed:
            self._pixels = self._pixels.copy()
        self._pixels[place] = pixels
        self._changed = bounding([box, self._changed or box])

    @property
    def is_whole(self) -> bool:
        if self._missing is not None and not self._missing.any():
            self._missing = None
        return self._missing is None

    def still(self) -> Still:
        """The same one until something changes."""
        if self._still is None or self._changed:
            if self._still and self._changed:
                self._history.append((self._still.number, self._changed))
            rgb = self._pixels[..., 2::-1]
            self._still, self._changed = Still(rgb, next(_numbers), tuple(self._history)), None
        return self._still
