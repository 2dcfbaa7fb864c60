"""How much of each pixel is a lettering's own colour, whatever lies behind it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._imaging.filters import closing
from .._imaging.pixels import Levels, Mask, farthest

FULL = 255
"""The level of a pixel that is all ink."""
_BITS, _MOST_COLOURS = 5, 64
_LEAST_CONTRAST = 40  # levels; on a ground that is nearer to the ink's colour, no stroke shows
_OWN_COLOUR = 8  # levels; the table of distances is this coarse


class Inked(NamedTuple):
    levels: NDArray[np.uint8]
    is_drowned: Mask
    """Where the ground itself has the ink's colour."""
    distances: NDArray[np.uint8]
    """Of each pixel from the ink's colours, in levels."""


class Ink:
    """`colours` are those of the strokes, which are narrower than `width`."""

    def __init__(self, colours: Levels, width: int) -> None:
        step = FULL + 1 >> _BITS
        palette = np.unique(colours // step * step + step // 2, axis=0)
        middles = np.arange(1 << _BITS, dtype=np.float32) * step + step // 2
        cube = np.stack(np.meshgrid(middles, middles, middles, indexing="ij"), -1).reshape(-1, 3)
        distances = np.full(len(cube), np.inf, np.float32)
        for colour in palette[:: len(palette) // _MOST_COLOURS + 1]:
            np.minimum(distances, farthest(cube - colour), out=distances)
        self._distances = np.maximum(distances - _OWN_COLOUR, 0).astype(np.uint8)
        self._width, self.farthest_ground = width, FULL
        """A shadow or an outline is farther off than the ground, which must not pass for ink."""

    def distances(self, rgb: NDArray[np.uint8]) -> NDArray[np.uint8]:
        red, green, blue = ((rgb[..., n] >> 8 - _BITS).astype(np.uint16) for n in range(3))
        return self._distances.take(red << 2 * _BITS | green << _BITS | blue)

    def of(self, rgb: NDArray[np.uint8]) -> Inked:
        distances = self.distances(rgb)
        ground = np.minimum(closing(distances, self._width, self._width), self.farthest_ground)
        is_drowned = ground < _LEAST_CONTRAST
        nearer = (ground - np.minimum(distances, ground)).astype(np.uint16)
        levels = nearer * FULL // np.maximum(ground, 1)
        return Inked(levels.astype(np.uint8) * ~is_drowned, is_drowned, distances)
