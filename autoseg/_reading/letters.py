"""Holding a recogniser's letters against the ink. Each piece must have letters that fit it."""

import itertools
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .labels import Shape
from .networks import Guess
from .pieces import Piece, around, pieces_of, places
from .strokes import LOWEST
from .spelling import ALIKE, UNREAD, is_pictograph, is_wide, width_range

LEGIBLE = 0.4  # the least probability of a letter
_CERTAIN = 0.98  # from here, the recogniser is trusted to tell a zero from an O
_ALLOWED = 0.05  # the least probability of a letter of the caller's alphabet

_BARS = ALIKE[0]
_RINGS = "0Oo"
_EQUALS, _PLUS, _CROSSES = "=二", "+十", "xX×"
_SMALLEST_IDEOGRAPH = 12  # pixels
_FLAT_EQUALS = 0.68
_SAME_SHAPES = [*ALIKE, _EQUALS, _PLUS, _CROSSES, _RINGS, *(x + x.upper() for x in "csuvwz")]
_FAMILIES = {letter: family for family in _SAME_SHAPES for letter in family}
_SHORT = frozenset("acemnorsuvwxzgpqy")
_TALL = frozenset("ABCDEFGHIJKLMNOPQRSTUVWXYZbdfhkl0123456789")
# Italics and old-style figures reach below the base line.
_STANDING = (_SHORT | _TALL | set("it.")) - set("gpqyJQf34579")
_SEVERAL_PIECES = frozenset('"%')

# In capitals:
_SHORT_OF_TALL = (
    0.8,
    0.88,
)  # a short letter's height is below the first, a tall one's above the last
_MIDWAY = 0.3, 0.55
_ACCENT = 1.2
_LEVEL = 0.94
_DESCENT = 0.17  # a piece that reaches this far below the base line has a tail
_DOT = 0.36  # the most that a full stop measures, and a dash's thickness
_BAR, _SIDE, _BARE = 0.3, 1.25, 0.22
_SQUARE, _LOW = 0.92, 0.6
_ZERO = 0.85  # a ring that is rounder is an O
_BREAK = 0.15  # a thin stroke may fade for this long
_NO_SPACE, _SPACE = 0.2, 0.5  # gaps that cannot be a space, and that must be one
_SPACE_AT_SIGN, _SPACE_AT_ONE = 0.36, 0.5
_SPACED_SIGNS = frozenset("<>+=")
_ROOMY = frozenset("1iIljtfr.,:;!|'()[]-")  # in a monospaced font they leave wide gaps


class Letter(NamedTuple):
    """A letter, a space or `UNREAD`, and the ink that it lies on."""

    text: str
    piece: Piece
    chance: float = 1.0


class _Group(NamedTuple):
    piece: Piece
    guesses: list[Guess]

    @property
    def text(self) -> str:
        return "".join(each.letter for each in self.guesses)


class _Line(NamedTuple):
    """What the letters that leave no doubt say of the others."""

    base: float
    capital: float
    short: float | None
    tall: float | None
    is_lone: bool

    def is_tall(self, piece: Piece) -> bool | None:
        """`None` if its height does not tell."""
        height = self.base - piece.top
        if self.short and self.tall and self.short < _SHORT_OF_TALL[1] * self.tall:
            place = (height - self.short) / (self.tall - self.short)
            return None if _MIDWAY[0] < place < _MIDWAY[1] else place > _MIDWAY[0]
        share = (
            self.short / height
            if self.short and height > 0
            else height / (self.tall or self.capital)
        )
        if self.short:
            return share < _SHORT_OF_TALL[0] or (False if share > _LEVEL else None)
        return (
            False
            if share < _SHORT_OF_TALL[0]
            else True
            if self.tall and share > _SHORT_OF_TALL[1]
            else None
        )


def account(guesses: Sequence[Guess], shape: Shape, alphabet: str | None) -> list[Letter]:
    """The letters, with `UNREAD` for any ink that they do not explain."""
    pieces, printed = pieces_of(shape.ink), [each for each in guesses if each.letter.strip()]
    groups = [_Group(piece, []) for piece in pieces]
    for each, index in zip(printed, places(printed, pieces, shape.capital), strict=True):
        groups[index].guesses.append(each)
    groups = _whole_letters(groups, shape.capital)
    line = _measured(groups, shape)
    spaced = {after.x for before, after in itertools.pairwise(guesses) if before.letter == " "}
    letters: list[Letter] = []
    for index, group in enumerate(groups):
        if index in (0, len(groups) - 1) and len(groups) > 1 and _is_caret(group, line):
            continue
        own = list(_letters(group, line, _word(guesses, group), alphabet))
        for letter, seen in zip(own, [*group.guesses, None], strict=False):
            is_seen = seen is not None and seen.x in spaced
            if letters and _is_space(letters[-1], letter, is_seen, line.capital):
                letters.append(letter._replace(text=" ", chance=1.0))
            letters.append(letter)
    return letters


