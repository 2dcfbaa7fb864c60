"""Evidence that some ink is no text: an icon, a check box, a separator or a speck."""

import itertools
import math
import operator
from collections.abc import Iterator, Sequence

from . import figures
from .labels import Shape
from .letters import Letter
from .networks import Pixels
from .pieces import Piece, around, pieces_of
from .spelling import SHORT, UNREAD, is_pictograph, is_wide
from .strokes import INKED, LOWEST

# An icon's width over its height, and its least width in capitals
_SLIMMEST, _WIDEST, _SMALLEST = 0.45, 2.3, 0.45
_SQUARE = 0.93  # no round letter is this wide for its height
_LONE_SLIMMEST = 0.82  # a lone piece that is slimmer may be a digit
_BLOCK = 0.45  # in capitals: no stroke of a letter is this thick
_CLOSED = 0.93
_WORD = 3  # letters
_SOLID = 150  # the strength of such a block
_OFF = 0.07  # in capitals: round letters pass the base line by less
_LARGER, _FAR_LARGER = 1.14, 1.45  # its height over that of the capitals beside it
_APART = 0.65  # in capitals: wider than a space
_SIDE = 1.6  # no bracket is so many capitals tall
_CHECK_BOX = 11  # pixels: none is smaller
_HAIRLINE = 11  # a lone bar this many times as tall as it is wide is a caret or a separator
_SURE, _SURE_ALONE = 0.9, 0.97  # some Chinese character resembles any icon

_ROUND_OR_SQUARE = frozenset("OoQ0DUVvXxYCGcaeq口日回")
_TALL_SIGNS = frozenset("@$§()[]{}/\\|Qj")  # they pass the other letters above and below
_SIGNS = frozenset("<>+-−=~±×÷*≤≥≈")
_SHORT_LETTERS = frozenset("acegmnopqrsuvwxyz .,:-")


def may_be_icon(word: Piece, capital: int) -> bool:
    is_squarish = _SLIMMEST * word.height <= word.width <= _WIDEST * word.height
    return is_squarish and word.width >= _SMALLEST * capital


def words_of(shape: Shape, pieces: Sequence[Piece]) -> list[list[Piece]]:
    return [[p for p in pieces if left <= p.left < right] for left, right in shape.words]


def text_columns(shape: Shape, letters: Sequence[Letter]) -> tuple[int, int] | None:
    """Those that are left without an icon at either end, or `None` if there is only an icon."""
    words = words_of(shape, pieces_of(shape.ink))
    pieces = [piece for word in words for piece in word]
    for own, rest in _ends(words, letters):
        word, text = around(own), around(rest)
        gap = max(text.left - word.right, word.left - text.right)
        if _is_icon(shape, word, gap, _on(letters, word), _on(letters, text)):
            return text.left, text.right
    whole = around(pieces)
    is_icon = len(words) == 1 and _is_lone_icon(shape, whole, letters)
    return None if is_icon else (whole.left, whole.right)


def _ends(
    words: list[list[Piece]], letters: Sequence[Letter]
) -> Iterator[tuple[list[Piece], list[Piece]]]:
    """The pieces at either end that may be an icon, each with the rest."""
    pieces = [piece for word in words for piece in word]
    is_blank = [not any(each.chance for each in _on(letters, around(word))) for word in words]
    for way in 1, -1:
        blank = itertools.takewhile(
            operator.itemgetter(0), list(zip(is_blank, words, strict=True))[::way]
        )
        # It may fall into several words, or stand as close before the text as a letter does.
        counts = [sum(len(word) for _, word in blank), len(words[::way][0]), int(way > 0)]
        for count in dict.fromkeys(counts):
            if 0 < count < len(pieces):
                yield pieces[::way][:count][::way], pieces[::way][count:][::way]


def _on(letters: Sequence[Letter], word: Piece) -> list[Letter]:
    return [
        x
        for x in letters
        if x.text != " " and x.piece.left < word.right and word.left < x.piece.right
    ]


def _ink(shape: Shape, word: Piece) -> Pixels:
    return shape.ink[int(word.top) : math.ceil(word.bottom), word.left : word.right]


def _is_filled(shape: Shape, word: Piece, size: float) -> bool:
    return figures.has_block(_ink(shape, word) > _SOLID, round(_BLOCK * size))


