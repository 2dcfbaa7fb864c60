"""Comparing two frames, every byte of them."""

import numpy as np

from ..._native.lanes import bits, load, zeros
from ..._native.language import atomic_add, entry, inline, smaller
from ..._native.structs import LANES, Int32, Pointer
from ..records import CELL_HEIGHT, CELL_WIDTH, Comparison


@inline
def differ(old: Pointer[Int32], new: Pointer[Int32], length: int) -> bool:
    """Whether two runs of pixels differ. Reads nothing past their ends."""
    difference, whole = zeros(np.int32), length & -LANES
    for x in range(0, whole, LANES):
        difference = difference | (load(old + x) - load(new + x))
    found = bits(difference != 0)
    for x in range(whole, length):
        found |= old[x] != new[x]
    return bool(found)


@entry
def mark_changes(comparison: Comparison) -> int:
    """Mark each cell that differs; return how many this thread marked."""
    width, height, marked = comparison.width, comparison.height, 0
    while True:
        top = atomic_add(comparison.taken, CELL_HEIGHT)
        if top >= height:
            return marked
        cells = comparison.changed + top // CELL_HEIGHT * comparison.cells_across
        for y in range(top, smaller(top + CELL_HEIGHT, height)):
            old, new = comparison.old + y * width, comparison.new + y * width
            for column in range(comparison.cells_across):
                left = column * CELL_WIDTH
                if cells[column]:
                    continue
                if differ(old + left, new + left, smaller(CELL_WIDTH, width - left)):
                    cells[column] = 1
                    marked += 1
