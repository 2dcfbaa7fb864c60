"""The coarse pass: dropping positions by the totals of cells, with no table of every pixel.

Cut a block's inner cells into rectangles. For each, take √n times its mean less that of all, and
the root of its variance. These *features* F have the length of the inner pixels, √V. If T are those
of the unit-length template at one phase, and e = ‖T‖², a score of θ needs

    ⟨F, T⟩  ≥  √(θ² − 1 + e) · √V

All is centred in integers, exactly. What float32 can then lose is under `SLACK` of √V.
"""

import numpy as np

from ..._native.lanes import (
    Lanes,
    bits,
    convert,
    lane_numbers,
    last_lane,
    least,
    load,
    load_words,
    paired_squares,
    running_total,
    square_root,
    store,
    zeros,
)
from ..._native.language import count_bits, inline, kernel, larger, lowest_bit, smaller
from ..._native.structs import LANES, Float32, Int32, Pointer
from ..records import BLOCK_WIDTH, PERFECT, Job, Sieve, Stage, Tile, Worker
from .scoring import floor_of
from .tiles import box_totals, project_on_parts, window_sums

SLACK = 0.002
ROUNDING = 2.0**-20  # of a rectangle's centred squares, in its variance
GROUP_WIDTH = LANES * BLOCK_WIDTH
EVEN_BYTES = 0x00FF00FF


@kernel
def build_cells(tile: Tile, cell_height: int) -> None:
    """Fill the tables of the cells' sums and squares. They start where a block's inner cells do."""
    stride, sums, squares = tile.stride, tile.cell_sums, tile.cell_squares
    across, down = (tile.width + 1) // BLOCK_WIDTH - 1, (tile.height + 1) // cell_height - 1
    for x in range(across + 1):
        sums[x] = 0
        squares[x] = 0
    for y in range(down):
        above, here = y * stride + 1, (y + 1) * stride + 1
        row = tile.grey + (((y + 1) * cell_height - 1) * stride + BLOCK_WIDTH - 1)
        sums[here - 1] = 0
        squares[here - 1] = 0
        sum_before, squares_before = zeros(np.int32), zeros(np.int32)
        for x in range(0, across, LANES):
            halves, squared = zeros(np.int32), zeros(np.int32)
            for line in range(cell_height):
                words = load_words(row + (line * stride + x * BLOCK_WIDTH))
                even, odd = words & EVEN_BYTES, (words >> 8) & EVEN_BYTES
                halves += even + odd
                squared += paired_squares(even) + paired_squares(odd)
            row_sums, row_squares = (
                running_total((halves & 0xFFFF) + (halves >> 16)),
                running_total(squared),
            )
            store(sums + (here + x), row_sums + sum_before + load(sums + (above + x)))
            store(squares + (here + x), row_squares + squares_before + load(squares + (above + x)))
            sum_before += last_lane(row_sums)
            squares_before += last_lane(row_squares)


@inline
def measure(
    stage: Stage,
    sums: Pointer[Int32],
    squares: Pointer[Int32],
    centre: Lanes,
    features: Pointer[Float32],
) -> Lanes:
    """Store the features of a group of blocks. Returns their product with the phases' middle."""
    product, leaves, middle = zeros(np.float32), stage.leaves, stage.middle
    for index in range(stage.leaf_count):
        leaf = leaves[index]
        leaf_sum = box_totals(sums + leaf.origin, leaf.across, leaf.down)
        residue = leaf_sum - centre * leaf.count
        centred = box_totals(squares + leaf.origin, leaf.across, leaf.down) - centre * (
            leaf_sum + residue
        )
        mean = convert(residue, np.float32) * leaf.weight
        # Halving keeps it within a signed integer, which converts faster; adding 1 rounds it up.
        deviation = square_root(
            convert((centred + 1) >> 1, np.float32) * (2 + 2 * ROUNDING) - mean * mean
        )
        store(features + 2 * index * LANES, mean)
        store(features + (2 * index + 1) * LANES, deviation)
        product += mean * middle[2 * index] + deviation * middle[2 * index + 1]
    return product


