"""A template as the coarse pass sees it: the means and deviations of a few rectangles of cells.

The frame is summed in cells, and positions go in blocks of `BLOCK_WIDTH` by 2 or 4. All windows of
a block cover the same *inner* cells, but each *phase* covers them with another part of the
template. docs/matcher.md derives the bound.
"""

import math
import weakref
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .._native.structs import LANES, address
from . import interior, rectangles
from .pattern import Pattern
from .records import BLOCK_WIDTH, MOST_LEAVES, Limits, Sieve, Stage
from .segmentation import leaves

_STAGES = 8, MOST_LEAVES  # rectangles
_TALL = 22  # pixels, from which blocks are four rows high
_LEAST_THRESHOLD = 0.3  # on the inner cells; a lower one drops too little
_MOST_PARTS = MOST_LEAVES // 2


class _Stage(NamedTuple):
    boxes: NDArray[np.int64]
    """Left, top, width and height, in pixels from the corner of the inner cells."""
    weights: NDArray[np.float64]
    """By rectangle, its mean and then its deviation, and by phase: of the unit-length template."""


class Coarse:
    """What is known of one pattern, whatever the search."""

    def __init__(self, pattern: Pattern) -> None:
        grey, self.height = pattern.grey, block_height(pattern)
        cell = np.array([BLOCK_WIDTH, self.height] * 2)
        across, down = (np.array(grey.shape[::-1]) + 1) // cell[:2] - 1
        self.count = int(across * down * BLOCK_WIDTH * self.height)
        middle = grey[self.height // 2 :, BLOCK_WIDTH // 2 :][
            : down * self.height, : across * BLOCK_WIDTH
        ]
        small = middle.reshape(down, self.height, across, BLOCK_WIDTH).mean((1, 3)).astype(np.uint8)
        parts = list(
            rectangles.cut_to_size([Region(0, 0, across, down)], BLOCK_WIDTH * self.height)
        )
        tables = np.zeros((2, len(grey) + 1, grey.shape[1] + 1), np.int64)
        tables[0, 1:, 1:] = grey
        np.square(tables[0], out=tables[1])
        self._tables, self._variance = (
            tables.cumsum(1, out=tables).cumsum(2, out=tables),
            pattern.variance,
        )
        # A phase's window starts so far into its block, so the inner cells start so much earlier.
        self._y, self._x = (
            cell[1::-1, None] - 1 - np.divmod(np.arange(BLOCK_WIDTH * self.height), BLOCK_WIDTH)
        )
        self.parts = np.array(parts) * cell
        self.means = self._totals(self.parts)[0].sum(0) / self.count
        sizes = sorted({min(max(size, len(parts)), across * down) for size in _STAGES})
        self.stages = [self._stage(boxes * cell) for boxes in leaves(small, parts, sizes)]
        self.shares = (self.stages[0].weights ** 2).sum(0)
        """By phase, how much of the template's variance lies within the inner cells."""
        self.layouts: dict[tuple[int, int], list[Any]] = {}
        """The last one."""
        del self._tables

    def _totals(self, boxes: NDArray[np.int64]) -> NDArray[np.int64]:
        """The sums, and the sums of squares, by rectangle and phase."""
        left, top, width, height = boxes.T[..., None]
        x, y, tables = left + self._x, top + self._y, self._tables
        above = tables[:, y, x + width] - tables[:, y, x]
        totals: NDArray[np.int64] = (
            tables[:, y + height, x + width] - tables[:, y + height, x] - above
        )
        return totals

    def _stage(self, boxes: NDArray[np.int64]) -> _Stage:
        (sums, squares), counts = self._totals(boxes), boxes[:, 2:3] * boxes[:, 3:]
        means = (sums - self.means * counts) / np.sqrt(counts)
        deviations = np.sqrt((squares * counts - sums * sums) / counts)
        weights = np.stack([means, deviations], 1).reshape(2 * len(boxes), -1)
        return _Stage(boxes, weights / math.sqrt(self._variance))


_known: weakref.WeakKeyDictionary[Pattern, Coarse] = weakref.WeakKeyDictionary()


def block_height(pattern: Pattern) -> int:
    return 4 if len(pattern.grey) >= _TALL else 2


def choose(pattern: Pattern, confidence: float) -> Coarse | None:
    """The coarse form of a pattern, where it can drop anything."""
    height, width = pattern.grey.shape
    is_small = width < 3 * BLOCK_WIDTH - 1 or height < 5
    if pattern.grey_mask is not None or is_small or len(pattern.parts) > _MOST_PARTS:
        return None
    if pattern not in _known:
        _known[pattern] = Coarse(pattern)
    coarse = _known[pattern]
    return coarse if confidence**2 - 1 + coarse.shares.min() >= _LEAST_THRESHOLD**2 else None


def _arrays(coarse: Coarse, stride: int, cell_height: int) -> list[Any]:
    def as_parts(boxes: NDArray[np.int64]) -> NDArray[np.void]:
        # Tables of low cells start a cell higher than a tall block's inner cells.
        cells = np.add(boxes, (0, coarse.height - cell_height, 0, 0)) // (
            [BLOCK_WIDTH, cell_height] * 2
        )
        parts = rectangles.as_parts(cells, stride)
        parts["count"] *= BLOCK_WIDTH * cell_height
        parts["inverse_count"], parts["weight"] = 1 / parts["count"], parts["count"] ** -0.5
        return parts

    stages, owned = (Stage * len(coarse.stages))(), []
    for stage, (boxes, weights) in zip(stages, coarse.stages, strict=True):
        by_phase, middle = np.zeros((len(weights), LANES), np.float32), weights.mean(1)
        by_phase[:, : weights.shape[1]] = weights
        owned += (memory := [as_parts(boxes), by_phase, middle.astype(np.float32)])
        stage.leaves, stage.weights, stage.middle = map(address, memory)
        stage.leaf_count = len(boxes)
        stage.spread = np.linalg.norm(weights - middle[:, None], axis=0).max()
    # A lane that is no phase has no weights and a threshold above 0, so it never passes.
    shares, parts = np.ones(LANES, np.float32), as_parts(coarse.parts)
    shares[: len(coarse.shares)] = coarse.shares
    return [stages, shares, parts, owned]


def lay_out(
    coarse: Coarse,
    pattern: Pattern,
    whole: Limits,
    confidence: float,
    stride: int,
    cell_height: int,
) -> tuple[Sieve, list[Any]]:
    """For tables of this stride and cell height. Returns also the memory that it points into."""

    if (layout := coarse.layouts.get((stride, cell_height))) is None:
        layout = _arrays(coarse, stride, cell_height)
        coarse.layouts = {(stride, cell_height): layout}
    stages, shares, parts, _ = layout
    means = coarse.means.min(), coarse.means.max()
    limits = interior.part_limits(
        pattern, coarse.count, means, coarse.shares.min(), whole, confidence
    )
    sieve = Sieve(
        coarse.height,
        address(parts),
        len(parts),
        1 / coarse.count,
        address(stages),
        len(stages),
        address(shares),
        limits,
    )
    return sieve, layout
