"""Cutting a proposed line into whole labels, by its ink."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region, bounding, shifted
from .networks import Pixels

# Gaps, in heights of a capital: what parts words, and what parts labels. Between the last two it
# is a space if the line is monospaced.
_WORD_GAP, _WIDEST_SPACE, _WIDEST_FIXED_SPACE = 0.28, 0.86, 1.95
_INK, _FAINTEST = 0.33, 12
_MOST_FAULTS = 0.1  # for each letter of a monospaced line


class Label(NamedTuple):
    """Words that belong together. The first and last may turn out to be icons."""

    box: Region
    words: tuple[Region, ...]
    capital: int
    """The height from the base line to the top of its letters."""
    base: int
    """The row below its base line."""
    is_plain: bool = True
    """Whether it stands on a plain background, which then makes its margins."""

    @classmethod
    def of(cls, words: Sequence[Region], capital: int, base: int) -> "Label":
        return cls(bounding(words), tuple(words), capital, base)

    def moved(self, x: int, y: int) -> "Label":
        words = tuple([shifted(word, x, y) for word in self.words])
        return Label(shifted(self.box, x, y), words, self.capital, self.base + y)


def _ground(pixels: Pixels) -> tuple[NDArray[Any], NDArray[Any], bool]:
    """The colour behind each row of some ink, how far each pixel is from it, and if it is plain."""
    top, bottom = np.sort(pixels[[0, -1]], 1)[:, pixels.shape[1] // 2].astype(np.float32)
    way = np.arange(len(pixels), dtype=np.float32)[:, None] / (len(pixels) - 1)
    # It may shade. Of three guesses, one may have met a frame or a neighbour.
    left, right = pixels[:, 0], pixels[:, -1]
    at_least = np.maximum(top + (bottom - top) * way, np.minimum(left, right))
    colours = np.minimum(at_least, np.maximum(left, right))[:, None]
    strength = _largest(abs(pixels - colours))
    rim = np.concatenate([strength[0], strength[-1], strength[:, 0], strength[:, -1]])
    off = np.count_nonzero(rim > max(0.2 * strength.max(), 6)) / len(rim)
    if off > 0.15:  # hemmed in by lines, as in a table
        usual = np.sort(pixels.reshape(-1, 3), 0)[strength.size // 2].astype(np.float32)
        distance = _largest(abs(pixels - usual))
        if np.count_nonzero(distance < 3) > 0.4 * distance.size:
            return np.broadcast_to(usual, colours.shape), distance, True
    return colours, strength, bool(off <= 0.45)


def _largest(channels: NDArray[Any]) -> NDArray[Any]:
    largest: NDArray[Any] = np.maximum(channels[..., 0], channels[..., 1])
    np.maximum(largest, channels[..., 2], out=largest)
    return largest


def background(pixels: Pixels) -> NDArray[Any]:
    """The colour behind each row of some ink, which has one pixel of margin."""
    return _ground(pixels)[0]


def cut(pixels: Pixels) -> tuple[Label, ...] | None:
    """The labels of a line that has one pixel of margin, or `None` if it is on no plain ground."""
    _, strength, is_plain = _ground(pixels)
    if not is_plain:
        return None
    peak = float(strength.max())
    strength[0] = strength[-1] = strength[:, 0] = strength[:, -1] = 0
    # A bright icon must not hide the pale label beside it.
    peaks = np.sort(strength.max(0))
    peaks = peaks[peaks >= _FAINTEST]
    if not len(peaks):
        return ()
    ink = np.minimum(strength / min(peak, 1.3 * peaks[len(peaks) * 2 // 5]), 1)
    if inner := _within_frame(pixels, strength):
        return inner
    return tuple(
        label.moved(0, top) for top, bottom in _rows(ink) for label in _labels(ink[top:bottom])
    )


def _within_frame(pixels: Pixels, strength: NDArray[Any]) -> tuple[Label, ...]:
    """What a small button holds, if this is one. It keeps clear of the frame, unlike an 8's bar."""
    height, width = strength.shape
    if min(height, width) < 15:
        return ()
    marked = strength >= _FAINTEST
    sides = marked[1:3].any(0), marked[-3:-1].any(0), marked[:, 1:3].any(1), marked[:, -3:-1].any(1)
    if min(side.mean() for side in sides) < 0.65:
        return ()
    for inset in 2, 3, 4:
        inside = pixels[inset:-inset, inset:-inset]
        distance = _ground(inside)[1]
        rim = np.concatenate([distance[0], distance[-1], distance[:, 0], distance[:, -1]])
        if not (rim > max(0.25 * distance.max(), 10)).any():
            return tuple(label.moved(inset, inset) for label in cut(inside) or ())
    return ()


def _spans(marked: Any) -> list[tuple[int, int]]:
    padded = np.concatenate(([False], marked, [False]))
    ends = np.flatnonzero(padded[1:] != padded[:-1]).tolist()
    return list(zip(ends[::2], ends[1::2], strict=True))


def _rows(ink: NDArray[Any]) -> list[tuple[int, int]]:
    """Part lines that touch by a descender."""
    if len(ink) < 20:
        return [(0, len(ink))]
    amounts = (ink > _INK).sum(1)
    bodies = [span for span in _spans(amounts > 0.2 * amounts.max()) if span[1] - span[0] >= 6]
    if len(bodies) < 2 or ink.shape[1] < 2.5 * max(end - start for start, end in bodies):
        return [(0, len(ink))]
    between = ((end, start) for (_, end), (start, _) in itertools.pairwise(bodies))
    cuts = [end + int(amounts[end:start].argmin()) for end, start in between]
    return list(itertools.pairwise([0, *cuts, len(ink)]))


