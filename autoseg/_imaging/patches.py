"""The connected patches of one colour."""

import numpy as np
from numpy.typing import NDArray

from .._base.picture import Picture
from .._native import library
from .._native.structs import address
from .blobs import blank_mask, blobs_in_place
from .pixels import pixels_of
from .records import ColourRange


def patches(
    picture: Picture, colour: tuple[int, ...], tolerance: int, least_area: float
) -> NDArray[np.int32]:
    """Rows of left, top, right, bottom and area: the largest first, and then in reading order."""
    levels = np.array(colour[::-1] if picture.bgr else colour)
    lows, highs = ((levels + way).clip(0, 255).astype(np.uint8) for way in (-tolerance, tolerance))
    spans, mask = highs - lows, blank_mask(picture.height, picture.width)
    wanted = ColourRange(address(lows), address(spans), address(mask), mask.strides[0])
    library.call("mark_colour", pixels_of(picture), wanted)
    boxes = blobs_in_place(mask).boxes
    boxes = boxes[boxes[:, 4] >= least_area]
    return boxes[np.argsort(-boxes[:, 4], kind="stable")]
