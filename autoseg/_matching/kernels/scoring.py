"""Exact scores from exact integers. Every exact method ends here, so they agree to the last bit."""

import numpy as np

from ..._native.lanes import (
    Lanes,
    bits,
    convert,
    lane_numbers,
    load,
    load_pairs,
    paired_products,
    paired_squares,
    rounded,
    square_root,
    store,
    total,
    where,
    zeros,
)
from ..._native.language import (
    atomic_max,
    atomic_min,
    atomic_read,
    entry,
    inline,
    kernel,
    larger,
    lowest_bit,
    smaller,
)
from ..._native.structs import LANES
from ..records import PERFECT, Correlation, Hit, Job, Limits, Plan, Tile, Weights, Worker
from .tiles import box_totals, build_tables

ROWS_IN_32_BITS = 16_000  # each adds at most 2 · 255² to a lane


@inline
def window_moments(plan: Plan, tile: Tile, place: int) -> tuple[Lanes, Lanes]:
    """The sum and the sum of squares of each window of a group, as exact float64."""
    sums, squares = zeros(np.float64), zeros(np.float64)
    for index in range(plan.part_count):
        part = plan.parts[index]
        corner = place + part.origin
        sums += convert(box_totals(tile.sums + corner, part.across, part.down), np.float64)
        wrapped = box_totals(tile.squares + corner, part.across, part.down)
        squares += convert(convert(wrapped, np.uint32), np.float64)
    return sums, squares


@inline
def window_product(plan: Plan, tile: Tile, place: int) -> int:
    """One window times the template's weights. A row's lanes fit 32 bits up to 528,000 columns."""
    product = zeros(np.int64)
    for y in range(plan.weights.height):
        pixels, weights = (
            tile.grey + (place + y * tile.stride),
            plan.weights.values + y * plan.weights.stride,
        )
        row = zeros(np.int32)
        for x in range(0, plan.weights.width, 2 * LANES):
            row += paired_products(pixels + x, weights + x)
        product += convert(row, np.int64)
    return int(total(product))


@inline
def within_limits(limits: Limits, mean: Lanes, variance: Lanes, scores: Lanes) -> Lanes:
    """Which windows of a group have an acceptable brightness and contrast."""
    give = 1 - (1 - scores) * limits.leeway
    give = where(give > 0, give * give, 0)
    allowed = (mean >= limits.least_mean) & (mean <= limits.most_mean)
    allowed &= variance >= give * limits.least_variance
    return allowed & (variance * give <= limits.most_variance)


