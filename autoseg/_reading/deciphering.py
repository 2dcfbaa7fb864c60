"""What one label says. That never depends on what is being looked for."""

import itertools
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._base.geometry import Region
from . import icons
from .labels import Label, Shape, narrowed
from .letters import Letter, account, chosen
from .masks import spans
from .measures import LOWEST
from .networks import Guess, Recogniser
from .page import Page
from .pieces import Piece, View, guess, pieces_of
from .spelling import UNREAD, is_wide
from .strength import INKED
from .voting import agreed

# The first is the best. The others are tried where it leaves doubt.
_VIEWS = View(0.4, 0.5, 0.4, 1.2), View(0.15, 0.3, 0.3, 1.4), View(0.7, 0.8, 0.7, 1.3)
_BUSY_MARGINS = 0.0, -0.1, 0.12  # around the detector's box, in its heights
_SECOND_RING = 0.95  # below this probability, a 6 after a % is the second ring of that
_HALF_LETTER = 1 / 3  # in capitals

_FLAT, _FLATTEST = 1.8, 18  # a dash's width over its thickness
_FILLED = 0.75  # the share of its box that it covers, and of its strength that a gap stays below
_LONG_DASH = 11  # pixels: from here it is no hyphen
_ELLIPSIS = 3  # dots


class Line(NamedTuple):
    """The letters of a label without its icons. Their pieces are in the page's pixels."""

    letters: list[Letter]
    box: Region
    capital: int

    @property
    def text(self) -> str:
        return "".join(letter.text for letter in self.letters)


def decipher(page: Page, label: Label, model: Recogniser, alphabet: str | None) -> Line | None:
    """`None` if it has been shown to be no text."""
    if label.shape is None:
        letters = agreed(_busy_readings(page, label, model, alphabet))
        is_read = any(x.text != UNREAD for x in letters)
        return Line(letters, label.box, label.capital) if is_read else None
    while shape := label.shape:
        whole = shape.words[0][0], shape.words[-1][1]
        readings = _readings(shape, model, None)
        letters = next(readings)
        if (columns := icons.text_columns(shape, letters)) in (whole, None):
            letters = agreed(itertools.chain([letters], readings))
            columns = icons.text_columns(shape, letters)
        if columns is None:
            break
        if columns == whole:
            # Only now: what an alphabet rules out is not thereby an icon.
            letters = agreed(_readings(shape, model, alphabet)) if alphabet else letters
            return _placed(letters, label)
        label = narrowed(label, *columns)
    return None


def _placed(letters: list[Letter], label: Label) -> Line | None:
    if not letters:
        return None
    box = label.box
    x, y = box.left - 1, box.top - 1
    moved = [
        each._replace(piece=Piece(left + x, right + x, top + y, bottom + y))
        for each in letters
        for left, right, top, bottom in [each.piece]
    ]
    left, right = moved[0].piece.left, moved[-1].piece.right
    return Line(moved, Region(left, box.top, max(right - left, 1), box.height), label.capital)


def _readings(shape: Shape, model: Recogniser, alphabet: str | None) -> Iterator[list[Letter]]:
    if len(shape.ink) - 2 < LOWEST and (marks := _low_marks(shape, alphabet)) is not None:
        yield marks
        return
    for view in _VIEWS:
        guesses = guess(shape, model, view)
        if shape.underlined is not None and any(is_wide(each.letter) for each in guesses):
            # What looked like an underline may be the last stroke of a Chinese character.
            shape = shape._replace(ink=shape.underlined, underlined=None)
            guesses = guess(shape, model, view)
        yield account(_plain(_as_zeros(guesses, shape)), shape, alphabet)


def _as_zeros(guesses: list[Guess], shape: Shape) -> list[Guess]:
    """Dotted or slashed zeros with no other digit are often taken for "日", which has corners."""
    has_corner = shape.ink[1:3, 1].max() > INKED
    if has_corner or {each.letter for each in guesses} - set("日0 .,:-"):
        return guesses
    return [
        Guess(x, {"0": options["日"] + options.get("0", 0)})
        if letter == "日"
        else Guess(x, options)
        for (x, options), letter in ((each, each.letter) for each in guesses)
    ]


def _plain(guesses: Sequence[Guess]) -> list[Guess]:
    """With the usual form of "℃" and of each sign that has a wide twin, unless it is Chinese."""
    if any(unicodedata.east_asian_width(each.letter) == "W" for each in guesses):
        return list(guesses)
    plain: list[Guess] = []
    for each in guesses:
        if plain and plain[-1].letter + each.letter == "%6" and each.options["6"] < _SECOND_RING:
            continue  # a real one would be left as ink without a letter
        options: dict[str, float] = defaultdict(float)
        for letter, chance in each.options.items():
            is_twin = bool(letter) and unicodedata.east_asian_width(letter) == "F"
            options[unicodedata.normalize("NFKC", letter) if is_twin else letter] += chance
        if each.letter == "℃":
            has_ring = plain and plain[-1].letter == "°"
            plain += [] if has_ring else [Guess(each.x - 1, {"°": 1.0})]
            options = {"C": options["℃"] + options["C"] + options["°"]}
        elif each.letter in "°C":
            options[each.letter] += options.pop("℃", 0)
        plain.append(Guess(each.x, dict(options)))
    return plain


def _low_marks(shape: Shape, alphabet: str | None) -> list[Letter] | None:
    """Dashes or dots, which a recogniser cannot read without letters beside them; or specks."""
    pieces, marked = pieces_of(shape.ink), shape.ink > INKED
    is_filled = marked.sum() >= _FILLED * marked.any(1).sum() * marked.any(0).sum()
    if len(spans(marked.any(1))) > 1 or (pieces[0].width >= LOWEST and not is_filled):
        return None  # a sign such as "=" or "~"
    if all(_FLAT * p.height <= p.width <= _FLATTEST * p.height for p in pieces):
        amounts = shape.ink.sum(0, float)  # the gap between small dashes is only a little paler
        pieces = [Piece(*span, *pieces[0][2:]) for span in spans(amounts > _FILLED * amounts.max())]
        is_stroke = len(pieces) == 1 and pieces[0].width >= _LONG_DASH
        mark = "一" if is_stroke and "一" in (alphabet or "一") else "-"
    elif len(pieces) >= _ELLIPSIS and all(p.width < _FLAT * p.height + 1 for p in pieces):
        mark = "."
    else:
        return []
    return [Letter(mark if mark in (alphabet or mark) else UNREAD, piece) for piece in pieces]


def _busy_readings(
    page: Page, label: Label, model: Recogniser, alphabet: str | None
) -> Iterator[list[Letter]]:
    """Here the ink is not known, so the recogniser has only its own probabilities."""
    for margin in _BUSY_MARGINS:
        more = round(margin * label.box.height)
        box = label.box.grow(max(more, 0), more)
        guesses = _plain(model.read(page.crop(box), 1.0))
        half = _HALF_LETTER * label.capital
        letters = [
            Letter(text, Piece(round(x - half), round(x + half), box.top, box.bottom), chance)
            for each in guesses
            for x in [box.left + each.x]
            for text, chance in [(" ", 1.0) if each.letter == " " else chosen(each, alphabet)]
        ]
        while letters and letters[-1].text == " ":
            letters.pop()
        yield letters[1:] if letters and letters[0].text == " " else letters
