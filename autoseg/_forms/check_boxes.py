"""The check box, radio button or switch that belongs to a label, and its state."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._base.geometry import Region, shifted
from .._imaging.blobs import find_blobs
from .._imaging.pixels import farthest
from .._reading.finding import Found
from .._reading.masks import Mask, Numbers, long_runs
from .._reading.networks import Pixels
from .edges import CLEAR, FAINT, SEAM, cut, inked_columns, steps
from .marks import MARK, NARROWEST, WIDEST, State, control_state

# In capitals:
_SMALLEST, _LARGEST = 0.8, 3.2  # the height of one
_LOWEST_SWITCH = 1.25  # a word such as "Cool" has the outline of one, but is lower
_FARTHEST_BEFORE = 3.6  # the gap after one that comes before its label
_OWN_GAP = 1.6  # one with a label this close after it belongs to that
_LETTER_GAP = 0.25  # within a word
_CLEARER = 2.0  # of two gaps, one that is so many times as small tells whose the box is
_CHECKED: dict[State, bool | None] = {"on": True, "off": False, "unsure": None}


class Control(NamedTuple):
    box: Region
    checked: bool | None


def check_box_of(pixels: Pixels, label: Found) -> Control | None:
    """It comes right before the label, or else is the first thing after it."""
    before, after = _beside(pixels, label, -1), _beside(pixels, label, 1)
    if not (before or after) and label.score < 1:  # a switch is level with a title and its subtitle
        between = Region(label.box.left, label.box.bottom, label.box.width, label.capital * 2 // 3)
        after = _beside(pixels, label._replace(box=between), 1)
        after = after if after and _is_switch(after.box) else None
    if after and _gap_to_next(pixels, after.box, label, 1) <= _OWN_GAP * label.capital:
        after = None
    if not before:
        return after
    gap, earlier = label.box.left - before.box.right, _gap_to_next(pixels, before.box, label, -1)
    if earlier < _LETTER_GAP * label.capital or _CLEARER * earlier <= gap:
        return after  # it is the O that ends a word, or the box of the label before it
    if after and earlier <= _OWN_GAP * label.capital:  # a row of "label, box, label, box"
        later = after.box.left - label.box.right
        if label.text.endswith(":") or _CLEARER * later <= gap:
            return after
        return before if _CLEARER * gap <= later else None
    return before


def _is_switch(box: Region) -> bool:
    return box.width >= NARROWEST * box.height


def _middle_rows(label: Found) -> tuple[int, int]:
    return label.box.top + label.capital // 4, max(label.box.height - label.capital // 2, 1)


def _things(pixels: Pixels, box: Region, label: Found, side: int, least: int) -> list[int]:
    """The columns at which things begin in the label's row, going away from a box."""
    top, height = _middle_rows(label)
    left, right = (box.right + 1, pixels.shape[1]) if side > 0 else (0, box.left - 1)
    found = inked_columns(pixels, Region(left, top, right - left, height), least, 1)
    return [start for start, _ in found] if side > 0 else [end for _, end in reversed(found)]


def _gap_to_next(pixels: Pixels, box: Region, label: Found, side: int) -> float:
    """To whatever has ink, and is no upright line such as the edge of a menu."""
    for x in _things(pixels, box, label, side, MARK):
        column = cut(pixels, Region(x - 1, box.top - 1, 2, box.height + 2))
        if not (steps(column, 1)[:, -1] > CLEAR).all():
            return x - box.right if side > 0 else box.left - x
    return np.inf


def _beside(pixels: Pixels, label: Found, side: int) -> Control | None:
    """The nearest thing on one side, if it is a control."""
    size, (left, top, _, height) = round(_LARGEST * label.capital), label.box
    if side < 0:
        reach = round(_FARTHEST_BEFORE * label.capital + WIDEST * size)
        area = Region(left - reach, top - size // 2, reach - 1, height + size)
    elif things := _things(pixels, label.box, label, 1, CLEAR):
        start = max(things[0] - 2 * label.capital, label.box.right + 1)
        area = Region(
            start, top - size // 2, round((WIDEST + 1) * size), height + size + label.capital
        )
    else:
        return None
    if not (inside := area & Region(0, 0, *pixels.shape[1::-1])):
        return None
    # A noisy picture or a gradient hides a control at the first, and a faint frame at the second.
    levels = cut(pixels, inside)
    for least, ground in itertools.product(
        (FAINT, CLEAR, 2 * CLEAR), _grounds(levels, label, side)
    ):
        if control := _nearest(levels, farthest(levels - ground) > least, inside, label, side):
            gap = label.box.left - control.box.right
            is_first = side < 0 or control.box.left <= things[0] + SEAM  # and not within a field
            return control if is_first and gap <= _FARTHEST_BEFORE * label.capital else None
    return None


def _grounds(levels: Numbers, label: Found, side: int) -> Iterator[Numbers]:
    """The colour next to the label, and the commonest, since the focus may tint the label alone."""
    middle = levels[len(levels) // 3 : 2 * len(levels) // 3 + 1, :: -1 if side < 0 else 1]
    yield (near := np.median(middle[:, : max(label.capital // 3, 2)], (0, 1)))
    if abs((usual := np.median(levels, (0, 1))) - near).max() > FAINT:
        yield usual


def _nearest(
    levels: Numbers, marked: Mask, area: Region, label: Found, side: int
) -> Control | None:
    top, height = _middle_rows(label)
    rows = slice(max(top - area.top, 0), top - area.top + height)
    # The frame of a menu, of a highlighted row or of the focus is no part of it.
    size = round(_LARGEST * label.capital)
    marked &= ~(long_runs(marked, size + 1, 0) | long_runs(marked, round(WIDEST * size), 1))
    blobs = find_blobs(marked)
    lefts, tops, rights, bottoms, _ = blobs.boxes.T
    is_thing = (tops < rows.stop) & (bottoms > rows.start) & (rights - lefts > label.capital // 4)
    is_thing &= (bottoms - tops > label.capital // 2) & (
        rights < area.width if side < 0 else lefts > 0
    )
    if not is_thing.any():
        return None
    index = int(np.where(is_thing, lefts if side > 0 else -rights, area.width).argmin())
    left, top, right, bottom, _ = blobs.boxes[index].tolist()
    box, place = Region(left, top, right - left, bottom - top), np.s_[top:bottom, left:right]
    middle = area.top + box.center.y
    is_level = label.box.top - 1 <= middle <= label.box.bottom + 1
    lowest = _LOWEST_SWITCH if _is_switch(box) else _SMALLEST
    if not is_level or box.height < lowest * label.capital or left == 0 or right == area.width:
        return None
    state = control_state(levels[place], blobs.labels()[place] == index)
    return state and Control(shifted(box, area.left, area.top), _CHECKED[state])
