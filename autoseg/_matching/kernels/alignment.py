"""Fitting a strip of the template to the window column by column, by dynamic programming."""

import numpy as np

from ..records import LANES, Alignment
from ..structs import Float32, Pointer
from .lanes import Lanes, load, store, where, zeros
from .language import inline, kernel


@inline
def lesser(first: Lanes, second: Lanes) -> Lanes:
    return where(first < second, first, second)


@inline
def cheapest_way(before: Pointer[Float32], row: int, stiffness: float) -> Lanes:
    """The least total with which the last column leads to these shifts."""
    sideways = lesser(load(before + -1), load(before + 1)) + stiffness
    upright = lesser(load(before + -row), load(before + row)) + 2 * stiffness
    return lesser(load(before), lesser(sideways, upright))


@kernel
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
