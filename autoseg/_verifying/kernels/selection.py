"""One match per object: greedy suppression of overlaps among the hits that pass the checks."""

from ..._matching.records import Hit
from ..._native.language import entry, inline, larger, smaller
from ..records import Inspector, Selection
from .patches import inspect


@inline
def shared_length(start: int, length: int, other_start: int, other_length: int) -> int:
    """How far two intervals overlap; negative if they are apart."""
    return smaller(start + length, other_start + other_length) - larger(start, other_start)


@inline
def is_covered(selection: Selection, hit: Hit, cell: int) -> bool:
    """Whether a kept hit in this cell, or one around it, covers too much of `hit`."""
    target = selection.targets[hit.job]
    allowed = selection.max_overlap * (target.width * target.height)
    for neighbour in range(9):
        step = (neighbour // 3 - 1) * selection.cells_across + neighbour % 3 - 1
        link = selection.latest[cell + step]
        while link >= 0:
            better = selection.hits[selection.kept[link]]
            other = selection.targets[better.job]
            across = shared_length(hit.x, target.width, better.x, other.width)
            down = shared_length(hit.y, target.height, better.y, other.height)
            if across > 0 and across * down > allowed:
                return True
            link = selection.kept[selection.limit + link]
    return False


@entry
def select(selection: Selection, inspector: Inspector) -> int:
    """Fill `selection.kept` and return its length. Cells are as large as the largest target."""
    count = 0
    for index in range(selection.hit_count):
        if count == selection.limit:
            break
        hit = selection.hits[index]
        cell = 0
        if selection.limit > 1:
            row, column = hit.y // selection.cell_height + 1, hit.x // selection.cell_width + 1
            cell = row * selection.cells_across + column
            if selection.max_overlap < 1 and is_covered(selection, hit, cell):
                continue
        if inspect(inspector, selection.pixels, selection.targets[hit.job], hit):
            selection.kept[count] = index
            if selection.limit > 1:
                selection.kept[selection.limit + count] = selection.latest[cell]
                selection.latest[cell] = count
            count += 1
    return count
