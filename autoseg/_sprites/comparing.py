"""Whether pixels are the same, to the level or but for resampling."""

import numpy as np

from .._imaging.filters import dilate, erode, opening
from .._imaging.pixels import Levels, Mask, farthest

EXACT = 10  # levels, which allow for a display of 16 bits
SOFT = 16  # levels beyond what a shift by half a pixel explains
EDGE = 24  # levels between neighbours, from which they are detail and not shading
SPECKS = 0.01  # of a body, which resampling or a new ground may change for no clear reason
_PALETTE_STEP = 16  # levels
_STRAIGHT = 0.6  # of a side; an edge so long belongs to a frame or a grid, and identifies nothing


def envelope(colours: Levels) -> tuple[Levels, Levels]:
    """The least and the most that each pixel becomes if the picture moves by half a pixel."""
    return (colours + erode(colours, 1)) / 2 - SOFT, (colours + dilate(colours, 1)) / 2 + SOFT


def within(colours: Levels, limits: tuple[Levels, Levels]) -> Mask:
    return ~farthest(colours - np.minimum(np.maximum(colours, limits[0]), limits[1])).astype(bool)


def alike(own: Levels, limits: tuple[Levels, Levels], seen: Levels) -> Mask:
    """Either may be the sharper one. `limits` are the envelope of `own`."""
    return within(seen, limits) | within(own, envelope(seen))


def is_among(colours: Levels, palette: Levels) -> Mask:
    """For a list of colours, whether each is within one or two `_PALETTE_STEP`s of a palette's."""
    cube = np.zeros((256 // _PALETTE_STEP + 3,) * 3, np.bool_)
    cube[tuple((palette // _PALETTE_STEP + 1).astype(np.intp).T)] = True
    for axis in range(3):
        cube = cube | np.roll(cube, 1, axis) | np.roll(cube, -1, axis)
    near: Mask = cube[tuple((colours // _PALETTE_STEP + 1).astype(np.intp).T)]
    return near


def steps(colours: Levels) -> tuple[Levels, Levels]:
    """For each pixel, the difference to the next on the right, and to the next below."""
    across, down = np.zeros_like(colours), np.zeros_like(colours)
    across[:, :-1], down[:-1] = np.diff(colours, axis=1), np.diff(colours, axis=0)
    return across, down


def crooked(edges: Mask) -> Mask:
    """Without the long straight ones."""
    height, width = edges.shape
    lines = opening(edges, max(round(_STRAIGHT * width), 1), 1)
    lines |= opening(edges, 1, max(round(_STRAIGHT * height), 1))
    rest: Mask = edges & ~lines
    return rest


def ring(shape: tuple[int, ...]) -> Mask:
    """The outermost pixels."""
    mask = np.ones(shape[:2], np.bool_)
    mask[1:-1, 1:-1] = False
    return mask


def count(mask: Mask) -> int:
    return int(np.count_nonzero(mask))