@inline
def passing_phases(stage: Stage, features: Pointer[Float32], needed: Lanes) -> int:
    """The bits of one block's phases that the bound cannot drop."""
    means, deviations, weights = zeros(np.float32), zeros(np.float32), stage.weights
    for at in range(0, 2 * stage.leaf_count * LANES, 2 * LANES):
        means += load(weights + at) * features[at]
        deviations += load(weights + (at + LANES)) * features[at + LANES]
    return int(bits(means + deviations >= needed))


@inline
def mark(worker: Worker, row: int, x: int, phases: int, columns: int, rows: int) -> int:
    """Mark a block's positions, as far as the band has them; return how many."""
    count, inside = 0, (1 << smaller(columns - x, BLOCK_WIDTH)) - 1
    while phases and row < rows:
        worker.marks[row * worker.mark_stride + x // LANES] |= (phases & inside) << x % LANES
        count += count_bits(phases & inside)
        row, phases = row + 1, phases >> BLOCK_WIDTH
    return count


@inline
def sift_blocks(
    worker: Worker,
    sieve: Sieve,
    part_count: int,
    place: int,
    row: int,
    columns: int,
    rows: int,
    thresholds: Lanes,
) -> int:
    """Mark what survives of one row of blocks; return how many positions that is."""
    tile, limits, features, lengths = worker.tile, sieve.limits, worker.features, worker.lengths
    least_mean, most_mean = (
        np.float32(limits.least_mean - 0.01),
        np.float32(limits.most_mean + 0.01),
    )
    # A flat inner part scores at most √(1 − e), and any other has a variance of at least one half.
    least_variance = np.float32(larger(limits.least_variance * (1 - SLACK), 0.25))
    most_variance, inverse_count = (
        np.float32(limits.most_variance * (1 + SLACK)),
        np.float32(sieve.inverse_count),
    )
    lowest, count = least(thresholds), 0
    for left in range(0, columns, GROUP_WIDTH):
        sums, squares = (
            tile.cell_sums + (place + left // BLOCK_WIDTH),
            tile.cell_squares + (place + left // BLOCK_WIDTH),
        )
        mean = window_sums(sieve.parts, part_count, sums) * inverse_count
        is_open = (
            (lane_numbers() * BLOCK_WIDTH < columns - left)
            & (mean >= least_mean)
            & (mean <= most_mean)
        )
        if not bits(is_open):
            continue
        centre = convert(mean + 0.5, np.int32)
        residue, deviation, _, _ = project_on_parts(sieve.parts, part_count, sums, squares, centre)
        variance = deviation - residue * residue * inverse_count
        alive = bits(is_open & (variance >= least_variance) & (variance <= most_variance))
        if not alive:
            continue
        length = square_root(variance)
        store(lengths, length)
        for index in range(sieve.stage_count):
            stage, is_last = sieve.stages[index], index == sieve.stage_count - 1
            alive &= bits(
                measure(stage, sums, squares, centre, features) >= length * (lowest - stage.spread)
            )
            while alive:
                block = lowest_bit(alive)
                phases = passing_phases(stage, features + block, thresholds * lengths[block])
                if phases and not is_last:
                    break  # the next stage costs the same for one block as for all
                alive &= alive - 1
                if phases:
                    count += mark(worker, row, left + block * BLOCK_WIDTH, phases, columns, rows)
            if not alive:
                break
    return count


@kernel
def sift_band(worker: Worker, job: Job, top: int, rows: int, columns: int) -> int:
    """Mark the positions of a band that may reach the floor; return how many there are."""
    sieve, floor, count = job.sieve, floor_of(worker, job) / PERFECT, 0
    thresholds = square_root(load(sieve.shares) + (floor * floor - 1)) - SLACK
    for row in range(0, rows, sieve.block_height):
        place = (top + row) // worker.sweep[0].cell_height * worker.tile.stride
        if sieve.part_count == 1:  # the usual case gets a copy without the loops over parts
            count += sift_blocks(worker, sieve, 1, place, row, columns, rows, thresholds)
        else:
            count += sift_blocks(
                worker, sieve, sieve.part_count, place, row, columns, rows, thresholds
            )
    return count
