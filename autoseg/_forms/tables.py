"""Putting text into rows and columns."""

import bisect
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base.geometry import Region, bounding
from .._reading.finding import Found, Reading, rows_of, text_of, words_of
from .._reading.masks import spans
from .._reading.networks import Pixels
from .._reading.page import Page
from .edges import FAINT, SEAM, cut, rules, steps
from .greying import tone_of

_MOSTLY = 0.8  # of a table's height that a grid line spans
_WRAPPED = 0.9  # the lines of one cell lie closer than this share of the distance between rows
_WIDE_SPACE, _WIDER = 0.65, 1.4  # in capitals, and in the table's narrowest space
_SIGNS = 2  # letters: so few, pale and on a line of their own, are the picture on an icon
_FLUSH = 2  # pixels by which the ends of aligned values differ

Span: TypeAlias = tuple[int, int]


class _Word(NamedTuple):
    found: Found
    row: int
    line: int
    """Words of one line stand no more than a space apart."""


def table_of(reading: Reading, model: str) -> list[list[str]]:
    """All of a page's area. A column that has no text at all is left out."""
    page, lines = reading.page, reading.lines(model)
    if not lines:
        return []
    wholes = [Found(line.box, line.text, 0, line.capital) for line in lines]
    rows = _rows(page, _whole_rows(page, rows_of(wholes)))
    row_of = {each.box: index for index, row in enumerate(rows) for each in row}
    walls = _walls(page, rows)
    words = [
        _Word(word, row_of[line.box], index)
        for index, line in enumerate(lines)
        if line.box in row_of
        for word in words_of(line, _drawn_through(page.pixels, line.box, walls))
    ]
    titles = [word.found.box for word in words if not word.row]
    walls = [x for x in walls if not any(box.left < x < box.right for box in titles)]
    between: dict[int, list[_Word]] = {}
    for word in words:
        between.setdefault(bisect.bisect(walls, word.found.box.left + SEAM), []).append(word)
    columns = []
    for _, own in sorted(between.items()):
        headings = {word.line for word in own if word.row == 0}
        columns += _by_gutters(own) if len(headings) > 1 or len(between) == 1 else [own]
    return [
        [_cell([word.found for word in column if word.row == index]) for column in columns]
        for index in range(len(rows))
    ]


def _walls(page: Page, rows: list[list[Found]]) -> list[int]:
    """The columns of the lines between the headings, and of those of a grid."""
    capital = int(np.median([each.capital for each in rows[0]]))
    heading, body = (bounding(x.box for row in part for x in row) for part in (rows[:1], rows))
    grid = _upright(page.pixels, page.area, body, _MOSTLY if len(rows) > 2 else 1)
    return sorted({*dividers(page.pixels, page.area, heading, capital), *grid})


def _drawn_through(pixels: Pixels, line: Region, walls: list[int]) -> list[int]:
    """Those that part a line. A spreadsheet leaves them out where a text runs over."""
    inner = [x for x in walls if line.left < x < line.right]
    return [x for x in inner if _upright(pixels, Region(x, 0, 1, 1).grow(SEAM), line, 1)]


def _whole_rows(page: Page, lines: list[list[Found]]) -> list[list[Found]]:
    """Without a row that has scrolled half out of view, in which an 8 may look like a 0."""

    def is_icon(each: Found) -> bool:
        return len(each.text) <= _SIGNS and tone_of(page.pixels, each.box) != "full"

    heading, *rows = lines
    rows = [row for row in rows if not all(map(is_icon, row))]
    if len(rows) < 2:
        return [heading, *rows]
    boxes = [bounding(each.box for each in row) for row in rows]
    ruled = rules(page.pixels, bounding(boxes).grow(0, 2 * SEAM), FAINT)
    ruled.append(len(page.pixels))
    under = [any(box.top - 1 <= y <= box.top for y in ruled) for box in boxes]
    over = [any(abs(y - box.bottom) <= SEAM for y in ruled) for box in boxes]
    # In a tight grid, other rows touch their lines as well.
    start = under[0] and not any(under[1:]) and boxes[0].height < max(x.height for x in boxes)
    last = boxes[-1]
    is_low = over[-1] and last.height < min(box.height for box in boxes[:-1])
    end = not any(over[:-1]) and (is_low or any(last.center.y < y < last.bottom for y in ruled))
    return [heading, *rows[start : len(rows) - end]]


def _cell(words: list[Found]) -> str:
    return text_of(words).replace("\n", " ")