def chosen(guess: Guess, alphabet: str | None, letter: str | None = None) -> tuple[str, float]:
    """A letter, by default the likeliest, and its probability with those that are drawn alike."""
    letter = letter or guess.letter
    family = _FAMILIES.get(letter, letter)
    chance = sum(guess.options.get(each, 0) for each in family)
    if alphabet is None or letter in alphabet:
        return (letter if chance >= LEGIBLE or is_pictograph(letter) else UNREAD), chance
    alike = [each for each in family + "1" * (family == _BARS) if each in alphabet]
    likely = [each for each, p in guess.options.items() if p >= _ALLOWED and each in set(alphabet)]
    if chance >= LEGIBLE and alike:
        return max(alike, key=lambda each: guess.options.get(each, 0)), chance
    if likely:  # among the letters that are allowed, and nothing
        rivals = sum(p for each, p in guess.options.items() if each in alphabet)
        return likely[0], guess.options[likely[0]] / rivals
    return UNREAD, chance


def _whole_letters(groups: list[_Group], capital: int) -> list[_Group]:
    """Join each piece that has no letter to a neighbour whose letter it may be a part of."""

    def gap(one: _Group, other: _Group) -> int:
        return max(one.piece.left - other.piece.right, other.piece.left - one.piece.right)

    def owns(owner: _Group, stray: _Group) -> bool:
        if not owner.guesses:
            return False
        width = owner.piece.width + gap(owner, stray) + stray.piece.width
        end = owner.text[-1 if owner.piece < stray.piece else 0]
        has_parts = end in _SEVERAL_PIECES or not end.isascii()
        is_broken = gap(owner, stray) <= max(_BREAK * capital, 1) and (
            end.isalpha() or end in _SPACED_SIGNS
        )
        size = max(capital, owner.piece.height) if is_wide(end) else capital
        return (has_parts or is_broken) and width <= width_range(owner.text)[1] * size

    while joins := [
        (gap(one, other), index)
        for index, (one, other) in enumerate(itertools.pairwise(groups))
        if (not other.guesses and owns(one, other)) or (not one.guesses and owns(other, one))
    ]:
        index = min(joins)[1]
        one, other = groups[index : index + 2]
        joined = _Group(around([one.piece, other.piece]), one.guesses + other.guesses)
        groups = [*groups[:index], joined, *groups[index + 2 :]]
    return groups


def _measured(groups: list[_Group], shape: Shape) -> _Line:
    bottoms = [g.piece.bottom for g in groups if g.text and set(g.text) <= _STANDING - set(_BARS)]
    base = statistics.median_low(bottoms) if bottoms else shape.base
    short, tall = [], []
    for group in groups:
        own = set(group.text)
        if own <= _SHORT and own - _FAMILIES.keys():
            short.append(base - group.piece.top)
        elif own & _TALL - _FAMILIES.keys():
            tall.append(base - group.piece.top)
    heights = [statistics.median(each) if each else None for each in (short, tall)]
    return _Line(base, max(heights[1] or 0, shape.capital), *heights, len(groups) == 1)


def _word(guesses: Sequence[Guess], group: _Group) -> str:
    """The letters of a piece's word, but for those that may be digits as well."""
    for _, run in itertools.groupby(guesses, lambda each: each.letter == " "):
        word = list(run)
        if any(each in group.guesses for each in word):
            return "".join(each.letter for each in word if each.letter not in _RINGS + "1")
    return ""


def _is_caret(group: _Group, line: _Line) -> bool:
    """One that is no taller than the brackets or tails beside it shows only now."""
    piece = group.piece
    if group.text not in ("", "1", "!", *_BARS) or piece.width > max(_BAR * line.capital, 2):
        return False
    hangs = piece.bottom - line.base >= max(_DESCENT * line.capital, 1.5)
    is_unseen_side = not group.text and piece.height > _SIDE * line.capital
    return is_unseen_side or (hangs and line.base - piece.top >= line.capital - 1)


def _letters(group: _Group, line: _Line, beside: str, alphabet: str | None) -> Iterator[Letter]:
    piece, guesses = group
    if mark := _plain_mark(group, line):
        yield Letter(mark if mark in (alphabet or mark) else UNREAD, piece)
        return
    wanted = _by_shape(group, line, beside) if len(guesses) == 1 else None
    found = [chosen(each, alphabet, wanted) for each in guesses]
    text = "".join(letter for letter, _ in found)
    if not text:
        yield Letter(UNREAD, piece, 0.0)
        return
    if UNREAD not in text and not _fits(text, piece, line):
        found = [(UNREAD, chance) for _, chance in found]
    edges = [piece.left, *((a.x + b.x) / 2 for a, b in itertools.pairwise(guesses)), piece.right]
    edges = [min(max(round(edge), piece.left), piece.right) for edge in edges]
    for (letter, chance), left, right in zip(found, edges, edges[1:], strict=False):
        yield Letter(letter, piece._replace(left=left, right=right), chance)


