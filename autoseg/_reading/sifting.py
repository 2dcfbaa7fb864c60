"""Ruling labels out quickly: by their width, and by a rough reading with the tiny recogniser.

A screen draws a letter the same way again and again. So the pieces of ink that have been read once
are known by sight, and most labels of a crowded screen are ruled out without any network.
"""

import bisect
import itertools
import math
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from .._base import threads
from .._base.forks import ProcessLock
from . import icons, models, networks, spelling
from .labels import Label, Shape
from .pieces import Piece, View, guess, pieces_of, places
from .strength import INKED

_VIEW = View(0.25, 0.35, 0.2, 0.75)
_SURE = 0.8  # a less likely letter counts as unknown
_BATCH = 8  # labels are read in batches, so that what is known never depends on the threads
_LETTERS_PER_SLIP = 8  # a rough reading may have one fault, and one more for so many letters
_ICONS, _WIDEST_ICON = 2, 1.5  # so many words at each end may be icons, so wide for their height

# In capitals:
_EXCERPT = 2.8  # so much of a label is read first, which mostly rules it out
_WIDEST_SAMPLE = 3.5  # of a colour, which is one piece before a label
_SLACK = 0.5  # of a label's width

Entry = Sequence[Label]
"""A label, or the lines of one that wraps."""


class _Part(NamedTuple):
    piece: Piece
    sight: Hashable
    width: float
    """In capitals."""
    may_be_icon: bool


class _Sketch:
    """A label's pieces, and the letters of those that have been read."""

    def __init__(self, shape: Shape) -> None:
        self.shape, self.parts = shape, list(_parts(shape))
        self.letters: dict[int, str | None] = {}


def _fits(entry: Entry, text: str, within_line: bool) -> bool:
    """Whether its width allows for the text."""
    least, most = spelling.label_widths(text)
    if _width(entry) < least - _SLACK:
        return False
    return within_line or sum(_core(each) / each.capital for each in entry) <= most + _SLACK


def _can_sift(text: str, model: str) -> bool:
    """Whether the tiny recogniser reads such a text about as the model does."""
    letters = set(spelling.bare(text))
    return (
        model == models.RECOGNISER
        and letters <= networks.load(models.SIFTER).alphabet
        and not any(map(spelling.is_wide, letters))
    )


def _width(entry: Entry) -> float:
    return sum(each.box.width / each.capital for each in entry)


def _core(label: Label) -> int:
    """Its width without all that may be an icon, or the detector's margin."""
    if not label.shape:
        return label.box.width - label.box.height // 2
    words = _inner_words(label.shape)
    return words[-1][1] - words[0][0] if words else 0


def _inner_words(shape: Shape) -> list[tuple[int, int]]:
    words, widest = list(shape.words), _WIDEST_ICON * max(len(shape.ink) - 2, shape.capital)
    if len(words) > 1 and (shape.ink[:, slice(*words[0])] > INKED).any(0).all():
        widest_first = _WIDEST_SAMPLE * shape.capital
        words = words[words[0][1] - words[0][0] <= widest_first :]
    for end in (0, -1) * _ICONS if len(shape.words) > 1 else ():
        if words and words[end][1] - words[end][0] <= widest:
            del words[end]
    return words


def _parts(shape: Shape) -> Iterator[_Part]:
    marked, inner = shape.ink > INKED, _inner_words(shape) or [(0, 0)]
    for index, piece in enumerate(pieces_of(shape.ink)):
        left, right, top, bottom = piece
        sight = marked[int(top) : math.ceil(bottom), left:right].tobytes(), right - left
        is_outer = not inner[0][0] <= left < inner[-1][1]
        is_large = index == 0 and bottom - top > shape.capital + 1
        is_icon = is_outer or (is_large and icons.may_be_icon(piece, shape.capital))
        yield _Part(piece, (*sight, shape.base - int(top)), piece.width / shape.capital, is_icon)


