"""Laying every stamp on every pixel of ink. Most are given up after a few dots."""

from ..._native.language import entry, inline
from ..._native.structs import Pointer, UInt8
from ..records import Fitting, Stamp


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


@entry
def fit_stamps(job: Fitting) -> int:
    """Returns the count of fits, of which only those that there is room for are written."""
    count = 0
    for y in range(job.height):
        for x in range(job.width):
            if job.ink[y * job.width + x] < job.least_ink:
                continue
            for number in range(job.stamp_count):
                stamp = job.stamps[number]
                left, top = x - job.dots[stamp.first].x, y - job.dots[stamp.first].y
                error = error_of(job, stamp, job.ink + (top * job.width + left))
                if error >= 0:
                    if count < job.room:
                        fit = job.fits[count]
                        fit.x, fit.y, fit.stamp, fit.error = left, top, number, error
                    count += 1
    return count
