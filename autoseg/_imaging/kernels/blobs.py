"""Connected components, by joining the runs of neighbouring rows."""

from ..._native.lanes import bits, load
from ..._native.language import entry, inline, larger, lowest_bit, smaller
from ..._native.structs import LANES, Pointer
from ..records import Labelling, Run

ALL_LANES = (1 << LANES) - 1


@inline
def first_run(runs: Pointer[Run], index: int) -> int:
    """The first run of this one's blob. The way there is halved for the next to ask."""
    while runs[index].link != index:
        runs[index].link = runs[runs[index].link].link
        index = runs[index].link
    return index


@entry
def find_runs(labelling: Labelling) -> int:
    """Count the runs, and list as many as `run_count` leaves room for."""
    count, stride = 0, labelling.stride
    for y in range(labelling.height):
        row, x = labelling.mask + y * stride, 0
        while x < stride:
            ahead = bits(load(row + x) != 0)
            x += lowest_bit(ahead) if ahead else LANES
            if ahead and x < stride:
                left = x
                while bits(load(row + x) != 0) == ALL_LANES:
                    x += LANES
                x += lowest_bit(bits(load(row + x) != 0) ^ ALL_LANES)
                if count < labelling.run_count:
                    run = labelling.runs[count]
                    run.row, run.left, run.right, run.link = y, left, x, count
                count += 1
    return count


@entry
def join_runs(labelling: Labelling) -> int:
    """Fill `blobs` in reading order and return their count. Each `link` becomes a blob's index."""
    runs, above, count = labelling.runs, 0, 0
    for index in range(labelling.run_count):
        run = runs[index]
        while runs[above].row < run.row - 1 or (
            runs[above].row < run.row and runs[above].right < run.left
        ):
            above += 1
        other = above
        while runs[other].row < run.row and runs[other].left <= run.right:
            mine, theirs = first_run(runs, index), first_run(runs, other)
            runs[larger(mine, theirs)].link = smaller(mine, theirs)
            other += 1
    for index in range(labelling.run_count):
        run = runs[index]
        if run.link == index:
            blob = labelling.blobs[count]
            blob.left, blob.top, blob.right, blob.area = run.left, run.row, run.right, 0
            run.link = count
            count += 1
        else:
            run.link = runs[run.link].link  # an earlier run, which has its blob's index by now
        blob = labelling.blobs[run.link]
        blob.left, blob.right = smaller(blob.left, run.left), larger(blob.right, run.right)
        blob.bottom, blob.area = run.row + 1, blob.area + run.right - run.left
    return count
