"""The sum tables of a tile."""

import numpy as np

from ..._native.lanes import Lanes, convert, last_lane, load, running_total, store, zeros
from ..._native.language import entry, inline
from ..._native.structs import LANES, Int32, Pointer
from ..records import Part, Tile


@entry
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
