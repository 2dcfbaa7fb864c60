"""Telling artwork from lettering, and a sprite from the ground that it was cut with.

Lettering is thin strokes on a fill. A program draws it anew at each size, and the fill is a state.
Artwork is solid. It is only resampled, and it can stand on any ground.
"""

import functools

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .._base.picture import Picture
from .._imaging.filters import box_blur, dilate, erode, gradient, opening
from .._imaging.pixels import Levels, Mask, grey_of
from .content import richest

SOLID = 5  # pixels: the side of a square that fits into no stroke
EDGE = 30  # levels among neighbours
MIDDLE, TIPS = 0.6, 1.25  # radii: within which a sprite is mostly itself, and from which it is not

_SMALLEST = 20  # pixels of a side. A label that is cut closer has too little fill to tell by.
_MOST_SAMPLES = 64  # along the shorter side
_OTHER_SHADE, _SHADED_SHARE = 10, 0.25  # levels from the usual one of its row; of the middle
_COMPACT, _THIRD_COLOUR = 1.5, 12  # the longer side over the shorter; levels of deviation
_PALETTE_STEPS = 8, 24  # levels: in a plain palette, and in a busy one, which lacks more shades
_BUSY = 12  # levels of deviation

_HEARTS, _LEAST_HEART, _LARGEST_HEART = (0.55, 0.4, 0.3), 10, 40  # of each side, in turn; pixels
_PURE = 0.98  # of a heart must be no ground, or a smaller one is tried
_ON_GROUND = 8  # times the usual edge of a sprite: what a pixel of ground in its heart costs
# Levels between neighbours, across and down. With less, or as a mere slope, it is seen all over.
_PLAINEST_HEART = 4


def is_artwork(picture: Picture) -> bool:
    """Whether the middle has shades or colours that a fill with strokes on it would not have."""
    if (shorter := min(picture.width, picture.height)) < _SMALLEST:
        return False
    step = -(-shorter // _MOST_SAMPLES)
    colours = picture.rgb()[::step, ::step]
    grey = grey_of(colours)
    height, width = grey.shape
    middle = np.s_[height // 5 : height - height // 5, width // 5 : width - width // 5]
    if max(height, width) <= _COMPACT * min(height, width):
        # Ink and fill mix along one line of colours, once the fringes of letters are blurred.
        blurred = box_blur(colours[middle], 1).reshape(-1, 3)
        blurred -= blurred.mean(0)
        if np.linalg.eigvalsh(blurred.T @ blurred)[1] > _THIRD_COLOUR**2 * len(blurred):
            return True
    for sign in -1, 1:
        fill = opening(sign * grey, SOLID, SOLID)[middle]
        usual = np.sort(fill, 1)[:, [fill.shape[1] // 2]]
        if (abs(fill - usual) > _OTHER_SHADE).mean() < _SHADED_SHARE:
            return False
    return True


@functools.lru_cache(maxsize=32)
def radii(height: int, width: int) -> Levels:
    """For each pixel, 0 in the middle and 1 on the ellipse that touches the sides."""
    y, x = (np.linspace(1 / side - 1, 1 - 1 / side, side, dtype="f4") for side in (height, width))
    distances: Levels = np.hypot(y[:, None], x)
    return distances


def among(colours: Levels, palette: Levels) -> Mask:
    """The pixels whose colour is near one of a list."""
    if not len(palette):
        return np.zeros(colours.shape[:2], np.bool_)
    step = _PALETTE_STEPS[bool(palette.std(0).max() > _BUSY)]
    count = 256 // step + 3  # with a spare step at each end
    strides = np.array([count * count, count, 1], np.float32)

    def cells(of: Levels) -> NDArray[np.intp]:
        return np.asarray((np.floor(of / step) + 1) @ strides, np.intp)

    table = np.zeros(count**3, np.bool_)
    table[cells(palette)] = True
    for stride in count * count, count, 1:
        table[stride:-stride] |= table[: -2 * stride] | table[2 * stride :]
    found: Mask = table[cells(colours)]
    return found


def heart_of(grey: Levels, colours: Levels) -> tuple[Region, Mask] | None:
    """The piece of a sprite with the most detail and the least ground, and its inner edges."""
    distances = radii(*grey.shape)
    is_ground = among(colours, colours[distances > TIPS])
    inside = erode(~is_ground & (distances < 1), 1) | (distances <= _HEARTS[-1])
    edges = gradient(grey)
    usual = edges[inside].mean()
    worth = np.where(inside, np.minimum(edges, 2 * usual), -_ON_GROUND * usual)
    sides = np.outer(_HEARTS, grey.shape[::-1]).clip(_LEAST_HEART, _LARGEST_HEART)
    for box in richest(worth, *sides.round().astype(int).tolist()):
        if inside[box.top : box.bottom, box.left : box.right].mean() >= _PURE:
            break
    heart = grey[box.top : box.bottom, box.left : box.right]
    steps = (np.diff(heart, axis=axis) for axis in (0, 1))
    is_plain = any(each.std() < max(_PLAINEST_HEART, abs(each.mean())) for each in steps)
    return None if is_plain else (box, inside & dilate(edges > usual, 1))
