"""The published algorithm: Marušić, Popović and Kalafatić, arXiv:2502.01286, section 5.

It approximates the template by flat segments and scores the approximation, so it can miss.
docs/matcher.md lists where this departs from the paper's text.
"""

import bisect
import math
import weakref
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .._base.paper_parameters import PaperParameters
from .._native import library
from .._native.structs import address
from . import rectangles
from .pattern import Pattern
from .query import Query
from .records import Approximation, Stages, Worker
from .workspace import Workspace


class Segment(NamedTuple):
    """A rectangle of a template, and its mean grey level."""

    x: int
    y: int
    width: int
    height: int
    mean: float


_segmented: weakref.WeakKeyDictionary[Pattern, dict[tuple[float, int], list[Segment]]]
_segmented = weakref.WeakKeyDictionary()


def segments(pattern: Pattern, share: float, max_segments: int) -> list[Segment]:
    """The paper's precomputed approximation, for σ_max = `share` · σ_t."""
    known = _segmented.setdefault(pattern, {})
    result = known.get((share, max_segments))
    if result is None:
        if len(known) >= 4:
            known.clear()
        result = known[share, max_segments] = _merged(_split(pattern, share, max_segments))
    return result


class _Splitter:
    """`split_segment`, a whole level of the recursion at a time."""

    def __init__(self, pattern: Pattern) -> None:
        grey = np.pad(pattern.grey.astype(np.int64), ((1, 0), (1, 0)))
        self._tables = [values.cumsum(0).cumsum(1) for values in (grey, grey * grey)]
        height, width = pattern.grey.shape
        whole = pattern.grey_mask is None
        self._roots = np.array([[0, 0, width, height]]) if whole else pattern.parts

    def _moments(self, boxes: NDArray[np.int64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        x, y, width, height = boxes.T
        sums, squares = (
            table[y + height, x + width] - table[y + height, x] - table[y, x + width] + table[y, x]
            for table in self._tables
        )
        mean = sums / (width * height)
        return mean, np.sqrt(np.maximum(squares - sums * mean, 0) / (width * height))

    def split(self, limit: float, most: float = math.inf) -> list[Segment] | None:
        """Halve rectangles until each deviates by less than `limit`; `None` past `most` of them."""
        boxes, finished, count = self._roots, [], 0
        while len(boxes):
            if count + len(boxes) > most:
                return None
            mean, deviation = self._moments(boxes)
            done = (deviation < limit) | (deviation == 0)
            finished.append((boxes[done], mean[done]))
            count += int(done.sum())
            near, far = boxes[~done], boxes[~done]
            rows, axis = np.arange(len(near)), (near[:, 2] <= near[:, 3]).astype(int)
            near[rows, 2 + axis] = (far[rows, 2 + axis] + 1) // 2
            far[rows, axis] += near[rows, 2 + axis]
            far[rows, 2 + axis] -= near[rows, 2 + axis]
            boxes = np.concatenate((near, far))
        return [
            Segment(x, y, width, height, mean)
            for boxes, means in finished
            for (x, y, width, height), mean in zip(boxes.tolist(), means.tolist(), strict=True)
        ]


def _split(pattern: Pattern, share: float, max_segments: int) -> list[Segment]:
    """Raise σ_max a grey level at a time to meet K_max, but never so far that nothing is left."""
    splitter = _Splitter(pattern)
    limit = share * math.sqrt(pattern.variance / pattern.count)
    most = max(max_segments, 1 if pattern.grey_mask is None else len(pattern.parts))
    while (result := splitter.split(limit, most)) is None:
        # The count falls as the limit rises, so a bisection finds the first step that is enough.
        steps = [limit + step for step in range(1, 256)]
        limit = steps[bisect.bisect(steps, False, key=lambda s: bool(splitter.split(s, most)))]
    while not pattern.is_flat and len({segment.mean for segment in result}) == 1:
        limit = max(limit - 1, limit / 2)
        result = splitter.split(limit) or result
    return result


def _merged(parts: list[Segment]) -> list[Segment]:
    """`merge_redundant_segments`: join equal neighbours, down and then across, repeatedly."""
    while True:
        before = len(parts)
        for _ in range(2):
            parts = [Segment(y, x, h, w, mean) for x, y, w, h, mean in _merged_down(parts)]
        if len(parts) == before:
            return sorted(parts, key=lambda segment: (segment.y, segment.x))


def _merged_down(parts: list[Segment]) -> list[Segment]:
    merged: list[Segment] = []
    for part in sorted(parts):
        last = merged[-1] if merged else None
        if last and part == Segment(
            last.x, last.y + last.height, last.width, part.height, last.mean
        ):
            merged[-1] = last._replace(height=last.height + part.height)
        else:
            merged.append(part)
    return merged


class PaperSearch:
    """One query's coarse and fine approximations, for tables of one stride."""

    def __init__(self, query: Query, stride: int) -> None:
        self._arrays: list[object] = []
        self._parameters = query.paper or PaperParameters()
        shares = self._parameters.coarse, self._parameters.fine
        self._stages = Stages(*(self._approximation(query, share, stride) for share in shares))

    def _approximation(self, query: Query, share: float, stride: int) -> Approximation:
        pattern = query.pattern
        table = np.array(
            [
                (*piece, segment.mean)
                for segment in segments(pattern, share, self._parameters.max_segments)
                for piece in rectangles.cut_to_size([Region._make(segment[:4])])
            ]
        )
        parts = rectangles.as_parts(table[:, :4].astype(np.int64), stride)
        deviations = table[:, 4] - pattern.mean
        length = math.sqrt(deviations**2 @ parts["count"])
        weights = deviations / length
        self._arrays += parts, weights
        # The approximation is a projection, so this is its own correlation with the template.
        own_score = length / math.sqrt(pattern.variance)
        threshold = query.confidence * own_score - 1e-9
        return Approximation(address(parts), address(weights), len(parts), threshold)

    def search_tile(self, _memory: Workspace, worker: Worker) -> None:
        """Find the positions of the worker's tile that pass both stages."""
        library.call("build_tables", worker.tile)
        library.call("match_segments", worker, self._stages)
