"""How much ink each pixel of a line has, and which of it is a caret or an underline."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .ink import THICKEST_WALL
from .masks import FindBlobs, Mask, Numbers, grown, long_runs, spans
from .networks import Pixels

INKED = 84  # a stronger pixel counts as inked, where a stroke's core has 255
_CORE = 0.45  # at this strength, neighbouring letters seldom touch
_FAINTEST = 24  # levels, summed over the channels
_RINGING = 0.3  # compression leaves up to this share of a letter's contrast around it
_ENCLOSED, _RIVAL = 0.4, 0.7
# A bright icon must not hide the pale label beside it: full strength is a little more than what
# the weaker of the line's columns reach.
_WEAKER, _HEADROOM = 0.4, 1.3

_LETTER = 0.6  # the least height of a letter, in heights of the line's usual blob
_SIGN, _SIGNED = 0.85, 3  # a sign's width over its height; among more blobs it is outvoted
LOWEST = 5  # pixels: no capital is lower

# A caret is as tall as a line. In heights of a capital:
_CARET, _CARET_BELOW, _CARET_WIDTH = 1.33, 0.15, 0.25
_WALL = 2.1  # a longer bar, or one paler than `_PALE`, parts two labels
_PALE, _SOLID = 150, 0.6  # its strength; and its inked share, as a caret may invert a letter
_SPACE, _PIPE = 0.3, 1.5  # a bar between spaces is a "|" up to this length
_LETTER_OF_CARET = 0.45
_JOINED = 170
_TRACE = 3  # the strength of the palest grid line

_UNDERLINE = 1.0  # in capitals: from this length, a level stroke is no letter's tail
_FLAT = 2.5  # a mark's width over its height


class Measures(NamedTuple):
    base: int
    """The row below the base line."""
    capital: int
    """The height from the base line to the top of the letters."""


def strength(pixels: Pixels, grounds: Numbers, own: Mask) -> Numbers:
    """From 0 to 255, whatever the colours. All but the `own` ink and the grounds is left out."""
    ink = np.zeros(own.shape, np.uint8)
    stretches = _stretches(grounds)
    walls = list(_walls(grounds, own)) if len(stretches) > 1 else []
    if walls:
        own = own.copy()
        for wall in walls:
            own[:, wall] = False
    for left, right, number in stretches:
        place = np.s_[:, left:right]
        amount = _contrast(pixels[place], grounds[place] == number, own[place])
        ink[place] = np.minimum(amount * _gains(amount, own[place]), 255)
    for wall in walls:  # there the wall is the letters' ground
        levels = pixels[:, wall].sum(2, np.float32)
        behind = (levels[0] + levels[-1]) / 2
        room = np.where(levels > behind, 3 * 255 - behind, behind)  # up to white, or to black
        ink[:, wall] = 255 * abs(levels - behind) / np.maximum(room, 255)
    return ink


def _contrast(pixels: Pixels, is_ground: Mask, own: Mask) -> Numbers:
    """How far each pixel is from the ground, summed over the channels."""
    change = pixels - _row_colours(pixels, is_ground)[:, None]
    red, green, blue = change[..., 0], change[..., 1], change[..., 2]
    amount: Numbers = (abs(red) + abs(green) + abs(blue)) * (own | is_ground)
    total = red + green + blue
    if total.min() >= -_FAINTEST or total.max() <= _FAINTEST:
        return amount
    lighter = amount * (total > 0)
    weak, strong = sorted((lighter, amount - lighter), key=np.max)
    if weak.max() <= _FAINTEST:
        return amount
    # A shadow or an outline goes the other way than its letter, and is left out beside that.
    weak_ink, strong_ink = weak > weak.max() // 2, strong > strong.max() // 2
    share = weak.max() / strong.max()
    if share > _RINGING and _is_the_letter(weak_ink, strong_ink, is_ground, share > _RIVAL):
        strong, strong_ink = weak, weak_ink
    return np.where(grown(grown(strong_ink)), strong, amount)


def _is_the_letter(one: Mask, other: Mask, is_ground: Mask, is_as_strong: bool) -> bool:
    """An outline lies around its letter, and a shadow below it."""
    one, other, outside = one & grown(other), other & grown(one), grown(is_ground)
    if not one.any():
        return False
    exposed, other_exposed = outside[one].mean(), outside[other].mean()
    if min(exposed, other_exposed) < _ENCLOSED * max(exposed, other_exposed):
        return bool(exposed < other_exposed)
    return is_as_strong and bool(np.nonzero(one)[0].mean() < np.nonzero(other)[0].mean())


def _walls(grounds: Numbers, own: Mask) -> Iterator[slice]:
    """The columns where the edge of a bar's fill passes behind the letters."""
    is_wall = ((grounds[[0, -1]] == 0) & ~own[[0, -1]]).all(0)
    for left, right in spans(is_wall):
        sides = grounds[0, [left - 1, right % len(is_wall)]]
        if right - left <= THICKEST_WALL and sides.all() and sides[0] != sides[1]:
            yield slice(left, right)


