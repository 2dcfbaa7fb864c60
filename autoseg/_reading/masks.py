"""Runs of set pixels."""

import re
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Mask: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = NDArray[Any]


def spans(marked: Any, gap: int = 0) -> list[tuple[int, int]]:
    """The start and the end of each run in one row. Runs no more than `gap` apart are one."""
    pattern = b"\x01+(?:\x00{1,%d}\x01+)*" % gap if gap else b"\x01+"
    return [run.span() for run in re.finditer(pattern, marked.tobytes())]


def long_runs(mask: Mask, length: int, axis: int) -> Mask:
    """The runs of at least this length along an axis, found by doubling."""
    kept = mask.copy()
    along = kept.T if axis else kept
    steps: list[int] = []
    while (covered := 1 + sum(steps)) < length:
        steps.append(min(covered, length - covered))
    for step in steps:
        along[:-step] &= along[step:].copy(order="K")
        along[-step:] = False
    for step in steps:
        along[step:] |= along[:-step].copy(order="K")
    return kept


def bridged(mask: Mask, gap: int, axis: int) -> Mask:
    """With the gaps of up to this length filled."""
    size = mask.shape[axis]
    padding = [(0, 0), (0, 0)]
    padding[axis] = gap + 1, gap + 1
    filled: Mask = ~long_runs(~np.pad(mask, padding), gap + 1, axis)
    return filled[:, gap + 1 : gap + 1 + size] if axis else filled[gap + 1 : gap + 1 + size]


def painted(runs: Numbers, values: Numbers, shape: tuple[int, ...]) -> Numbers:
    """An image with a value for each run, and 0 elsewhere. The runs are in reading order."""
    starts = runs[:, 0].astype(np.int64) * shape[1]
    ends = np.stack([starts + runs[:, 1], starts + runs[:, 2]], 1).ravel()
    filled = np.zeros(len(ends) + 1, values.dtype)
    filled[1::2] = values
    lengths = np.diff(ends, prepend=0, append=shape[0] * shape[1])
    return np.repeat(filled, lengths).reshape(shape)


def lengthened(mask: Mask, axis: int, both_ways: bool = True) -> Mask:
    """With the pixel before each run along an axis, and the one after it."""
    longer = mask.copy()
    along, own = (longer.T, mask.T) if axis else (longer, mask)
    along[:-1] |= own[1:]
    if both_ways:
        along[1:] |= own[:-1]
    return longer


def runs_of(mask: Mask) -> Numbers:
    """For each run of set pixels, in reading order: its row, left and right."""
    padded = np.zeros((len(mask), mask.shape[1] + 2), np.bool_)
    padded[:, 1:-1] = mask
    rows, ends = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), mask.shape[1] + 1)
    return np.stack([rows[::2], ends[::2], ends[1::2]], 1)
