"""Laying a window over the template piece by piece, since letters drift along a label."""

import itertools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._base.picture import Picture
from . import native
from .content import Levels
from .records import Alignment
from .shapes import grown
from .structs import address

_STIFFNESS = 0.035  # for each sample of a letter's height; a quarter of it between letters
_ROW_STIFFNESS, _MOST_ROW_SHIFT = 0.3, 2


class Warp(NamedTuple):
    """For each sample of the template, where it lies in the window."""

    rows: NDArray[Any]
    columns: NDArray[Any]
    level_rows: NDArray[Any]
    """With one shift for a whole line of text, so that its baseline stays straight."""


def resampled(
    picture: Picture, left: float, top: float, step: float, width: int, height: int
) -> NDArray[np.float32]:
    """RGB from a corner on, `step` pixels apart. Beyond the picture's border, its pixels go on."""
    x, y = int(left // 1) - 4, int(top // 1) - 4
    rows = np.arange(y, top + height * step + 5, dtype=int).clip(0, picture.height - 1)
    columns = np.arange(x, left + width * step + 5, dtype=int).clip(0, picture.width - 1)
    part = picture.rgb()[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    image = Image.fromarray(part.take(rows - rows[0], 0).take(columns - columns[0], 1))
    box = left - x, top - y, left - x + width * step, top - y + height * step
    return np.asarray(image.resize((width, height), Image.Resampling.BICUBIC, box), np.float32)


def lines_of(ink: Levels, letters: float) -> list[tuple[int, int]]:
    """The first row of each line of ink, and of the next. They meet midway between the lines."""
    inked_rows = grown(ink.max(1, keepdims=True) > 0.3, 0, round(letters / 8))[:, 0]
    edges = np.flatnonzero(np.diff(inked_rows, prepend=0, append=0))
    return list(itertools.pairwise([0, *((edges[1:-1:2] + edges[2::2]) // 2).tolist(), len(ink)]))


def along_lines(own: Levels, wide: Levels, letters: float) -> Warp:
    """Align each line of ink, column by column. `wide` is wider by a multiple of `LANES`."""
    height, width = own.shape
    across, down = wide.shape[1] - width, len(wide) - height
    rows, columns = np.mgrid[:height, :width]
    level_rows, wide = rows.copy(), np.ascontiguousarray(wide)
    totals = np.full((width, down + 2, across + 2), 1e30, np.float32)
    for top, bottom in lines_of(own, letters):
        strip, shifts = np.ascontiguousarray(own[top:bottom]), np.empty((width, 2), np.int32)
        inked = strip.max(0) > 0.3
        stiffness = (np.where(inked, 1, 0.25) * _STIFFNESS * letters).astype(np.float32)
        seen = address(wide[top:]), wide.shape[1], across, down
        memory = address(stiffness), address(totals), address(shifts)
        native.call("align", Alignment(address(strip), width, bottom - top, *seen, *memory))
        columns[top:bottom] += shifts[:, 0]
        rows[top:bottom] += shifts[:, 1]
        level_rows[top:bottom] += np.bincount(shifts[:, 1], inked + 1e-3).argmax()
    return Warp(rows, columns, level_rows)


def within_letters(own: Levels, seen: Levels, letters: float) -> Levels:
    """`seen`, with its bars moved up or down as hinting moves them, a letter's width at a time."""
    height, width = own.shape
    shifts, reach = 2 * _MOST_ROW_SHIFT + 1, round(0.35 * letters)
    padded = seen.take(np.arange(-_MOST_ROW_SHIFT, height + _MOST_ROW_SHIFT), 0, mode="clip")
    errors = np.stack([(own - padded[shift : shift + height]) ** 2 for shift in range(shifts)], 1)
    sums = errors.take(np.arange(-reach - 1, width + reach), 2, mode="clip").cumsum(2)
    totals = np.full((height, shifts + 2, width), np.inf, np.float32)
    totals[:, 1:-1] = sums[..., 2 * reach + 1 :] - sums[..., : -2 * reach - 1]
    for above, row in itertools.pairwise(totals):
        row[1:-1] += np.minimum(above[1:-1], np.minimum(above[:-2], above[2:]) + _ROW_STIFFNESS)
    columns, steps = np.arange(width), np.array([[0], [-1], [1]])
    result, shift = np.empty_like(seen), totals[-1].argmin(0)
    for y in range(height - 1, -1, -1):
        result[y] = padded[y + shift - 1, columns]
        ways = totals[y - 1, shift + steps, columns] + _ROW_STIFFNESS * abs(steps)
        shift = shift + steps[ways.argmin(0), 0]
    return result
