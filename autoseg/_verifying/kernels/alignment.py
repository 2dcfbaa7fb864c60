"""Fitting a strip of the template to the window column by column, by dynamic programming."""

import numpy as np

from ..._native.lanes import Lanes, load, minimum, store, zeros
from ..._native.language import entry, inline, larger, smaller
from ..._native.structs import LANES, Float32, Pointer
from ..records import ROW_SHIFTS, Alignment, Hinting


@inline
def cheapest_way(before: Pointer[Float32], row: int, stiffness: float) -> Lanes:
    """The least total with which the last column leads to these shifts."""
    sideways = minimum(load(before + -1), load(before + 1)) + stiffness
    upright = minimum(load(before + -row), load(before + row)) + 2 * stiffness
    return minimum(load(before), minimum(sideways, upright))


@entry
def align(alignment: Alignment) -> int:
    """Find the shifts with the least sum of squared differences and of changes of shift."""
    row = alignment.across + 2
    table = row * (alignment.down + 2)
    for x in range(alignment.width):
        for down in range(alignment.down):
            for across in range(0, alignment.across, LANES):
                totals = alignment.totals + (x * table + (down + 1) * row + across + 1)
                cost = zeros(np.float32)
                if x:
                    cost = cheapest_way(totals + -table, row, alignment.stiffness[x])
                seen = alignment.seen + (down * alignment.seen_stride + x + across)
                for y in range(alignment.height):
                    own = alignment.own[y * alignment.width + x]
                    difference = load(seen + y * alignment.seen_stride) - own
                    cost += difference * difference
                store(totals, cost)
    totals, best = alignment.totals + (alignment.width - 1) * table, 0
    for place in range(table):
        if totals[place] < totals[best]:
            best = place
    for x in range(alignment.width - 1, -1, -1):
        alignment.shifts[2 * x], alignment.shifts[2 * x + 1] = best % row - 1, best // row - 1
        if x:
            totals = totals + -table
            here, least = best, totals[best] * 1.0
            for way in range(4):
                step = (1 if way < 2 else row) * (1 if way & 1 else -1)
                total = totals[here + step] + alignment.stiffness[x] * (1 + (way >> 1))
                if total < least:
                    best, least = here + step, total
    return 0


@inline
def shifted_row(hinting: Hinting, y: int, shift: int) -> Pointer[Float32]:
    """A row of the window. Beyond the border, its rows go on."""
    row = smaller(larger(y + shift - (ROW_SHIFTS >> 1), 0), hinting.height - 1)
    return hinting.seen + row * hinting.width


@entry
def undo_hinting(hinting: Hinting) -> int:
    """The same down each column, for the shift of its rows."""
    width, reach, stride, errors = hinting.width, hinting.reach, hinting.stride, hinting.errors
    table, stiffness = (ROW_SHIFTS + 2) * stride, hinting.stiffness
    for y in range(hinting.height):
        for shift in range(ROW_SHIFTS):
            own, seen = hinting.own + y * width, shifted_row(hinting, y, shift)
            for x in range(width):
                errors[reach + x] = (own[x] - seen[x]) * (own[x] - seen[x])
            for x in range(reach):
                errors[x], errors[reach + width + x] = errors[reach], errors[reach + width - 1]
            for x in range(0, width, LANES):
                totals, cost = (
                    hinting.totals + (y * table + (shift + 1) * stride + x),
                    zeros(np.float32),
                )
                if y:
                    before = totals + -table
                    beside = minimum(load(before + -stride), load(before + stride)) + stiffness
                    cost = minimum(load(before), beside)
                for at in range(x, x + 2 * reach + 1):
                    cost += load(errors + at)
                store(totals, cost)
    for x in range(width):
        column, shift = hinting.totals + ((hinting.height - 1) * table + stride + x), 0
        for other in range(1, ROW_SHIFTS):
            if column[other * stride] < column[shift * stride]:
                shift = other
        for y in range(hinting.height - 1, -1, -1):
            hinting.result[y * width + x] = shifted_row(hinting, y, shift)[x]
            if y:
                column = column + -table
                up, down = column[(shift - 1) * stride], column[(shift + 1) * stride]
                if smaller(up, down) + stiffness < column[shift * stride]:
                    shift += -1 if up <= down else 1
    return 0
