"""Telling a look-alike from the template, in small patches that overlap by half.

One average over the whole window hides a changed digit or a recoloured dot. So every patch must
agree in hue (`hue.py`) and in detail (`detail.py`). Both measures are shares of what is allowed.
"""

from ..._imaging.records import Pixels
from ..._matching.records import PERFECT, Hit
from ..._native.language import entry, inline, kernel, larger, smaller
from ..records import BLOCK, PATCH, Inspector, Target
from .detail import detail_difference, read_surroundings
from .hue import has_same_hues, hue_difference


@inline
def patches_within(start: int, size: int, length: int, step: int) -> tuple[int, int]:
    """The numbers of the patches that start in a stretch. The last of all just reaches `length`."""
    end = smaller(start + size, larger(length - step, 1))
    return (start + step - 1) // step, (end + step - 1) // step


@kernel
def detail_passes(
    inspector: Inspector, pixels: Pixels, target: Target, hit: Hit, left: int, top: int, size: int
) -> bool:
    """Whether the patches that start in a square of the window all pass. Notes the worst."""
    step = PATCH // 2
    first_column, end_column = patches_within(left, size, target.detail_width, step)
    first_row, end_row = patches_within(top, size, target.detail_height, step)
    if first_column >= end_column or first_row >= end_row:
        return True
    read_surroundings(inspector, pixels, target, hit, left, top, size)
    for y in range(first_row * step, end_row * step, PATCH // 2):
        for x in range(first_column * step, end_column * step, PATCH // 2):
            detail = detail_difference(inspector, target, hit, x, y)
            if detail > inspector.detail:
                inspector.detail, inspector.detail_x, inspector.detail_y = detail, x, y
            if detail > inspector.stop_above:
                inspector.failed_x, inspector.failed_y = x, y
                return False
    return True


@kernel
def hue_passes(
    inspector: Inspector, pixels: Pixels, target: Target, hit: Hit, left: int, top: int, size: int
) -> bool:
    """The same for hue."""
    step = target.hue_patch >> 1
    first_column, end_column = patches_within(left, size, target.width, step)
    first_row, end_row = patches_within(top, size, target.height, step)
    if has_same_hues(pixels, target, hit, left, top, size + target.hue_patch):
        return True
    for row in range(first_row, end_row):
        for column in range(first_column, end_column):
            hue = hue_difference(pixels, target, hit, column * step, row * step)
            inspector.hue = larger(inspector.hue, hue)
            if hue > inspector.stop_above:
                inspector.failed_x, inspector.failed_y = column * step, row * step
                return False
    return True


@entry
def inspect(inspector: Inspector, pixels: Pixels, target: Target, hit: Hit) -> int:
    """Whether a hit passes. Neighbours tend to fail in the same patch, so that one goes first."""
    inspector.detail = inspector.hue = 0
    has_detail = target.detail_width > 0 and hit.score < PERFECT
    has_hue = target.hue_patch > 0 and pixels.channels > 1
    left, top, size = inspector.failed_x, inspector.failed_y, 1
    across, down = (target.width - 1) // BLOCK + 1, (target.height - 1) // BLOCK + 1
    for block in range(across * down + 1):
        if has_detail and not detail_passes(inspector, pixels, target, hit, left, top, size):
            return False
        if has_hue and not hue_passes(inspector, pixels, target, hit, left, top, size):
            return False
        left, top, size = block % across * BLOCK, block // across * BLOCK, BLOCK
    return True
