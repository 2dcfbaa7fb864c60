"""The pass of probes, cheapest test first: the vote, the key's NCC, and all of the ink."""

from ..._native.lanes import bits, load_bytes, square_root
from ..._native.language import (
    atomic_add,
    atomic_min,
    atomic_read,
    entry,
    inline,
    kernel,
    larger,
    lowest_bit,
    smaller,
)
from ..._native.structs import BYTE_LANES
from ..records import COPY, FLAT_ROWS, MOST_SIGHTINGS, PROBES, Key, Pass, Prober
from .colours import has_its_hue, is_copy
from .grey import read_grey, smooth
from .resemblance import resemblance
from .scoring import window_totals
from .voting import least_vote, measure_ranges, vote_on_band

# A key is left to the exact search once its survivors cost about what that would. Their cost is
# counted in pixels of the key.
WORK_PER_POSITION, LEAST_WORK, WORK_PER_SURVIVOR = 32, 1 << 20, 400
KEYS_BETWEEN_PAUSES = 2000  # some tens of milliseconds; a pause lets Python see Ctrl-C
TIE = 1e-6
DOUBTFUL = 0.6, 0.85  # where hinting has moved thin strokes, the key may score more one pixel on


@kernel
def key_score(prober: Prober, key: Key, place: int) -> float:
    """The key's NCC, or -1 outside its limits."""
    weights, limits = key.weights, key.limits
    product, pixel_sum, squares = window_totals(weights, prober.tile, place)
    mean = pixel_sum / weights.count
    variance = squares - mean * pixel_sum
    if variance < 0.25 or not limits.least_mean <= mean <= limits.most_mean:  # a flat one has less
        return -1.0
    score = (product - mean * weights.residue) / float(square_root(variance * weights.variance))
    give = score * score  # blur lowers both the score and the contrast
    is_within = variance >= give * limits.least_variance and variance * give <= limits.most_variance
    return score if is_within else -1.0


@kernel
def note(prober: Prober, key: Key, first: int, x: int, y: int, score: float) -> None:
    """Add a sighting, unless a neighbour scores more. One that scores less is struck out."""
    for index in range(prober.count - 1, first - 1, -1):
        other = prober.sightings[index]
        if other.y < y - 2 * FLAT_ROWS:  # all before it lie in earlier rows of blocks
            break
        if abs(other.x - x) <= 1 and abs(other.y - y) <= 1:
            if other.score > score + TIE or (other.x == x and other.y == y):
                return
            if other.score < score - TIE:
                other.resemblance = 0
    new = prober.sightings[prober.count]
    new.x, new.y, new.query, new.key, new.score, new.resemblance = (
        x,
        y,
        key.query,
        key.number,
        score,
        1,
    )
    prober.count += 1


