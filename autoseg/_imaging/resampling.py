"""Sampling a picture on another grid."""

import math

import numpy as np
from PIL import Image

from .._base.geometry import Region
from .._base.picture import Picture
from .pixels import Levels

_SUPPORT = 4  # pixels around the grid that a bicubic sample may draw on


def extended(picture: Picture, area: Region) -> Picture:
    """An area of a picture. Beyond the picture's border, its pixels go on."""
    left, top, width, height = area
    if min(left, top, picture.width - left - width, picture.height - top - height) >= 0:
        return picture.crop(area)
    rows = picture.array.take(np.arange(top, top + height), 0, mode="clip")
    return Picture(rows.take(np.arange(left, left + width), 1, mode="clip"), picture.bgr)


def resampled(
    picture: Picture, left: float, top: float, step: float, width: int, height: int
) -> Levels:
    """RGB from a corner on, `step` pixels apart. Beyond the picture's border, its pixels go on."""
    if step == 1 and left % 1 == top % 1 == 0:
        area = Region(int(left), int(top), width, height)
        return extended(picture, area).rgb().astype(np.float32, order="C")
    x, y = math.floor(left) - _SUPPORT, math.floor(top) - _SUPPORT
    box = left - x, top - y, left - x + width * step, top - y + height * step
    part = extended(picture, Region(x, y, *(math.ceil(end) + _SUPPORT + 1 for end in box[2:])))
    image = part.image().resize((width, height), Image.Resampling.BICUBIC, box)
    return np.asarray(image).astype(np.float32)
