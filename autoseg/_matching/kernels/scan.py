"""The exact segmented search: drop positions by a bound on their score, and score the rest.

For a zero-mean window f of length N, a unit-length template t and the projection P onto the
splits used so far, a score of at least θ needs

    θ·N − ⟨Pf, Pt⟩  ≤  √(N² − ‖Pf‖²) · √(1 − ‖Pt‖²)
    `gap`              `rest`          `unexplained`

Each split lowers `gap` and `rest` by one term. They are float32, and start with margins that
cover its rounding, so a position that reaches θ is never dropped. docs/matcher.md derives them.
"""

import numpy as np

from ..._native.lanes import Lanes, bits, convert, lane_bits, load, square_root, store, where
from ..._native.language import (
    atomic_add,
    atomic_read,
    count_bits,
    entry,
    inline,
    kernel,
    larger,
    lowest_bit,
    smaller,
)
from ..._native.structs import LANES, Int32, Pointer
from ..records import (
    BAND_ROWS,
    DONE,
    NEEDS_FFT,
    NEEDS_SCAN,
    PART_PIXELS,
    PERFECT,
    Job,
    Limits,
    Plan,
    Split,
    Tile,
    Worker,
)
from .coarse import build_cells, sift_band
from .grey import read_grey
from .scoring import floor_of, publish_best, score_directly, score_survivors, tile_extent
from .tiles import box_total, build_tables, project_on_parts, window_sums

DROPPED = 1e18  # a gap that nothing closes, and whose square still fits float32

# The unit of work is one split of one group.
PART_WORK = 2.5
PIXEL_WORK, ROW_WORK, SCORE_WORK = 1 / 120, 0.25, 8.0
GROUP_WORK = 25.0  # to prune a group that the coarse pass has left
TABLE_WORK = 0.03  # for each pixel: the part of the tables' cost that one band should bear
TRIAL_SHARE = 0.06  # of the FFT's cost is spent on a tile before giving up on it
WORK_BETWEEN_PAUSES = 1e7  # some tens of milliseconds; a pause lets Python see Ctrl-C


@inline
def block_is_excluded(
    job: Job, tile: Tile, place: int, columns: int, rows: int, least_variance: float
) -> bool:
    """Whether the pixels under a whole block of positions rule all of them out.

    No window has more variance than a rectangle around it, or a mean further from that
    rectangle's than the variance allows.
    """
    plan, limits = job.plan[0], job.limits
    width, height = plan.weights.width + columns - 1, plan.weights.height + rows - 1
    if width * height > PART_PIXELS:
        return False
    down = height * tile.stride
    pixel_sum = box_total(tile.sums + place, width, down)
    mean = pixel_sum / (width * height)
    variance = box_total(tile.squares + place, width, down) - pixel_sum * mean + 0.01
    too_far = larger(larger(limits.least_mean - mean, mean - limits.most_mean), 0.0)
    return variance < larger(least_variance, too_far * too_far * plan.weights.count)


@inline
def variance_range(limits: Limits, floor: float) -> tuple[float, float]:
    """The variances with which a score of `floor` or more can be within the limits."""
    give = larger(1 - (1 - floor) * limits.leeway, 1e-9) ** 2
    # A flat window scores 0, and any other has a variance of at least one half.
    return larger(
        limits.least_variance * give, 0.25
    ) if floor > 0 else 0.0, limits.most_variance / give


