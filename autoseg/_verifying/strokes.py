"""Whether two aligned pictures of ink have the same strokes, whatever their weight.

Each measure returns the place of its worst flaw if that exceeds its tolerance, `slack` times.
Full ink is 1, and a pixel is two samples wide.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._base.geometry import Point
from .._imaging.blobs import find_blobs
from .._imaging.filters import box_blur, dilate, erode, opening, soften
from .._imaging.pixels import Levels, Mask, quantile
from . import tolerances
from .aligning import lines_of, within_letters

_NEAR = 1, 2  # samples across and down by which aligned ink may still be off
_STEM = 7  # samples: ink that is taller is no bar
_BLANK, _FAINT, _INKED, _SOLID = 0.2, 0.25, 0.35, 0.5  # ink
_MARK_LEVELS = _BLANK, 2 * _BLANK  # at one of them, a mark stands apart from its letter
_OPEN_COUNTER = 2  # the slack from which a counter no longer matters
_BASELINE_DROP = 0.75  # of the steepest loss of ink from one row to the next but one
_TAIL_ROWS = slice(3, 5)  # samples below the baseline; letters overshoot it by fewer
_WEIGHT_REACH, _LEAST_WEIGHT, _RESIDUE_BLUR = 9, 0.02, 0.5  # samples; ink; a variance, twice over
_USUAL_RANK = 0.75  # among the differences on the ink

# In letter heights:
_LARGEST_MARK, _LOW_MARK, _WIDEST_TAIL, _SHORTEST_BAR, _WIDEST_ICON = 0.55, 0.35, 0.45, 2, 1.8


class Inks(NamedTuple):
    """The template's, and the window's once it is aligned."""

    own: Levels
    seen: Levels
    level: Levels
    """`seen` on a straight baseline."""
    shifts: Levels
    """How far each sample of `seen` was moved sideways."""
    letters: float
    """The height of a capital, in samples."""
    is_scaled: bool
    jitter: float
    """Times by which strokes may differ more, as those without smoothing do."""


def jump(inks: Inks, slack: float) -> Point | None:
    """Letters drift by little. To swallow a narrow one, the alignment must jump."""
    reach = round(inks.letters / 2)
    spread = dilate(inks.shifts, reach, 0) - erode(inks.shifts, reach, 0)
    most = max(tolerances.JUMP * inks.letters, tolerances.LEAST_JUMP)
    return _worst(spread * (inks.own > _SOLID), most * slack)


def stray_ink(inks: Inks, slack: float) -> Point | None:
    strays = (one - dilate(other, *_NEAR) for one, other in _both(inks.own, inks.seen))
    return _worst(np.maximum(*strays), tolerances.STRAY_INK * slack)


def lost_bar(inks: Inks, slack: float) -> Point | None:
    """Level strokes and dots."""
    own, seen = (
        ink - opening(ink, 1, _STEM) for ink in (inks.own.clip(0, 1), inks.seen.clip(0, 1))
    )
    lost = (one - tolerances.BAR_WEIGHT * dilate(other, *_NEAR) for one, other in _both(own, seen))
    return _worst(np.maximum(*lost), tolerances.LOST_BAR * slack * inks.jitter)


def lost_mark(inks: Inks, slack: float) -> Point | None:
    """Points and accents must be there, however faint."""
    for one, other in _both(inks.own, inks.level):
        for level in _MARK_LEVELS:
            for left, top, right, bottom, _ in find_blobs(one > level).boxes.tolist():
                if max(right - left, bottom - top) > _LARGEST_MARK * inks.letters:
                    continue
                own = one[top:bottom, left:right]
                y, x = divmod(int(own.argmax()), own.shape[1])
                there = other[max(top + y - 2, 0) : top + y + 2, max(left - 1, 0) : right + 1]
                if own[y, x] >= _INKED and tolerances.MARK_LEFT * own[y, x] > slack * there.max():
                    return Point(left + x, top + y)
    return None


def tail(inks: Inks, slack: float) -> Point | None:
    """What hangs below the baseline, where a low mark stands."""
    letters = inks.letters
    for top, bottom in lines_of(inks.own, letters):
        lines = np.maximum(inks.own[top:bottom], 0), np.maximum(inks.level[top:bottom], 0)
        first, second = map(_baseline, lines)
        bases = first, second if abs(second - first) <= _NEAR[1] else first
        below = [
            ink[base:][_TAIL_ROWS].max(0, keepdims=True, initial=0)
            for ink, base in zip(lines, bases, strict=True)
        ]
        is_mark = lines[0][: max(first - round(_LOW_MARK * letters), 0)].max(0, initial=0) < _SOLID
        foot = np.minimum(*lines)[max(first - 1, 0) : first + 2].max(0, keepdims=True) > _FAINT
        is_mark &= dilate(foot & ~opening(foot, round(_SHORTEST_BAR * letters), 1), 2, 0)[0]
        for one, other in _both(*below):
            narrow = one - opening(one, round(_WIDEST_TAIL * letters), 1)
            tails = np.minimum(narrow, one - tolerances.TAIL_WEIGHT * dilate(other, 2, 0))
            if worst := _worst(is_mark * tails, tolerances.TAIL_INK * slack):
                return Point(worst.x, top + first)
    return None


def open_counter(inks: Inks, slack: float) -> Point | None:
    """A counter that is closed in one must be so in the other."""
    for closes, opens in tolerances.COUNTERS if slack < _OPEN_COUNTER else ():
        for one, other in _both(inks.own, inks.seen):
            counters = (one < _BLANK) & (other < opens) & _enclosed(one, closes)
            if counters.any():
                counters &= ~dilate(_enclosed(other, opens), 2)
                if worst := _worst(opening(counters, 2, 2), 0):
                    return worst
    return None


def residue(inks: Inks, slack: float) -> Point | None:
    """One place may differ only so much more than the ink does all over."""
    own, seen = inks.own, within_letters(inks.own, inks.seen, inks.letters)
    mine, theirs = (
        np.maximum(box_blur(ink, _WEIGHT_REACH), 0) + _LEAST_WEIGHT for ink in (own, seen)
    )
    difference = own - seen * (mine / theirs).clip(*tolerances.STROKE_WEIGHTS)
    difference = abs(soften(soften(difference, _RESIDUE_BLUR), _RESIDUE_BLUR))
    inked = dilate(own > _INKED, 1)
    width = np.count_nonzero(inked.any(0))
    usual = quantile(difference[inked], _USUAL_RANK) if width else 0
    is_icon = width < _WIDEST_ICON * inks.letters
    scaled = tolerances.SCALED_ICON_RESIDUE if is_icon else tolerances.SCALED_RESIDUE
    least, times, most = scaled if inks.is_scaled else tolerances.RESIDUE
    return _worst(difference, min(least + times * usual, most) * slack * inks.jitter)


def _both(one: Levels, other: Levels) -> Iterator[tuple[Levels, Levels]]:
    yield from ((one, other), (other, one))


def _worst(flaws: Levels, most: float) -> Point | None:
    y, x = divmod(int(flaws.argmax()), flaws.shape[1])
    return Point(x, y) if flaws[y, x] > most else None


def _enclosed(ink: Levels, level: float) -> Mask:
    """The counters that ink of this strength closes."""
    gaps = find_blobs(ink < level)
    left, top, right, bottom, _ = gaps.boxes.T
    return gaps.mask((left > 0) & (top > 0) & (right < ink.shape[1]) & (bottom < len(ink)))


def _baseline(ink: Levels) -> int:
    """The last row before most of the ink ends."""
    drops = ink.sum(1)
    drops[:-2] -= drops[2:].copy()
    return len(drops) - 1 - int((drops[::-1] >= _BASELINE_DROP * drops.max()).argmax())
