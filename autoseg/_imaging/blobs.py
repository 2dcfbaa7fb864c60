"""Connected components, of small masks and of whole frames."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._native import library
from .._native.structs import LANES, address
from .pixels import Mask
from .records import Blob, Labelling, Run

_RUN, _BLOB = np.dtype(Run), np.dtype(Blob)


class Blobs(NamedTuple):
    """The connected parts of a mask, in reading order."""

    boxes: NDArray[np.int32]
    """For each: left, top, right, bottom and the count of its pixels."""
    runs: NDArray[np.int32]
    """For each run of set pixels: its row, left, right and the index of its blob."""
    shape: tuple[int, ...]

    def labels(self) -> NDArray[np.int32]:
        """For each pixel, the index of its blob, or -1."""
        steps = np.zeros((self.shape[0], self.shape[1] + 1), np.int32)
        rows, lefts, rights, indices = self.runs.T
        steps[rows, lefts], steps[rows, rights] = indices + 1, -indices - 1
        labels: NDArray[np.int32] = steps.cumsum(1, np.int32)[:, :-1] - 1
        return labels

    def mask(self, chosen: Mask) -> Mask:
        """The pixels of some of them."""
        return np.append(chosen, False)[self.labels()]


def blank_mask(height: int, width: int) -> Mask:
    """A mask with the padding that spares `blobs_in_place` a copy."""
    return np.zeros((height + 1, width + LANES), np.bool_)[:height, :width]


def find_blobs(mask: Mask) -> Blobs:
    padded = blank_mask(*mask.shape)
    padded[:] = mask
    return blobs_in_place(padded)


def blobs_in_place(mask: Mask) -> Blobs:
    """For a mask from `blank_mask`."""
    labelling, count = Labelling(address(mask), mask.strides[0], len(mask)), 8 * len(mask)
    while count > labelling.run_count:
        runs = np.empty(count, _RUN)
        labelling.runs, labelling.run_count = address(runs), count
        count = library.call("find_runs", labelling)
    found = np.empty(count, _BLOB)
    labelling.run_count, labelling.blobs = count, address(found)
    boxes = found[: library.call("join_runs", labelling)].view(np.int32).reshape(-1, 5)
    return Blobs(boxes, runs[:count].view(np.int32).reshape(-1, 4), mask.shape)


def reached_from(seeds: Mask, mask: Mask) -> Mask:
    """The parts of a mask that hold a seed."""
    parts = find_blobs(mask)
    labels, is_reached = parts.labels(), np.zeros(len(parts.boxes) + 1, np.bool_)
    is_reached[labels[seeds & mask]] = True
    return is_reached[labels]
