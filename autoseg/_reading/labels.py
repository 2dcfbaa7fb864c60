"""Cutting a line into labels at its wide gaps. All of its ink stays in one of them."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base.geometry import Region
from . import figures, strokes
from .masks import FindBlobs, Mask, Numbers, spans
from .networks import Pixels
from .spacing import is_fixed_space
from .strokes import INKED

# Gaps, in capitals: what parts words, and what parts labels. Between the last two it is a space if
# the line is monospaced.
_WORD_GAP, _WIDEST_SPACE, _WIDEST_FIXED_SPACE = 0.28, 0.86, 1.95
_NARROWEST_GAP = 3  # pixels
_BODY, _FEWEST_STROKES = (
    0.25,
    4,
)  # the rows of a line's letters cross this share of the most strokes
_TOUCHING = 0.3  # the most of two lines' ink that belongs to letters that touch
_ICON = 1.1  # a check box is this much taller than the capitals

Span: TypeAlias = tuple[int, int]


class Shape(NamedTuple):
    """The ink of one label, apart from its colours and its place."""

    ink: Pixels
    """Its strength from 0 to 255, in the rows of its letters and icons."""
    underlined: Pixels | None
    """The same with what was taken for an underline, if anything was."""
    words: tuple[tuple[int, int], ...]
    """The columns of each. Those at the ends may turn out to be icons."""
    base: int
    capital: int


class Label(NamedTuple):
    box: Region
    shape: Shape | None
    """It has none if it stands on a busy background, where only the detector sees it."""
    ground: int = 0
    is_cut: bool = False
    """Whether the border of the area passes through one of its words."""

    @property
    def capital(self) -> int:
        return self.shape.capital if self.shape else max(2 * self.box.height // 3, strokes.LOWEST)


def cut(pixels: Pixels, grounds: Numbers, own: Mask, find_blobs: FindBlobs) -> list[Label]:
    """The labels of a line whose ink is `own`. The arrays have a margin around it."""
    ink = strokes.strength(pixels, grounds, own)
    return [
        label._replace(box=label.box._replace(top=label.box.top + top))
        for top, bottom in _rows(ink, find_blobs)
        if (ink[top:bottom] > INKED).any()
        for label in _labels(ink[top:bottom], find_blobs)
    ]


def _rows(ink: Numbers, find_blobs: FindBlobs) -> list[tuple[int, int]]:
    """Part lines that touch by a descender."""
    if len(ink) < 4 * strokes.LOWEST:
        return [(0, len(ink))]
    marked = ink > INKED
    amounts = (marked[:, 1:] > marked[:, :-1]).sum(1)  # the strokes that each row crosses
    least = max(_BODY * amounts.max(), _FEWEST_STROKES)
    bodies = [(top, end) for top, end in spans(amounts >= least) if end - top >= strokes.LOWEST]
    if len(bodies) < 2:
        return [(0, len(ink))]
    between = ((end, start) for (_, end), (start, _) in itertools.pairwise(bodies))
    cuts = [end + int(marked[end:start].sum(1).argmin()) for end, start in between]
    _, tops, _, bottoms, areas = find_blobs(marked).boxes.T
    cuts = [y for y in cuts if areas[(tops < y) & (y < bottoms)].sum() < _TOUCHING * areas.sum()]
    return list(itertools.pairwise([0, *cuts, len(ink)]))


def _labels(ink: Numbers, find_blobs: FindBlobs) -> Iterator[Label]:
    underlined, walls = strokes.without_bars(ink, find_blobs)
    base, capital = measures = strokes.measure(underlined, find_blobs)
    ink = strokes.without_underline(underlined, measures, find_blobs)
    marked = ink > INKED
    words = _words(marked, walls, capital)
    if len(words) > 1:
        walls += strokes.pale_walls(ink) + _icons_within(marked, words, measures)
    parts = list(_parts(ink * marked, words, walls, capital))
    for part in parts:
        left, right = part[0][0], part[-1][1]
        if len(parts) > 1:  # each has its own size and strength
            own = np.zeros_like(ink[:, : right - left + 2])
            own[:, 1:-1] = underlined[:, left:right]
            for label in _labels(own, find_blobs):
                yield label._replace(box=label.box._replace(left=label.box.left + left - 1))
            continue
        rows = np.flatnonzero(marked.any(1))
        top, bottom = int(rows[0]), int(rows[-1]) + 1
        lowest = max(int(np.flatnonzero((underlined > INKED).any(1))[-1]) + 1, bottom)
        # With a pixel around it, for the faint rims of its letters.
        shape = Shape(
            _with_rim(ink, left, top, right, bottom),
            None if ink is underlined else _with_rim(underlined, left, top, right, lowest),
            tuple((start - left + 1, end - left + 1) for start, end in part),
            base - top + 1,
            capital,
        )
        yield Label(Region(left, top, right - left, bottom - top), shape)


def _words(marked: Mask, walls: list[int], capital: int) -> list[Span]:
    words: list[Span] = []
    least = max(_WORD_GAP * capital, _NARROWEST_GAP)
    for left, right in spans(marked.any(0)):
        if words and left - words[-1][1] < least and not _is_walled(words[-1][1], left, walls):
            words[-1] = words[-1][0], right
        else:
            words.append((left, right))
    return words


def _is_walled(start: int, end: int, walls: list[int]) -> bool:
    return any(start <= wall < end for wall in walls)


def _icons_within(marked: Mask, words: list[Span], measures: strokes.Measures) -> list[int]:
    """The columns before each check box or arrow that stands between two labels."""
    found = []
    for left, right in words[1:-1]:
        if right - left <= 2 * measures.capital and (word := marked[:, left:right]).any(0).all():
            rows = np.flatnonzero(word.any(1))
            word = word[rows[0] : rows[-1] + 1]
            others = np.delete(marked, np.s_[left:right], 1)[: measures.base].any(1)
            is_tall = len(word) >= _ICON * (measures.base - others.argmax())
            if figures.is_triangle(word) or (is_tall and figures.is_box_or_ring(word)):
                found.append(left - 1)
    return found


def _parts(ink: Numbers, words: list[Span], walls: list[int], capital: int) -> Iterator[list[Span]]:
    """The words of each label."""
    gaps = [(after[0] - before[1]) / capital for before, after in itertools.pairwise(words)]
    wide = [index for index, gap in enumerate(gaps, 1) if gap > _WIDEST_SPACE]
    ends = {n for n in range(1, len(words)) if _is_walled(words[n - 1][1], words[n][0], walls)}
    for index in wide:
        # A word of one letter shows no pitch, so the next one counts too.
        first = (
            index
            - 1
            - (index > 1 and index - 1 not in wide and _is_short(words[index - 1], capital))
        )
        before, after = range(words[first][0], words[index - 1][1]), range(*words[index])
        is_too_wide = gaps[index - 1] > _WIDEST_FIXED_SPACE
        if is_too_wide or not is_fixed_space(ink.sum(0, float), before, after, capital):
            ends.add(index)
    for start, end in itertools.pairwise([0, *sorted(ends), len(words)] if words else []):
        yield words[start:end]


def _is_short(word: Span, capital: int) -> bool:
    return word[1] - word[0] <= capital


def _with_rim(ink: Numbers, left: int, top: int, right: int, bottom: int) -> Pixels:
    part = np.zeros((bottom - top + 2, right - left + 2), np.uint8)
    seen = ink[max(top - 1, 0) : bottom + 1, max(left - 1, 0) : right + 1]
    part[int(top == 0) :, int(left == 0) :][: len(seen), : seen.shape[1]] = seen
    for rim in part[:: len(part) - 1], part[:, :: part.shape[1] - 1]:
        np.minimum(rim, INKED, out=rim)
    return part


def narrowed(label: Label, left: int, right: int, find_blobs: FindBlobs) -> Label:
    """Some columns of a label's shape, which have ink at both ends, measured anew."""
    assert label.shape
    shape = label.shape
    base, capital = strokes.measure(shape.ink[:, left:right], find_blobs)
    rows = np.flatnonzero((shape.ink[:, left:right] > INKED).any(1))
    top, bottom = int(rows[0]), int(rows[-1]) + 1
    underlined = shape.underlined
    shape = Shape(
        _with_rim(shape.ink, left, top, right, bottom),
        None
        if underlined is None
        else _with_rim(underlined, left, top, right, len(underlined) - 1),
        tuple(
            (max(start, left) - left + 1, min(end, right) - left + 1)
            for start, end in shape.words
            if start < right and end > left
        ),
        base - top + 1,
        capital,
    )
    box = Region(label.box.left + left - 1, label.box.top + top - 1, right - left, bottom - top)
    return label._replace(box=box, shape=shape)
