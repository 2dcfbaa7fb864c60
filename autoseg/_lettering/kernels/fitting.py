"""Laying every stamp on every pixel of ink. Most are given up after a few dots."""

from ..._native.lanes import bits, load_bytes
from ..._native.language import entry, inline, kernel, larger, lowest_bit, smaller
from ..._native.structs import BYTE_LANES, Pointer, UInt8
from ..records import FULL, Fitting, Stamp

RECENT_FITS = 64
SIFTING_DOTS = 24  # which are tried for many places at once


@inline
def error_of(job: Fitting, stamp: Stamp, corner: Pointer[UInt8]) -> int:
    """-1 if it does not fit."""
    error = 0
    for index in range(stamp.first, stamp.first + stamp.count):
        dot = job.dots[index]
        off = corner[dot.y * job.width + dot.x] - dot.level
        error += off * off
        if off * off > job.most_off * job.most_off or error > stamp.most_error:
            return -1
    return error // stamp.count


@kernel
def noted(job: Fitting, count: int, x: int, y: int, number: int, error: int) -> int:
    """Add a fit. Of two of one character in one place, the better stays. Returns the new count."""
    if count >= job.room:
        return count + 1
    character, at = job.stamps[number].character, count
    for index in range(larger(count - RECENT_FITS, 0), count):
        other = job.fits[index]
        is_near = -1 <= other.x - x <= 1 and -1 <= other.y - y <= 1
        if is_near and job.stamps[other.stamp].character == character:
            if other.error <= error:
                return count
            at = index
    fit = job.fits[at]
    fit.x, fit.y, fit.stamp, fit.error = x, y, number, error
    return count + (at == count)


@entry
def fit_stamps(job: Fitting) -> int:
    """Returns the count of fits, of which only those that there is room for are written."""
    count, width, most = 0, job.width, job.most_off
    for start in range(job.top * width, job.bottom * width, BYTE_LANES):
        pixel = job.ink + start
        inked = bits(load_bytes(pixel) >= job.least_ink)
        if inked == 0:
            continue
        for number in range(job.stamp_count):
            stamp, live = job.stamps[number], inked
            first = job.dots[stamp.first]
            corner = start - first.y * width - first.x
            for index in range(stamp.first, stamp.first + smaller(stamp.count, SIFTING_DOTS)):
                dot = job.dots[index]
                low = larger(dot.level - most, 0)
                seen = load_bytes(job.ink + (corner + dot.y * width + dot.x)) - low
                live &= bits(seen <= smaller(dot.level + most, FULL) - low)
                if index & 3 == 3 and live == 0:
                    break
            while live != 0:
                at = corner + lowest_bit(live)
                live &= live - 1
                error = error_of(job, stamp, job.ink + at)
                if error >= 0:
                    count = noted(job, count, at % width, at // width, number, error)
    return count
