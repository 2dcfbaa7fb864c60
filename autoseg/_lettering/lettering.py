"""The glyphs of one lettering, learned from pictures of known texts."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .._base.picture import Picture
from .._imaging.filters import beside, dilate, erode
from .._imaging.pixels import Levels, Mask, bounds_of, median, padded, quantile
from .ink import Ink
from .records import FULL, Dot, Stamp
from .splitting import MOST_COST, WAYS, Split, split

_SHIFTS = [(0.0, 0.0), (0.25, 0), (0.5, 0), (0.75, 0), (0, 0.5), (0.5, 0.5)]  # pixels
_USUAL_OFF = 0.15 * FULL  # the root of the mean squared difference, at most
_FAINT = 0.25 * FULL  # ink from this level on belongs to a glyph's extent
_SAME_LOOK = 0.1 * FULL  # a second sample that is nowhere further off adds nothing
_NARROW = 0.4  # of the height; such a glyph could be a stroke of another, but for its sides
_TALL = 0.6  # of the height; smaller glyphs count only in a line of others
_CORE = 0.88  # of the strongest pixel in a row: those that have the ink's own colour
_SHADED = 0.75  # of the strongest pixel: a row with none so strong holds only blends
_SPACE = 0.17  # of the height: by so much a space is wider than a gap
_OUTLINE = 0.8  # the share of a glyph's edge beside which the ground is farther from the ink
_WAY_COST = 0.1  # for each sample, by which each later way must be better
_MARGIN = 4  # pixels around a sample


class Unlearnable(Exception):
    """Its argument is the text whose picture is at fault."""


class Look(NamedTuple):
    """What goes with a stamp. `box` is the glyph's extent, from the stamp's corner."""

    character: str
    box: Region
    baseline: int
    """From the stamp's corner."""
    mass: float
    is_tall: bool
    elsewhere: Mask
    """Around its extent and a pixel more, where its own ink cannot be."""


class _Sample(NamedTuple):
    text: str
    rgb: NDArray[np.uint8]
    split: Split

    @property
    def characters(self) -> str:
        return "".join(self.text.split())

    @property
    def strokes(self) -> Mask:
        return np.any(self.split.glyphs, axis=0)  # type: ignore[no-any-return]


