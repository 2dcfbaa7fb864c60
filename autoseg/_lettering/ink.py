"""How much of each pixel is a lettering's own colour, whatever lies behind it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.picture import Picture
from .._imaging.filters import closing
from .._imaging.pixels import Levels, Mask, farthest, pixels_of
from .._native import library
from .._native.structs import BYTE_LANES, address
from .records import FULL, TABLE_BITS, Inking

_MOST_COLOURS = 64
_LEAST_CONTRAST = 40  # levels; on a ground that is nearer to the ink's colour, no stroke shows
_OWN_COLOUR = 8  # levels; the table of distances is this coarse


class Inked(NamedTuple):
    levels: NDArray[np.uint8]
    drowned: Mask | None
    """Where the ground itself has the ink's colour, if anywhere."""
    distances: NDArray[np.uint8]
    """Of each pixel from the ink's colours, in levels."""
    with_margin: NDArray[np.uint8]
    margin_rows: int


class Ink:
    """`colours` are those of the strokes, which are narrower than `width`."""

    def __init__(self, colours: Levels, width: int) -> None:
        step = FULL + 1 >> TABLE_BITS
        palette = np.unique(colours // step * step + step // 2, axis=0)
        middles = np.arange(1 << TABLE_BITS, dtype=np.float32) * step + step // 2
        cube = np.stack(np.meshgrid(middles, middles, middles, indexing="ij"), -1).reshape(-1, 3)
        distances = np.full(len(cube), np.inf, np.float32)
        for colour in palette[:: len(palette) // _MOST_COLOURS + 1]:
            np.minimum(distances, farthest(cube - colour), out=distances)
        self._distances = np.maximum(distances - _OWN_COLOUR, 0).astype(np.uint8)
        self._width, self.farthest_ground = width, FULL
        """A shadow or an outline is farther off than the ground, which must not pass for ink."""

    def of(self, picture: Picture, margin: int = 0) -> Inked:
        """The levels have a margin of zeros, as the fitting of stamps needs it."""
        (height, width), pixels = picture.array.shape[:2], pixels_of(picture)
        stride, distances = width + 2 * margin, np.empty((height, width), np.uint8)
        above = margin + BYTE_LANES // stride + 1 if margin else 0
        around = np.zeros((height + 2 * above, stride), np.uint8)
        levels = around[above : above + height, margin : margin + width]
        drowned = np.empty((height, width), np.bool_)
        limits = self.farthest_ground, _LEAST_CONTRAST
        results = address(levels), stride, address(drowned)
        job = Inking(address(self._distances), address(distances), None, *limits, *results)
        library.call("measure_distances", pixels, job)
        job.grounds = address(grounds := closing(distances, self._width, self._width))
        is_dry = not library.call("measure_ink", pixels, job)
        del grounds
        return Inked(levels, None if is_dry else drowned, distances, around, above)
