"""The probes' vote on the positions of a tile, `BYTE_LANES` positions at a time.

All stays in bytes. A probe votes 128 plus half the difference of its two pixels, up to a cap, and
votes are averaged in pairs. That rounds up, so a copy of the key always gets its full vote.

Vectors start up to `BYTE_LANES` before a row and end as far after it, so the tile needs that much
padding before its first row and after each. Lanes outside the row are ignored by the caller.
"""

import numpy as np

from ..._native.lanes import (
    Lanes,
    average,
    bits,
    greatest,
    least,
    load,
    load_bytes,
    maximum,
    minimum,
    store,
    zeros,
)
from ..._native.language import entry, inline, kernel, larger, lowest_bit, smaller
from ..._native.structs import BYTE_LANES, LANES, Int64, Pointer, UInt8
from ..records import FLAT_MARGIN, FLAT_ROWS, PROBES, Key, Pairs, Probe, Prober

WORTH_AGAIN = 0.01  # of a pair that is chosen already, for a key that has few


@entry
def spread_probes(pairs: Pairs) -> int:
    """Choose the pair of the greatest merit, lower the merit of those near it, and so on."""
    count, merits, spread = pairs.count, pairs.merits, pairs.reach * pairs.reach
    for turn in range(PROBES):
        top, best = -1.0, 0
        for at in range(0, count, LANES):
            here = greatest(load(merits + at))
            if here > top:
                top, best = here, at + lowest_bit(bits(load(merits + at) >= here))
        pairs.chosen[turn] = best
        for at in range(0, count, LANES):
            distance = zeros(np.float32)
            for axis in range(3):
                places = pairs.places + axis * count
                apart = load(places + at) - places[best]
                distance += apart * apart
            share = (distance + WORTH_AGAIN * spread) / (distance + spread)
            store(merits + at, load(merits + at) * share)
    return 0


@kernel
def measure_ranges(prober: Prober) -> None:
    """Fill `ranges`. A block that would run over the end of the rows is measured further left."""
    tile = prober.tile
    last = tile.width - BYTE_LANES - FLAT_MARGIN
    lows, highs = prober.votes, prober.votes + tile.stride
    for top in range(0, tile.height, FLAT_ROWS):
        ranges = prober.ranges + top // FLAT_ROWS * BYTE_LANES
        rows = smaller(FLAT_ROWS + FLAT_MARGIN, tile.height - top)
        for left in range(0, tile.width, BYTE_LANES):
            pixel = tile.grey + (top * tile.stride + left)
            low = high = load_bytes(pixel)
            for _ in range(1, rows):
                pixel += tile.stride
                low, high = minimum(low, load_bytes(pixel)), maximum(high, load_bytes(pixel))
            store(lows + left, low)
            store(highs + left, high)
        for left in range(0, tile.width, BYTE_LANES):
            x = larger(smaller(left, last), 0)
            low = minimum(load_bytes(lows + x), load_bytes(lows + (x + FLAT_MARGIN)))
            high = maximum(load_bytes(highs + x), load_bytes(highs + (x + FLAT_MARGIN)))
            ranges[left // BYTE_LANES] = greatest(high) - least(low) if last >= 0 else 255


@inline
def vote(pixel: Pointer[UInt8], light: int, dark: int, most: int) -> Lanes:
    return minimum(average(load_bytes(pixel + light), 255 - load_bytes(pixel + dark)), most)


@inline
def vote_of_four(
    pixel: Pointer[UInt8], at: Pointer[Int64], probes: Pointer[Probe], first: int
) -> Lanes:
    at, probes = at + 2 * first, probes + first
    return average(
        average(
            vote(pixel, at[0], at[1], probes[0].most_vote),
            vote(pixel, at[2], at[3], probes[1].most_vote),
        ),
        average(
            vote(pixel, at[4], at[5], probes[2].most_vote),
            vote(pixel, at[6], at[7], probes[3].most_vote),
        ),
    )


@inline
def vote_of_eight(
    pixel: Pointer[UInt8], at: Pointer[Int64], probes: Pointer[Probe], first: int
) -> Lanes:
    return average(
        vote_of_four(pixel, at, probes, first), vote_of_four(pixel, at, probes, first + 4)
    )


@inline
def least_vote(key: Key, turn: int) -> int:
    return (key.least_votes >> 8 * turn) & 0xFF


@inline
def next_round(prober: Prober, key: Key, live: int, turn: int) -> int:
    """Double the probes that have voted, and pack the vectors that stay in. Nothing branches."""
    grey, at, probes = prober.tile.grey, prober.offsets, key.probes
    places, votes, needed, kept = prober.places, prober.votes, least_vote(key, turn), 0
    for index in range(live):
        place = places[index]
        if turn == 1:
            more = vote_of_four(grey + place, at, probes, 4)
        elif turn == 2:
            more = vote_of_eight(grey + place, at, probes, 8)
        else:
            more = average(
                vote_of_eight(grey + place, at, probes, 16),
                vote_of_eight(grey + place, at, probes, 24),
            )
        mean = average(load_bytes(votes + index * BYTE_LANES), more)
        places[kept] = place
        store(votes + kept * BYTE_LANES, mean)
        kept += bits(mean >= needed) != 0
    return kept


@kernel
def vote_on_band(prober: Prober, key: Key, band: int, first_row: int, end_row: int) -> int:
    """Vote on the positions whose first probe lies in one row of blocks, within the given rows.

    Returns how many vectors have a survivor. They are left in `places` and `votes`.
    """
    tile, probe = prober.tile, key.probes[0]
    # The block must show the pair, and a pixel around it.
    x = larger(smaller(probe.light_x, probe.dark_x) - 1, 0)
    y = larger(smaller(probe.light_y, probe.dark_y) - 1, 0)
    top, bottom = (
        larger(band * FLAT_ROWS - y, first_row),
        smaller((band + 1) * FLAT_ROWS - y, end_row),
    )
    if top >= bottom:
        return 0
    blocks = bits(load_bytes(prober.ranges + band * BYTE_LANES) >= key.least_range)
    blocks &= (1 << (tile.width + BYTE_LANES - 1) // BYTE_LANES) - (1 << x // BYTE_LANES)
    grey, stride, at, probes = tile.grey, tile.stride, prober.offsets, key.probes
    places, votes, needed, live = prober.places, prober.votes, least_vote(key, 0), 0
    # Copies, which stay in registers: for all that LLVM knows, storing a vote could change these.
    a, b, c, d, e, f, g, h = at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7]
    caps = probes[0].most_vote, probes[1].most_vote, probes[2].most_vote, probes[3].most_vote
    while blocks:
        place = top * stride + lowest_bit(blocks) * BYTE_LANES - x
        blocks &= blocks - 1
        for _ in range(top, bottom):
            pixel = grey + place
            mean = average(
                average(vote(pixel, a, b, caps[0]), vote(pixel, c, d, caps[1])),
                average(vote(pixel, e, f, caps[2]), vote(pixel, g, h, caps[3])),
            )
            places[live] = place
            store(votes + live * BYTE_LANES, mean)
            live += bits(mean >= needed) != 0
            place += stride
    return next_round(prober, key, next_round(prober, key, next_round(prober, key, live, 1), 2), 3)
