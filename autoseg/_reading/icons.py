"""Evidence that some ink is no text: an icon, a check box, a separator or a speck."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from . import figures
from .glyphs import SHORT_LETTERS
from .labels import Shape
from .letters import Letter
from .measures import LOWEST, base_line
from .networks import Pixels
from .pieces import Piece, around, pieces_of
from .spelling import SHORT, UNREAD, is_pictograph, is_wide
from .strength import INKED, PALE

# Widths over heights:
_SLIMMEST, _WIDEST = 0.45, 2.3  # of an icon
_SQUARE = 0.93  # no round letter is so wide
_DIGIT = 0.82  # a lone piece that is slimmer may be one
_HAIRLINE = 0.09  # a lone bar that is slimmer is a caret or a separator

# In capitals:
_SMALLEST = 0.45  # an icon's width
_BLOCK = 0.45  # no stroke of a letter is this thick
_OFF = 0.07  # round letters pass the base line by less
_LARGER, _FAR_LARGER = 1.14, 1.45  # heights: no capital has the first, and no bracket the last
_SPACE, _APART = 0.5, 0.65  # gaps: about a space, and wider than one

_CHECK_BOX = 11  # pixels: none is smaller
_WORD = 3  # letters: no icon is read as so many
_SURE, _SURE_IDEOGRAPH = 0.9, 0.97  # some Chinese character resembles any icon

_ROUND_OR_SQUARE = frozenset("OoQ0DUVvXxYCGcaeq口日回")
_TALL_SIGNS = frozenset("@$§()[]{}/\\|Qj")  # they pass the other letters above and below
_SIGNS = frozenset("<>+-−=~±×÷*≤≥≈")


class _Suspect(NamedTuple):
    """Some ink that may be an icon, and the letters that the recogniser saw in it."""

    box: Piece
    ink: Pixels
    seen: list[Letter]

    @classmethod
    def of(cls, shape: Shape, box: Piece, letters: Sequence[Letter]) -> "_Suspect":
        ink = shape.ink[int(box.top) : math.ceil(box.bottom), box.left : box.right]
        return cls(box, ink, [each for each in _on(letters, box) if each.is_seen])

    @property
    def text(self) -> str:
        return "".join(each.text for each in self.seen)

    @property
    def is_square(self) -> bool:
        return self.box.width >= _SQUARE * self.box.height

    def is_sure(self, least: float = _SURE) -> bool:
        return UNREAD not in self.text and min((x.chance for x in self.seen), default=0) >= least

    def is_figure(self) -> bool:
        return is_pictograph(self.text) or figures.is_triangle(self.ink > INKED)

    def is_check_box(self) -> bool:
        """Or a radio button."""
        is_large = self.box.height >= _CHECK_BOX and self.is_square
        return is_large and figures.is_box_or_ring(self.ink > INKED)

    def is_filled(self, size: float) -> bool:
        return figures.has_block(self.ink > PALE, round(_BLOCK * size))


def may_be_icon(box: Piece, capital: float) -> bool:
    is_squarish = _SLIMMEST * box.height <= box.width <= _WIDEST * box.height
    return is_squarish and box.width >= _SMALLEST * capital


def text_columns(shape: Shape, letters: Sequence[Letter]) -> tuple[int, int] | None:
    """Those that are left without an icon at either end, or `None` if there is only an icon."""
    pieces = pieces_of(shape.ink)
    words = [[x for x in pieces if left <= x.left < right] for left, right in shape.words]
    for own, rest in _ends([word for word in words if word], letters):
        suspect, text = _Suspect.of(shape, around(own), letters), around(rest)
        gap = max(text.left - suspect.box.right, suspect.box.left - text.right)
        is_word = any(suspect.box.right == right for _, right in shape.words)
        if _is_icon(suspect, _on(letters, text), gap, is_word):
            return text.left, text.right
    whole = _Suspect.of(shape, around(pieces), letters)
    return None if len(words) == 1 and _is_lone_icon(whole) else whole.box[:2]


def _ends(
    words: list[list[Piece]], letters: Sequence[Letter]
) -> Iterator[tuple[list[Piece], list[Piece]]]:
    """The pieces at either end that may be an icon, each with the rest."""

    def is_unseen(word: list[Piece]) -> bool:
        return not any(each.is_seen for each in _on(letters, around(word)))

    pieces = [piece for word in words for piece in word]
    for way in 1, -1:
        # It may fall into several words, or stand as close before the text as a letter does.
        unseen = sum(map(len, itertools.takewhile(is_unseen, words[::way])))
        for count in dict.fromkeys([unseen, len(words[::way][0]), int(way > 0)]):
            if 0 < count < len(pieces):
                yield pieces[::way][:count][::way], pieces[::way][count:][::way]


def _on(letters: Sequence[Letter], box: Piece) -> list[Letter]:
    inside = (x for x in letters if x.piece.left < box.right and box.left < x.piece.right)
    return [each for each in inside if each.text != " "]


def _is_icon(suspect: _Suspect, others: list[Letter], gap: int, is_word: bool) -> bool:
    """Whether the ink at one end of a label is an icon, by its letters and by those of the rest."""
    box, text, seen = suspect.box, suspect.text, len(suspect.seen)
    read = [each for each in others if each.text != UNREAD]
    if any(map(is_wide, text)) and any(is_wide(each.text) for each in read):
        return False
    if is_word and suspect.is_figure():
        return True
    if seen >= _WORD or not (measures := _measures(read)):
        return False
    (base, capital), is_sure = measures, suspect.is_sure()
    size, is_square = box.height / capital, suspect.is_square
    if not may_be_icon(box, capital):
        is_side = size > _FAR_LARGER and box.top < base - capital - 1 and box.bottom > base + 1
        is_side &= is_word or not seen
        is_dash_of_side = box.width < box.height / 2 and gap >= _SPACE * capital
        return is_side or (
            not seen and (is_dash_of_side or figures.is_bar(suspect.ink > INKED // 2))
        )
    is_letter = is_sure and text.isascii() and text not in _ROUND_OR_SQUARE
    if not is_letter and suspect.is_filled(capital):
        return True
    is_chosen = suspect.ink[len(suspect.ink) // 2, box.width // 2] > PALE  # an O is hollow
    if (is_chosen or not is_sure) and seen <= 1 and suspect.is_check_box():
        return True

    # Beside plain words, a real letter or sign is read surely. Beside a number, more is at stake.
    is_beside_words = len(read) == len(others) and sum(x.text.isalpha() for x in read) >= _WORD
    is_apart = gap > _APART * capital
    is_off_the_line = abs(box.bottom - base) > max(_OFF * capital, 2 / 3)
    is_odd = is_apart or (is_square and seen <= 1) or (is_off_the_line and not seen)
    if is_beside_words and is_word and is_odd and not is_sure and text not in _SIGNS:
        return True
    if not seen:
        return size >= _LARGER and 2 * len(read) > len(others)
    is_large = is_square and (size >= _LARGER or text == "Q")
    if not is_beside_words and (is_letter or not is_large):
        return False
    if seen > 1 or text in _TALL_SIGNS - _ROUND_OR_SQUARE:
        return size >= _FAR_LARGER and is_word and not is_sure
    if text in _SIGNS or not is_word:
        return size >= (_LARGER if text == UNREAD else _FAR_LARGER) and is_square
    if text in _ROUND_OR_SQUARE and is_square:  # a real Q has a longer tail than a magnifier
        return size >= _LARGER or is_off_the_line or text == "Q"
    is_astray = is_off_the_line and is_square
    if is_sure:
        return size >= _FAR_LARGER or (size >= _LARGER and is_astray)
    return size >= _LARGER or is_astray


def _measures(letters: list[Letter]) -> tuple[float, float] | None:
    """Their base line, and the height of a capital among them."""
    standing = [each for each in letters if each.text.isalnum() and each.piece.height >= LOWEST - 1]
    if not standing:
        return None
    base = base_line([each.piece.bottom for each in standing])
    tall = [each for each in standing if each.text not in SHORT_LETTERS]
    height = max(base - each.piece.top for each in tall or standing)
    return base, max(height if tall else height / SHORT, LOWEST)


def _is_lone_icon(suspect: _Suspect) -> bool:
    """With no letter beside it, only its own shape and reading can tell."""
    (_, _, top, bottom), width, text = suspect.box, suspect.box.width, suspect.text
    height = bottom - top
    if width <= _SLIMMEST * height:
        return bool(suspect.ink.sum() / 255 <= _HAIRLINE * height**2) and width <= height / 3
    is_solid = figures.has_block(suspect.ink > 255 - INKED, round(_BLOCK * height))
    if is_solid and height >= _CHECK_BOX and text.isascii():
        return True
    if not _DIGIT * height <= width <= _WIDEST * height:
        return False
    if text in ("", UNREAD) or suspect.is_figure():
        return True
    if text in _ROUND_OR_SQUARE - set("Xx0") and suspect.is_check_box():
        return True
    if len(text) == 1 and is_wide(text):
        return not suspect.is_sure(_SURE_IDEOGRAPH)
    return not suspect.is_sure() and suspect.is_filled(height)