class Lettering:
    """`pictures` are RGB, each with its text."""

    def __init__(self, pictures: Sequence[tuple[str, NDArray[np.uint8]]]) -> None:
        samples = _split_alike(pictures)
        self.characters = frozenset("".join(each.characters for each in samples))
        boxes = [list(map(bounds_of, each.split.glyphs)) for each in samples]
        self.height = round(median(np.array([max(x.height for x in each) for each in boxes])))
        self.stroke = max(_stroke(each.strokes) for each in samples)
        self.ink = Ink(
            np.concatenate([_own_colours(each) for each in samples]), 2 * self.stroke + 3
        )
        self.ink.farthest_ground, self.is_outlined = self._surroundings(samples)
        self.looks: list[Look] = []
        self._learn_stamps(samples, boxes)
        self._learn_spacing(samples, boxes)

    def _surroundings(self, samples: Sequence[_Sample]) -> tuple[int, bool]:
        nearest, is_outlined = [], False
        for sample in samples:
            distances, strokes = self.ink.of(Picture(sample.rgb)).distances, sample.strokes
            rim = dilate(distances, 1)[dilate(strokes, 1) & ~strokes]
            nearest.append(quantile(rim, 0.25) if rim.size else FULL)
            if rim.size and (far := distances[~dilate(strokes, self.stroke + 1)]).size:
                is_outlined |= quantile(rim, 1 - _OUTLINE) > median(far) + _FAINT / 2
        return round(max(nearest)), is_outlined

    def _learn_stamps(self, samples: Sequence[_Sample], boxes: list[list[Region]]) -> None:
        runs: list[NDArray[np.int32]] = []
        known: list[tuple[str, Levels]] = []
        for sample, places in zip(samples, boxes, strict=True):
            levels = padded(self.ink.of(Picture(sample.rgb)).levels, _MARGIN, _MARGIN).astype(
                np.float32
            )
            strokes = padded(sample.strokes, _MARGIN, _MARGIN)
            pairs = list(zip(sample.characters, places, strict=True))
            bottoms = [box.bottom for x, box in pairs if x.isalnum()] or [x.bottom for x in places]
            baseline = sorted(bottoms)[(len(bottoms) - 1) // 2]
            for (character, box), glyph in zip(pairs, sample.split.glyphs, strict=True):
                part = np.s_[box.top : box.bottom + 2 * _MARGIN, box.left : box.right + 2 * _MARGIN]
                own = padded(glyph, _MARGIN, _MARGIN)[part]
                ink = levels[part] * (dilate(own, 1) & (own | ~strokes[part]))
                if ink.max() < FULL / 2:
                    raise Unlearnable(sample.text)
                if any(x == character and _is_same(ink, other) for x, other in known):
                    continue
                known.append((character, ink))
                for extent, elsewhere, dots in self._stamps(ink, own):
                    is_tall = box.height >= _TALL * self.height
                    offset = baseline - box.top + _MARGIN
                    self.looks.append(
                        Look(character, extent, offset, float(ink.sum()), is_tall, elsewhere)
                    )
                    runs.append(dots)
        self.dots = np.concatenate(runs).view(np.dtype(Dot))
        counts = np.array([len(each) for each in runs])
        codes = [ord(look.character) for look in self.looks]
        stamps = np.column_stack([counts.cumsum() - counts, counts, counts * _USUAL_OFF**2, codes])
        self.stamps = stamps.astype(np.int32).view(np.dtype(Stamp))
        self.reach = int(max(self.dots["x"].max(), self.dots["y"].max())) + 1

    def _stamps(self, ink: Levels, own: Mask) -> Iterator[tuple[Region, Mask, NDArray[np.int32]]]:
        """At each fraction of a pixel: the glyph's extent, and rows of x, y and level."""
        for dx, dy in _SHIFTS:
            moved = (1 - dx) * ink + dx * np.roll(ink, 1, 1)
            moved = (1 - dy) * moved + dy * np.roll(moved, 1, 0)
            if moved.max() < FULL / 2:
                continue
            extent = bounds_of(moved >= _FAINT)
            # A thin outline does not cover the pixels at its corners.
            counted = beside(own) & dilate(moved >= _FAINT, 1) | beside(moved >= FULL / 2) & dilate(
                own, 1
            )
            if extent.width > _NARROW * self.height:  # its neighbours may touch it
                counted[:, : extent.left] = counted[:, extent.right :] = False
            ys, xs = np.nonzero(counted)
            levels = moved[ys, xs]
            # Shuffled, a few dots already cover the whole glyph.
            order = np.random.default_rng(0).permutation(len(xs)).tolist()
            order.insert(0, order.pop(order.index(int(levels.argmax()))))
            around = np.s_[extent.top - 1 : extent.bottom + 1, extent.left - 1 : extent.right + 1]
            yield (
                extent,
                ~dilate(moved >= _FAINT, 1)[around],
                np.column_stack([xs, ys, levels.round()])[order].astype(np.int32),
            )

    def _learn_spacing(self, samples: Sequence[_Sample], boxes: list[list[Region]]) -> None:
        widths = {
            x: box.width
            for each, places in zip(samples, boxes, strict=True)
            for x, box in zip(each.characters, places, strict=True)
        }
        cell = median(np.array([width for x, width in widths.items() if x in "023456789"] or [0]))
        # Figures mostly stand in cells of one width, however narrow they are.
        self._bearings = {
            x: (cell - width) / 2 * (x.isdigit() and cell > 0) for x, width in widths.items()
        }
        gaps: list[tuple[str, str, float]] = []
        for sample, places in zip(samples, boxes, strict=True):
            placed = iter(places)
            for word in sample.text.split():
                for (one, first), (other, second) in itertools.pairwise(
                    (x, next(placed)) for x in word
                ):
                    gaps.append((one, other, self._excess(one, other, second.left - first.right)))
        usual = median(np.array([gap for *_, gap in gaps])) if gaps else self.height / 6
        self.pitch = max(cell + usual, self.height / 2) if cell else self.height
        """From one figure to the next."""
        self._widest_gap = usual + max(_SPACE * self.height, 1.25)
        for one, other, gap in gaps:
            narrower = min(one, other, key=widths.__getitem__)
            if gap > usual + 1 and not narrower.isdigit():
                self._bearings[narrower] = max(self._bearings[narrower], gap - usual)

    def _excess(self, one: str, other: str, gap: int) -> float:
        unknown = self.height / 12 * (one not in self._bearings and other not in self._bearings)
        return gap - self._bearings.get(one, unknown) - self._bearings.get(other, unknown)

    def is_space(self, one: str, other: str, gap: int) -> bool:
        """Whether so many pixels between two characters are one."""
        return self._excess(one, other, gap) > self._widest_gap


def _split_alike(pictures: Sequence[tuple[str, NDArray[np.uint8]]]) -> list[_Sample]:
    """All in the same way, so that none takes an outline for the ink."""
    tried = [
        [split(rgb.astype(np.float32), "".join(text.split()), way) for text, rgb in pictures]
        for way in WAYS
    ]
    costs = [
        sum(min(x.cost if x else np.inf, 2 * MOST_COST) + _WAY_COST * order for x in splits)
        for order, splits in enumerate(tried)
    ]
    samples = []
    for (text, rgb), found in zip(pictures, tried[int(np.argmin(costs))], strict=True):
        if found is None or found.cost > MOST_COST + len(text) / 5:
            raise Unlearnable(text)
        samples.append(_Sample(text, rgb, found))
    return samples


def _stroke(strokes: Mask) -> int:
    """About the width of the thickest."""
    depth, inner = 0, padded(strokes, 1, 1)
    while inner.any():
        depth, inner = depth + 1, erode(inner, 1)
    return 2 * depth - 1


def _own_colours(sample: _Sample) -> Levels:
    """Row by row, since many letterings shade from top to bottom."""
    colours = []
    for glyph in sample.split.glyphs:
        strength = sample.split.strength * glyph
        colours.append(sample.rgb[erode(glyph, 1) | (strength >= _CORE * strength.max())])
    strength = sample.split.strength * sample.strokes
    is_whole = strength >= np.maximum(strength.max(1, keepdims=True), _SHADED * strength.max())
    colours.append(sample.rgb[is_whole])
    return np.concatenate(colours).astype(np.float32)


def _is_same(one: Levels, other: Levels) -> bool:
    return one.shape == other.shape and bool(abs(one - other).max() <= _SAME_LOOK)
