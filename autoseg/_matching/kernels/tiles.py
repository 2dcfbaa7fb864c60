"""Reading a tile of an image into one channel, and building its sum tables."""

import numpy as np

from ..records import LANES, Part, Pixels, Plane, Tile
from ..structs import Int32, Pointer, UInt8
from .lanes import Lanes, convert, last_lane, load, running_total, store, zeros
from .language import inline, kernel, prefetch

ROWS_AHEAD, CACHE_LINE = 8, 64


@inline
def mix_row(
    source: Pointer[UInt8], channels: int, weights: Lanes, target: Pointer[UInt8], width: int
) -> None:
    """Pillow's fixed-point formula for grey, with the weights in the pixel's byte order."""
    first, second, third = weights
    for x in range(width):
        pixel = source + x * channels
        mixed = np.uint32(pixel[0] * first + pixel[1] * second + pixel[2] * third + 0x8000)
        target[x] = int(mixed >> 16)


@inline
def blend(middle: Pointer[UInt8]) -> Lanes:
    """A pixel twice and its neighbours once."""
    sides = convert(load(middle + -1), np.uint16) + convert(load(middle + 1), np.uint16)
    return sides + convert(load(middle), np.uint16) * 2


@inline
def smooth(grey: Pointer[UInt8], stride: int, width: int, height: int) -> None:
    """One 3×3 binomial pass in place. The result is `width` by `height`, from 2 more of each."""
    for x in range(0, width, LANES):
        pixel = grey + x
        above, here = blend(pixel + 1), blend(pixel + (stride + 1))
        for _ in range(height):
            below = blend(pixel + (2 * stride + 1))
            store(pixel, convert((above + here * 2 + below + 8) >> 4, np.uint8))
            pixel, above, here = pixel + stride, here, below


@kernel
def read_grey(pixels: Pixels, plane: Plane, tile: Tile) -> int:
    """Fill `tile.grey`. Only smoothing goes past the end of its rows, by up to `LANES`."""
    border = 2 * plane.smoothing
    width, height, stride = tile.width + border, tile.height + border, tile.stride
    weights = (plane.red_weight, plane.green_weight, plane.blue_weight)
    if pixels.red != 0:
        weights = (plane.blue_weight, plane.green_weight, plane.red_weight)
    for y in range(height):
        source = pixels.start + ((tile.top + y) * pixels.stride + tile.left * pixels.channels)
        target = tile.grey + y * stride
        if y + ROWS_AHEAD < height:  # a tile's rows are too short for the processor to foresee
            for offset in range(0, width * pixels.channels, CACHE_LINE):
                prefetch(source + (ROWS_AHEAD * pixels.stride + offset))
        # Each loop has a constant step, so that LLVM vectorises it.
        if pixels.channels == 4:
            mix_row(source, 4, weights, target, width)
        elif pixels.channels == 3:
            mix_row(source, 3, weights, target, width)
        else:
            for x in range(width):
                target[x] = source[x]
    for done in range(1, plane.smoothing + 1):
        smooth(tile.grey, stride, width - 2 * done, height - 2 * done)
    return 0


@kernel
def build_tables(tile: Tile) -> int:
    """Fill the tables of sums and of squares, both modulo 2**32.

    A rectangle's total is still exact, provided that the total itself fits 32 bits.
    """
    width, stride, grey, sums, squares = tile.width, tile.stride, tile.grey, tile.sums, tile.squares
    for x in range(width + 1):
        sums[x] = 0
        squares[x] = 0
    for y in range(tile.height):
        above, here = y * stride + 1, (y + 1) * stride + 1
        sums[here - 1] = 0
        squares[here - 1] = 0
        sum_before, squares_before = zeros(np.int32), zeros(np.int32)
        for x in range(0, width, LANES):
            values = convert(load(grey + (y * stride + x)), np.int32)
            row_sums, row_squares = running_total(values), running_total(values * values)
            store(sums + (here + x), row_sums + sum_before + load(sums + (above + x)))
            store(squares + (here + x), row_squares + squares_before + load(squares + (above + x)))
            sum_before += last_lane(row_sums)
            squares_before += last_lane(row_squares)
    return 0


@inline
def box_totals(corner: Pointer[Int32], across: int, down: int) -> Lanes:
    """The totals, modulo 2**32, of a group of rectangles side by side."""
    below = corner + down
    return load(below + across) - load(below) - load(corner + across) + load(corner)


@inline
def box_total(corner: Pointer[Int32], across: int, down: int) -> int:
    """The total of one rectangle of at most `PART_PIXELS`."""
    return (corner[down + across] - corner[down] - corner[across] + corner[0]) & 0xFFFFFFFF


@inline
def window_sums(parts: Pointer[Part], part_count: int, sums: Pointer[Int32]) -> Lanes:
    """The sum of each window of a group."""
    pixel_sums = zeros(np.float32)
    for index in range(part_count):
        part = parts[index]
        pixel_sums += convert(box_totals(sums + part.origin, part.across, part.down), np.float32)
    return pixel_sums


@inline
def project_on_parts(
    parts: Pointer[Part],
    part_count: int,
    sums: Pointer[Int32],
    squares: Pointer[Int32],
    centre: Lanes,
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Totals over a group's windows, each less `centre`, an integer near its mean.

    Returns the sum, the sum of squares, and what the parts' means give toward ⟨Pf, Pt⟩ and ‖Pf‖².
    The centring is done in integers, exactly, so that float32 has nothing large to cancel.
    """
    residue = zeros(np.int32)
    deviation, product, energy = zeros(np.float32), zeros(np.float32), zeros(np.float32)
    for index in range(part_count):
        part = parts[index]
        part_sum = box_totals(sums + part.origin, part.across, part.down)
        part_residue = part_sum - centre * part.count
        part_squares = box_totals(squares + part.origin, part.across, part.down)
        centred = part_squares - centre * (part_sum + part_residue)
        residue += part_residue
        deviation += convert(convert(centred, np.uint32), np.float32)
        excess = convert(part_residue, np.float32)
        product += excess * part.weight
        energy += excess * excess * part.inverse_count
    return convert(residue, np.float32), deviation, product, energy
