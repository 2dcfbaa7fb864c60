"""A label's ink in pieces that blank columns part, and which of the letters read lie on each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .labels import Shape
from .masks import spans
from .networks import Guess, Pixels, Recogniser
from .strength import INKED

_FULL = 170  # a row with a pixel this strong counts in full toward a piece's height

# A letter belongs to the piece that is nearest to where it was seen. In capitals:
_UNREAD = 0.45  # it is rather moved this far than a piece is left without one,
_PITCH, _CROWDED = 0.42, 0.3  # or this far than put where each letter has less than that width,
_MISFIT = 0.5  # or this far than put on a dot,
_FARTHEST = 1.5  # but never farther than this, unless no piece is nearer.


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


def places(guesses: Sequence[Guess], pieces: Sequence[Piece], capital: int) -> list[int]:
    """The index of each letter's piece, in order."""

    def then(path: list[int], cost: float, index: int) -> tuple[float, list[int]]:
        others = path.count(index)
        is_crowded = pieces[index].width < _PITCH * capital * (others + 1)
        return cost + (_CROWDED * is_crowded if others else -_UNREAD), [*path, index]

    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}  # by the last letter's piece
    for each in guesses:
        first, misfit = min(best), _MISFIT * each.letter.isalnum()
        distances = [
            max(p.left - each.x, each.x - p.right, 0) / capital + misfit * (2 * p.height < capital)
            for p in pieces[first:]
        ]
        farthest = max(min(distances), _FARTHEST)
        best = {
            index: min(
                then(path, cost + away, index) for n, (cost, path) in best.items() if n <= index
            )
            for index, away in enumerate(distances, first)
            if away <= farthest
        }
    return min(best.values())[1]
