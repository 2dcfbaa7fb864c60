"""A template at one size, in the one channel that is searched."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.forks import cached_property
from .._base.geometry import Region
from .._base.picture import Picture
from .._imaging.pixels import pixels_of
from .._native import library
from .._native.structs import LANES, address
from . import rectangles, workspace
from .records import Plane, Tile, Weights

MOST_SPLITS, PIXELS_PER_SPLIT = 2048, 8
_BYTES_PER_SPLIT = 200


class Channel(NamedTuple):
    """The single channel that is searched; see `Plane`. The default is Pillow's grey."""

    red: int = 19595
    green: int = 38470
    blue: int = 7471
    smoothing: int = 0


class Pattern:
    """Pixels, an optional mask of those that count, and everything derived from them.

    `width` and `height` are those of a match. Smoothing makes `grey` smaller, by as much as it
    makes the frame smaller, so positions are the same with and without it. `covering` is a set of
    rectangles that tile the mask, if the caller knows a good one.
    """

    def __init__(
        self,
        picture: Picture,
        mask: NDArray[np.bool_] | None,
        channel: Channel,
        scale: float = 1,
        covering: Iterable[Region] | None = None,
    ) -> None:
        self.picture, self.mask, self.channel, self.scale = picture, mask, channel, scale
        self.width, self.height = picture.width, picture.height
        self._covering = covering
        width, height = self.width - 2 * channel.smoothing, self.height - 2 * channel.smoothing
        stride = workspace.table_stride(self.width)
        room = np.empty((self.height + 1, stride), np.uint8)
        tile = Tile(0, 0, width, height, stride, address(room))
        library.call("read_grey", pixels_of(picture), Plane(*channel), tile)
        self.grey = room[:height, :width]
        self.grey_mask = None if mask is None else eroded(mask, channel.smoothing)
        self._measure()

    @property
    def is_flat(self) -> bool:
        return self.variance == 0

    @cached_property
    def nbytes(self) -> int:
        """An upper estimate of the memory held, with that of an exact search."""
        splits = min(self.count // PIXELS_PER_SPLIT, MOST_SPLITS)
        splits += 0 if self.mask is None else len(self.parts)
        held = self.picture.array.nbytes + 3 * self.grey.size + self.weights.nbytes
        return held + _BYTES_PER_SPLIT * splits

    @cached_property
    def parts(self) -> NDArray[np.int64]:
        """Left, top, width and height of the rectangles that make up the counted pixels."""
        covering, mask = self._covering, self.grey_mask
        if covering is None:
            whole = Region(0, 0, *self.grey.shape[::-1])
            covering = [whole] if mask is None else rectangles.cover(mask)
        return np.array(list(rectangles.cut_to_size(covering)), np.int64).reshape(-1, 4)

    def _measure(self) -> None:
        height, width = self.grey.shape
        self.weights = np.zeros((height, -(-width // (2 * LANES)) * 2 * LANES), np.int16)
        counted = self.grey if self.grey_mask is None else self.grey[self.grey_mask]
        self.count, pixel_sum = counted.size, int(counted.sum(dtype=np.int64))
        self.mean, self.range = pixel_sum / self.count, int(counted.max()) - int(counted.min())
        centre = round(self.mean)
        weights = self.weights[:, :width]
        np.subtract(self.grey, centre, out=weights, dtype=np.int16)
        if self.grey_mask is not None:
            weights *= self.grey_mask
        self.residue = pixel_sum - centre * self.count
        # Each square fits 16 bits without a sign.
        squares = int(np.square(self.weights.view(np.uint16)).sum(dtype=np.int64))
        self.variance = squares - self.residue**2 / self.count
        self.record = Weights(
            width,
            height,
            self.count,
            address(self.weights),
            self.weights.shape[1],
            self.residue,
            self.variance,
        )


def eroded(mask: NDArray[np.bool_], passes: int) -> NDArray[np.bool_]:
    """The pixels of a smoothed image that no masked-out pixel contributes to."""
    for _ in range(passes):
        mask = mask[:-2] & mask[1:-1] & mask[2:]
        mask = mask[:, :-2] & mask[:, 1:-1] & mask[:, 2:]
    return mask
