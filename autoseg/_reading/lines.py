"""Proposing lines of text without a model: edges make glyphs, and like glyphs in a row a line."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.picture import Picture

Mask: TypeAlias = NDArray[np.bool_]
Boxes: TypeAlias = NDArray[Any]
"""Rows of left, top, right and bottom."""


class Blobs(Protocol):
    """The connected parts of a mask."""

    @property
    def boxes(self) -> NDArray[np.int32]:
        """For each: left, top, right, bottom and the count of its pixels."""

    @property
    def runs(self) -> NDArray[np.int32]:
        """For each run of set pixels, in reading order: its row, left, right and blob."""


FindBlobs: TypeAlias = Callable[[Mask], Blobs]

_STEP, _NOISY_STEP = 12, 32  # levels, in any channel
_RULE_WIDTH, _RULE_HEIGHT = 24, 56  # from these lengths, a straight edge is part of no letter
_TALLEST = 160
_SPECK = 6  # the height of a dot, a comma or an accent
_REACH, _UNLIKE = 1.7, 2.25  # of a gap, and of the taller of two letters, in heights


class Lines(NamedTuple):
    boxes: Boxes
    edges: Mask
    """But for those of frames and long straight lines."""


def propose(picture: Picture, find_blobs: FindBlobs) -> Lines:
    across, down = _steps(picture)
    edges = across | down
    level = _long_runs(down & ~across, _RULE_WIDTH, 1)
    upright = _long_runs(edges, _RULE_HEIGHT, 0) & _long_runs(across, 4, 0)
    # Each side of a line has its edge, and a letter that touches it interrupts one of them.
    upright |= (np.roll(upright, 1, 1) | np.roll(upright, -1, 1)) & _long_runs(across, 3, 0)
    edges &= ~(level | upright)
    found = find_blobs(edges)
    boxes, runs = found.boxes[:, :4].astype(np.int64), _Runs(found.runs, picture.width)
    is_side = _are_sides(boxes, level)
    is_glyph = (boxes[:, 3] - boxes[:, 1] <= _TALLEST) & ~is_side
    for left, top, right, bottom in boxes[is_side | (boxes[:, 2] - boxes[:, 0] <= 3)].tolist():
        edges[top:bottom, left:right] = False
    if not is_glyph.any():
        return Lines(boxes[:0], edges)
    walls = _Runs(find_blobs(upright).runs, picture.width)
    groups = _grouped(len(boxes), *_neighbours(boxes, is_glyph, runs, walls))
    groups = _with_marks(boxes, groups, is_glyph, runs)
    order = np.flatnonzero(is_glyph)[np.argsort(groups[is_glyph], kind="stable")]
    starts = np.flatnonzero(np.diff(groups[order], prepend=-1))
    corners = np.minimum.reduceat(boxes[order, :2], starts)
    lines = np.hstack([corners, np.maximum.reduceat(boxes[order, 2:], starts)])
    width, height = (lines[:, 2:] - lines[:, :2]).T
    return Lines(lines[(np.maximum(width, height) > 3) & (height <= _TALLEST)], edges)


def _steps(picture: Picture) -> tuple[Mask, Mask]:
    """The pixels that differ from the one to their left, and from the one above."""
    pixels = picture.array.reshape(picture.height, picture.width, -1)
    # Compression leaves ripples around every edge. A drawn screen has few steps that small.
    steps = abs(np.diff(pixels[::5, :, pixels.shape[2] // 2].astype(np.int16)))
    is_noisy = np.count_nonzero((steps > 3) & (steps <= _STEP)) > 0.9 * np.count_nonzero(
        steps > _NOISY_STEP
    )
    least = _NOISY_STEP if is_noisy else _STEP
    marks = np.zeros((2, picture.height, picture.width), np.bool_)
    for mark, one, other in (
        (marks[0, :, 1:], pixels[:, 1:], pixels[:, :-1]),
        (marks[1, 1:], pixels[1:], pixels[:-1]),
    ):
        differs = np.maximum(one, other) - np.minimum(one, other) > least
        for channel in range(min(picture.channels, 3)):
            mark |= differs[..., channel]
    return marks[0], marks[1]


def _long_runs(mask: Mask, length: int, axis: int) -> Mask:
    """The runs of at least this length, found by doubling."""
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


def _are_sides(boxes: Boxes, level: Mask) -> Mask:
    """What is left of a frame without its top and bottom: it is narrow, and touches both."""
    left, top, right, bottom = boxes.T
    padded = np.pad(level, 2)

    def touches(rows: list[Any]) -> Any:
        columns = left - 1, left - 2, right, right + 1
        return np.any([padded[y + 2, x + 2] for y in rows for x in columns], 0)

    height = bottom - top
    ends = touches([top - 1, top, top + 1]) & touches([bottom - 2, bottom - 1, bottom])
    sides: Mask = ends & (right - left <= 0.7 * height) & (height >= 9)
    return sides


class _Runs:
    """Finds what a ray along a row meets first."""

    def __init__(self, runs: NDArray[np.int32], width: int) -> None:
        self._stride = 4 * width + 4 * _TALLEST  # no ray that counts reaches another row
        rows, lefts, rights, blobs = runs.astype(np.int64).T
        far = np.int64(1) << 50
        self._starts = np.concatenate([[-far], rows * self._stride + lefts, [far]])
        self._ends = np.concatenate([[-far], rows * self._stride + rights, [far]])
        self._blobs = np.concatenate([[0], blobs, [0]])

    def cast(self, rows: Any, columns: Any, leftward: bool) -> tuple[Any, Any]:
        """The blob that is met, and the pixels before it: none or fewer from within it."""
        origins = rows * self._stride + columns
        if leftward:
            met = np.searchsorted(self._starts, origins) - 1
            return self._blobs[met], origins - self._ends[met]
        met = np.searchsorted(self._ends, origins, "right")
        return self._blobs[met], self._starts[met] - origins


def _neighbours(boxes: Boxes, is_glyph: Mask, runs: _Runs, walls: _Runs) -> tuple[Any, Any]:
    """The pairs of glyphs that stand side by side, with nothing between them."""
    left, top, right, bottom = boxes.T
    height, own = bottom - top, np.flatnonzero(is_glyph)
    found = []
    for share in 0.2, 0.5, 0.8:
        rows = top[own] + (height[own] * share).astype(np.int64)
        for leftward, start in (False, right[own]), (True, left[own]):
            met, distance = runs.cast(rows, start, leftward)
            is_free = (walls.cast(rows, start, leftward)[1] > distance) & (distance < 2 * _TALLEST)
            found.append(np.stack([own, met])[:, is_free & is_glyph[met]])
    one, other = np.hstack(found)
    tall, short = np.maximum(height[one], height[other]), np.minimum(height[one], height[other])
    gap = np.maximum(left[one] - right[other], left[other] - right[one])
    shared = np.minimum(bottom[one], bottom[other]) - np.maximum(top[one], top[other])
    narrow = np.minimum((right - left)[one], (right - left)[other])
    is_beside = (gap <= _REACH * np.maximum(tall, 5)) & (shared >= 0.5 * short) & (-gap < narrow)
    are_alike = is_beside & (tall <= _UNLIKE * short)
    # Punctuation has no like neighbour. A line beside a large icon has.
    is_letter = (height > _SPECK) & (right - left > 2 * height)  # a word whose letters touch
    are_letters = are_alike & (short > _SPECK)
    is_letter[one[are_letters]] = is_letter[other[are_letters]] = True
    smaller = np.where(height[one] < height[other], one, other)
    is_mark = is_beside & ~is_letter[smaller] & (gap <= 1.4 * tall) & (narrow <= 1.5 * tall)
    return one[are_alike | is_mark], other[are_alike | is_mark]


def _grouped(count: int, one: Any, other: Any) -> Any:
    """For each item, the least that a chain of pairs leads to."""
    groups = np.arange(count)
    while (apart := groups[one] != groups[other]).any():
        one, other = one[apart], other[apart]
        low, high = np.sort([groups[one], groups[other]], 0)
        groups[high] = low
        while ((jumped := groups[groups]) != groups).any():
            groups = jumped
    return groups


def _with_marks(boxes: Boxes, groups: Any, is_glyph: Mask, runs: _Runs) -> Any:
    """Join each row of dots or accents to the nearest line just below or above it."""
    left, top, right, bottom = boxes.T
    height, tallest = bottom - top, np.zeros(len(boxes), np.int64)
    np.maximum.at(tallest, groups, height)
    leaders = np.arange(len(boxes))
    own = np.flatnonzero(is_glyph & (tallest[groups] <= 2 * _SPECK))
    for distance in range(6, -1, -1):  # the nearest comes last, and stays
        for rows in top[own] - 1 - distance, bottom[own] + distance:
            met, before = runs.cast(rows, left[own] - 5, False)
            size = height[met]
            is_outside = (top[own] < top[met]) | (bottom[own] > bottom[met])
            fits = (tallest[groups[own]] <= 0.6 * size) & (distance <= 0.3 * size) & is_outside
            fits &= (right - left)[own] <= 1.2 * size
            is_upper_bar = (top[own] < top[met]) & (
                abs(boxes[own] - boxes[met])[:, ::2].max(1) <= 1
            )
            fits |= is_upper_bar & (size <= 5) & (distance < 0.5 * (right - left)[own])  # of "="
            fits &= (before <= (right - left)[own] + 9) & is_glyph[met]
            leaders[groups[own[fits]]] = groups[met[fits]]
    return leaders[leaders[groups]]
