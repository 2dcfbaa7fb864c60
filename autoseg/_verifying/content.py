"""Telling a control's content (glyphs, icon, tick) from its decoration (frame, fill, long lines).

Sizes are in letter heights and ink is a share of the content's contrast, unless noted.
"""

from typing import NamedTuple

import numpy as np

from .._base.geometry import Region
from .._imaging.blobs import find_blobs
from .._imaging.filters import closing, dilate, opening
from .._imaging.pixels import Levels, Mask, median

LONGER_THAN_LETTERS, _TALLER_THAN_LETTERS = 2.4, 1.5  # a line; a frame's side
_WIDEST_ICON = 1.5  # in columns that have ink
_INKED, _FAINT_INK = 0.4, 0.25
_FULL, _ALIASED = 0.8, 0.85  # ink; the share of all ink that is so full, without smoothing
_FAINTEST = 24  # grey levels; with less contrast there is no content to go by
_COUNTER_WEIGHT = 0.7  # of the gaps in dense ink, which stand out the other way
_STRONG, _PEAK_RANK = 0.3, 0.95  # full ink is at this rank among what has that share of the most
_GROUND_REACH = 4  # pixels around the ink that show its background

# Blobs that tell the height of the letters
_THICKEST_STROKE, _LOWEST_LETTER, _LEAST_HEIGHT = 11, 5, 8  # pixels
_THINNEST = 8  # heights over width
_CAPITALS_RANK = 0.75  # among the blobs' heights
_FULL_HEIGHT, _MOST_OF_HEIGHT, _TALLEST_LETTER = (
    0.85,
    0.7,
    22,
)  # of the template's; the last in pixels
_OUTLINE, _HOLLOW = 2.6, 0.35  # a frame's pixels, over its width plus height, and over its box

# A key is wide enough to be rare on a screen, and too short for its letters to drift apart.
_KEY_SIZE, _LARGE_KEY_SIZE = (2.5, 1.3), (5, 4)
_SEVERAL_LINES = 2.6  # from this much ink down, a large key is taller than one line
_DESCENDING = 0.2  # of the fullest row. Such rows are left out, because an underline crosses them.


class Content(NamedTuple):
    """What the content of one template is like."""

    sign: int
    """1 for light ink, -1 for dark."""
    height: int
    """Of a capital letter, or of the icon."""
    contrast: float
    ink: Levels
    """In grey levels."""
    is_clear: bool
    """Whether there is any to go by."""
    has_glyphs: bool
    """Whether `height` is measured. Otherwise a mark may pass for part of a line."""

    @property
    def inked(self) -> Mask:
        return self.ink > _INKED * self.contrast

    @property
    def strongest(self) -> Mask:
        """As `inked`, but never empty, even where the gaps stand out more than the ink."""
        strongest: Mask = self.ink > _INKED * self.ink.max()
        return strongest

    @property
    def is_label(self) -> bool:
        """Whether it is wider than an icon or a single letter."""
        return bool(np.count_nonzero(self.inked.any(0)) >= _WIDEST_ICON * self.height)

    @property
    def is_aliased(self) -> bool:
        """Whether it is drawn without smoothing, so that hardly any ink is partial."""
        full = np.count_nonzero(self.ink > _FULL * self.contrast)
        return bool(full > _ALIASED * np.count_nonzero(self.ink > _FAINT_INK * self.contrast))

    def richest_pieces(self) -> tuple[Region, Region]:
        """The keys by which it is found: at any scale, and at its own, where less drifts."""
        strong = np.minimum(self.ink / self.contrast, 1)
        strong *= strong > _FAINT_INK
        energy = strong.copy()  # most in letters, and little in a solid box
        energy[:, 1:] -= strong[:, :-1]
        is_tall = np.count_nonzero(strong.any(1)) > _SEVERAL_LINES * self.height
        sizes = _KEY_SIZE, (_LARGE_KEY_SIZE[0], (_LARGE_KEY_SIZE if is_tall else _KEY_SIZE)[1])
        pixels = [(round(x * self.height), round(y * self.height)) for x, y in sizes]
        small, large = (_trimmed(strong, box) for box in richest(abs(energy), *pixels))
        return small, large


