"""Cutting a line into labels at its wide gaps. All of its ink stays in one of them."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base.geometry import Region, shifted
from .._imaging.blobs import find_blobs
from . import bars, figures
from .masks import Mask, Numbers, spans
from .measures import LOWEST, Measures, measure
from .networks import Pixels
from .spacing import is_fixed_space
from .strength import INKED, strength

# Gaps, in capitals: what parts words, and what parts labels. Between the last two it is a space if
# the line is monospaced.
_WORD_GAP, _WIDEST_SPACE, _WIDEST_FIXED_SPACE = 0.28, 0.86, 1.95
_NARROWEST_GAP = 3  # pixels
_ICON = 1.1  # a check box between words is this much taller than their capitals

# Of two lines that touch, each row of letters crosses this share of the most strokes, and so many.
_BODY, _FEWEST_STROKES = 0.25, 4
_TOUCHING = 0.3  # the most of their ink that belongs to letters that touch
_TWO_LINES = 4 * LOWEST  # pixels
_BETWEEN_LINES = 0.1  # of their height: the strokes of a Chinese character lie closer

Span: TypeAlias = tuple[int, int]


class Shape(NamedTuple):
    """The ink of one label, apart from its colours and its place."""

    ink: Pixels
    """Its strength from 0 to 255, with a rim of one pixel that is never inked."""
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
    """The number of the one that it stands on."""
    is_cut: bool = False
    """Whether the border of the area passes through one of its words."""

    @property
    def capital(self) -> int:
        return self.shape.capital if self.shape else max(2 * self.box.height // 3, LOWEST)


def cut(pixels: Pixels, grounds: Numbers, own: Mask) -> list[Label]:
    """The labels of a line whose ink is `own`. The arrays have a margin around it."""
    return list(_in_lines(strength(pixels, grounds, own)))


def _in_lines(ink: Numbers) -> Iterator[Label]:
    """An icon or a descender may have joined several lines."""
    marked = ink > INKED
    if not marked.any():
        return
    if len(ink) < _TWO_LINES:
        yield from _labels(ink)
    elif rows := _stacked(marked):
        for top, bottom in rows:
            yield from _moved(_in_lines(ink[top:bottom]), 0, top)
    elif columns := _beside_lines(marked):
        yield from _in_columns(ink, columns)
    else:
        for top, bottom in _touching(marked):
            if marked[top:bottom].any():
                yield from _moved(_labels(ink[top:bottom]), 0, top)


def _in_columns(ink: Numbers, columns: list[Span]) -> Iterator[Label]:
    for left, right in columns:
        part = np.pad(ink[:, left:right], ((0, 0), (1, 1)))
        yield from _moved(_in_lines(part), left - 1, 0)


def _moved(labels: Iterator[Label], x: int, y: int) -> Iterator[Label]:
    return (label._replace(box=shifted(label.box, x, y)) for label in labels)


def _touching(marked: Mask) -> list[Span]:
    """The rows of lines that touch by a descender, or else all rows."""
    amounts = (marked[:, 1:] > marked[:, :-1]).sum(1)  # the strokes that each row crosses
    least = max(_BODY * amounts.max(), _FEWEST_STROKES)
    bodies = [(top, end) for top, end in spans(amounts >= least) if end - top >= LOWEST]
    if len(bodies) < 2:
        return [(0, len(marked))]
    between = ((end, start) for (_, end), (start, _) in itertools.pairwise(bodies))
    cuts = [end + int(marked[end:start].sum(1).argmin()) for end, start in between]
    _, tops, _, bottoms, areas = find_blobs(marked).boxes.T
    cuts = [y for y in cuts if areas[(tops < y) & (y < bottoms)].sum() < _TOUCHING * areas.sum()]
    return list(itertools.pairwise([0, *cuts, len(marked)]))


def _stacked(marked: Mask) -> list[Span]:
    """The rows of lines that stand one above the other, as beside an icon; or none."""
    rows = spans(marked.any(1), round(_BETWEEN_LINES * len(marked)))
    if len(rows) < 2 or any(end - top < LOWEST for top, end in rows):
        return []
    amounts = (marked[:, 1:] > marked[:, :-1]).sum(1) + marked[:, 0]
    if any(amounts[top:end].max() < _FEWEST_STROKES for top, end in rows):
        return []
    middles = [(end + top) // 2 for (_, end), (top, _) in itertools.pairwise(rows)]
    return list(itertools.pairwise([0, *middles, len(marked)]))


def _beside_lines(marked: Mask) -> list[Span]:
    """The columns of such lines, and of the icons at their ends; or none."""
    words = spans(marked.any(0), _NARROWEST_GAP - 1)
    for first, end in (1, len(words)), (0, len(words) - 1), (1, len(words) - 1):
        if first < end and _stacked(marked[:, words[first][0] : words[end - 1][1]]):
            return [*words[:first], (words[first][0], words[end - 1][1]), *words[end:]]
    return []


def _labels(ink: Numbers) -> Iterator[Label]:
    underlined, walls = bars.without_bars(ink)
    capital = (measures := measure(underlined)).capital
    ink = bars.without_underline(underlined, measures)
    marked = ink > INKED
    words = _words(marked, walls, capital)
    if len(words) > 1:
        walls += bars.pale_walls(ink) + _icons_within(underlined > INKED, words, measures)
    parts = list(_parts(ink * marked, words, walls, capital))
    if len(parts) > 1:  # each has its own size
        yield from _in_columns(underlined, [(x[0][0], x[-1][1]) for x in parts])
    elif parts:
        yield _label(ink, None if ink is underlined else underlined, words, measures)


def narrowed(label: Label, left: int, right: int) -> Label:
    """Some columns of a label's shape, which have ink at both ends, measured anew."""
    assert label.shape
    ink, underlined, words, _, _ = label.shape
    kept = [
        (max(start, left), min(end, right)) for start, end in words if start < right and end > left
    ]
    part = _label(ink, underlined, kept, measure(ink[:, left:right]))
    box = shifted(part.box, label.box.left - 1, label.box.top - 1)
    return label._replace(box=box, shape=part.shape)