def _rows(page: Page, lines: list[list[Found]]) -> list[list[Found]]:
    """Where rules part the rows, one may hold several lines of text, or none."""
    boxes = [bounding(each.box for each in line) for line in lines]
    across = bounding(boxes)
    ruled = rules(page.pixels, across.grow(0, SEAM), FAINT)
    pitches = [lower.center.y - upper.center.y for upper, lower in itertools.pairwise(boxes)]
    gaps = [
        [y for y in ruled if upper.bottom <= y <= lower.top]
        for upper, lower in itertools.pairwise(boxes)
    ]
    least = min((pitch for pitch, gap in zip(pitches, gaps, strict=True) if gap), default=0)
    is_ruled, rows = 3 * sum(map(bool, gaps)) > len(gaps), [lines[0]]
    for line, pitch, gap in zip(lines[1:], pitches, gaps, strict=True):
        if is_ruled and not gap and pitch < _WRAPPED * least:
            rows[-1] = rows[-1] + line
        else:
            rows += [[] for a, b in itertools.pairwise(gap) if b - a > line[0].box.height]
            rows.append(line)
    return rows


def _upright(pixels: Pixels, area: Region, rows: Region, share: float) -> list[int]:
    """The columns of an area at which an edge spans a share of some rows."""
    levels = cut(pixels, Region(area.left, rows.top, area.width, rows.height).grow(0, SEAM))
    is_wall = (steps(levels, 1) > FAINT).mean(0) >= share
    return [max(area.left, 0) + start for start, _ in spans(is_wall, SEAM)]


def dividers(pixels: Pixels, area: Region, heading: Region, capital: int) -> list[int]:
    """The upright lines between headings, which are taller than any letter."""
    return _upright(pixels, area, heading.grow(0, max(capital // 4 - SEAM, 0)), 1)


def _by_gutters(words: list[_Word]) -> list[list[_Word]]:
    """Parted wherever no row has a word, unless that is a space in every row that spans it."""
    stacks: list[list[_Word]] = []
    for word in sorted(words, key=lambda each: each.found.box.left):
        if stacks and word.found.box.left < _span(stacks[-1])[1]:
            stacks[-1].append(word)
        else:
            stacks.append([word])
    # A gap that is hardly wider than a space parts columns only if that gives a heading its values.
    best = _columns(stacks, set())
    parted = set[int]()
    for index in _wide_spaces(stacks, words):
        trial = _columns(stacks, parted | {index})
        if len(trial) <= len(best):
            best, parted = trial, parted | {index}
    return best


def _wide_spaces(stacks: list[list[_Word]], words: list[_Word]) -> Iterator[int]:
    """The stacks before which every line has more room than its usual space."""
    pairs = itertools.pairwise(sorted(words, key=lambda word: (word.line, word.found.box.left)))
    gaps = {b: b.found.box.left - a.found.box.right for a, b in pairs if a.line == b.line}
    for index, stack in enumerate(stacks):
        own = [gaps[word] for word in stack if word in gaps]
        usual = min((gap for word, gap in gaps.items() if word not in stack), default=0)
        if own and min(own) >= max(_WIDE_SPACE * stack[0].found.capital, _WIDER * usual):
            yield index


def _columns(stacks: list[list[_Word]], parted: set[int]) -> list[list[_Word]]:
    columns = stacks[:1]
    for index, stack in enumerate(stacks[1:], 1):
        shared = {(word.row, word.line) for word in stack} & {(w.row, w.line) for w in columns[-1]}
        rows = {word.row for word in stack} & {word.row for word in columns[-1]}
        if shared and rows == {row for row, _ in shared} and index not in parted:
            columns[-1] = columns[-1] + stack
        else:
            columns.append(stack)
    paired = []
    for is_whole, run in itertools.groupby(columns, lambda each: len(_kinds(each)) > 1):
        parts = list(run)
        paired += parts if is_whole else _paired(parts)
    return paired


def _span(words: Sequence[_Word]) -> Span:
    box = bounding(word.found.box for word in words)
    return box.left, box.right


def _kinds(column: Sequence[_Word]) -> set[bool]:
    """Whether each word is of the heading."""
    return {word.row == 0 for word in column}


def _paired(parts: list[list[_Word]]) -> list[list[_Word]]:
    """A centred heading need not stand over its values. Join as many as can be, and the closest."""
    plans: list[tuple[int, float, list[list[_Word]]]] = [(0, 0, [])]
    for index, part in enumerate(parts):
        count, cost, columns = plans[-1]
        options = [(count + 1, cost, [*columns, part])]
        if index and _kinds(before := parts[index - 1]) != _kinds(part):
            count, cost, columns = plans[-2]
            options.append((count + 1, cost + _cost(before, part), [*columns, before + part]))
        plans.append(min(options, key=lambda plan: plan[:2]))
    return plans[-1][2]


def _cost(left: list[_Word], right: list[_Word]) -> float:
    """Values that are flush left lie left of their heading, and the other way round."""
    values = right if left[0].row == 0 else left
    cells = [_span([w for w in values if w.row == row]) for row in {word.row for word in values}]
    starts, ends = (np.ptp(each) <= _FLUSH for each in zip(*cells, strict=True))
    is_against = starts != ends and starts == (values is right)
    return (_span(right)[0] - _span(left)[1]) * (1000 if is_against else 1)