@kernel
def mark_open_blocks(worker: Worker, job: Job, top: int, rows: int, columns: int) -> None:
    """Without a coarse pass: mark all of a band but for the blocks that are excluded."""
    least_variance, _ = variance_range(job.limits, floor_of(worker, job) / PERFECT)
    for x in range(0, columns, LANES):
        place, width = top * worker.tile.stride + x, smaller(LANES, columns - x)
        if not block_is_excluded(job, worker.tile, place, width, rows, least_variance):
            for row in range(rows):
                worker.marks[row * worker.mark_stride + x // LANES] = (1 << width) - 1


@kernel
def list_marked(worker: Worker, top: int, rows: int) -> int:
    """Move the marks out: each group's place to `places`, and its bits to `survivors`."""
    count = 0
    for row in range(rows):
        for first in range(0, worker.mark_stride, LANES):
            marks = worker.marks + (row * worker.mark_stride + first)
            groups = bits(load(marks) != 0)
            while groups:
                group = lowest_bit(groups)
                groups &= groups - 1
                worker.places[count] = (top + row) * worker.tile.stride + (first + group) * LANES
                worker.survivors[count], marks[group] = marks[group], 0
                count += 1
    return count


@inline
def need_tables(tile: Tile) -> None:
    if not tile.has_tables:
        build_tables(tile)
        tile.has_tables = 1


@inline
def interior_floor(worker: Worker, job: Job) -> float:
    """The least score on the interior with which the whole window can reach the floor."""
    floor, share = (
        floor_of(worker, job) / PERFECT,
        job.interior[0].weights.variance / job.plan[0].weights.variance,
    )
    return floor if share == 1 else float(square_root(1 - (1 - floor * floor) / share))


@inline
def start_band(worker: Worker, job: Job, part_count: int, listed: int) -> int:
    """Keep those of the listed groups that are within the job's limits; return how many."""
    plan, tile, limits = job.interior[0], worker.tile, job.interior_limits
    floor, error, slack = (
        interior_floor(worker, job),
        np.float32(plan.absolute_error),
        plan.relative_error,
    )
    least, most = variance_range(limits, floor)
    threshold = np.float32(floor - slack)
    inverse_count, widened = np.float32(1 / plan.weights.count), np.float32(1 + slack)
    least_mean = np.float32(limits.least_mean - 255 * slack)
    most_mean = np.float32(limits.most_mean + 255 * slack)
    least_variance, most_variance = np.float32(least * (1 - slack)), np.float32(most * (1 + slack))
    sums, squares, places, bounds = tile.sums, tile.squares, worker.places, worker.bounds
    parts, live = plan.parts, 0
    for index in range(listed):
        place, marked = places[index], (lane_bits() & worker.survivors[index]) != 0
        mean = window_sums(parts, part_count, sums + place) * inverse_count
        alive = marked & (mean >= least_mean) & (mean <= most_mean)
        if not bits(alive):
            continue
        centre = convert(mean + 0.5, np.int32)
        residue, deviation, product, energy = project_on_parts(
            parts, part_count, sums + place, squares + place, centre
        )
        variance = deviation - residue * residue * inverse_count
        alive &= (variance >= least_variance) & (variance <= most_variance)
        if not bits(alive):
            continue
        length = square_root(variance)
        gap = length * threshold - error - product
        rest = deviation * widened - energy + (length + error) * error * 4
        places[live] = place
        store(bounds + 2 * LANES * live, where(alive, gap, DROPPED))
        store(bounds + (2 * LANES * live + LANES), rest)
        live += 1
    worker.work += PART_WORK * plan.part_count * listed
    return live


@inline
def split_coefficients(sums: Pointer[Int32], split: Split) -> Lanes:
    """One orthonormal coefficient of each window of a group, from six reads."""
    first = sums + split.origin
    second = first + split.side
    at_start = load(second) - load(first)
    at_cut = load(second + split.cut) - load(first + split.cut)
    at_end = load(second + split.end) - load(first + split.end)
    near, far = convert(at_cut - at_start, np.float32), convert(at_end - at_cut, np.float32)
    return near * split.near - far * split.far


@inline
def survivors(gap: Lanes, rest: Lanes, unexplained: float) -> int:
    """The bits of the positions that the bound cannot drop."""
    return int(bits((gap <= 0) | (gap * gap <= rest * unexplained)))


@kernel
def refine(worker: Worker, plan: Plan, live: int, first: int, stop: int) -> int:
    """Apply splits `first` to `stop` to the live groups, and pack those that stay alive."""
    sums, places, bounds, splits = worker.tile.sums, worker.places, worker.bounds, plan.splits
    unexplained = splits[stop - 1].unexplained
    kept = 0
    for group in range(live):
        place = places[group]
        gap, rest = load(bounds + 2 * LANES * group), load(bounds + (2 * LANES * group + LANES))
        for index in range(first, stop):
            coefficients = split_coefficients(sums + place, splits[index])
            gap -= coefficients * splits[index].coefficient
            rest -= coefficients * coefficients
        if survivors(gap, rest, unexplained):
            places[kept] = place
            store(bounds + 2 * LANES * kept, gap)
            store(bounds + (2 * LANES * kept + LANES), rest)
            kept += 1
    worker.work += live * (stop - first + 1)
    return kept


@inline
def scoring_work(plan: Plan) -> float:
    """What it costs to score one position pixel by pixel."""
    rows = plan.weights.height * (ROW_WORK + plan.weights.stride * PIXEL_WORK)
    return SCORE_WORK + PART_WORK * plan.part_count + rows


@kernel
def finish_groups(worker: Worker, job: Job, live: int, done: int, most: int, budget: float) -> int:
    """Score each live group that has at most `most` survivors, and pack the others."""
    plan, places, bounds = job.interior[0], worker.places, worker.bounds
    unexplained = plan.splits[done - 1].unexplained if done else plan.unexplained
    kept = 0
    for group in range(live):
        gap, rest = load(bounds + 2 * LANES * group), load(bounds + (2 * LANES * group + LANES))
        lanes = survivors(gap, rest, unexplained)
        if count_bits(lanes) > most or worker.work > budget:
            places[kept] = places[group]
            store(bounds + 2 * LANES * kept, gap)
            store(bounds + (2 * LANES * kept + LANES), rest)
            kept += 1
        elif lanes:
            score_survivors(worker, job, places[group], lanes)
            worker.work += count_bits(lanes) * scoring_work(job.plan[0])
    return kept


@kernel
def scan_tile(worker: Worker, job: Job) -> int:
    """Search the current tile, band by band. Returns DONE, or NEEDS_FFT if that is cheaper."""
    plan, budget = job.interior[0], np.inf
    columns, rows = tile_extent(worker, job)
    for top in range(0, rows, BAND_ROWS):
        if worker.best_score == PERFECT or worker.tile.top + top > atomic_read(job.last_row):
            break
        bottom = smaller(top + BAND_ROWS, rows)
        # Each band may cost what, if the rest did too, would still beat the FFT. Cheap bands
        # save up for a dear one, but never more than the trial share.
        budget = smaller(budget, worker.work + TRIAL_SHARE * job.fft_cost)
        budget += job.fft_cost * (bottom - top) / (rows - top + rows / 4)
        if job.sieve.block_height:
            marked = sift_band(worker, job, top, bottom - top, columns)
            if not marked:
                continue
        else:
            need_tables(worker.tile)
            mark_open_blocks(worker, job, top, bottom - top, columns)
            marked = 1 << 40
        listed = list_marked(worker, top, bottom - top)
        tables_work = (
            0.0 if worker.tile.has_tables else TABLE_WORK * worker.tile.width * worker.tile.height
        )
        if marked * scoring_work(job.plan[0]) < listed * GROUP_WORK + tables_work:
            for index in range(listed):
                score_directly(worker, job, worker.places[index], worker.survivors[index])
            worker.work += marked * scoring_work(job.plan[0])
            continue
        need_tables(worker.tile)
        if plan.part_count == 1:  # the usual case gets a copy without the loops over parts
            live = start_band(worker, job, 1, listed)
        else:
            live = start_band(worker, job, plan.part_count, listed)
        done = 0
        while live:
            if worker.work > budget:
                return NEEDS_FFT
            # Scoring is chosen once it costs less than the splits already spent on a group.
            most = LANES if done == plan.split_count else int(done / scoring_work(job.plan[0]))
            if most:
                live = finish_groups(worker, job, live, done, most, budget)
            if done < plan.split_count:
                stop = smaller(done + 2 + (done >> 2), plan.split_count)
                live, done = refine(worker, plan, live, done, stop), stop
    return DONE


@kernel
def search_tile(worker: Worker, job: Job) -> int:
    """Scan the current tile. One that is left to the FFT keeps no hits."""
    hits_before, worker.best_score = worker.hit_count, -1
    if scan_tile(worker, job) == NEEDS_FFT:
        worker.hit_count = hits_before
        return NEEDS_FFT
    publish_best(worker, job, hits_before)
    return DONE


@entry
def place_tile(worker: Worker) -> int:
    """Set `worker.tile` to the pixels under the positions of tile number `worker.tile_index`."""
    sweep, tile = worker.sweep[0], worker.tile
    tile.left = worker.tile_index % sweep.tiles_across * sweep.tile_columns
    tile.top = worker.tile_index // sweep.tiles_across * sweep.tile_rows
    border = 2 * sweep.plane.smoothing
    tile.width = smaller(
        sweep.pixels.width - border - tile.left, sweep.tile_columns + sweep.widest - 1
    )
    tile.height = smaller(
        sweep.pixels.height - border - tile.top, sweep.tile_rows + sweep.tallest - 1
    )
    return 0


@entry
def scan(worker: Worker) -> int:
    """Take tiles from the sweep's queue and search them. Returns 0 once the queue is empty.

    Returns 1 to have the hits collected; the next call goes on from there.
    """
    sweep, tile = worker.sweep[0], worker.tile
    worker.work = 0
    while True:
        if worker.tile_index < 0:
            turn = atomic_add(sweep.taken, 1)
            if turn >= sweep.tile_count:
                return 0
            worker.tile_index = turn - (turn <= sweep.first_tile) if turn else sweep.first_tile
        place_tile(worker)
        states, loaded = sweep.states + worker.tile_index * sweep.job_count, False
        for index in range(sweep.job_count):
            job = sweep.jobs[index]
            if states[index] != NEEDS_SCAN or tile.top > atomic_read(job.last_row):
                continue
            if worker.hit_count + sweep.tile_columns * sweep.tile_rows > worker.hit_capacity:
                return 1
            if not loaded:
                if worker.work > WORK_BETWEEN_PAUSES:
                    return 1
                read_grey(sweep.pixels, sweep.plane, tile)
                tile.has_tables, loaded = 0, True
                if sweep.cell_height:
                    build_cells(tile, sweep.cell_height)
            worker.job_index = index
            states[index] = search_tile(worker, job)
        worker.tile_index = -1
