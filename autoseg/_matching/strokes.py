"""Whether two aligned pictures of ink have the same strokes, whatever their weight.

Full ink is 1, a pixel is two samples wide, and `letters` is the height of a capital in samples.
Each measure is a share of what is allowed, so above 1 fails. docs/matcher.md has the limits.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .aligning import lines_of, within_letters
from .content import Levels, blurred, softened
from .shapes import Mask, blobs, grown, opened, shrunk

_STRAY_INK, _LOST_BAR, _TAIL, _STRAIN = 0.41, 0.34, 0.115, 0.3


class Flaw(NamedTuple):
    excess: float
    x: int
    y: int


def flaws(
    own: Levels, seen: Levels, level: Levels, letters: float, same_scale: bool
) -> Iterator[Flaw]:
    """The worst place by each measure, cheapest first. `level` is `seen` on a straight baseline."""
    yield _worst(np.maximum(own - grown(seen, 1, 2), seen - grown(own, 1, 2)) / _STRAY_INK)
    yield _worst(
        np.maximum(
            *(one - 1.5 * grown(other, 1, 2) for one, other in _both(_bars(own), _bars(seen)))
        )
        / _LOST_BAR
    )
    for one, other in _both(own, level):
        yield from _marks(one, other, letters)
    yield from _tails(own, level, letters)
    for closes, opens in (0.55, 0.15), (0.7, 0.25), (0.85, 0.4):
        for one, other in _both(own, seen):
            is_shut = grown(_enclosed(other, opens), 2) | (other >= opens)
            counters = _enclosed(one, closes) & (one < 0.2) & ~is_shut
            yield _worst(2.0 * opened(counters, 2, 2))
    yield _residue(own, within_letters(own, seen, letters), letters, same_scale)


def strain(own: Levels, columns: NDArray[Any], letters: float) -> Flaw:
    """Letters drift by little. To swallow a narrow one, the alignment must jump."""
    shifts, reach = columns - np.arange(own.shape[1]), round(0.5 * letters)
    spread = grown(shifts, reach, 0) - shrunk(shifts, reach, 0)
    return _worst(spread * (own > 0.5) / max(_STRAIN * letters, 5.5))


def _both(one: Levels, other: Levels) -> tuple[tuple[Levels, Levels], ...]:
    return (one, other), (other, one)


def _worst(excess: Levels) -> Flaw:
    y, x = divmod(int(excess.argmax()), excess.shape[1])
    return Flaw(float(excess[y, x]), x, y)


def _bars(ink: Levels) -> Levels:
    """Level strokes and dots: all that tells n from o, and i from l."""
    ink = ink.clip(0, 1)
    bars: Levels = ink - opened(ink, 1, 7)
    return bars


def _enclosed(ink: Levels, level: float) -> Mask:
    """The counters that ink of this strength closes: all that tells 8 from 6."""
    gaps = blobs(ink < level)
    left, top, right, bottom, _ = gaps.boxes.T
    return gaps.mask((left > 0) & (top > 0) & (right < ink.shape[1]) & (bottom < len(ink)))


def _marks(one: Levels, other: Levels, letters: float) -> Iterator[Flaw]:
    """Points and accents must be there, however faint."""
    for level in 0.2, 0.4:
        found = blobs(one > level)
        for left, top, right, bottom, _ in found.boxes.tolist():
            own = one[top:bottom, left:right]
            if max(own.shape) > 0.55 * letters or own.max() < 0.35:
                continue
            columns = slice(max(left - 1, 0), right + 1)
            y, x = divmod(int(own.argmax()), own.shape[1])
            there = other[max(top + y - 2, 0) : top + y + 2, columns].max()
            yield Flaw(float(own.max() / max(4 * there, 0.1)), left + x, top + y)


def _tails(own: Levels, seen: Levels, letters: float) -> Iterator[Flaw]:
    """What hangs below the baseline: all that tells a comma from a point."""
    for top, bottom in lines_of(own, letters):
        lines = own[top:bottom].clip(0), seen[top:bottom].clip(0)
        first, second = map(_baseline, lines)
        bases = first, second if abs(second - first) <= 2 else first
        below = [
            ink[base + 3 :][:2].max(0, keepdims=True, initial=0)
            for ink, base in zip(lines, bases, strict=True)
        ]
        # Only where a low mark stands: letters overshoot the baseline a little.
        is_mark = lines[0][: max(first - round(0.35 * letters), 0)].max(0, initial=0) < 0.5
        foot = np.minimum(*lines)[max(first - 1, 0) : first + 2].max(0, keepdims=True) > 0.25
        is_mark &= grown(foot & ~opened(foot, round(2 * letters), 1), 2, 0)[0]  # and not a bar
        for one, other in _both(*below):
            narrow = one - opened(one, round(0.45 * letters), 1)
            tails = np.minimum(narrow, one - 2 * grown(other, 2, 0))
            excess, x, _ = _worst(is_mark * tails / _TAIL)
            yield Flaw(excess, x, top + first)


def _baseline(ink: Levels) -> int:
    """The last row before most of the ink ends."""
    rows = ink.sum(1)
    drops = rows - np.append(rows[2:], (0, 0))[: len(rows)]
    return len(rows) - 1 - int((drops[::-1] >= 0.75 * drops.max()).argmax())


def _residue(own: Levels, seen: Levels, letters: float, same_scale: bool) -> Flaw:
    """One place may differ only so much more than the ink does all over."""
    weight = (blurred(own, 9).clip(0) + 0.02) / (blurred(seen, 9).clip(0) + 0.02)
    residue = abs(softened(softened(own - seen * weight.clip(0.7, 1.4), 0.5), 0.5))
    inked = grown(own > 0.35, 1)
    usual = np.percentile(residue[inked], 75) if inked.any() else 0
    is_icon = inked.any(0).sum() < 1.8 * letters  # icons differ from each other in less than words
    allowed = 0.14 + 4 * usual if same_scale else 0.2 + 2 * usual
    return _worst(residue / min(allowed, 0.21 if is_icon and not same_scale else 0.34))
