"""What one label says. That never depends on what is being looked for."""

import difflib
import itertools
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from .._base.geometry import Region, shifted
from . import icons
from .labels import Label, Shape, narrowed
from .letters import LEGIBLE, Letter, account, chosen
from .masks import spans
from .networks import Guess, Recogniser
from .page import Page
from .pieces import Piece, View, guess, pieces_of
from .spelling import UNREAD, folded, is_wide
from .strokes import INKED, LOWEST

# The first is the best. The others are tried until the probabilities of one reading add up to
# `_LEAD` more than those of any other.
_VIEWS = View(0.4, 0.5, 0.4, 1.2), View(0.15, 0.3, 0.3, 1.4), View(0.7, 0.8, 0.7, 1.3)
_BUSY_MARGINS = 0.0, -0.1, 0.12  # around the detector's box, in its heights
_LEAD, _UNOPPOSED = 0.9, 0.6

_FLAT, _FLATTEST = 1.8, 18  # a dash's width over its thickness
_LONG_DASH = 11  # pixels: from here it is no hyphen
_FILLED = 0.75
_ELLIPSIS = 3


class Line(NamedTuple):
    """The letters of a label without its icons. Their pieces are in the page's pixels."""

    letters: list[Letter]
    box: Region

    @property
    def text(self) -> str:
        return "".join(letter.text for letter in self.letters)


def decipher(page: Page, label: Label, model: Recogniser, alphabet: str | None) -> Line | None:
    """`None` if it has been shown to be no text."""
    if label.shape is None:
        letters = _agreed(_busy_readings(page, label, model, alphabet))
        return Line(letters, label.box) if any(x.text != UNREAD for x in letters) else None
    while shape := label.shape:
        whole = shape.words[0][0], shape.words[-1][1]
        readings = _readings(shape, model, None)
        letters = next(readings)
        if (columns := icons.text_columns(shape, letters)) in (whole, None):
            letters = _agreed(itertools.chain([letters], readings))
            columns = icons.text_columns(shape, letters)
        if columns is None:
            break
        if columns == whole:
            # Only now: what an alphabet rules out is not thereby an icon.
            letters = _agreed(_readings(shape, model, alphabet)) if alphabet else letters
            return _placed(letters, label.box)
        label = narrowed(label, *columns, page.find_blobs)
    return None


def _placed(letters: list[Letter], box: Region) -> Line | None:
    if not letters:
        return None
    x, y = box.left - 1, box.top - 1
    moved = [
        each._replace(piece=Piece(left + x, right + x, top + y, bottom + y))
        for each in letters
        for left, right, top, bottom in [each.piece]
    ]
    left, right = moved[0].piece.left, moved[-1].piece.right
    return Line(moved, Region(left, box.top, max(right - left, 1), box.height))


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
    if {each.letter for each in guesses} - set("日0 .,:-") or shape.ink[1:3, 1].max() > INKED:
        return guesses
    return [
        x._replace(options={"0": x.options["日"] + x.options.get("0", 0)})
        if x.letter == "日"
        else x
        for x in guesses
    ]


def _plain(guesses: Sequence[Guess]) -> list[Guess]:
    """With the usual form of each sign that has a wide twin, unless the line is Chinese."""
    if any(unicodedata.east_asian_width(each.letter) == "W" for each in guesses):
        return list(guesses)
    plain: list[Guess] = []
    for each in guesses:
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
        half = label.capital / 3
        letters = [
            Letter(text, Piece(round(x - half), round(x + half), box.top, box.bottom), chance)
            for each in guesses
            for x in [box.left + each.x]
            for text, chance in [(" ", 1.0) if each.letter == " " else chosen(each, alphabet)]
        ]
        while letters and letters[-1].text == " ":
            letters.pop()
        yield letters[1:] if letters and letters[0].text == " " else letters


def _agreed(readings: Iterable[list[Letter]]) -> list[Letter]:
    """The reading that leads. If none does, the letters on which they differ are `UNREAD`."""
    votes: dict[str, float] = defaultdict(float)
    seen: list[list[Letter]] = []
    for letters in readings:
        seen.append(letters)
        if UNREAD not in (key := _key(letters)):
            votes[key] += _weakest(letters)
            if _lead(votes) >= _LEAD:
                break
    best = max(seen, key=lambda each: (votes.get(_key(each), 0), -_key(each).count(UNREAD)))
    if _lead(votes) >= (_LEAD if len(votes) > 1 else _UNOPPOSED):
        return best
    text, doubted = "".join(each.text for each in best), set[int]()
    for other in seen:
        matcher = difflib.SequenceMatcher(None, text, "".join(x.text for x in other), False)
        for change, start, end, from_, to in matcher.get_opcodes():
            if change != "equal" and (text[start:end] + matcher.b[from_:to]).strip():
                doubted.update(range(min(start, len(text) - 1), max(end, start + 1)))
    if best and not doubted and UNREAD not in text:
        doubted = {min(range(len(best)), key=lambda index: best[index].chance)}
    return [x._replace(text=UNREAD) if i in doubted else x for i, x in enumerate(best)]


def _lead(votes: dict[str, float]) -> float:
    first, second, *_ = *sorted(votes.values(), reverse=True), 0.0, 0.0
    return first - second


def _key(letters: Sequence[Letter]) -> str:
    """Readings that differ only in what is drawn alike agree."""
    text = "".join(each.text for each in letters)
    return folded(text.replace(" ", "").replace("…", "..."))


def _weakest(letters: Sequence[Letter]) -> float:
    return min((each.chance for each in letters), default=0.0)
