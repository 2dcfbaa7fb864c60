"""Pixels in memory, in whichever layout they arrived, so that a search converts nothing."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .geometry import Region


class Picture:
    """Grey (height, width), or colour (height, width, 3 or 4). A fourth channel is ignored.

    Rows may lie anywhere in memory, but each is contiguous.
    """

    __slots__ = ("array", "bgr", "bounds", "change", "channels", "height", "width")

    def __init__(self, array: NDArray[np.uint8], bgr: bool = False) -> None:
        self.array, self.bgr = array, bgr
        self.height: int = array.shape[0]
        self.width: int = array.shape[1]
        self.channels: int = 1 if array.ndim == 2 else array.shape[2]
        self.bounds = Region(0, 0, self.width, self.height)
        self.change: tuple[Callable[[], object], Region] | None = None
        """A weak reference to an earlier array, and the only area in which that differs."""

    def __getstate__(self) -> tuple[None, dict[str, object]]:
        return None, {name: getattr(self, name) for name in self.__slots__ if name != "change"}

    def crop(self, area: Region) -> "Picture":
        """A view of an area that lies inside."""
        return Picture(self.array[area.top : area.bottom, area.left : area.right], self.bgr)

    def rgb(self) -> NDArray[np.uint8]:
        """A (height, width, 3) view."""
        if self.array.ndim == 2:
            return np.broadcast_to(self.array[..., None], (self.height, self.width, 3))
        return self.array[..., 2::-1] if self.bgr else self.array[..., :3]

    def image(self) -> Image.Image:
        """An RGB copy."""
        if self.channels == 1:
            return Image.fromarray(self.array).convert("RGB")
        layout = ("BGRX" if self.bgr else "RGBX")[: self.channels]
        packed = np.ascontiguousarray(self.array).data
        return Image.frombytes("RGB", (self.width, self.height), packed, "raw", layout)