class Sifter:
    """For the labels of one page. Threads may share it."""

    def __init__(self) -> None:
        self._sketches: dict[int, _Sketch] = {}
        self._by_sight: dict[Hashable, str] = {}
        self._lock = ProcessLock()

    def possible(
        self, entries: list[Entry], text: str, within_line: bool, model: str
    ) -> list[Entry]:
        """Those that may be the text, or hold it."""
        entries = [each for each in entries if _fits(each, text, within_line)]
        if not _can_sift(text, model):
            return entries
        most = 1 + len(text) // _LETTERS_PER_SLIP
        faults = self._sift(entries, text, within_line, most)
        return [each for each, count in zip(entries, faults, strict=True) if count <= most]

    def closest(self, entries: list[Entry], text: str) -> list[Entry]:
        """Those that may come close to the text, the likeliest first."""
        least = spelling.label_widths(text)[0] / 2
        entries = [each for each in entries if _width(each) >= least]
        faults = self._sift(entries, text, True, len(text))
        ranks = [(not x[0].shape, n, _width(x)) for x, n in zip(entries, faults, strict=True)]
        return [entries[index] for index in sorted(range(len(ranks)), key=ranks.__getitem__)]

    def _sift(
        self, entries: Sequence[Entry], text: str, within_line: bool, most: float
    ) -> list[int]:
        """The faults of each one's rough reading as the text. Beyond `most` there may be more."""
        wanted = spelling.rough(text)
        found = [0] * len(entries)

        def is_left(index: int) -> bool:
            """Whether it is neither ruled out nor fully known."""
            known = [each for sketch in sketches[index] for each in self._known(sketch)]
            found[index] = _faults(known, wanted, within_line, most) if known else 0
            return found[index] <= most and any(letters is None for _, letters in known)

        with self._lock():
            sketches = [[self._sketch(x.shape) for x in entry if x.shape] for entry in entries]
            left: Sequence[int] = range(len(entries))
            for width in (math.inf,) if within_line else (_EXCERPT, math.inf):
                unsure, left = filter(is_left, left), []
                while batch := list(itertools.islice(unsure, _BATCH)):
                    self._read([sketch for index in batch for sketch in sketches[index]], width)
                    left = [*left, *filter(is_left, batch)]
        return found

    def _sketch(self, shape: Shape) -> _Sketch:
        if id(shape) not in self._sketches:  # the sketch keeps its shape
            self._sketches[id(shape)] = _Sketch(shape)
        return self._sketches[id(shape)]

    def _known(self, sketch: _Sketch) -> Iterator[tuple[_Part, str | None]]:
        for index, part in enumerate(sketch.parts):
            own = sketch.letters.get(index)
            yield part, self._by_sight.get(part.sight) if own is None else own

    def _read(self, sketches: list[_Sketch], width: float) -> None:
        """Read about this width of each, from its first sure letter on."""
        work = [(each, _excerpt(each, width)) for each in sketches]
        work = [(each, own) for each, own in work if not each.letters.keys() >= set(own)]
        answers = threads.each(lambda job: _roughly(*job), work)
        for (sketch, own), letters in zip(work, answers, strict=True):
            sketch.letters.update(zip(own, letters, strict=True))
            if None not in letters:  # else a letter may lie on its neighbour's piece
                for index, text in zip(own, letters, strict=True):
                    self._by_sight.setdefault(sketch.parts[index].sight, text or "")


def _excerpt(sketch: _Sketch, width: float) -> range:
    parts = sketch.parts
    start = next((n for n, part in enumerate(parts) if not part.may_be_icon), None)
    if start is None or width == math.inf:
        return range(len(parts))
    limit = parts[start].piece.left + width * sketch.shape.capital
    return range(start, sum(part.piece.left < limit for part in parts))


def _roughly(sketch: _Sketch, own: range) -> list[str | None]:
    """The letters of some pieces, where they are sure."""
    shape, pieces = sketch.shape, [sketch.parts[index].piece for index in own]
    left = pieces[0].left - 1
    excerpt = shape._replace(ink=shape.ink[:, left : pieces[-1].right + 1])
    guesses = guess(excerpt, networks.load(models.SIFTER), _VIEW)
    printed = [each._replace(x=each.x + left) for each in guesses if each.letter.strip()]
    texts: dict[int, str] = {}
    doubted = set()
    for each, index in zip(printed, places(printed, pieces, shape.capital), strict=True):
        letter = spelling.rough(each.letter)
        texts[index] = texts.get(index, "") + letter
        if sum(p for other, p in each.options.items() if spelling.rough(other) == letter) < _SURE:
            doubted.add(index)
    return [None if index in doubted else texts.get(index) for index in range(len(pieces))]


def _faults(
    parts: Sequence[tuple[_Part, str | None]], wanted: str, within_line: bool, most: float
) -> int:
    """The fewest letters to change. An unknown piece can be any that it has room for."""

    def replaced(row: list[int], room: float) -> list[int]:
        """By no letter, by one, or by as many as fit."""
        firsts = (
            min(bisect.bisect_left(ends, end - room), max(n - 1, 0)) for n, end in enumerate(ends)
        )
        return [min(row[first : n + 1]) for n, first in enumerate(firsts)]

    ends = [0.0, *itertools.accumulate(spelling.width_range(letter)[0] for letter in wanted)]
    row = list(range(len(wanted) + 1))
    best = row[-1]
    for part, letters in parts:
        before = row
        if letters is None:
            row = replaced(row, part.width)
        for letter in letters or "":
            above, row = row, [0 if within_line else row[0] + 1]
            for n, other in enumerate(wanted):
                row.append(min(above[n] + (letter != other), above[n + 1] + 1, row[n] + 1))
            best = min(best, row[-1])
        if letters and len(letters) > 1:  # a piece that is misread, as "96" for "%", is one fault
            row = [
                min(a, b + 1)
                for a, b in zip(row, replaced(before, part.width / 2 + _SLACK), strict=True)
            ]
        if part.may_be_icon:
            row = list(map(min, row, before))
        best = min(best, row[-1])
        if not within_line and min(row) > most:
            return min(row)
    return best if within_line else row[-1]
