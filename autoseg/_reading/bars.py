"""The straight strokes in a line that are no letters: carets, walls and underlines."""

import numpy as np

from .._imaging.blobs import find_blobs
from .._imaging.filters import dilate
from .grounds import THICKEST_WALL
from .masks import Mask, long_runs, spans
from .measures import Measures, measure
from .networks import Pixels
from .strength import INKED, PALE

# A caret is as tall as a line of its font. In heights of a capital:
_CARET, _CARET_BELOW, _CARET_WIDTH = 1.33, 0.15, 0.25
_WALL = 2.1  # a longer bar parts two labels, and so does a pale one
_SPACE, _PIPE = 0.3, 1.5  # between spaces, a bar up to this length is a "|"
_UNDERLINE = 1.0  # from this length, a level stroke is no letter's tail

# In lengths of a bar:
_SOLID = 0.6  # its inked share: a caret may invert the letter behind it
_LETTER, _PASSED = 0.45, 0.125  # a letter's least height, and how far the bar reaches below it

_END = 2  # rows
_JOINED, _TRACE = 170, 3  # strengths: of a stroke that meets a bar, and of the palest grid line
_FLAT = 2.5  # an access key's underline: its width over its height


def without_bars(ink: Pixels) -> tuple[Pixels, list[int]]:
    """Less the carets and walls, which span all of the line, and the columns of the walls."""
    inked_rows = (ink > INKED).any(1).tobytes()
    rows = slice(inked_rows.find(1), inked_rows.rfind(1) + 1)
    marked = (own := ink[rows]) > INKED // 2
    is_bar = marked[0] & marked[-1]
    if is_bar.any():
        is_bar &= marked.sum(0) >= _SOLID * len(marked)
    cleared, walls = ink, []
    for left, right in _candidates(own, is_bar):
        kind = _kind(own, is_bar, left, right)
        if kind:
            cleared = cleared.copy()
            hidden = own[:, left:right].max(0) - own[:, left:right]
            cleared[:, left:right], cleared[rows, left:right] = 0, hidden * (hidden > INKED)
            walls += [left] * (kind == "wall")
    if cleared is ink or cleared.max() <= INKED:
        return ink, []
    if cleared[rows][[0, -1]].max(1).min() > INKED:
        return cleared, walls
    cleared, more = without_bars(cleared)  # a shorter one: a caret beside a wall
    return cleared, walls + more


def _candidates(ink: Pixels, is_bar: Mask) -> list[tuple[int, int]]:
    """The bars, if only they reach the top. Otherwise just one that ends the line."""
    bars = spans(is_bar)
    if bars and (ink[0, ~is_bar] > INKED).any():
        return bars[-1:] if ink[:, bars[-1][1] :].max(initial=0) <= INKED else []
    return bars


def _kind(ink: Pixels, is_bar: Mask, left: int, right: int) -> str | None:
    """Whether it is a "caret" or a "wall". `None` stands for a letter or its stroke."""
    rest, bar, length = np.pad(ink * ~is_bar, ((0, 0), (1, 1))), ink[:, left:right], len(ink)
    for start, end in spans(is_bar):  # the stems of other letters stay
        if start != left and (rest[:, [start, end + 1]] > INKED).any():
            rest[:, start + 1 : end + 1] = ink[:, start:end]
    sides, rest = rest[:, [left, right + 1]], rest[:, 1:-1]
    inked = rest > INKED
    if not len(columns := np.flatnonzero(inked.any(0))):
        return None
    is_last = bool(left > columns[-1] and (bar > INKED // 2).all(0).any())
    if _is_stroke(sides, inked, is_last):
        return None
    base, capital = measure(rest)
    hangs = length - base >= _CARET_BELOW * capital and length >= _CARET * capital
    passes = (hangs and not inked[0].any()) or (is_last and _passes(rest))
    if not passes or right - left > max(_CARET_WIDTH * capital, 2):
        return None
    is_within = columns[0] < left < columns[-1]
    is_spaced = is_within and abs(columns - left).min() > _SPACE * capital + right - left
    if length >= (_PIPE if is_spaced else _WALL) * capital or bar.max() < PALE:
        return "wall"
    return None if is_spaced else "caret"


def _is_stroke(sides: Pixels, inked: Mask, is_last: bool) -> bool:
    """Whether a bar belongs to a letter, by the columns on its sides and by the rest of the ink."""
    is_touched = sides > INKED
    if not is_touched.any():
        return False
    if is_touched.any(0).all() or not inked[len(inked) // 2 :].any():  # as in "+", and in "1"
        return True
    if is_last and sides.max() < _JOINED:  # only a letter's rim
        return False
    # It is met at its top, as in "4" or "q", or at its foot, as in "J".
    return bool(is_touched[:_END].any() or (is_touched[-_END:].any() and not is_last))


def _passes(rest: Pixels) -> bool:
    """Whether a bar after the last letter reaches beyond all at one end, and below some letter."""
    length, inked = len(rest), rest > INKED
    if inked[:_END].any() and inked[-_END:].any():
        return False
    _, tops, _, bottoms, _ = find_blobs(rest > INKED // 2).boxes.T
    is_letter = bottoms - tops >= _LETTER * length
    highest = bottoms[is_letter].min() if is_letter.any() else bottoms.max()
    return bool(length - highest >= max(_END, int(_PASSED * length)))


def pale_walls(ink: Pixels) -> list[int]:
    """The columns of grid lines that are too pale to count as ink."""
    least, most = ink.min(0), ink.max(0)
    is_line = (
        (least >= _TRACE) & (most <= INKED) & (most - least <= least // 2)
    )  # ripples are uneven
    return [left for left, right in spans(is_line) if right - left <= THICKEST_WALL]


def without_underline(ink: Pixels, measures: Measures) -> Pixels:
    """Less the level strokes under the letters. An underscore has no letter above it."""
    base, capital = measures
    marked = ink > INKED
    if not marked[base:].any():
        return ink
    line = np.zeros_like(marked)
    line[base:] = long_runs(marked[base:], round(_UNDERLINE * capital), 1)
    for left, top, right, bottom, _ in find_blobs(marked).boxes.tolist():
        if top >= base and right - left >= _FLAT * (bottom - top):
            line[top:bottom, left:right] = True
    for left, right in spans(line.any(0)):
        if 2 * marked[:base, left:right].any(0).sum() < right - left:
            line[:, left:right] = False
    if not len(rows := np.flatnonzero(line.any(1))):
        return ink
    line[base:] |= (dilate(line, 1) & ~marked)[base:]  # its faint rim
    # A descender goes on through it.
    through = np.minimum(ink[rows[0] - 1], ink[min(rows[-1] + 1, len(ink) - 1)])
    return np.where(line, through * (through > INKED), ink)
