"""Plain figures that no letter is. Each mask is cut to its ink."""

import numpy as np

from .masks import Mask, long_runs

_SMALLEST = 4  # pixels
_STRAIGHT = 0.95  # the correlation of a triangle's widths with their places
_CLOSED = 0.8  # the share of its outline that a box or a ring has
_UNEVEN = 0.05  # how far its sides may differ, for its size
_ROUND = 0.15  # how far its width and its height may differ


def is_triangle(marked: Mask) -> bool:
    """A filled one, as on a drop-down."""
    if min(marked.shape) < _SMALLEST - 1 or max(marked.shape) <= _SMALLEST:
        return False
    for turned in marked, marked.T:
        widths = turned.sum(1)
        is_filled = (widths == turned.shape[1] - turned.argmax(1) - turned[:, ::-1].argmax(1)).all()
        slope = np.corrcoef(widths, np.arange(len(widths)))[0, 1] if np.ptp(widths) else 0
        if is_filled and abs(slope) >= _STRAIGHT:
            return True
    return False


def is_box_or_ring(marked: Mask) -> bool:
    """Whether its outline is the same from all four sides."""
    height, width = marked.shape
    if abs(height - width) > _ROUND * height:
        return False
    side = min(height, width)
    depths = [np.rot90(marked, turns).argmax(0)[:side] for turns in range(4)]
    return bool((np.ptp(depths, 0) <= 1 + _UNEVEN * side).mean() >= _CLOSED)


def is_bar(marked: Mask) -> bool:
    """A wide box, filled or not, such as a sample of a colour."""
    height, width = marked.shape
    level = max(marked[:2].any(0).mean(), marked[-2:].any(0).mean())
    upright = min(marked[:, :2].any(1).mean(), marked[:, -2:].any(1).mean())
    return bool(width > height >= _SMALLEST - 1 and min(level, upright) >= _CLOSED)


def has_block(marked: Mask, side: int) -> bool:
    """Whether a filled square fits into it."""
    side = max(side, _SMALLEST)
    return bool(long_runs(long_runs(marked, side, 0), side, 1).any())