def ink_of(grey: Levels, sign: int, height: float) -> Levels:
    """What is left once fills, and lines longer than any letter, are taken away."""
    peaks = sign * grey
    across, down = round(LONGER_THAN_LETTERS * height), round(_TALLER_THAN_LETTERS * height)
    in_rows = peaks - closing(opening(peaks, across, 1), across, 1)
    # Mirrored at the top and the bottom: an accent at the edge is no line.
    rows = np.arange(-down, len(peaks) + down) % (2 * len(peaks))
    mirrored = peaks.take(np.minimum(rows, 2 * len(peaks) - 1 - rows), 0)
    in_columns = peaks - closing(opening(mirrored, 1, down), 1, down)[down:-down]
    ink: Levels = np.where(abs(in_rows) < abs(in_columns), in_rows, in_columns)
    return ink


def peak_of(ink: Levels) -> float:
    """The contrast of full ink."""
    ink = np.maximum(ink, -_COUNTER_WEIGHT * ink)
    strong = ink[ink >= _STRONG * ink.max()]
    strong.partition(rank := int(len(strong) * _PEAK_RANK))
    return float(strong[rank])


def analyse(grey: Levels) -> Content:
    readings = []
    for sign in 1, -1:
        glyphs = _glyph_height(sign * grey)
        height = max(glyphs or min(grey.shape) // 2, _LEAST_HEIGHT)
        readings.append((sign, height, ink_of(grey, sign, height), glyphs > 0))
    # Read the wrong way round, the gaps between the letters pass for ink, but they are fainter.
    sign, height, ink, has_glyphs = max(
        readings, key=lambda reading: _skew(grey, reading[2], reading[0])
    )
    contrast = peak_of(ink)
    is_clear = contrast >= _FAINTEST and ink.max() > _FAINT_INK * contrast
    return Content(sign, height, max(contrast, _FAINTEST), ink, bool(is_clear), has_glyphs)


def _skew(grey: Levels, ink: Levels, sign: int) -> float:
    strength = abs(ink)
    near = dilate(strength > _INKED * strength.max(), 1)
    if not len(levels := grey[near]):
        return 0
    levels -= median(grey[dilate(near, _GROUND_REACH)])
    return sign * float((levels * levels) @ levels)


def _glyph_height(peaks: Levels) -> int:
    strokes = peaks - opening(peaks, _THICKEST_STROKE, _THICKEST_STROKE)
    heights = sorted(
        bottom - top
        for left, top, right, bottom, area in find_blobs(
            strokes > _INKED * strokes.max()
        ).boxes.tolist()
        if _is_glyph(right - left, bottom - top, area, len(peaks))
    )
    return int(heights[int(len(heights) * _CAPITALS_RANK)]) if heights else 0


def _is_glyph(width: int, height: int, area: int, rows: int) -> bool:
    is_wide_frame = area < _OUTLINE * (width + height) and width > 2 * height
    is_tall = height > max(_MOST_OF_HEIGHT * rows, _TALLEST_LETTER)
    return (
        _LOWEST_LETTER <= height <= _FULL_HEIGHT * rows
        and height < _THINNEST * max(width, 2)
        and not (is_wide_frame or (is_tall and area < _HOLLOW * width * height))
    )


def richest(energy: Levels, *sizes: tuple[int, int]) -> list[Region]:
    """For each size, the box that holds the most."""
    table = np.zeros((len(energy) + 1, energy.shape[1] + 1), np.float32)
    table[1:, 1:] = energy.cumsum(0).cumsum(1)
    boxes = []
    for width, height in sizes:
        rows, columns = min(height, len(energy)), min(width, energy.shape[1])
        strips = table[rows:] - table[:-rows]
        totals = strips[:, columns:] - strips[:, :-columns]
        top, left = divmod(int(totals.argmax()), totals.shape[1])
        boxes.append(Region(left, top, columns, rows))
    return boxes


def _trimmed(ink: Levels, box: Region) -> Region:
    """The part of a box that has ink, with a pixel to spare above it and on its sides."""
    piece = ink[box.top : box.bottom, box.left : box.right]
    fullness = piece.sum(1)
    rows = np.flatnonzero(fullness >= _DESCENDING * fullness.max()).tolist()
    columns = np.flatnonzero(piece.any(0)).tolist()
    left, top = max(box.left + columns[0] - 1, 0), max(box.top + rows[0] - 1, 0)
    right, bottom = min(box.left + columns[-1] + 2, ink.shape[1]), box.top + rows[-1] + 1
    return Region(left, top, right - left, bottom - top)
