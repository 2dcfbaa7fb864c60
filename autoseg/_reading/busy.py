"""Lines of text on photographs and game scenes, where edges are everywhere: by the detector."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._base import threads
from .._base.geometry import Region, bounding
from . import models, networks
from .labels import Label
from .lines import FindBlobs, Mask
from .networks import Memory, Pixels

_CELL = 32
_BUSY_SHARE, _GRAINY_SHARE, _FEWEST_CELLS = 0.02, 0.2, 4
_TILE, _OVERLAP = 512, 48  # tiles bound the memory, and spare those that have not changed
_THRESHOLD, _SURE, _GROWTH = 0.2, 0.5, 1.4

_masks = Memory(32)


def busy_cells(pixels: Pixels, stray_edges: Mask, find_blobs: FindBlobs) -> Mask:
    """The cells in and beside patches that have a grain, or edges that belong to no plain label."""
    steps = abs(np.diff(pixels[::8, :, 1].astype(np.int16), append=0))
    is_soft = steps <= 5
    is_soft = (
        is_soft & np.roll(is_soft, 1, 1) & np.roll(is_soft, -1, 1)
    )  # no part of a smoothed edge
    grain = _shares(
        is_soft & np.roll(is_soft, 2, 1) & np.roll(is_soft, -2, 1) & (steps > 0), _CELL // 8
    )
    cells = (_shares(stray_edges, _CELL) > _BUSY_SHARE) | (grain > _GRAINY_SHARE)
    found, busy = find_blobs(cells), np.zeros_like(cells)
    for row, left, right, blob in found.runs.tolist():
        if found.boxes[blob, 4] >= min(_FEWEST_CELLS, cells.size // 2):
            busy[max(row - 1, 0) : row + 2, max(left - 1, 0) : right + 1] = True
    return busy


def _shares(marked: Mask, rows: int) -> NDArray[np.float64]:
    """For each cell, which is so many of these rows."""
    height, width = marked.shape
    padded = np.pad(marked, ((0, -height % rows), (0, -width % _CELL))).view(np.uint8)
    strips = padded.reshape(-1, rows, padded.shape[1]).sum(1, np.uint8)
    shares: NDArray[np.float64] = strips.reshape(len(strips), -1, _CELL).sum(2) / (rows * _CELL)
    return shares


def is_busy(cells: Mask, box: Region) -> bool:
    rows = slice(max(box.top, 0) // _CELL, (box.bottom - 1) // _CELL + 1)
    return bool(cells[rows, max(box.left, 0) // _CELL : (box.right - 1) // _CELL + 1].any())


def detect(pixels: Pixels, cells: Mask, find_blobs: FindBlobs) -> Iterator[Label]:
    """The lines in the busy cells. The detector marks a shrunk core of each."""
    bounds = Region(0, 0, pixels.shape[1], len(pixels))
    marks = np.zeros(pixels.shape[:2], np.uint8)

    def mark(own: Region) -> None:
        seen = own.grow(_OVERLAP) & bounds or bounds
        mask = _masks.recall(_text_mask, pixels[seen.top : seen.bottom, seen.left : seen.right])
        part = mask[own.top - seen.top :, own.left - seen.left :][: own.height, : own.width]
        marks[own.top : own.bottom, own.left : own.right] = part

    threads.each(mark, [tile & bounds or bounds for tile in _tiles(cells)])
    boxes: list[Region] = []
    for left, top, right, bottom, area in find_blobs(marks > 0).boxes.tolist():
        core = Region(left, top, right - left, bottom - top)
        if min(core[2:]) >= 3 and (marks[top:bottom, left:right] == 2).sum() >= area / 2:
            margin = round(_GROWTH * area / (2 * (core.width + core.height)))
            boxes.append(core.grow(margin) & bounds or core)
    for box in _joined(boxes):
        yield Label(box, (box,), max(round(0.65 * box.height), 5), box.bottom, is_plain=False)


def _joined(boxes: list[Region]) -> list[Region]:
    """The detector may part a line at a space."""
    lines: list[Region] = []
    for box in sorted(boxes):
        for index, line in enumerate(lines):
            height = min(line.height, box.height)
            is_level = abs(line.center.y - box.center.y) < 0.3 * height
            if (
                is_level
                and box.left - line.right < 0.4 * height
                and abs(line.height - box.height) < height
            ):
                lines[index] = bounding([line, box])
                break
        else:
            lines.append(box)
    return lines


def _tiles(cells: Mask) -> Iterator[Region]:
    """Each that is busy, cut down to the part that is."""
    step = _TILE // _CELL
    for y in range(0, len(cells), step):
        for x in range(0, cells.shape[1], step):
            if len(busy := np.argwhere(cells[y : y + step, x : x + step])):
                (top, left), (height, width) = busy.min(0).tolist(), (np.ptp(busy, 0) + 1).tolist()
                yield Region(*(_CELL * n for n in (x + left, y + top, width, height)))


def _text_mask(pixels: Pixels) -> NDArray[np.uint8]:
    """2 where it is sure of text, 1 where there may be some, else 0."""
    chances = networks.load(models.DETECTOR).chances(pixels)
    mask: NDArray[np.uint8] = (chances > _THRESHOLD).astype(np.uint8) + (chances > _SURE)
    return mask