def _extent(marked: NDArray[Any]) -> tuple[int, int, int]:
    """The first row of some ink, the row below its base line, and the row below its last."""
    amounts = marked.sum(1).tolist()
    rows, enough = [row for row, amount in enumerate(amounts) if amount], 0.4 * max(amounts)
    return rows[0], max(row for row in rows if amounts[row] >= enough) + 1, rows[-1] + 1


def _labels(ink: NDArray[Any]) -> Iterator[Label]:
    marked = _without_underline(ink > _INK)
    if not marked.any():
        return
    marked = _without_caret(marked)
    columns = _spans(marked.any(0))
    top, base, _ = _extent(marked)
    if len(columns) > 2:  # the first may be an icon, unless it ends on the base line
        rest = _extent(marked[:, columns[1][0] :])
        if abs(_extent(marked[:, : columns[0][1]])[2] - rest[1]) > 0.06 * len(marked):
            top, base, _ = rest
    capital = max(base - top, 5)
    spans = [list(columns[0])]
    first = columns[0][1] - columns[0][0]
    for left, right in columns[1:]:
        # A radio button may stand closer to its label than a word does.
        is_button = spans[-1][1] == columns[0][1] and 12 <= first <= 1.5 * capital
        if left - spans[-1][1] < max(0.2 * first if is_button else _WORD_GAP * capital, 3):
            spans[-1][1] = right
        else:
            spans.append([left, right])
    words = []
    for left, right in spans:
        rows = np.flatnonzero(marked[:, left:right].any(1)).tolist()
        words.append(Region(left, rows[0], right - left, rows[-1] - rows[0] + 1))
    start = 0
    for index, (before, after) in enumerate(itertools.pairwise(words), 1):
        gap = (after.left - before.right) / capital
        if gap > _WIDEST_FIXED_SPACE or (
            gap > _WIDEST_SPACE and not _is_fixed_space(ink * marked, words, index, capital)
        ):
            yield Label.of(words[start:index], capital, base)
            start = index
    yield Label.of(words[start:], capital, base)


def _without_underline(marked: NDArray[Any]) -> NDArray[Any]:
    height, width = marked.shape
    if height < 11 or width < 1.3 * height:
        return marked
    is_line = (marked.sum(1) >= 0.85 * (width - 2)) & (np.arange(height) > 0.7 * height)
    rest: NDArray[Any] = marked & ~is_line[:, None]
    return rest


def _without_caret(marked: NDArray[Any]) -> NDArray[Any]:
    """A caret at either end is a bare stroke that passes the letters above and below."""
    columns = np.flatnonzero(marked.any(0))
    top, _, bottom = _extent(marked)
    is_full: Any = marked[top:bottom].all(0)
    if len(columns) < 5 or not (is_full[columns[0]] or is_full[columns[-1]]):
        return marked
    rest: NDArray[Any] = marked & ~is_full
    if is_full.sum() > max(2, (bottom - top) // 10) or not rest.any():
        return marked
    first, base, _ = _extent(rest)
    return rest if first > top and base + 2 <= bottom else marked


def _is_fixed_space(ink: NDArray[Any], words: list[Region], index: int, capital: int) -> bool:
    """Whether the letters around a gap sit in the middle of even cells, and leave it just one."""
    before, after = words[index - 1 : index + 1]
    gap, amounts = after.left - before.right, ink.sum(0)
    # As far as the next gaps: in a monospaced menu, those are no whole cells.
    start, stop = (
        max(before.left, before.right - 7 * capital),
        min(after.right, after.left + 7 * capital),
    )
    pitches = np.arange(0.68 * capital, 1.3 * capital, 0.006 * capital)
    pitches = pitches[(pitches <= gap + 1.2) & (gap < 2 * pitches), None, None]
    slack = np.maximum(gap - pitches, 0) * np.linspace(0, 1, 9)[:, None]
    teeth = before.right + slack + np.linspace(-0.6, 0.6, 9)[:, None] + pitches * np.arange(-11, 13)
    borders = np.clip(np.rint(teeth).astype(int), 0, len(amounts))
    middles = (teeth[..., :-1] + teeth[..., 1:]) / 2
    counts = (middles > start - 0.3 * pitches) & (middles < stop + 0.3 * pitches)
    counts[..., 11] = False  # the gap's own

    profile, columns = np.pad(amounts, 1), np.arange(len(amounts) + 1)
    is_inked = profile > 0
    crossed = np.minimum(profile[:-1], profile[1:])[borders] / amounts[amounts > 0].mean()
    first = np.minimum.accumulate(np.where(is_inked[1:], columns, 1 << 20)[::-1])[::-1]
    last = np.maximum.accumulate(np.where(is_inked[:-1], columns, -(1 << 20)))
    left, right = first[borders[..., :-1]], last[borders[..., 1:]]
    blanks = np.cumsum(~is_inked[:-1])
    holes = blanks[right.clip(0, len(amounts))] - blanks[left.clip(0, len(amounts))]
    astray = np.maximum(abs((left + right) / 2 - middles) - 0.5, 0) / pitches
    faults = np.minimum(crossed[..., 1:], 1) / 2 + (holes > 0) / 2 + np.minimum(5 * astray, 1)
    faults = np.where(left < right, faults, 2) * counts
    return bool((faults.sum(2) <= _MOST_FAULTS * counts.sum(2)).any())
