"""How much the place of a template's key looks like all of its ink."""

import numpy as np

from ..._imaging.records import Pixels
from ..._native.lanes import (
    Lanes,
    bits,
    convert,
    greatest,
    lane_numbers,
    load,
    maximum,
    square_root,
    where,
    zeros,
)
from ..._native.language import inline, kernel, larger, lowest_bit, smaller
from ..._native.structs import LANES, Int32, Pointer
from ..records import SAMPLES, Key, Pass
from .grey import byte_weights, mix, mix_lanes

FAINTEST = 100.0  # the least that a piece's sum of squares counts as
MIDDLE = LANES // 2  # the lane that is not shifted


@inline
def row_at(
    pixels: Pixels, weights: tuple[int, int, int], x: int, y: int, room: Pointer[Int32]
) -> Lanes:
    """Grey from a point on, less 128. Beyond the border, its pixels go on."""
    row, channels = (
        pixels.start + smaller(larger(y, 0), pixels.height - 1) * pixels.stride,
        pixels.channels,
    )
    if 0 <= x <= pixels.width - LANES:
        return convert(mix_lanes(row + x * channels, channels, weights) - 128, np.float32)
    for lane in range(LANES):
        column = smaller(larger(x + lane, 0), pixels.width - 1)
        room[lane] = mix(row + column * channels, channels, weights)
    return convert(load(room) - 128, np.float32)


@inline
def piece_scores(search: Pass, key: Key, piece: int, x: int, y: int, room: Pointer[Int32]) -> Lanes:
    """The piece's NCC at each shift, or -1 beyond its reach."""
    weights = byte_weights(search.pixels, search.plane)
    sums, squares, products = zeros(np.float32), zeros(np.float32), zeros(np.float32)
    for index in range(piece * SAMPLES, (piece + 1) * SAMPLES):
        sample = key.samples[index]
        grey = row_at(search.pixels, weights, x + sample.x - MIDDLE, y + sample.y, room)
        sums, squares, products = sums + grey, squares + grey * grey, products + grey * sample.level
    variance = maximum(squares - sums * sums / SAMPLES, FAINTEST)
    shifts, reach = lane_numbers() - MIDDLE, key.pieces[piece].reach
    is_near = (shifts >= -reach) & (shifts <= reach)
    return where(is_near, products / square_root(variance), -1)


@kernel
def resemblance(search: Pass, key: Key, x: int, y: int, room: Pointer[Int32]) -> float:
    """Midway between the mean NCC of the pieces and the worst, each shifted as suits it.

    It stops as soon as the key's `least_resemblance` is out of reach.
    """
    lacking, worst, shift, bound = 0.0, 1.0, 0, 1.0
    for index in range(key.piece_count):
        shift *= key.pieces[index].follows
        scores = piece_scores(search, key, index, x + shift, y, room)
        best = greatest(scores)
        shift += lowest_bit(bits(scores >= best)) - MIDDLE
        lacking, worst = lacking + 1 - best, smaller(worst, best)
        bound = (1 - lacking / key.piece_count + worst) / 2
        if bound < key.least_resemblance:
            break
    return bound
