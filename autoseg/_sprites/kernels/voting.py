"""The probes' vote on every position of a band, `BYTE_LANES` positions at a time."""

import numpy as np

from ..._imaging.records import Pixels
from ..._native.lanes import (
    Lanes,
    bits,
    convert,
    load_bytes,
    load_triples,
    load_words,
    maximum,
    minimum,
    store,
    where,
)
from ..._native.language import entry, inline, kernel, larger, lowest_bit, pointer_to, smaller
from ..._native.structs import BYTE_LANES, LANES, Int64, Pointer, UInt8
from ..records import PROBES, ROUNDS, Band, Probe, Seeker

FIRST, SECOND, THIRD, _ = ROUNDS
SAME_PLACE = 2  # pixels within which only the best sighting is kept
NO_EDGE = 8  # levels that a missing edge counts as, so that it places a sprite of one colour
MOST_ERROR = 48  # levels; a covered probe tells nothing more by being further off


@entry
def split_colours(pixels: Pixels, band: Band) -> int:
    """Fill the part of a zeroed band that the picture covers."""
    width, channels, stride, red = pixels.width, pixels.channels, band.stride, pixels.red
    for y in range(larger(band.top, 0), smaller(band.top + band.rows, pixels.height)):
        source = pixels.start + y * pixels.stride
        row = band.planes + (3 * (y - band.top) * stride + band.margin)
        if channels == 1 or width < LANES:
            for x in range(width):
                for byte in range(3):
                    level = source[x * channels + (byte if channels > 1 else 0)]
                    row[(2 - byte if red else byte) * stride + x] = level
            continue
        for start in range(0, width, LANES):
            x = smaller(start, width - LANES)
            words = load_words(source + 4 * x) if channels == 4 else load_triples(source + 3 * x)
            store(row + (red * stride + x), convert(words, np.uint8))
            store(row + (stride + x), convert(words >> 8, np.uint8))
            store(row + ((2 - red) * stride + x), convert(words >> 16, np.uint8))
    return 0


@inline
def counted(votes: Lanes, pixel: Pointer[UInt8], at: Pointer[Int64], first: int, end: int) -> Lanes:
    """`at` holds for each probe the offsets of its pixels, and its three limits as bytes."""
    for index in range(first, end):
        limits = pointer_to(at + (3 * index + 2), np.uint8)
        own, other = load_bytes(pixel + at[3 * index]), load_bytes(pixel + at[3 * index + 1])
        is_edge = maximum(own, other) - minimum(own, other) >= limits[2]
        votes = where((own - limits[0] <= limits[1]) & is_edge, votes + 1, votes)
    return votes


@kernel
def error_at(band: Band, probes: Pointer[Probe], pixel: Pointer[UInt8], needed: int) -> int:
    """In all three colours; -1 if too few probes have theirs."""
    votes, error = 0, 0
    for index in range(PROBES):
        probe, is_inside, off = probes[index], True, 0
        for channel in range(3):
            level, shift = (
                pixel[(3 * probe.y + channel) * band.stride + probe.x],
                8 * channel,
            )
            above = level - ((probe.lows >> shift) & 0xFF)
            is_inside &= 0 <= above <= (probe.spans >> shift) & 0xFF
            difference = level - ((probe.colour >> shift) & 0xFF)
            off = larger(off, larger(difference, -difference))
        own = pixel[(3 * probe.y + probe.channel) * band.stride + probe.x]
        other = pixel[(3 * probe.partner_y + probe.channel) * band.stride + probe.partner_x]
        if larger(own, other) - smaller(own, other) < probe.contrast:
            off += NO_EDGE
        if probe.between >= 0:
            x, y = (probe.x + probe.partner_x) // 2, (probe.y + probe.partner_y) // 2
            difference = pixel[(3 * y + probe.channel) * band.stride + x] - probe.between
            error += smaller(larger(difference, -difference), MOST_ERROR)
        votes += is_inside
        error += smaller(off, MOST_ERROR)
    return error if votes >= needed else -1


@kernel
def noted(band: Band, count: int, x: int, y: int, error: int) -> int:
    """Add a sighting, unless it has a neighbour: then the better stays. Returns the new count."""
    index = count - 1
    while index >= 0 and band.sightings[index].y >= y - 2 * SAME_PLACE:
        other = band.sightings[index]
        if -SAME_PLACE <= other.x - x <= SAME_PLACE and y - other.y <= SAME_PLACE:
            if error < other.error:
                other.x, other.y, other.error = x, y, error
            return count
        index -= 1
    new = band.sightings[count]
    new.x, new.y, new.error = x, y, error
    return count + 1


@kernel
def is_copy(band: Band, seeker: Seeker, corner: Pointer[UInt8]) -> bool:
    stride = seeker.core_stride
    for y in range(seeker.core_rows):
        for x in range(0, stride, BYTE_LANES):
            own, seen = seeker.core + (4 * y * stride + x), corner + (3 * y * band.stride + x)
            differ = load_bytes(own) != load_bytes(seen)
            differ = differ | (load_bytes(own + stride) != load_bytes(seen + band.stride))
            differ = differ | (load_bytes(own + 2 * stride) != load_bytes(seen + 2 * band.stride))
            if bits(differ & (load_bytes(own + 3 * stride) != 0)):
                return False
    return seeker.core_rows > 0


@kernel
def sightings_of(band: Band, seeker: Seeker) -> int:
    at, stride, needed, count = band.offsets, band.stride, seeker.needed, 0
    for index in range(PROBES):
        probe = seeker.probes[index]
        at[3 * index] = (3 * probe.y + probe.channel) * stride + probe.x
        at[3 * index + 1] = (3 * probe.partner_y + probe.channel) * stride + probe.partner_x
        limits, shift = pointer_to(at + (3 * index + 2), np.uint8), 8 * probe.channel
        limits[0], limits[1] = probe.lows >> shift, probe.spans >> shift
        limits[2] = probe.contrast
    for y in range(seeker.top, seeker.bottom):
        row = band.planes + (3 * (y - band.top) * stride + band.margin)
        for left in range(seeker.left, seeker.right, BYTE_LANES):
            pixel = row + left
            votes = counted(load_bytes(pixel) & 0, pixel, at, 0, FIRST)
            if not bits(votes >= needed & 0xFF):
                continue
            votes = counted(votes, pixel, at, FIRST, SECOND)
            if not bits(votes >= (needed >> 8) & 0xFF):
                continue
            votes = counted(votes, pixel, at, SECOND, THIRD)
            if not bits(votes >= (needed >> 16) & 0xFF):
                continue
            live = bits(counted(votes, pixel, at, THIRD, PROBES) >= needed >> 24)
            if seeker.right - left < BYTE_LANES:
                live &= (1 << (seeker.right - left)) - 1
            while live != 0:
                x = left + lowest_bit(live)
                live &= live - 1
                error = error_at(band, seeker.probes, row + x, needed >> 24)
                if error >= 0:
                    count = noted(band, count, x, y, error)
                    if count == band.room:
                        return count
    return count


@entry
def sight_sprite(band: Band, seeker: Seeker) -> int:
    """Returns the count of sightings. It stops once there is no room for more."""
    count = sightings_of(band, seeker)
    for index in range(count):
        found = band.sightings[index]
        corner = band.planes + (3 * (found.y - band.top) * band.stride + band.margin + found.x)
        found.is_copy = is_copy(band, seeker, corner)
    return count
