"""Telling a control's content (glyphs, icon, tick) from its dress (frame, fill, long lines)."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .shapes import blobs, closed, grown, opened

Levels: TypeAlias = NDArray[Any]
"""Of float32."""

_LUMA = np.array([0.299, 0.587, 0.114], np.float32)
_THICKEST_STROKE = 11  # pixels
_FAINTEST = 24  # grey levels; with less contrast there is no content to go by
_KEY_WIDTH = 2.5  # heights: enough to be rare on a screen, and too short for letters to drift apart
_KEY_HEIGHT, _LARGE_KEY_WIDTH, _LARGE_KEY_HEIGHT = 1.3, 5, 4
_FAINT_EDGE = 8


class Content(NamedTuple):
    """What the content of one template is like."""

    sign: int
    """1 for light ink, -1 for dark."""
    height: int
    """Of a capital letter, or of the icon."""
    contrast: float
    key: Region | None
    """Its richest piece, by which it is found in another dress."""
    large_key: Region | None
    """The same at its own scale, where letters hardly drift. It is far quicker to search for."""


def grey_of(rgb: NDArray[Any]) -> Levels:
    grey: Levels = rgb.astype(np.float32) @ _LUMA
    return grey


def blurred(values: NDArray[Any], reach: int) -> Levels:
    """The mean over the square within `reach`. Beyond the border, its pixels go on."""
    for _ in range(2):
        rows = values.take(np.arange(-reach - 1, len(values) + reach), 0, mode="clip")
        sums = rows.cumsum(0, np.float32)
        values = (sums[2 * reach + 1 :] - sums[: -2 * reach - 1]).swapaxes(0, 1) / (2 * reach + 1)
    return values


def softened(values: Levels, variance: float) -> Levels:
    """A slight blur, of a variance up to two thirds."""
    for _ in range(2):
        rows = values.take(np.arange(-1, len(values) + 1), 0, mode="clip")
        values = (values + (rows[:-2] + rows[2:] - 2 * values) * (variance / 2)).T
    return values


def chroma(rgb: NDArray[Any]) -> NDArray[Any]:
    """How far colours, or differences of colours, are from grey."""
    red, green, blue = rgb[..., 0], rgb[..., 1], rgb[..., 2]
    spread: NDArray[Any] = np.maximum(np.maximum(red, green), blue)
    spread -= np.minimum(np.minimum(red, green), blue)
    return spread


def ink_of(grey: Levels, sign: int, height: float) -> Levels:
    """What is left once fills, and lines longer than any letter, are taken away."""
    peaks, across, down = sign * grey, round(2.4 * height), round(1.5 * height)
    in_rows = peaks - closed(opened(peaks, across, 1), across, 1)
    mirrored = np.pad(
        peaks, ((down, down), (0, 0)), "symmetric"
    )  # an accent at the edge is no line
    in_columns = peaks - closed(opened(mirrored, 1, down), 1, down)[down:-down]
    ink: Levels = np.where(abs(in_rows) < abs(in_columns), in_rows, in_columns)
    return ink


def peak_of(ink: Levels) -> float:
    """The contrast of full ink."""
    ink = np.maximum(ink, -0.7 * ink)
    strong = ink[ink >= 0.3 * ink.max()]
    return float(np.partition(strong, rank := len(strong) * 19 // 20)[rank]) if len(strong) else 0


def analyse(grey: Levels) -> Content:
    readings = []
    for sign in 1, -1:
        height = _glyph_height(sign * grey)
        readings.append((sign, height, ink_of(grey, sign, height)))
    # Read the wrong way round, the gaps between the letters pass for ink, but they are fainter.
    sign, height, ink = max(readings, key=lambda reading: _skew(grey, reading[2], reading[0]))
    contrast = peak_of(ink)
    if contrast < _FAINTEST:
        return Content(sign, height, _FAINTEST, None, None)
    ink /= contrast
    is_tall = (ink > 0.25).any(1).sum() > 2.6 * height  # several lines, or a large picture
    large = _richest(
        ink, _LARGE_KEY_WIDTH * height, (_LARGE_KEY_HEIGHT if is_tall else _KEY_HEIGHT) * height
    )
    return Content(
        sign, height, contrast, _richest(ink, _KEY_WIDTH * height, _KEY_HEIGHT * height), large
    )


def _skew(grey: Levels, ink: Levels, sign: int) -> float:
    near = grown(abs(ink) > 0.4 * abs(ink).max(), 1)
    return float(
        ((sign * (grey - np.median(grey[grown(near, 4)] if near.any() else grey)))[near] ** 3).sum()
    )


def _glyph_height(peaks: Levels) -> int:
    strokes = peaks - opened(peaks, _THICKEST_STROKE, _THICKEST_STROKE)
    left, top, right, bottom, area = blobs(strokes > 0.4 * strokes.max()).boxes.T
    width, height = right - left, bottom - top
    is_frame = (height > 0.85 * len(peaks)) | (area < 2.6 * (width + height)) & (width > 2 * height)
    is_frame |= (height > max(0.7 * len(peaks), 22)) & (area < 0.35 * width * height)
    heights = np.sort(height[~is_frame & (height > 4) & (height < 8 * np.maximum(width, 2))])
    return (
        max(int(heights[len(heights) * 3 // 4]), 8)
        if len(heights)
        else max(min(peaks.shape) // 2, 8)
    )


def _richest(ink: Levels, width: float, height: float) -> Region:
    strong = np.where(ink > 0.25, np.minimum(ink, 1), 0)
    energy = abs(np.diff(strong, axis=1, prepend=0))  # most in letters, and little in a solid box
    rows, columns = (
        min(round(height), len(ink)),
        min(round(width), ink.shape[1]),
    )
    table = np.pad(energy, ((1, 0), (1, 0))).cumsum(0).cumsum(1)
    strips = table[rows:] - table[:-rows]
    totals = strips[:, columns:] - strips[:, :-columns]
    top, left = map(int, np.unravel_index(totals.argmax(), totals.shape))
    piece = strong[top : top + rows, left : left + columns]
    # Descenders are left out, because an underline crosses them.
    in_rows = np.flatnonzero(piece.sum(1) >= 0.2 * piece.sum(1).max()).tolist()
    in_columns = np.flatnonzero(piece.any(0)).tolist()
    size = in_columns[-1] - in_columns[0] + 3, in_rows[-1] - in_rows[0] + 2
    key = Region(left + in_columns[0] - 1, top + in_rows[0] - 1, *size)
    return key & (0, 0, ink.shape[1], len(ink)) or key


def keeps_frame(own: Levels, seen: Levels, height: float) -> bool:
    """Whether the template's long edges are still there: a bare word is not the button."""
    length = round(2.4 * height)
    edges = [abs(grey[2:] - grey[:-2]) for grey in (own, seen)]
    wanted = opened(edges[0] > 2 * _FAINT_EDGE, length, 1)
    there = grown(opened(edges[1] > _FAINT_EDGE, length, 1), round(height), round(0.4 * height))
    return bool(wanted.sum() < 4 * length or there[wanted].mean() >= 0.4)
