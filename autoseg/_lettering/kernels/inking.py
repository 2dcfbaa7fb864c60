"""From colours to levels of ink."""

from ..._imaging.records import Pixels
from ..._native.language import entry, larger, smaller
from ..records import FULL, TABLE_BITS, Inking

DROPPED = 8 - TABLE_BITS


@entry
def measure_distances(pixels: Pixels, job: Inking) -> int:
    step = smaller(pixels.channels - 1, 1)
    for y in range(pixels.height):
        row, distances = pixels.start + y * pixels.stride, job.distances + y * pixels.width
        for x in range(pixels.width):
            pixel = row + x * pixels.channels
            code = (pixel[step * pixels.red] >> DROPPED << TABLE_BITS) + (pixel[step] >> DROPPED)
            code = (code << TABLE_BITS) + (pixel[step * (2 - pixels.red)] >> DROPPED)
            distances[x] = job.table[code]
    return 0


@entry
def measure_ink(pixels: Pixels, job: Inking) -> int:
    """Returns the count of drowned pixels."""
    count = 0
    for y in range(pixels.height):
        for x in range(pixels.width):
            at = y * pixels.width + x
            ground = smaller(job.grounds[at], job.farthest_ground)
            is_drowned = ground < job.least_contrast
            nearer = 0 if is_drowned else larger(ground - job.distances[at], 0)
            job.levels[y * job.stride + x] = nearer * FULL // ground if nearer else 0
            job.drowned[at] = is_drowned
            count += is_drowned
    return count
