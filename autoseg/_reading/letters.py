"""Holding a recogniser's letters against the ink. Each piece must have letters that fit it."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from . import glyphs
from .glyphs import BARS, FAMILIES, Heights
from .labels import Shape
from .measures import Measures
from .networks import Guess
from .pieces import Piece, around, pieces_of, places
from .spelling import UNREAD, is_pictograph, is_wide, width_range

_LEGIBLE = 0.4  # the least probability of a letter
_OVERRULED = 0.75  # where the ink's height changes a letter's case, another view must agree
_ALLOWED = 0.05  # the least of a letter of the caller's alphabet, where another is likelier

# Gaps, in capitals:
_BREAK = 0.15  # a thin stroke may fade for this long
_NO_SPACE, _SPACE, _SPACE_AT_SIGN = 0.2, 0.5, 0.36  # one that is no space, and one that must be

_SEVERAL_PIECES, _SIGNS = frozenset('"%'), frozenset("<>+=")
_ROOMY = frozenset("1iIljtfr.,:;!|'()[]-")  # in a monospaced font they leave wide gaps


class Letter(NamedTuple):
    """A letter, a space or `UNREAD`, and the ink that it lies on."""

    text: str
    piece: Piece
    chance: float = 1.0
    is_seen: bool = True
    """Whether the recogniser saw a letter there. It mostly passes over an icon."""


class _Group(NamedTuple):
    piece: Piece
    guesses: list[Guess]

    @property
    def text(self) -> str:
        return "".join(each.letter for each in self.guesses)


def account(guesses: Sequence[Guess], shape: Shape, alphabet: str | None) -> list[Letter]:
    """The letters, with `UNREAD` for any ink that they do not explain."""
    runs = itertools.groupby(guesses, lambda each: each.letter.isspace())
    words = [list(run) for is_space, run in runs if not is_space]
    printed, pieces = [each for word in words for each in word], pieces_of(shape.ink)
    groups = [_Group(piece, []) for piece in pieces]
    for each, index in zip(printed, places(printed, pieces, shape.capital), strict=True):
        groups[index].guesses.append(each)
    groups = _whole_letters(groups, shape.capital)
    line = Heights.of([(x.piece, x.text) for x in groups], Measures(shape.base, shape.capital))
    for end in 0, -1:
        if len(groups) > 1 and glyphs.is_caret(groups[end].text, groups[end].piece, line):
            del groups[end]
    if len(last := groups[-1].guesses) > 1 and last[-1].letter == "|":  # one that touches
        last.pop()
    letters: list[Letter] = []
    for group in groups:
        own = _letters(group, line, words, alphabet)
        for letter, guess in zip(own, [*group.guesses, None], strict=False):
            starts_a_word = any(guess is word[0] for word in words[1:])
            if letters and _is_space(letters[-1], letter, starts_a_word, line.capital):
                letters.append(Letter(" ", letter.piece))
            letters.append(letter)
    return letters


def chosen(guess: Guess, alphabet: str | None, letter: str | None = None) -> tuple[str, float]:
    """A letter, by default the likeliest, and its probability with those that are drawn alike."""
    letter, options = letter or guess.letter, guess.options
    family = FAMILIES.get(letter, letter)
    chance = sum(options.get(each, 0) for each in family)
    if alphabet is None or letter in alphabet:
        return (letter if chance >= _LEGIBLE or is_pictograph(letter) else UNREAD), chance
    alike = [each for each in family + "1" * (family == BARS) if each in alphabet]
    if chance >= _LEGIBLE and alike:
        return max(alike, key=lambda each: options.get(each, 0)), chance
    allowed = {each: p for each, p in options.items() if each and each in alphabet}
    if allowed and allowed[best := next(iter(allowed))] >= _ALLOWED:
        return best, allowed[best] / (sum(allowed.values()) + options.get("", 0))
    return UNREAD, chance


def _whole_letters(groups: list[_Group], capital: int) -> list[_Group]:
    """Join each piece that has no letter to a neighbour whose letter it may be a part of."""

    def owns(owner: _Group, stray: _Group, gap: int) -> bool:
        if stray.guesses or not owner.guesses:
            return False
        end = owner.text[-1 if owner.piece < stray.piece else 0]
        has_parts = end in _SEVERAL_PIECES or not end.isascii()
        is_broken = gap <= max(_BREAK * capital, 1) and (end.isalpha() or end in _SIGNS)
        size = max(capital, owner.piece.height) if is_wide(end) else capital
        width = owner.piece.width + gap + stray.piece.width
        return (has_parts or is_broken) and width <= width_range(owner.text)[1] * size

    while joins := [
        (gap, index)
        for index, (one, other) in enumerate(itertools.pairwise(groups))
        if owns(one, other, gap := other.piece.left - one.piece.right) or owns(other, one, gap)
    ]:
        _, index = min(joins)
        one, other = groups[index], groups.pop(index + 1)
        groups[index] = _Group(around([one.piece, other.piece]), one.guesses + other.guesses)
    return groups


def _letters(
    group: _Group, line: Heights, words: list[list[Guess]], alphabet: str | None
) -> Iterator[Letter]:
    piece, guesses = group
    if mark := glyphs.plain_mark(group.text, piece, line):
        yield Letter(mark if mark in (alphabet or mark) else UNREAD, piece, 1.0, bool(guesses))
        return
    if not guesses:
        yield Letter(UNREAD, piece, 0.0, is_seen=False)
        return
    word = next(word for word in words if guesses[0] in word)
    start = word.index(guesses[0])
    beside = word[max(start - 1, 0) : start] + word[start + len(guesses) :][:1]
    found = [chosen(each, alphabet, glyphs.by_word(each, word)) for each in guesses]
    if len(guesses) == 1:
        letter, seen = glyphs.by_shape(guesses[0], piece, line, word), guesses[0].letter
        letter, chance = chosen(guesses[0], alphabet, letter)
        found = [(letter, chance * _OVERRULED if letter.swapcase() == seen != letter else chance)]
    text = "".join(letter for letter, _ in found)
    if UNREAD not in text and not glyphs.fits(text, "".join(x.letter for x in beside), piece, line):
        found = [(UNREAD, chance) for _, chance in found]
    edges = [piece.left, *((a.x + b.x) / 2 for a, b in itertools.pairwise(guesses)), piece.right]
    columns = [min(max(round(edge), piece.left), piece.right) for edge in edges]
    for (text, chance), left, right in zip(found, columns, columns[1:], strict=False):
        yield Letter(text, piece._replace(left=left, right=right), chance)


def _is_space(before: Letter, after: Letter, is_seen: bool, capital: float) -> bool:
    gap, pair = (after.piece.left - before.piece.right) / capital, before.text + after.text
    if is_seen:
        return gap >= _NO_SPACE or not pair.isdigit()
    if _SIGNS.intersection(pair) or after.text == "°":
        return gap >= (_SPACE if "1" in pair else _SPACE_AT_SIGN)
    return gap >= _SPACE and not _ROOMY.intersection(pair) and not any(map(is_wide, pair))