@inline
def exact_scores(
    weights: Weights, products: Lanes, sums: Lanes, squares: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """The NCC of a group of windows, 0 for a flat one; then their means and their variances.

    The pixels are first centred on their rounded mean. That is exact, as every term is an integer
    below 2**53, and it leaves no large terms to cancel.
    """
    mean = sums * (1 / weights.count)
    centre = rounded(mean)
    residue = sums - centre * weights.count
    offset = residue * (1 / weights.count)
    variance = squares - centre * (sums + residue) - residue * offset
    covariance = products - centre * weights.residue - offset * weights.residue
    scores = where(variance > 0, covariance / square_root(variance * weights.variance), 0)
    return scores, mean, variance


@inline
def note_scores(worker: Worker, job: Job, products: Lanes, sums: Lanes, squares: Lanes) -> Lanes:
    """In units of 1/PERFECT, or -1 outside the job's limits. `worker.lanes` gets them too."""
    scores, mean, variance = exact_scores(job.plan[0].weights, products, sums, squares)
    scores = where(within_limits(job.limits, mean, variance, scores), rounded(scores * PERFECT), -1)
    store(worker.lanes, scores)
    store(worker.lanes + LANES, variance)
    return scores


@inline
def draft_hit(worker: Worker, job: Job, x: int, y: int, lane: int) -> Hit:
    """Describe one position of the group in `worker.lanes`, in the slot after the last hit."""
    hit = worker.hits[worker.hit_count]
    hit.score, hit.job = int(worker.lanes[lane]), worker.job_index
    hit.x, hit.y = worker.tile.left + x + lane, worker.tile.top + y
    hit.contrast = square_root(worker.lanes[LANES + lane] / job.plan[0].weights.variance)
    return hit


@inline
def floor_of(worker: Worker, job: Job) -> int:
    """The least score that is still of use."""
    return larger(atomic_read(job.floor), worker.best_score)


@kernel
def offer(worker: Worker, job: Job, x: int, y: int, lanes: int) -> None:
    """Keep the wanted ones among the scores in `worker.lanes`, for the lanes whose bits are set."""
    while lanes:
        lane = lowest_bit(lanes)
        lanes &= lanes - 1
        hit, place = draft_hit(worker, job, x, y, lane), y * worker.tile.stride + x + lane
        if hit.score < floor_of(worker, job):
            continue
        if job.best_only:
            if hit.score == worker.best_score and place > worker.best_place:
                continue
            worker.best_score, worker.best_place = hit.score, place
        worker.hit_count += 1


@inline
def publish_best(worker: Worker, job: Job, hits_before: int) -> None:
    """Let the other tiles profit from this one's best hit."""
    if job.best_only and worker.hit_count > hits_before:
        best = worker.hits[worker.hit_count - 1]
        atomic_max(job.floor, best.score)
        if best.score == PERFECT:
            atomic_min(job.last_row, best.y)


@kernel
def score_survivors(worker: Worker, job: Job, place: int, lanes: int) -> None:
    """Score, pixel by pixel, the positions of one group whose bits are set."""
    plan, tile = job.plan[0], worker.tile
    remaining = lanes
    while remaining:
        lane = lowest_bit(remaining)
        remaining &= remaining - 1
        worker.lanes[lane] = window_product(plan, tile, place + lane)
    sums, squares = window_moments(plan, tile, place)
    note_scores(worker, job, load(worker.lanes), sums, squares)
    offer(worker, job, place % tile.stride, place // tile.stride, lanes)


@inline
def first_halves(count: int) -> Lanes:
    """A mask of the first `count` halves of Int32 lanes, the low half first."""
    low, high = lane_numbers() * 2 < count, lane_numbers() * 2 + 1 < count
    return where(low, zeros(np.int32) + 0xFF, 0) | where(high, zeros(np.int32) + 0xFF0000, 0)


@kernel
def window_totals(weights: Weights, tile: Tile, place: int) -> tuple[int, int, int]:
    """Without tables or a mask: one window's product with the weights, its sum and its squares."""
    totals = zeros(np.int64), zeros(np.int64), zeros(np.int64)
    for x in range(0, weights.width, 2 * LANES):
        inside = first_halves(weights.width - x)
        for top in range(0, weights.height, ROWS_IN_32_BITS):
            product, sums, squares = zeros(np.int32), zeros(np.int32), zeros(np.int32)
            for y in range(top, smaller(top + ROWS_IN_32_BITS, weights.height)):
                pixels = tile.grey + (place + y * tile.stride + x)
                product += paired_products(pixels, weights.values + (y * weights.stride + x))
                pairs = load_pairs(pixels) & inside
                sums += (pairs & 0xFFFF) + (pairs >> 16)
                squares += paired_squares(pairs)
            totals = (
                totals[0] + convert(product, np.int64),
                totals[1] + convert(sums, np.int64),
                totals[2] + convert(squares, np.int64),
            )
    return int(total(totals[0])), int(total(totals[1])), int(total(totals[2]))


@kernel
def score_directly(worker: Worker, job: Job, place: int, lanes: int) -> None:
    """As `score_survivors`, for a tile that has no tables."""
    weights, tile, floor = job.plan[0].weights, worker.tile, floor_of(worker, job) / PERFECT
    while lanes:
        lane = lowest_bit(lanes)
        lanes &= lanes - 1
        product, pixel_sum, squares = window_totals(weights, tile, place + lane)
        mean = pixel_sum / weights.count
        covariance, variance = product - mean * weights.residue, squares - mean * pixel_sum
        # Most are far below the floor. The margins cover the rounding of this rough score.
        if (covariance + 1) * abs(covariance + 1) >= 0.999 * floor * floor * (
            variance - 1
        ) * weights.variance:
            each = zeros(np.float64)
            note_scores(worker, job, each + product, each + pixel_sum, each + squares)
            offer(worker, job, place % tile.stride, place // tile.stride, 1 << lane)


@inline
def tile_extent(worker: Worker, job: Job) -> tuple[int, int]:
    """How many columns and rows of the job's positions lie in the current tile."""
    sweep, tile = worker.sweep[0], worker.tile
    columns, rows = job.columns - tile.left, job.rows - tile.top
    return smaller(columns, sweep.tile_columns), smaller(rows, sweep.tile_rows)


@kernel
def score_positions(worker: Worker, job: Job, correlation: Correlation) -> None:
    """Offer every position of the current tile."""
    tile = worker.tile
    columns, rows = tile_extent(worker, job)
    for y in range(rows):
        for x in range(0, columns, LANES):
            at = y * correlation.stride + x
            if correlation.has_moments:
                sums = rounded(load(correlation.sums + at))
                squares = rounded(load(correlation.squares + at))
            else:
                sums, squares = window_moments(job.plan[0], tile, y * tile.stride + x)
            products = rounded(load(correlation.products + at))
            scores = note_scores(worker, job, products, sums, squares)
            lanes = bits((scores >= floor_of(worker, job)) & (lane_numbers() < columns - x))
            if lanes:
                offer(worker, job, x, y, lanes)


@entry
def score_correlation(worker: Worker, correlation: Correlation) -> int:
    """Search the current tile, given its correlation with the template."""
    job, hits_before = worker.sweep[0].jobs[worker.job_index], worker.hit_count
    if not correlation.has_moments:
        build_tables(worker.tile)
    worker.best_score = -1
    score_positions(worker, job, correlation)
    publish_best(worker, job, hits_before)
    return 0