def _is_icon(shape: Shape, word: Piece, gap: int, own: list[Letter], others: list[Letter]) -> bool:
    """Whether the ink at one end is an icon, by its letters and by those of the rest."""
    seen = [each for each in own if each.chance]  # a recogniser mostly passes over an icon
    read = [each for each in others if each.text != UNREAD]
    text = "".join(each.text for each in seen)
    is_word = any(word.right == right for _, right in shape.words)
    base, capital = (measures := _measures(read)) or (shape.base, shape.capital)
    if any(map(is_wide, text)) and any(is_wide(each.text) for each in read):
        return False
    is_sure = UNREAD not in text and all(each.chance >= _SURE for each in seen)
    is_letter = is_sure and text.isascii() and bool(seen) and text not in _ROUND_OR_SQUARE
    if is_word and (is_pictograph(text) or figures.is_triangle(_ink(shape, word) > INKED)):
        return True
    if len(seen) >= _WORD:
        return False
    if not seen and word.height >= _CHECK_BOX and figures.is_box_or_ring(_ink(shape, word) > INKED):
        return True
    if not may_be_icon(word, capital):
        is_around = word.top < base - capital - 1 and word.bottom > base + 1
        if measures and is_around and word.height > _SIDE * capital:  # of a frame
            return True
        return not seen and _is_swatch(shape, word)
    if not is_letter and _is_filled(shape, word, capital):
        return True
    if not measures:  # nothing shows what size a letter has
        return False
    size, is_square = word.height / capital, word.width >= _SQUARE * word.height
    is_off_the_line = abs(word.bottom - base) > max(_OFF * capital, 2 / 3)
    # Beside plain words, a real letter or sign is read surely. Beside a number, more is at stake.
    is_beside_words = len(read) == len(others) and sum(x.text.isalpha() for x in read) >= _WORD
    is_apart = gap > _APART * capital
    if is_beside_words and is_word and not is_sure and text not in _SIGNS:
        if len(seen) <= 2 and (is_apart or (is_square and len(seen) <= 1)):
            return True
    if seen and not is_beside_words and not is_square:
        return False
    if not seen:
        is_unlike = size >= _LARGER or is_apart or (is_word and (is_square or is_off_the_line))
        return is_unlike and 2 * len(read) > len(others)
    if len(seen) > 1:
        return size >= _FAR_LARGER and is_word and not is_sure
    if text in _SIGNS or not is_word:
        return size >= (_LARGER if text == UNREAD else _FAR_LARGER) and is_square
    if text in _ROUND_OR_SQUARE and is_square:
        return size >= _LARGER or is_off_the_line or text == "Q"
    if text in _TALL_SIGNS:
        return size >= _FAR_LARGER and not is_sure
    if is_sure:
        return size >= _FAR_LARGER or (size >= _LARGER and is_off_the_line and is_square)
    return size >= _LARGER or (is_off_the_line and is_square)


def _is_swatch(shape: Shape, word: Piece) -> bool:
    """A wide box, filled or not."""
    marked = _ink(shape, word) > INKED // 2
    return (
        word.width > word.height >= 3
        and max(marked[:2].any(0).mean(), marked[-2:].any(0).mean()) > _CLOSED
        and marked[:, [0, -1]].mean() > _CLOSED
    )


def _measures(letters: list[Letter]) -> tuple[float, float] | None:
    """Their base line, and the height of a capital among them."""
    standing = [each for each in letters if each.text.isalnum() and each.piece.height >= LOWEST - 1]
    if not standing:
        return None
    base = sorted(each.piece.bottom for each in standing)[(len(standing) - 1) // 3]
    tall = [each for each in standing if each.text not in _SHORT_LETTERS]
    height = max(base - each.piece.top for each in tall or standing)
    return base, max(height if tall else height / SHORT, LOWEST)


def _is_lone_icon(shape: Shape, whole: Piece, letters: Sequence[Letter]) -> bool:
    seen = [each.text for each in letters if each.chance]
    text = "".join(seen)
    if whole.height**2 >= _HAIRLINE * shape.ink.sum() / 255 and whole.width <= whole.height / 3:
        return True
    if not _LONE_SLIMMEST * whole.height <= whole.width <= _WIDEST * whole.height:
        return False
    ink = _ink(shape, whole)
    if text in ("", UNREAD) or is_pictograph(text) or figures.is_triangle(ink > INKED):
        return True
    if text in _ROUND_OR_SQUARE and whole.height >= _CHECK_BOX and text not in "Xx0":
        return figures.is_box_or_ring(ink > INKED) and whole.width >= _SQUARE * whole.height
    chance = min(each.chance for each in letters if each.chance)
    if len(text) == 1 and is_wide(text):
        return chance < _SURE_ALONE
    return chance < _SURE and _is_filled(shape, whole, whole.height)