def _gains(amount: Numbers, own: Mask) -> Numbers:
    """For each column, what makes the core of a stroke 255."""
    peaks = amount.max(0)
    gains, ordered = np.zeros(len(peaks), np.float32), np.sort(peaks[peaks >= _FAINTEST])
    if len(ordered):
        weaker = (
            ordered[int(_WEAKER * len(ordered))]
            if len(ordered) > 2 * max(len(own), LOWEST)
            else ordered[-1]
        )
        gains[:] = 255 / min(ordered[-1], _HEADROOM * weaker)
        tops, pale = peaks.tolist(), _PALE / float(gains[0])
        for left, right in spans(own.any(0)):  # a pale check box would fall apart
            if (
                2 * (right - left) > len(own)
                and _FAINTEST <= (peak := max(tops[left:right])) < pale
            ):
                gains[left:right] = 255 / peak
    return gains


def _stretches(grounds: Numbers) -> list[tuple[int, int, int]]:
    """The columns of each ground in turn. Mostly there is just one."""
    present = grounds[grounds > 0]
    if not len(present):
        return []
    if present.min() == present.max():
        return [(0, grounds.shape[1], int(present[0]))]
    numbers = np.unique(present)
    # The rows nearest the middle count most: the outer ones may lie beyond a tight plate.
    weights = np.hanning(len(grounds) + 2)[1:-1] ** 2
    votes = weights @ (grounds == numbers[:, None, None])
    known = np.flatnonzero(votes.max(0) > 0.02 * weights.sum())
    if not len(known):
        return []
    chosen = votes.argmax(0)[known]
    turns = np.flatnonzero(np.diff(chosen)) + 1
    edges = [0, *((known[turns - 1] + known[turns] + 1) // 2).tolist(), grounds.shape[1]]
    return list(zip(edges, edges[1:], numbers[chosen[[0, *turns]]].tolist(), strict=False))


def _row_colours(pixels: Pixels, is_ground: Mask) -> Numbers:
    """The median colour of the ground in each row, as it may shade."""
    if (
        is_ground[0, 0]
        and pixels[0, 0].tobytes() == pixels[-1, -1].tobytes() == pixels[-1, 0].tobytes()
    ):
        return pixels[:1, 0].astype(np.int16)
    counts = is_ground.sum(1)
    order = np.argsort(np.where(is_ground, pixels[..., 1], np.int16(256)), 1, kind="stable")
    rows = np.arange(len(pixels))
    colours: Numbers = pixels[rows, order[rows, counts // 2]].astype(np.int16)
    # The few pixels between letters are tinged by them.
    clear = np.flatnonzero(4 * counts >= counts.max())
    if len(clear) < len(rows):
        colours = colours[clear[abs(rows[:, None] - clear).argmin(1)]]
    return colours


def measure(ink: Numbers, find_blobs: FindBlobs) -> Measures:
    """Most letters stand on the base line, and the others reach below it."""
    boxes = find_blobs(ink > _CORE * ink.max()).boxes.tolist()
    middle = (boxes[0][1] + max(box[3] for box in boxes)) / 2
    boxes = [box for box in boxes if box[3] > middle]  # no dots and quotation marks
    heights = sorted(bottom - top for _, top, _, bottom, _ in boxes)
    tall = [height for height in heights if 2 * height >= heights[-1] or height >= LOWEST]
    least = _LETTER * tall[len(tall) // 2]
    boxes_of_letters = [box for box in boxes if box[3] - box[1] >= least]
    letters = [(box[3], box[1]) for box in boxes_of_letters if not _floats(box, boxes_of_letters)]
    if heights[-1] < LOWEST:
        letters = [(max(box[3] for box in boxes), boxes[0][1])]
    base = sorted(letters)[(len(letters) - 1) // 3][0]
    top = min(top for bottom, top in letters if abs(bottom - base) <= 1)
    return Measures(base, max(base - top, LOWEST))


def _floats(box: list[int], others: list[list[int]]) -> bool:
    """Whether it is a sign such as "<" or "+", which stands above the base line of some digits."""
    left, top, right, bottom, _ = box
    return (
        len(others) <= _SIGNED
        and right - left >= _SIGN * (bottom - top)
        and any(t < top and b > bottom and r - l < _SIGN * (b - t) for l, t, r, b, _ in others)
    )


def without_bars(ink: Numbers, find_blobs: FindBlobs) -> tuple[Numbers, list[int]]:
    """Less the carets and walls, which span all of the line, and the columns of the walls."""
    marked = ink > INKED // 2
    inked_rows = marked.any(1).tobytes()
    top, last = inked_rows.find(1), inked_rows.rfind(1)
    rows, is_bar = slice(top, last + 1), marked[top] & marked[last]
    if is_bar.any():
        is_bar &= marked[rows].sum(0) >= _SOLID * (last + 1 - top)
    if not is_bar.any() or not ((rest := ink * ~is_bar) > INKED).any():
        return ink, []
    if (rest[top] > INKED).any() and not is_bar[(ink > INKED).any(0).tobytes().rfind(1)]:
        return ink, []
    base, capital = measure(rest, find_blobs)
    length, inked = last + 1 - top, rest[rows] > INKED
    hangs = last + 1 - base >= _CARET_BELOW * capital and length >= _CARET * capital
    columns, bars = np.flatnonzero(inked.any(0)), spans(is_bar)
    cleared, walls = ink.copy(), []
    for left, right in bars:
        bar, sides = (
            ink[rows, left:right],
            np.pad(rest[rows], ((0, 0), (1, 1)))[:, [left, right + 1]],
        )
        is_last = left > columns[-1] and bool(marked[rows, left:right].all(0).any())
        if right - left > max(_CARET_WIDTH * capital, 2) or _is_stroke(
            sides, inked, len(bars), is_last
        ):
            continue
        if not (hangs and not inked[0].any()) and not (is_last and _passes(rest[rows], find_blobs)):
            continue
        is_within = columns[0] < left < columns[-1]
        is_spaced = is_within and abs(columns - left).min() > _SPACE * capital + right - left
        if length >= (_PIPE if is_spaced else _WALL) * capital or bar.max() < _PALE:
            walls.append(left)
        elif is_spaced:
            continue  # a "|" between words
        hidden = bar.max(0) - bar
        cleared[:, left:right] = 0
        cleared[rows, left:right] = hidden * (hidden > INKED)
    if np.array_equal(cleared, ink):
        return ink, []
    cleared, more = without_bars(cleared, find_blobs)  # a caret beside a wall
    return cleared, walls + more


def _passes(rest: Numbers, find_blobs: FindBlobs) -> bool:
    """Whether a bar after the last letter reaches below a letter, and beyond all at one end."""
    length, inked = len(rest), (rest > INKED).any(1)
    if inked[:2].any() and inked[-2:].any():
        return False
    _, tops, _, bottoms, _ = find_blobs(rest > INKED // 2).boxes.T
    is_letter = bottoms - tops >= _LETTER_OF_CARET * length
    return not is_letter.any() or bool(bottoms[is_letter].min() <= length - max(2, length // 8))


def _is_stroke(sides: Numbers, inked: Mask, bars: int, is_last: bool) -> bool:
    """Whether a bar belongs to a letter, by the columns on its sides and by the rest of the ink."""
    is_touched = sides > INKED
    if not is_touched.any():
        return False
    if is_touched.any(0).all() or not inked[len(inked) // 2 :].any():  # as in "+", and in "1"
        return True
    if bars > 1 and inked.any(1).sum() < LOWEST:  # as in "H"
        return True
    if is_last and sides.max() < _JOINED:  # a letter's rim
        return False
    # It is met at its top, as in "4" or "q", or at its foot, as in "J".
    return bool(is_touched[:2].any() or (is_touched[-2:].any() and not is_last))


def pale_walls(ink: Numbers) -> list[int]:
    """The columns of grid lines that are too pale to count as ink."""
    is_line = (ink.min(0) >= _TRACE) & (ink.max(0) <= INKED)
    return [left for left, right in spans(is_line) if right - left <= THICKEST_WALL]


def without_underline(ink: Numbers, measures: Measures, find_blobs: FindBlobs) -> Numbers:
    """Less the level strokes under the letters. An underscore has no letter above it."""
    base, capital = measures
    marked = ink > INKED
    if not marked[base:].any():
        return ink
    is_letter = marked[:base].any(0)
    line = np.zeros_like(marked)
    line[base:] = long_runs(marked[base:], round(_UNDERLINE * capital), 1)
    for left, top, right, bottom, _ in find_blobs(marked).boxes.tolist():
        if top >= base and right - left >= _FLAT * (bottom - top):
            line[top:bottom, left:right] = True
    for left, right in spans(line.any(0)):
        if 2 * is_letter[left:right].sum() < right - left:
            line[:, left:right] = False
    if not line.any():
        return ink
    rows = np.flatnonzero(line.any(1))
    top, bottom = max(rows[0] - 1, base), min(rows[-1] + 2, len(ink))
    line[top:bottom] = grown(line)[top:bottom] & (line | ~marked)[top:bottom]
    # A descender goes on through it.
    through = np.minimum(ink[rows[0] - 1], ink[min(rows[-1] + 1, len(ink) - 1)])
    return np.where(line, through * (through > INKED), ink)