@kernel
def sight_key(search: Pass, prober: Prober, key: Key) -> bool:
    """Note where the key scores enough in the current tile. Returns false if that is crowded."""
    tile, first = prober.tile, prober.count
    first_x, first_y = larger(key.left - tile.left, 0), larger(key.top - tile.top, 0)
    end_x = smaller(search.pixels.width - key.right + 1 - tile.left, search.tile_columns)
    end_y = smaller(search.pixels.height - key.bottom + 1 - tile.top, search.tile_rows)
    end_y = smaller(end_y, atomic_read(key.last_row) + 1 - tile.top)
    if first_x >= end_x or first_y >= end_y:
        return True
    for index in range(PROBES):
        probe = key.probes[index]
        prober.offsets[2 * index] = probe.light_y * tile.stride + probe.light_x
        prober.offsets[2 * index + 1] = probe.dark_y * tile.stride + probe.dark_x
    budget = at_start = WORK_PER_POSITION * (end_x - first_x) * (end_y - first_y) + LEAST_WORK
    for band in range((tile.height + FLAT_ROWS - 1) // FLAT_ROWS):
        for index in range(vote_on_band(prober, key, band, first_y, end_y)):
            place = prober.places[index]
            y = (place + BYTE_LANES - 1) // tile.stride
            survivors = bits(load_bytes(prober.votes + index * BYTE_LANES) >= least_vote(key, 3))
            while survivors:
                lane = lowest_bit(survivors)
                survivors &= survivors - 1
                x = place + lane - y * tile.stride
                if not first_x <= x < end_x:
                    continue
                budget -= int(key.weights.count) + WORK_PER_SURVIVOR
                if budget < 0 or prober.count - first == MOST_SIGHTINGS - 1:
                    return False
                score, dx, dy = key_score(prober, key, place + lane), 0, 0
                if not key.smoothing and DOUBTFUL[0] <= score < DOUBTFUL[1]:
                    for way in range(4):
                        right, down = (way - 1) * (~way & 1), (way - 2) * (way & 1)
                        if first_x <= x + right < end_x and first_y <= y + down < end_y:
                            beside = key_score(
                                prober, key, place + lane + right + down * tile.stride
                            )
                            if beside > score:
                                score, dx, dy = beside, right, down
                if score >= key.least_score:
                    note(prober, key, first, tile.left + x + dx, tile.top + y + dy, score)
    atomic_add(search.work, at_start - budget)
    return True


@kernel
def search_key(search: Pass, prober: Prober, key: Key) -> None:
    """Add the key's sightings in the current tile, or just a note if that is crowded."""
    kept = prober.count
    if key.crowded_in == search.run:
        return
    if not sight_key(search, prober, key):
        prober.count, key.crowded_in = kept, search.run
        note(prober, key, kept, prober.tile.left, prober.tile.top, 0.0)
        prober.sightings[kept].key = ~key.number
        return
    for index in range(kept, prober.count):
        seen = prober.sightings[index]
        if not seen.resemblance or seen.y > atomic_read(key.last_row):
            continue
        if seen.score > 1 - TIE and is_copy(search, key, seen.x, seen.y):
            seen.resemblance = COPY
            atomic_min(key.last_row, seen.y)
        elif has_its_hue(search.pixels, key, seen.x, seen.y):
            seen.resemblance = resemblance(search, key, seen.x, seen.y, prober.row)
        else:
            continue
        if seen.resemblance >= key.least_resemblance:
            prober.sightings[kept] = seen
            kept += 1
    prober.count = kept


@inline
def take_tile(search: Pass, prober: Prober) -> bool:
    """Read the next tile that is wanted."""
    tile, index = prober.tile, atomic_add(search.taken, 1)
    while index < search.tile_count and not search.wanted[index]:
        index = atomic_add(search.taken, 1)
    if index >= search.tile_count:
        return False
    tile.left = index % search.tiles_across * search.tile_columns
    tile.top = index // search.tiles_across * search.tile_rows
    last_row = 0
    for number in range(search.key_count):
        last_row = larger(last_row, atomic_read(search.keys[number].last_row))
    if tile.top > last_row:
        return False
    tile.width = smaller(search.tile_columns + search.wider, search.pixels.width - tile.left)
    tile.height = smaller(search.tile_rows + search.taller, search.pixels.height - tile.top)
    read_grey(search.pixels, search.plane, tile)
    prober.smoothing = -1
    return True


@entry
def probe(search: Pass, prober: Prober) -> int:
    """Take tiles from the queue and search them for every key. Returns 0 once the queue is empty.

    Returns 1 to have the sightings collected; the next call goes on from there.
    """
    tile = prober.tile
    for _ in range(KEYS_BETWEEN_PAUSES):
        if prober.count + MOST_SIGHTINGS > prober.capacity:
            break
        if not prober.next_key and not take_tile(search, prober):
            return 0
        key = search.keys[prober.next_key]
        if key.smoothing != prober.smoothing:
            for _ in range(larger(prober.smoothing, 0), key.smoothing):
                tile.width, tile.height = tile.width - 2, tile.height - 2
                smooth(tile.grey, tile.stride, tile.width, tile.height)
            prober.smoothing = key.smoothing
            measure_ranges(prober)
        search_key(search, prober, key)
        prober.next_key = (prober.next_key + 1) % search.key_count
    return 1
