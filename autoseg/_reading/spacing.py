"""Whether a wide gap is the space of a monospaced font, or the end of a label."""

import numpy as np

from .masks import Numbers

_PITCHES = 0.68, 1.3, 0.006  # the least, the most and the step that are tried, in capitals
_SEEN = 7  # capitals on each side of the gap
_CELLS = 11  # on each side: enough for that
_PHASES, _PLAY = 9, 0.6  # the places that are tried for the cells, and their play in pixels
_ASTRAY = 0.2  # in pitches: a letter this far from the middle of its cell is a whole fault
_EMPTY_CELL = 2  # faults
_MOST_FAULTS = 0.1  # for each letter


def is_fixed_space(amounts: Numbers, before: range, after: range, capital: int) -> bool:
    """Whether the letters around a gap sit in the middle of even cells, and leave it just one.

    `amounts` is the ink of each column. `before` and `after` are the columns of two words.
    """
    gap, width = after.start - before.stop, len(amounts)
    # As far as the next gaps: in a monospaced menu, those are no whole cells.
    start = max(before.start, before.stop - _SEEN * capital)
    stop = min(after.stop, after.start + _SEEN * capital)
    pitches = np.arange(*_PITCHES) * capital
    pitches = pitches[(pitches <= gap + 2 * _PLAY) & (gap < 2 * pitches), None, None]
    phases = np.linspace(0, 1, _PHASES)[:, None]
    first_tooth = before.stop - _PLAY + phases * (np.maximum(gap - pitches, 0) + 2 * _PLAY)
    teeth = first_tooth + pitches * np.arange(-_CELLS, _CELLS + 2)
    borders = np.clip(np.rint(teeth).astype(int), 0, width)
    middles = (teeth[..., :-1] + teeth[..., 1:]) / 2
    counts = (middles > start - pitches / 3) & (middles < stop + pitches / 3)
    counts[..., _CELLS] = False  # the gap's own

    profile, columns = np.pad(amounts, 1), np.arange(width + 1)
    is_inked = profile > 0
    crossed = np.minimum(profile[:-1], profile[1:])[borders] / amounts[amounts > 0].mean()
    first = np.minimum.accumulate(np.where(is_inked[1:], columns, width)[::-1])[::-1]
    last = np.maximum.accumulate(np.where(is_inked[:-1], columns, 0))
    left, right = first[borders[..., :-1]], last[borders[..., 1:]]
    blanks = np.cumsum(~is_inked[:-1])
    is_broken = blanks[right] > blanks[left]
    astray = np.maximum(abs((left + right) / 2 - middles) - 0.5, 0) / pitches
    faults = (np.minimum(crossed[..., 1:], 1) + is_broken) / 2 + np.minimum(astray / _ASTRAY, 1)
    faults = np.where(left < right, faults, _EMPTY_CELL) * counts
    return bool((faults.sum(2) <= _MOST_FAULTS * counts.sum(2)).any())
