"""How much the places of a template's key look like all of its ink."""

from ..records import Ink, Pixels
from .lanes import square_root
from .language import inline, kernel, larger, smaller

FAINTEST = 100.0  # the least that a piece's sum of squares counts as


@inline
def piece_score(pixels: Pixels, ink: Ink, piece: int, left: int, top: int) -> float:
    """Beyond the border, its pixels go on. A grey pixel stands for all channels."""
    step, first, end = 1 if pixels.channels > 1 else 0, ink.starts[piece], ink.starts[piece + 1]
    total = squares = product = 0.0
    for index in range(first, end):
        x = smaller(larger(left + ink.columns[index], 0), pixels.width - 1)
        y = smaller(larger(top + ink.rows[index], 0), pixels.height - 1)
        pixel = pixels.start + (y * pixels.stride + x * pixels.channels)
        red, blue = pixel[step * pixels.red], pixel[step * (2 - pixels.red)]
        grey = (299 * red + 587 * pixel[step] + 114 * blue) * 0.001
        total, squares, product = (
            total + grey,
            squares + grey * grey,
            product + grey * ink.levels[index],
        )
    return product / float(square_root(larger(squares - total * total / (end - first), FAINTEST)))


@kernel
def resemble(pixels: Pixels, ink: Ink) -> int:
    """Score places in turn, until too many have been doubtful. Returns how many it has scored.

    A score is the NCC of the pieces, each shifted as suits it, with most weight on the worst.
    """
    doubts = 0
    for place in range(ink.place_count):
        left, top = ink.places[2 * place], ink.places[2 * place + 1]
        total, worst = 0.0, 1.0
        for piece in range(ink.piece_count):
            best = -1.0
            for shift in range(-ink.reach, ink.reach + 1):
                best = larger(best, piece_score(pixels, ink, piece, left + shift, top))
            total, worst = total + best, smaller(worst, best)
        ink.scores[place] = (total / ink.piece_count + worst) / 2
        if ink.scores[place] < ink.least:
            doubts += 1
            if doubts == ink.most_doubts:
                return place + 1
    return ink.place_count
