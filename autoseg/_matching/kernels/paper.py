"""Steps 6 and 7 of the published algorithm: approximate NCC, coarse and then fine."""

import numpy as np

from ..._native.lanes import (
    Lanes,
    bits,
    convert,
    lane_numbers,
    rounded,
    square_root,
    store,
    where,
    zeros,
)
from ..._native.language import entry, inline, lowest_bit
from ..._native.structs import LANES
from ..records import PERFECT, Approximation, Stages, Tile, Worker
from .scoring import draft_hit, tile_extent, window_moments, within_limits
from .tiles import box_totals


@inline
def approximate_scores(
    approximation: Approximation, tile: Tile, place: int, length: Lanes
) -> Lanes:
    """Equation 18. The weighted segments sum to zero, so the window's mean drops out of it."""
    numerator = zeros(np.float64)
    for index in range(approximation.count):
        segment = approximation.segments[index]
        sums = box_totals(tile.sums + (place + segment.origin), segment.across, segment.down)
        numerator += convert(sums, np.float64) * approximation.weights[index]
    return where(length > 0, numerator / length, 0)


@entry
def match_segments(worker: Worker, stages: Stages) -> int:
    """Add a hit for each position of the current tile that passes both thresholds."""
    job, tile = worker.sweep[0].jobs[worker.job_index], worker.tile
    plan = job.plan[0]
    columns, rows = tile_extent(worker, job)
    for y in range(rows):
        for x in range(0, columns, LANES):
            place = y * tile.stride + x
            sums, squares = window_moments(plan, tile, place)
            mean = sums / plan.weights.count
            variance = squares - mean * sums
            length = square_root(variance)
            coarse = approximate_scores(stages.coarse, tile, place, length)
            lanes = bits((coarse >= stages.coarse.threshold) & (lane_numbers() < columns - x))
            if not lanes:
                continue
            fine = approximate_scores(stages.fine, tile, place, length)
            lanes &= bits(fine >= stages.fine.threshold)
            lanes &= bits(within_limits(job.limits, mean, variance, fine))
            store(worker.lanes + LANES, variance)
            store(worker.lanes, rounded(where(fine < 1, fine, 1) * PERFECT))
            while lanes:
                draft_hit(worker, job, x, y, lowest_bit(lanes))
                worker.hit_count += 1
                lanes &= lanes - 1
    return 0
