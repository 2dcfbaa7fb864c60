"""The places where sprites may be. All of them share the work on each band of the frame."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._base import threads
from .._base.picture import Picture
from .._imaging.pixels import pixels_of
from .._native import library
from .._native.structs import BYTE_LANES, address
from .records import PROBES, Band, Seeker
from .shape import Shape

_BAND_POSITIONS = 150_000  # a band of this size stays in the processor's second cache
_WORK_PER_THREAD = 1_500_000  # positions times sprites; less is done before a thread wakes
_MOST_SIGHTINGS = 4096  # of one sprite in one band

Sightings = list[tuple[int, int, int, int]]
"""Each is an error, the y and x of the sprite's corner, and whether it is a plain copy."""


def sight(picture: Picture, shapes: Sequence[Shape]) -> list[Sightings]:
    """For each shape, best first."""
    tallest, widest = max(x.height for x in shapes), max(x.width for x in shapes)
    first, end = -max(shape.overhang[1] for shape in shapes), picture.height
    count = -(-(end - first) // max(_BAND_POSITIONS // picture.width, 2 * tallest))
    is_shared = picture.width * picture.height * len(shapes) >= _WORK_PER_THREAD
    rows, pixels = -(-(end - first) // count), pixels_of(picture)
    stride = picture.width + 2 * widest + BYTE_LANES

    def in_band(top: int) -> list[Sightings]:
        planes = np.zeros(3 * stride * (rows + tallest), np.uint8)
        offsets = np.empty(3 * PROBES, np.int64)
        found: NDArray[np.int32] = np.empty((_MOST_SIGHTINGS, 4), np.int32)
        memory = address(offsets), address(found), len(found)
        band = Band(address(planes), stride, widest, top, rows + tallest, *memory)
        library.call("split_colours", pixels, band)
        each: list[Sightings] = []
        for shape in shapes:
            left, above, right, below = shape.overhang
            seeker = Seeker(
                address(shape.probes),
                shape.needed,
                -left,
                max(top, -above),
                picture.width - shape.width + right + 1,
                min(top + rows, picture.height - shape.height + below + 1),
                address(shape.core),
                shape.core.shape[2],
                len(shape.core),
            )
            count = library.call("sight_sprite", band, seeker)
            each.append(
                [(error, y, x, copy) for x, y, error, copy in found[:count].tolist()]
                if count
                else []
            )
        return each

    tops = range(first, end, rows)
    bands = threads.each(in_band, tops) if is_shared else list(map(in_band, tops))
    return [sorted(x for part in parts for x in part) for parts in zip(*bands, strict=True)]
