"""A label's ink in pieces that blank columns part, and which of the letters read lie on each."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .labels import Shape
from .masks import spans
from .networks import Guess, Pixels, Recogniser
from .strokes import INKED

_FULL = 170  # a row with a pixel this strong counts in full toward a piece's height
_UNREAD = 0.45  # in capitals: a letter is rather moved this far than a piece is left without one
_PITCH, _CROWDED = 0.42, 0.3
_MISFIT = 0.5
_FARTHEST = 1.5  # and never farther than this, unless no piece is nearer


class View(NamedTuple):
    """How a label is shown to a recogniser. The margins are in capitals."""

    above: float
    below: float
    beside: float
    stretch: float


class Piece(NamedTuple):
    """Mostly one letter; but letters may touch, and some have several pieces."""

    left: int
    right: int
    top: float
    bottom: float

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top


def pieces_of(ink: Pixels) -> list[Piece]:
    """Their tops and bottoms are finer than a pixel."""
    columns = spans((ink > INKED).any(0))
    starts = [edge for span in columns for edge in span]
    rows = np.minimum(np.maximum.reduceat(ink, starts, 1)[:, ::2] / _FULL, 1)
    is_inked = rows > INKED / _FULL
    first, last = is_inked.argmax(0), len(ink) - 1 - is_inked[::-1].argmax(0)
    each = np.arange(len(columns))
    tops, bottoms = first + 1 - rows[first, each], last + rows[last, each]
    return [
        Piece(*span, top, bottom)
        for span, top, bottom in zip(columns, tops.tolist(), bottoms.tolist(), strict=True)
    ]


def around(pieces: Sequence[Piece]) -> Piece:
    top, bottom = min(each.top for each in pieces), max(each.bottom for each in pieces)
    return Piece(pieces[0].left, pieces[-1].right, top, bottom)


def guess(shape: Shape, model: Recogniser, view: View) -> list[Guess]:
    """What the model sees in the shape, as black on white."""
    (height, width), capital = shape.ink.shape, shape.capital
    above = max(round(capital * (1 + view.above)) - shape.base, 0)
    below = max(round(capital * view.below) + shape.base - height, 0)
    beside = round(capital * view.beside)
    pixels = np.full((above + height + below, width + 2 * beside), 255, np.uint8)
    pixels[above : above + height, beside : beside + width] -= shape.ink
    return [each._replace(x=each.x - beside) for each in model.read(pixels, view.stretch)]


def _price(others: int, width: float) -> float:
    """Of one more letter on a piece."""
    return _CROWDED * (width < _PITCH * (others + 1)) if others else -_UNREAD


def places(guesses: Sequence[Guess], pieces: Sequence[Piece], capital: int) -> list[int]:
    """The piece of each letter: in order, near where it was seen, and leaving few without one."""
    best: dict[int, tuple[float, list[int]]] = {-1: (0.0, [])}
    for each in guesses:
        off = [max(p.left - each.x, each.x - p.right, 0) / capital for p in pieces]
        if each.letter.isalnum():  # it is no dot, and no half of a quotation mark
            off = [d + (2 * p.height < capital) * _MISFIT for d, p in zip(off, pieces, strict=True)]
        farthest = max(min(off[max(min(best), 0) :]), _FARTHEST)
        best = {
            index: min(
                (
                    cost + away + _price(path.count(index), pieces[index].width / capital),
                    [*path, index],
                )
                for before, (cost, path) in best.items()
                if before <= index
            )
            for index, away in enumerate(off)
            if away <= farthest and index >= min(best)
        }
    return min(best.values(), default=(math.inf, []))[1]
