"""The shapes of letters: whether some fit a piece of ink, and which of two like ones it is."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from .measures import LOWEST, Measures
from .networks import Guess
from .pieces import Piece
from .spelling import ALIKE, is_wide, width_range

BARS, _RINGS, _CROSSES = ALIKE[0], "0Oo", "xX×"
_EQUALS, _PLUS, _LESS = "=二三", "+十", "<く"
_CASES = [letter + letter.upper() for letter in "csuvwz"]
FAMILIES = {
    letter: family
    for family in (*ALIKE, _RINGS, _CROSSES, _EQUALS, _PLUS, _LESS, *_CASES)
    for letter in family
}
"""For each letter, those that differ from it in little but their size."""

SHORT_LETTERS = frozenset("acemnorsuvwxzgpqy")
_TALL = frozenset("ABCDEFGHIJKLMNOPQRSTUVWXYZbdfhkl0123456789")
# Italics and old-style figures reach below the base line.
_STANDING = (SHORT_LETTERS | _TALL | set("it.")) - set("gpqyJQf34579")
_AFTER_I = frozenset("cdfgkmnprtv")  # a word that begins with an l seldom goes on so
_LOW_MARKS = frozenset(".,-_")

_CERTAIN = 0.98  # from this probability, the recogniser is trusted over a slight doubt
_POSSIBLE = 0.05

# Heights over that of the tall letters:
_SHORT, _TALL_ENOUGH, _LEVEL = 0.85, 0.88, 0.94  # surely short; surely tall; no taller than another
_ACCENTED = 1.2
_MIDWAY = 0.25, 0.6  # of the way from the short letters to the tall: here it may be either

# In capitals:
_TAIL, _LEAST_TAIL = 0.17, 1.7  # how far a tail reaches below the base line, and so in pixels
_DOT = 0.36  # the most that a full stop measures, and a dash's thickness
_LOW = 0.6  # the most that a comma measures, and how high a dash may lie
_BAR, _SIDE = 0.3, 1.25  # a caret's width; the height from which a bar is no letter
_SPARE = 0.2  # a piece this much wider than its letters need may hold a neighbour's too
_RIM = 2  # pixels: what smoothing adds to a width

# Widths over heights: a bar, unlike a 1; an O, unlike a zero; a "×"; a "=", unlike a "二"
_BARE, _ROUND, _SQUARE, _FLAT = 0.22, 0.85, 0.92, 1.47
_WIDEST_DIGIT = 1.35  # in widths of the others: more is a sign or a stop that was passed over
_SMALLEST_IDEOGRAPH = 12  # pixels


class Heights(NamedTuple):
    """What the letters that leave no doubt say of a line."""

    base: float
    capital: float
    short: float | None
    tall: float | None
    digit: float | None
    """The width of one."""
    is_lone: bool
    """Whether it is one piece, so that nothing tells its size."""

    @classmethod
    def of(cls, read: Sequence[tuple[Piece, str]], measures: Measures) -> "Heights":
        bottoms = [x.bottom for x, text in read if text and set(text) <= _STANDING - set(BARS)]
        base = statistics.median_low(bottoms) if bottoms else measures.base
        shorts, talls = [], []
        for piece, text in read:
            if (own := set(text)) <= SHORT_LETTERS and own - FAMILIES.keys():
                shorts.append(base - piece.top)
            elif own & _TALL - FAMILIES.keys():
                talls.append(base - piece.top)
        short, tall = (statistics.median_low(each) if each else None for each in (shorts, talls))
        widths = [x.width for x, text in read if len(text) == 1 and text in "023456789"]
        digit = statistics.median_low(widths) if len(widths) > 1 else None
        return cls(base, max(tall or 0, measures.capital), short, tall, digit, len(read) == 1)

    def is_tall(self, piece: Piece) -> bool | None:
        """`None` if its height does not tell."""
        height, short, tall = max(self.base - piece.top, 1), self.short, self.tall
        if short and tall and short < _TALL_ENOUGH * tall:
            way = (height - short) / (tall - short)
            return None if _MIDWAY[0] < way < _MIDWAY[1] else way >= _MIDWAY[1]
        if short:
            return None if _SHORT < short / height < _LEVEL else short / height <= _SHORT
        if height < _SHORT * (tall or self.capital):
            return False
        return True if tall and height > _TALL_ENOUGH * tall else None

    def hangs(self, piece: Piece) -> bool:
        return piece.bottom - self.base >= max(_TAIL * self.capital, _LEAST_TAIL)


def fits(text: str, neighbours: str, piece: Piece, line: Heights) -> bool:
    """Whether these letters can have that shape. Those of other alphabets are often misread so."""
    if line.is_lone and len(text) == 1 and not text.isalnum():
        return True
    size = max(line.capital, piece.height) if any(map(is_wide, text)) else line.capital
    least, most = (size * each for each in width_range(text))
    if piece.width > most + _RIM or (line.is_lone and piece.height < LOWEST - 1):
        return False
    if text.isdigit() and line.digit and piece.width > _WIDEST_DIGIT * line.digit * len(text) + 1:
        return False
    if len(text) > 1 and any(map(str.isdigit, text)) and piece.width + 1 < least:
        return False
    if set(text) <= _LOW_MARKS:
        return piece.height <= _LOW * line.capital
    if text in _TALL and text.isalpha() and line.short and line.is_tall(piece) is False:
        return False
    # Where letters touch, one of them may have been put on the next piece.
    own = set(text + neighbours * (piece.width > least + _SPARE * size))
    if set(text) <= _STANDING and own <= _STANDING | set(" :-") and line.hangs(piece):
        return False
    if line.tall and set(text) <= SHORT_LETTERS | _TALL:
        is_too_tall = own <= SHORT_LETTERS and line.is_tall(piece)
        return not is_too_tall and line.base - piece.top <= _ACCENTED * line.tall + 1 / 2
    return True


def is_caret(text: str, piece: Piece, line: Heights) -> bool:
    """One that is no taller than the brackets or tails beside it shows only once they are read."""
    if text not in ("", "1", "!", *BARS) or piece.width > max(_BAR * line.capital, _RIM):
        return False
    is_full = line.hangs(piece) and line.base - piece.top >= line.capital - 1
    return is_full or (not text and piece.height > _SIDE * line.capital)


def plain_mark(text: str, piece: Piece, line: Heights) -> str | None:
    """A recogniser may pass over a full stop or a dash, which their shapes give away."""
    most, above = _DOT * line.capital, line.base - piece.bottom
    if text.strip(".") or piece.height > most:
        return None
    if abs(above) < 1:
        return "." if piece.width <= most else None
    is_midway = _TAIL < above / line.capital < _LOW
    return "-" if is_midway and 2 * piece.height <= piece.width <= line.capital else None


def by_word(guess: Guess, word: Sequence[Guess]) -> str:
    """In many fonts only the next letter tells a capital I from an l."""
    is_first = guess is word[0] and guess.letter in BARS
    return "I" if is_first and word[1:] and word[1].letter in _AFTER_I else guess.letter


def by_shape(guess: Guess, piece: Piece, line: Heights, word: Sequence[Guess]) -> str:
    """Of the letters that are like the guess, the one that the piece is. It is part of `word`."""
    letter, family = guess.letter, FAMILIES.get(guess.letter, "")
    is_certain = guess.options[letter] >= _CERTAIN
    others = [each.letter for each in word if each.letter not in _RINGS + "1"]
    letters = 0 if any(map(str.isdigit, others)) else sum(map(str.isalpha, others))
    if letter == "1" and not is_certain:
        bar = max(BARS, key=lambda each: guess.options.get(each, 0))
        is_in_word = letters > 1 and guess.options.get(bar, 0) >= _POSSIBLE
        return bar if is_in_word or piece.width <= _BARE * piece.height else letter
    if family == BARS:
        return "|" if line.hangs(piece) else by_word(guess, word)
    if family == _EQUALS:
        return "=" if piece.width > _FLAT * piece.height else letter
    if family == _LESS:
        return "<" if piece.width >= _ROUND * piece.height else letter
    if family == _PLUS:
        return "+" if piece.width < _SMALLEST_IDEOGRAPH or piece.width == piece.height else letter
    if family == _CROSSES and line.is_lone and piece.width >= _SQUARE * piece.height:
        return "×"
    if letter == "º":
        return "°"
    if is_certain and letter.islower() and letters > 1 and guess is not word[0]:
        return letter
    if family == _RINGS:
        return _ring(letter, is_certain, piece, line, letters)
    if family in _CASES or letter in "xX":
        is_tall = line.is_tall(piece)
        return letter if is_tall is None else family[is_tall]
    return letter


def _ring(letter: str, is_certain: bool, piece: Piece, line: Heights, letters: int) -> str:
    """`letters` is the count of those in its word."""
    is_tall, is_round = line.is_tall(piece), piece.width >= _ROUND * piece.height
    if is_tall is False:
        return "0" if letter == "0" and is_certain else "o"  # old-style figures are short
    if is_certain and not (letter == "o" and (is_tall or line.is_lone)):
        return letter
    if letters > 1 or (is_round and (letter != "0" or line.is_lone)):
        return letter if letter == "o" and not is_tall else "O"
    return letter if letters else "0"
