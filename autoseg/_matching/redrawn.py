"""How far a window is from being the template drawn anew, as at another scale or smoothing.

Both are sampled twice for each pixel of the coarser one. Their dress is set aside, their ink is
aligned, and then strokes and colours are compared.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._base.picture import Picture
from . import aligning, strokes
from .content import (
    Content,
    Levels,
    blurred,
    grey_of,
    ink_of,
    keeps_frame,
    peak_of,
    softened,
)
from .records import LANES
from .shapes import Mask, blobs, grown, shrunk
from .strokes import Flaw

MOST_PIXELS = 120_000
"""Of the coarser side. More would take over a tenth of a second."""
_DRIFT = 0.07  # by which a label may be wider or narrower
_MOST_DRIFT, _SHIFTS_DOWN = 48, 9  # samples
_SOFTNESS = 0.64  # the variance, in samples, that a coarse drawing has more than a fine one


class Place(NamedTuple):
    """Where the template's corner would be in a picture, and at what size."""

    left: float
    top: float
    scale: float


class Overlay:
    """A template, and the window at one place laid over it."""

    def __init__(
        self, own: Picture, content: Content, picture: Picture, place: Place, *, drifts: bool
    ) -> None:
        left, top, self._scale = place
        zoom = 2 * min(self._scale, 1)
        width, height = max(round(own.width * zoom), 3), max(round(own.height * zoom), 3)
        drift = min(4 + drifts * _DRIFT * width, _MOST_DRIFT)
        across = -(-round(2 * drift) // LANES) * LANES
        x, y, self._step = across // 2, _SHIFTS_DOWN // 2, self._scale / zoom
        corner = left - x * self._step, top - y * self._step
        self._own = aligning.resampled(own, 0, 0, 1 / zoom, width, height)
        self._wide = aligning.resampled(
            picture, *corner, self._step, width + across, height + _SHIFTS_DOWN
        )
        greys = [grey_of(self._own), grey_of(self._wide)]
        if self._scale != 1:
            finer = int(self._scale > 1)
            softness = _SOFTNESS * (1 - min(self._scale, 1 / self._scale) ** 2)
            greys[finer] = softened(greys[finer], softness)
        self._sign, self._letters, self._drifts = content.sign, content.height * zoom, drifts
        unshifted = np.s_[y : y + height, x : x + width]
        self.keeps_frame = keeps_frame(greys[0], greys[1][unshifted], self._letters)

        own_ink, wide_ink = (ink_of(grey, self._sign, self._letters) for grey in greys)
        own_peak, wide_peak = (max(peak_of(ink), 16) for ink in (own_ink, wide_ink[unshifted]))
        self._edges = np.zeros(own_ink.shape, np.bool_)
        counted = self._away_from_dress(greys[0], own_ink, own_peak)
        self._warp = rows, columns, level_rows = aligning.along_lines(
            own_ink * counted / own_peak, wide_ink / wide_peak, self._letters
        )
        seen_ink = wide_ink[rows, columns]
        counted &= self._away_from_dress(greys[1][rows, columns], seen_ink, wide_peak)
        own_peak, seen_peak = (max(peak_of(ink * counted), 16) for ink in (own_ink, seen_ink))
        self.contrast = seen_peak / own_peak
        self._inks = own_ink * counted / own_peak, seen_ink * counted / seen_peak
        self._level = wide_ink[level_rows, columns] * counted / seen_peak

    def _away_from_dress(self, grey: Levels, ink: Levels, peak: float) -> Mask:
        """Not the border, nor the scraps that the corners of a frame leave."""
        plain = self._sign * grey - ink
        edges = grown(plain, 1) - shrunk(plain, 1) > 0.15 * peak
        self._edges |= edges
        parts = blobs(abs(ink) > 0.15 * peak)
        labels, (left, top, right, bottom, area) = parts.labels(), parts.boxes.T
        on_edges = np.bincount(labels[edges] + 1, minlength=len(area) + 1)[1:]
        sideways, upright = (
            np.minimum(left, ink.shape[1] - right),
            np.minimum(top, len(ink) - bottom),
        )
        is_scrap = (on_edges >= 0.3 * area) | (on_edges > 0) & (
            sideways + upright < 0.9 * self._letters
        )
        is_scrap &= np.minimum(sideways, upright) < 0.6 * self._letters
        is_scrap &= area < np.where(on_edges >= 0.3 * area, 0.3, 0.12) * self._letters**2
        counted = np.zeros(ink.shape, np.bool_)
        counted[1:-1, 2:-2] = True
        counted &= ~grown(np.append(is_scrap, False)[labels], 2)
        return counted

    @property
    def score(self) -> float:
        """The NCC of the aligned ink."""
        own, seen = (blurred(ink, 1) for ink in self._inks)
        own, seen = own - own.mean(), seen - seen.mean()
        return min(float((own * seen).sum() / np.sqrt((own**2).sum() * (seen**2).sum() + 1e-9)), 1)

    @property
    def unevenness(self) -> float:
        """The difference at the worst letter over that at a usual one."""
        own, seen = (blurred(ink, 2) for ink in self._inks)
        columns = blurred(abs(own - seen).max(0, keepdims=True), round(0.2 * self._letters))[0]
        inked = columns[own.max(0) > 0.2]
        return float(columns.max() / (np.percentile(inked, 35) + 0.01)) if len(inked) else 1

    def colours(self) -> tuple[Levels, Levels]:
        """Of the template and of the window, each averaged over a few pixels."""
        seen = self._wide[self._warp.rows, self._warp.columns]
        plain = ~self._edges[..., None]  # the lines of a frame fall elsewhere at each scale
        weights = np.maximum(blurred(plain, 6)[::3, ::3], 0.5)
        own, difference = blurred(self._own, 6)[::3, ::3], blurred((seen - self._own) * plain, 6)
        return own, own + difference[::3, ::3] / weights

    def flaws(self) -> Iterator[Flaw]:
        """In the picture's pixels from the template's corner."""
        strains = strokes.strain(self._inks[0], self._warp.columns, self._letters)
        found = itertools.chain(
            [strains] if self._drifts else [],
            strokes.flaws(*self._inks, self._level, self._letters, self._scale == 1),
        )
        return (
            Flaw(excess, round(x * self._step), round(y * self._step)) for excess, x, y in found
        )
