"""Lines of text on photographs and game scenes, where edges are everywhere: by the detector."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._base import threads
from .._base.geometry import Region, bounding, shifted
from .._imaging.blobs import find_blobs
from . import models, networks
from .masks import Mask, long_runs
from .networks import Memory, Pixels

_CELL, _FEWEST_CELLS = 32, 4  # a smaller patch is an icon
_CLUTTERED, _GRAINY = 0.12, 0.2  # the shares of a cell that make it busy
_SAMPLED_ROWS = 8  # one in so many shows the grain
_GRAIN_RUN = 5  # grain is steps within so long a run of ground, so no smoothed edge
_TILE, _OVERLAP = 512, 48  # tiles bound the memory, and spare those that have not changed
_SMALL, _ENLARGED = 96, 3  # the detector sees small text in a low area better when it is enlarged
# The detector's own settings: what may be text, what is, and how far a line reaches past its core
_THRESHOLD, _SURE, _GROWTH = 0.2, 0.5, 1.4
_LEAST_PATCH = 7  # pixels each way: a smaller one is a corner of a frame
_THINNEST = 3  # pixels, of a core
_LEVEL, _SPACE = 0.3, 0.4  # in heights: how far two parts of a line may be offset, and apart

_masks = Memory(32)


def busy_cells(pixels: Pixels, is_ground: Mask, clutter: Mask) -> Mask:
    """The cells in and beside patches that have a grain, or much that lies on no ground."""
    steps = abs(np.diff(pixels[::_SAMPLED_ROWS, :, 1].astype(np.int16), append=0))
    grain = long_runs(is_ground[::_SAMPLED_ROWS], _GRAIN_RUN, 1) & (steps > 0)
    cells = _shares(clutter, _CELL) > _CLUTTERED
    cells |= _shares(grain, _CELL // _SAMPLED_ROWS) > _GRAINY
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


def detect(pixels: Pixels, cells: Mask) -> list[Region]:
    """The lines in the busy cells. The detector marks a shrunk core of each."""
    bounds = Region(0, 0, pixels.shape[1], len(pixels))
    marks = np.zeros(pixels.shape[:2], np.uint8)

    def mark(own: Region) -> None:
        seen = own.grow(_OVERLAP) & bounds or bounds
        mask = _masks.recall(_text_mask, pixels[seen.top : seen.bottom, seen.left : seen.right])
        part = mask[own.top - seen.top :, own.left - seen.left :][: own.height, : own.width]
        marks[own.top : own.bottom, own.left : own.right] = part

    threads.each(mark, [tile & bounds or bounds for tile in _tiles(cells)])
    return [line for line in _lines(marks) if is_busy(cells, line)]


def _lines(marks: NDArray[np.uint8]) -> list[Region]:
    bounds, boxes = Region(0, 0, marks.shape[1], len(marks)), []
    for left, top, right, bottom, area in find_blobs(marks > 0).boxes.tolist():
        core = Region(left, top, right - left, bottom - top)
        if min(core[2:]) >= _THINNEST and (marks[top:bottom, left:right] == 2).sum() >= area / 2:
            margin = round(_GROWTH * area / (2 * (core.width + core.height)))
            boxes.append(core.grow(margin) & bounds or core)
    return _joined(boxes)


def detect_in_patches(pixels: Pixels, clutter: Mask, cells: Mask) -> list[Region]:
    """The lines in patches that are too small to be busy, but could hide a word on no ground."""
    bounds, patches = Region(0, 0, pixels.shape[1], len(pixels)), []
    for left, top, right, bottom, area in find_blobs(clutter).boxes.tolist():
        patch = Region(left, top, right - left, bottom - top)
        is_solid = min(patch[2:]) >= _LEAST_PATCH and 2 * area >= patch.width * patch.height
        if is_solid and not is_busy(cells, patch):
            patches.append(patch)
    lines = []
    for seen in _joined([each.grow(_OVERLAP, _LEAST_PATCH) & bounds or each for each in patches]):
        marks = _masks.recall(_text_mask, pixels[seen.top : seen.bottom, seen.left : seen.right])
        found = (shifted(line, seen.left, seen.top) for line in _lines(marks))
        lines += [line for line in found if any(line & patch for patch in patches)]
    return _joined(lines)


def _joined(boxes: list[Region]) -> list[Region]:
    """The detector may part a line at a space."""
    lines: list[Region] = []
    for box in sorted(boxes):
        for index, line in enumerate(lines):
            height = min(line.height, box.height)
            is_level = abs(line.center.y - box.center.y) < _LEVEL * height
            if (
                is_level
                and box.left - line.right < _SPACE * height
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
    times = _ENLARGED if len(pixels) <= _SMALL else 1
    size = times * pixels.shape[1], times * len(pixels)
    larger = np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling.BICUBIC))
    middles = slice(times // 2, None, times)
    chances = networks.load(models.DETECTOR).chances(larger)[middles, middles]
    mask: NDArray[np.uint8] = (chances > _THRESHOLD).astype(np.uint8) + (chances > _SURE)
    return mask