def _label(ink: Pixels, underlined: Pixels | None, words: list[Span], measures: Measures) -> Label:
    left, right = words[0][0], words[-1][1]
    top, last = np.flatnonzero((ink[:, left:right] > INKED).any(1))[[0, -1]].tolist()

    def with_rim(whole: Pixels, bottom: int) -> Pixels:
        part = np.zeros((bottom - top + 2, right - left + 2), np.uint8)
        seen = whole[max(top - 1, 0) : bottom + 1, max(left - 1, 0) : right + 1]
        part[int(top == 0) :, int(left == 0) :][: len(seen), : seen.shape[1]] = seen
        for rim in part[:: len(part) - 1], part[:, :: part.shape[1] - 1]:
            np.minimum(rim, INKED, out=rim)
        return part

    shape = Shape(
        with_rim(ink, last + 1),
        None if underlined is None else with_rim(underlined, len(underlined)),
        tuple((start - left + 1, end - left + 1) for start, end in words),
        measures.base - top + 1,
        measures.capital,
    )
    return Label(Region(left, top, right - left, last + 1 - top), shape)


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


def _icons_within(marked: Mask, words: list[Span], measures: Measures) -> list[int]:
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
        start, end = words[index - 1]
        first = index - 2 if end - start <= capital and index - 1 not in (0, *wide) else index - 1
        before, after = range(words[first][0], words[index - 1][1]), range(*words[index])
        is_too_wide = gaps[index - 1] > _WIDEST_FIXED_SPACE
        if is_too_wide or not is_fixed_space(ink.sum(0, float), before, after, capital):
            ends.add(index)
    for start, end in itertools.pairwise([0, *sorted(ends), len(words)] if words else []):
        yield words[start:end]