def _plain_mark(group: _Group, line: _Line) -> str | None:
    """A recogniser may pass over a full stop or a dash, which their shapes give away."""
    piece, most = group.piece, _DOT * line.capital
    if group.text.strip(".") or piece.height > most:
        return None
    if abs(piece.bottom - line.base) < 1:
        return "." if piece.width <= most else None
    is_midway = _DESCENT < (line.base - piece.bottom) / line.capital < _SPACE
    return "-" if is_midway and 2 * piece.height <= piece.width <= line.capital else None


def _by_shape(group: _Group, line: _Line, beside: str) -> str:
    """Of letters that differ only in their height or width, the one that the piece is."""
    piece, (guess,) = group
    letter, family = guess.letter, _FAMILIES.get(guess.letter, "")
    is_certain = guess.options[letter] >= _CERTAIN
    is_in_word = sum(map(str.isalpha, beside)) > 1 and not any(map(str.isdigit, beside))
    if letter == "1" and not is_certain and (is_in_word or piece.width <= _BARE * piece.height):
        bar = max(_BARS, key=lambda each: guess.options.get(each, 0))
        return bar if guess.options.get(bar, 0) >= _ALLOWED or not is_in_word else letter
    if family == _BARS and piece.bottom - line.base >= max(_DESCENT * line.capital, 1.7):
        return "|"
    if letter in "°º":
        return "°"
    if family == _EQUALS:
        return "=" if piece.height < _FLAT_EQUALS * piece.width else letter
    if family == _PLUS:
        return "+" if piece.width < _SMALLEST_IDEOGRAPH or piece.width == piece.height else letter
    if family == _CROSSES:
        if line.is_lone and piece.width >= _SQUARE * piece.height:
            return "×"
        family = "xX"
    if family not in (_RINGS, letter.lower() + letter.upper()):
        return letter
    is_tall = line.is_tall(piece)
    if family != _RINGS:
        is_within = (
            is_certain and letter.islower() and piece.width > piece.height and piece.left > 1
        )  # with an i
        return letter if is_tall is None or is_within else family[is_tall]
    if is_tall is False:
        return letter if letter == "0" and is_certain else "o"  # old-style figures are short
    if is_certain and not (letter == "o" and (is_tall or line.is_lone)):
        return letter
    if piece.width >= _ZERO * piece.height and (is_in_word or letter != "0" or line.is_lone):
        return "O" if is_tall or letter == "0" else letter
    if is_in_word:
        return letter if letter == "o" and not is_tall else "O"
    return letter if any(map(str.isalpha, beside)) and not any(map(str.isdigit, beside)) else "0"


def _fits(text: str, piece: Piece, line: _Line) -> bool:
    """Whether these letters can have that shape. Those of other alphabets are often misread so."""
    own = set(text)
    size = max(line.capital, piece.height) if any(map(is_wide, text)) else line.capital
    if line.is_lone and len(text) == 1 and not text.isalnum():  # nothing tells a sign's size
        return True
    if line.is_lone and piece.height < LOWEST - 1:
        return False
    if piece.width > width_range(text)[1] * size + 2:
        return False
    if own <= set(".,-_"):
        return piece.height <= _LOW * line.capital
    if own <= _STANDING and piece.bottom - line.base >= max(_DESCENT * line.capital, 1.7):
        return False
    if own <= _SHORT | _TALL and line.tall and line.base - piece.top > _ACCENT * line.tall + 0.5:
        return False
    if own <= _SHORT and line.tall:
        return not line.is_tall(piece)
    if own & _TALL and not text.isdigit() and line.short:
        return line.is_tall(piece) is not False
    return True


def _is_space(before: Letter, after: Letter, is_seen: bool, capital: float) -> bool:
    gap, pair = (after.piece.left - before.piece.right) / capital, before.text + after.text
    if is_seen:
        return gap >= _NO_SPACE or not pair.isdigit()
    if before.text in _SPACED_SIGNS or after.text in _SPACED_SIGNS | {"°"}:
        return gap >= (_SPACE_AT_ONE if "1" in pair else _SPACE_AT_SIGN)
    return gap >= _SPACE and not _ROOMY.intersection(pair) and not any(map(is_wide, pair))
