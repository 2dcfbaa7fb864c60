"""Finding the glyphs in a picture of a known text.

Nothing is known of its colours, so several ways to tell strokes from ground are tried. The one
whose pieces look most like the text's characters wins.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._imaging.blobs import find_blobs
from .._imaging.filters import opening
from .._imaging.pixels import Levels, Mask, bounds_of, farthest, grey_of, median

_THRESHOLDS = 0.5, 0.62, 0.38, 0.75, 0.28  # of the strongest stroke, the likeliest first
_LEAST_CONTRAST = 30  # levels
_STROKE = 0.6  # of the picture's height: strokes are narrower
_BEYOND_LINE = 0.4  # of the line's height: how far an accent or a tail may lie outside it
_LOW, _NARROW = ".,-_'\"`~=", "1Iil!|.,:;'`()[]jJfrt/\\-"
_SPLIT_COST, _JOIN_COST, _DROP_COST, _ORDER_COST = 0.15, 0.3, 0.1, 0.02
_GROUND_COST, _SOFT_EDGES = (
    1.2,
    0.3,
)  # for the share of strokes with the ground's colour, above this
_BORDER_COLOURS, _SAME_COLOUR = 100, 20  # how many are compared, and to within how many levels
_LEAST_OF_STRONGEST = 0.4  # without the ground's colours; if less is left, the ink has one of them
MOST_COST = 1.5


class Split(NamedTuple):
    """`cost` grows with each thing that speaks against it."""

    cost: float
    glyphs: list[Mask]
    strength: Levels


def _lighter(colours: Levels) -> Levels:
    side, grey = max(round(_STROKE * len(colours)), 3), grey_of(colours)
    peaks: Levels = grey - opening(grey, side, side)
    return peaks


def _darker(colours: Levels) -> Levels:
    return _lighter(-colours)


def _border(colours: Levels) -> Levels:
    return np.concatenate([colours[0], colours[-1], colours[:, 0], colours[:, -1]])


def _unlike_border(colours: Levels) -> Levels:
    return farthest(colours - np.median(_border(colours), 0))


WAYS: Sequence[Callable[[Levels], Levels]] = _lighter, _darker, _unlike_border
"""Light comes first, since a shadow has the shape of its letter too."""


def split(colours: Levels, characters: str, way: Callable[[Levels], Levels]) -> Split | None:
    is_ground = _like_border(255 - colours if way is _darker else colours)
    plain = way(colours)
    splits = [
        Split(
            cost
            + _ORDER_COST * order
            + _GROUND_COST * max(is_ground[strokes].mean() - _SOFT_EDGES, 0),
            glyphs,
            strength,
        )
        for strength in (plain, plain * ~is_ground)
        if strength.max() >= max(_LEAST_CONTRAST, _LEAST_OF_STRONGEST * plain.max())
        for order, threshold in enumerate(_THRESHOLDS)
        for cost, glyphs in _candidates(strength, threshold, characters)
        if (strokes := np.any(glyphs, axis=0)).any()
    ]
    return min(splits, key=lambda each: each.cost, default=None)


def _like_border(colours: Levels) -> Mask:
    """Between two outlines the ground looks like a stroke, but it has its colour, or a darker."""
    border = _border(colours)
    is_like = np.zeros(colours.shape[:2], np.bool_)
    for ground in border[:: len(border) // _BORDER_COLOURS + 1]:
        shades = (colours @ ground / (ground @ ground + 1)).clip(0, 1)
        is_like |= farthest(colours - shades[..., None] * ground) < _SAME_COLOUR
    return is_like


def _candidates(
    strength: Levels, threshold: float, characters: str
) -> Iterator[tuple[float, list[Mask]]]:
    for dropped, pieces in _pieces(strength >= threshold * strength.max()):
        cost, glyphs = _fitted(pieces, len(characters), strength)
        if glyphs:
            yield dropped + cost + _unlikeness(glyphs, characters), glyphs


def _pieces(strokes: Mask) -> Iterator[tuple[float, list[Mask]]]:
    """The columns of ink in the line: with, and then without, what touches the border."""
    blobs, (height, width) = find_blobs(strokes), strokes.shape
    left, top, right, bottom, area = blobs.boxes.T
    is_inside = (left > 0) & (top > 0) & (right < width) & (bottom < height)
    labels = blobs.labels()
    for kept in [np.ones_like(is_inside), is_inside][: 2 - int(is_inside.all())]:
        if not kept.any():
            continue
        tall = kept & (bottom - top >= 0.7 * (bottom - top)[kept].max())
        first, last = median(top[tall]), median(bottom[tall])
        reach = _BEYOND_LINE * (last - first)
        chosen = np.flatnonzero(kept & (bottom > first - reach) & (top < last + reach / 2))
        columns: list[list[int]] = []
        for index in sorted(chosen.tolist(), key=left.__getitem__):
            end = max(right[columns[-1]]) if columns else 0
            if columns and 2 * (end - left[index]) >= min(
                right[index] - left[index], end - min(left[columns[-1]])
            ):
                columns[-1].append(index)
            else:
                columns.append([index])
        lost = 1 - float(area[chosen].sum() / area.sum())
        yield _DROP_COST * (lost > 0) + lost / 2, [np.isin(labels, each) for each in columns]


def _fitted(pieces: list[Mask], wanted: int, strength: Levels) -> tuple[float, list[Mask]]:
    """Part those that touch, or join the strokes of one glyph, until there are as many."""
    cost, pieces = 0.0, list(pieces)
    if not 0 < len(pieces) <= 2 * wanted:
        return 0, []
    while len(pieces) > wanted:
        boxes = list(map(bounds_of, pieces))
        at = min(range(len(boxes) - 1), key=lambda n: boxes[n + 1].right - boxes[n].left)
        pieces[at : at + 2], cost = [pieces[at] | pieces[at + 1]], cost + _JOIN_COST
    widths, parts = [bounds_of(each).width for each in pieces], [1] * len(pieces)
    while sum(parts) < wanted:
        parts[max(range(len(parts)), key=lambda n: widths[n] / (parts[n] + 0.5))] += 1
        cost += _SPLIT_COST
    if any(width < 2 * count for width, count in zip(widths, parts, strict=True) if count > 1):
        return 0, []
    return cost, [x for each in zip(pieces, parts, strict=True) for x in _parted(*each, strength)]


def _parted(piece: Mask, count: int, strength: Levels) -> Iterator[Mask]:
    """At the weakest column near each place where equal glyphs would meet."""
    box, columns = bounds_of(piece), np.arange(piece.shape[1])
    start, weights = box.left, (strength * piece).sum(0)
    for left in range(count, 1, -1):
        usual = (box.right - start) / left
        near = np.arange(start + max(round(usual / 2), 1), start + round(1.5 * usual))
        near = near[near <= box.right - left + 1]
        cuts = weights[near] + weights[near - 1]
        end = int(near[(cuts / weights.max() + abs(near - start - usual) / usual).argmin()])
        yield piece & (columns >= start) & (columns < end)
        start = end
    yield piece & (columns >= start)


def _unlikeness(glyphs: list[Mask], characters: str) -> float:
    """Figures are equally high and about equally wide, and a character always looks the same."""
    if not all(each.any() for each in glyphs):
        return np.inf
    boxes = list(map(bounds_of, glyphs))
    tallest, cost = max(box.height for box in boxes), 0.0
    sized = list(zip(characters, boxes, strict=True))
    figures = [(x, box) for x, box in sized if x.isdigit() or x.isupper()]
    if figures:
        heights = [box.height for _, box in figures]
        cost += 4 * max(1 - (min(heights) + 1) / max(heights) - 0.1, 0)
        cost += 4 * max(0.6 - max(heights) / tallest, 0) + (max(heights) < 5)
    if widths := [box.width for x, box in sized if x.isdigit() and x != "1"]:
        cost += 4 * max(1 - (min(widths) + 1) / max(widths) - 0.2, 0)
        cost += max(max(widths) / tallest - 1.5, 0) + 4 * max(0.35 - min(widths) / tallest, 0)
    cost += sum(box.height > 0.7 * tallest for x, box in sized if x in _LOW and figures)
    for (one, first), (other, second) in itertools.combinations(sized, 2):
        if one == other:
            off = abs(first.width - second.width) + abs(first.height - second.height)
            cost += 4 * max(off - 1, 0) / (first.width + first.height)
    return cost
