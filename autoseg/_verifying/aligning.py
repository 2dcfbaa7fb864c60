"""Laying a window over the template piece by piece, since letters drift along a label."""

import itertools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._imaging.filters import dilate
from .._imaging.pixels import Levels, Mask
from .._native import library
from .._native.structs import LANES, address
from .records import ROW_SHIFTS, Alignment, Hinting

_INKED = 0.3  # of full ink
_LINE_GAP = 1 / 8  # letter heights, each way, over which an accent belongs to its line
_STIFFNESS, _STIFFNESS_IN_GAPS = 0.035, 0.25  # for each sample of a letter's height; a share of it
_ROW_STIFFNESS = 0.3
_LETTER_REACH = 0.35  # letter heights to each side that hinting moves together
_MARGIN = 0.8  # letter heights, within which a label would go on
_UNREACHED = 1e30


class Warp(NamedTuple):
    """For each sample of the template, its index among the window's."""

    places: NDArray[Any]
    level_places: NDArray[Any]
    """With one shift down for a whole line of text, so that its baseline stays straight."""
    shifts: Levels
    """Sideways."""
    margins: NDArray[Any]
    """The window's samples just before and after each line, where the template is blank."""


def lines_of(ink: Levels, letters: float) -> list[tuple[int, int]]:
    """The first row of each line of ink, and of the next. They meet midway between the lines."""
    inked = dilate(ink.max(1)[None] > _INKED, round(_LINE_GAP * letters), 0)[0].tolist()
    edges = [y for y, (a, b) in enumerate(itertools.pairwise([False, *inked, False])) if a != b]
    middles = [(end + start) // 2 for end, start in zip(edges[1::2], edges[2::2], strict=False)]
    return list(itertools.pairwise([0, *middles, len(ink)]))


def along_lines(own: Levels, wide: Levels, blank: Mask, letters: float) -> Warp:
    """Align each line of ink, column by column. `wide` is wider by a multiple of `LANES`."""
    (height, width), stride = own.shape, wide.shape[1]
    across, down = stride - width, len(wide) - height
    own, wide = np.ascontiguousarray(own), np.ascontiguousarray(wide)
    places = np.arange(height)[:, None] * stride + np.arange(width)
    level_places, sideways = places.copy(), np.empty(own.shape, np.float32)
    totals = np.full((width, down + 2, across + 2), _UNREACHED, np.float32)
    margins = [np.empty(0, np.intp)]
    for top, bottom in lines_of(own, letters):
        strip, shifts = own[top:bottom], np.empty((width, 2), np.int32)
        inked = strip.max(0) > _INKED
        stiffness = (np.where(inked, 1, _STIFFNESS_IN_GAPS) * _STIFFNESS * letters).astype(
            np.float32
        )
        seen = address(wide[top:]), stride, across, down
        memory = address(stiffness), address(totals), address(shifts)
        library.call("align", Alignment(address(strip), width, bottom - top, *seen, *memory))
        x, y = shifts.T
        usual = np.bincount(y[inked] if inked.any() else y).argmax()
        if len(columns := np.flatnonzero(inked)):
            # The margins must follow the ends. Left free, they dodge the letter that comes next.
            rows, reach = strip.max(1) > _INKED, round(_MARGIN * letters)
            empty = blank[top:bottom] & rows[:, None]
            first, last = columns[0], columns[-1]
            for end, part in (
                (first, np.s_[:, max(first - reach, 0) : first]),
                (last, np.s_[:, last : last + reach]),
            ):
                margins.append(places[top:bottom][part][empty[part]] + y[end] * stride + x[end])
        places[top:bottom] += y * stride + x
        level_places[top:bottom] += usual * stride + x
        sideways[top:bottom] = x
    return Warp(places, level_places, sideways, np.concatenate(margins))


def within_letters(own: Levels, seen: Levels, letters: float) -> Levels:
    """`seen`, with its bars moved up or down as hinting moves them, a letter's width at a time."""
    (height, width), reach = own.shape, round(_LETTER_REACH * letters)
    own, seen, result = np.ascontiguousarray(own), np.ascontiguousarray(seen), np.empty_like(own)
    stride = width + 2 * reach + LANES
    errors = np.zeros(stride, np.float32)
    totals = np.full((height, ROW_SHIFTS + 2, stride), _UNREACHED, np.float32)
    memory = address(errors), address(totals), stride, address(result)
    hinting = Hinting(address(own), address(seen), width, height, reach, _ROW_STIFFNESS, *memory)
    library.call("undo_hinting", hinting)
    return result
