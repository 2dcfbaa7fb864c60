"""Finding the grounds of a picture: the even areas that text can stand on."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .._imaging.blobs import find_blobs
from .masks import Mask, Numbers
from .networks import Pixels

TALLEST = 160  # pixels: no letter is taller
THICKEST_WALL = 4  # pixels: between two grounds

# Neighbours are of one area if they differ by no more than `_STEP` levels in any channel.
_STEP = 12
# Compression leaves ripples around each edge: steps of more than `_RIPPLE` levels, which then are
# at least `_RIPPLES_PER_EDGE` as many as the edges. They reach a share of the strongest edge.
_RIPPLE, _RIPPLES_PER_EDGE, _RIPPLE_OF_EDGE, _STRONGEST_RIPPLE = 3, 0.7, 0.2, 32
_SAMPLED_ROWS = 5  # one in so many shows that

# A small ground, such as a button, is told from a large bold letter by its shape.
_THICK, _LOWEST = 3, 8  # pixels: a square that fits into it, and its height
_LOW = 15  # a lower one that is square may be a bold o, and one that is empty the eye of a large e
_HOLED = 4  # the least rows in which text stands on it
_WIDE, _ROOMY = 1.8, 64  # no letter has a level stroke of so many times its height, or pixels
_RIM = 0.15  # the share of its height that is its top, and its bottom
# The least share of its box that it covers, and of its width that both rims span
_RECTANGLE, _ROUNDED, _DISC = (0.55, 0.94), (0.76, 0.8), (0.72, 0.65)
_CRAMMED = 0.28  # the share that is left of a cell that its text fills


class Grounds(NamedTuple):
    numbers: Numbers
    """For each pixel, the number of its ground, or 0."""
    boxes: Numbers
    """Rows of left, top, right and bottom, from ground 1 on."""


class Links(NamedTuple):
    """The pixels that are like the one above, and like the one to their left."""

    down: Mask
    across: Mask


def link(pixels: Pixels) -> Links:
    most = _largest_step(pixels)
    down, across = np.ones((2, *pixels.shape[:2]), np.bool_)
    down[0] = across[:, 0] = False
    for channel in np.moveaxis(pixels, -1, 0):
        plane = np.ascontiguousarray(channel)
        for links, one, other in (
            (across[:, 1:], plane[:, 1:], plane[:, :-1]),
            (down[1:], plane[1:], plane[:-1]),
        ):
            links &= np.maximum(one, other) - np.minimum(one, other) <= most
    return Links(down, across)


def _largest_step(pixels: Pixels) -> int:
    steps = abs(np.diff(pixels[::_SAMPLED_ROWS, :, 1].astype(np.int16)))
    edges = steps[steps > _STEP]
    ripples = np.count_nonzero(steps > _RIPPLE) - len(edges)
    if not len(edges) or ripples <= _RIPPLES_PER_EDGE * len(edges):
        return _STEP
    return min(max(int(_RIPPLE_OF_EDGE * edges.max()), _STEP), _STRONGEST_RIPPLE)


def find(links: Links) -> Grounds:
    # On a grid of twice the size, the links between pixels are cells of their own.
    (down, across), (height, width) = links, links.down.shape
    grid = np.ones((2 * height - 1, 2 * width - 1), np.bool_)
    grid[::2, 1::2], grid[1::2, ::2] = across[:, 1:], down[1:]
    grid[1::2, 1::2] = squares = down[1:, 1:] & down[1:, :-1] & across[1:, 1:]
    areas = find_blobs(grid)
    runs = areas.runs[areas.runs[:, 0] % 2 == 0]
    runs[:, :3] = (runs[:, :3] + np.array([0, 0, 1])) // 2
    boxes = (areas.boxes[:, :4] + np.array([0, 0, 1, 1])) // 2
    solid = np.zeros((height, width), np.bool_)  # the middles of even 3×3 squares
    solid[1:-1, 1:-1] = squares[1:, 1:] & squares[:-1, :-1] & squares[1:, :-1] & squares[:-1, 1:]
    is_ground = _are_grounds(runs, boxes, solid)
    numbers = (np.cumsum(is_ground) * is_ground).astype(np.int32)
    image = np.repeat(numbers[runs[:, 3]], runs[:, 2] - runs[:, 1]).reshape(height, width)
    return Grounds(image, boxes[is_ground])


def _are_grounds(runs: Numbers, boxes: Numbers, solid: Mask) -> Mask:
    """For each even area. Their runs cover the picture."""
    left, top, right, bottom = boxes.T
    wide, high, count = right - left, bottom - top, len(boxes)
    lengths = runs[:, 2] - runs[:, 1]
    fill = np.bincount(runs[:, 3], lengths, count) / (wide * high)
    y, start, end, own = runs[(high >= _THICK)[runs[:, 3]] & (lengths >= _THICK)].T

    def longest(is_counted: Mask) -> Numbers:
        most = np.zeros(count, end.dtype)
        np.maximum.at(most, own[is_counted], (end - start)[is_counted])
        return most

    is_solid = solid[y, (start + end) // 2]
    is_thick = longest(is_solid | solid[y, start + 1] | solid[y, end - 2]) > 0
    stroke, rim = longest(is_solid), np.maximum(_RIM * high[own], 2)
    upper = longest(y - top[own] < rim)
    span = np.minimum(upper, longest(bottom[own] - y <= rim)) / wide
    # Where something stands on it, a row has more than one run. Smoothing leaves a few short ones.
    has_gap = np.bincount(own, minlength=count) > high
    has_holes = np.bincount(runs[:, 3], minlength=count) >= high + _HOLED

    def is_like(shape: tuple[float, float]) -> Mask:
        alike: Mask = (fill >= shape[0]) & (span >= shape[1])
        return alike

    is_key = is_like(_RECTANGLE) | is_like(_ROUNDED) | (is_like(_DISC) & (abs(wide - high) <= 1))
    is_key &= high >= _LOW
    is_low = 2 * y > (top + bottom)[own]  # "TT" has a long stroke only at its top
    is_plate = has_gap & (is_key | (longest(is_solid & is_low) >= _ROOMY))
    is_plate |= (stroke >= _WIDE * high) & ((high >= _LOW) | (wide > TALLEST))
    is_cell = (stroke >= _WIDE * high) | ((upper >= _WIDE * high) & (fill >= _CRAMMED))
    is_plate |= has_holes & is_cell
    is_cut_off = (left == 0) | (top == 0) | (right == solid.shape[1]) | (bottom == len(solid))
    is_ground: Mask = is_thick & ((is_plate & (high >= _LOWEST)) | (high > TALLEST) | is_cut_off)

    # A caret or a letter as tall as its field cuts off a part of that.
    beside = defaultdict(list)
    for x, y, end, below in boxes[is_ground & (wide >= _WIDE * high)].tolist():
        beside[y, below].append((x, end))
    for index in np.flatnonzero((has_holes | is_thick) & (high >= _LOWEST) & ~is_ground).tolist():
        x, y, end, below = boxes[index].tolist()
        gaps = (max(start - end, x - stop) for start, stop in beside.get((y, below), ()))
        is_ground[index] = any(gap <= TALLEST for gap in gaps)
    return is_ground
