"""A window laid over the template as a new drawing of it, as at another scale or smoothing.

Both are sampled twice for each pixel of the coarser one. Their decoration is set aside, and their
ink is aligned, so that strokes and colours can be compared.
"""

from typing import NamedTuple

import numpy as np

from .._base.geometry import Point
from .._base.picture import Picture
from .._imaging.blobs import find_blobs
from .._imaging.filters import box_blur, dilate, gradient, opening, soften
from .._imaging.pixels import Levels, Mask, correlation, grey_of, quantile
from .._imaging.resampling import resampled
from .._native.structs import LANES
from . import aligning, tolerances
from .content import ink_of, peak_of
from .decoration import keeps_boxes, keeps_frame
from .reference import Reference
from .strokes import Inks

MOST_PIXELS = 120_000
"""Of the coarser side. More would take over a tenth of a second."""
_LEAST_DRIFT, _MOST_DRIFT, _SHIFTS_DOWN = 4, 48, 9  # samples
_SOFTNESS = 0.64  # the variance, in samples, that a coarse drawing has more than a fine one
_SOLID_SIDE, _MOST_INK = 0.35, 1.3  # letter heights that no stroke is thick; of the letters' ink
_LEAST_PEAK = 16  # grey levels that count as full ink, however faint it is
_FRINGE = 2  # samples by which what the template shows may have spread
_COLOUR_BLUR, _COLOUR_STEP = 6, 3  # samples

# The scraps of ink that the corners of a frame leave. Sizes are in letter heights.
_TRACE = 0.15  # of full ink: the faintest scrap, and the faintest edge of a fill
_ON_EDGES = 0.3  # of a scrap lies on such edges, unless it is in a corner
_OF_A_FRAME = 0.4  # of the scrap's own strength, which the line that it ends has at least
_CORNER, _BORDER = 0.9, 0.6  # its distances from two borders together; from the nearer one
_SCRAP_AREA, _CORNER_SCRAP_AREA = 0.3, 0.12

_LETTER_REACH, _LETTER_INK, _USUAL_RANK, _LEAST_USUAL = 0.2, 0.2, 0.35, 0.01  # for `unevenness`


class Place(NamedTuple):
    """Where the template's corner would be in a picture, and at what size."""

    left: float
    top: float
    scale: float


class Overlay:
    """A template, and the window at one place laid over it."""

    def __init__(self, own: Reference, picture: Picture, place: Place, drifts: bool) -> None:
        left, top, scale = place
        zoom = 2 * min(scale, 1)
        width, height = (max(round(side * zoom), 3) for side in own.picture.bounds[2:])
        drift = min(_LEAST_DRIFT + drifts * tolerances.DRIFT * width, _MOST_DRIFT)
        across = -(-round(2 * drift) // LANES) * LANES
        x, y, self._step = across // 2, _SHIFTS_DOWN // 2, scale / zoom
        corner = left - x * self._step, top - y * self._step
        self._own = resampled(own.picture, 0, 0, 1 / zoom, width, height)
        self._wide = resampled(picture, *corner, self._step, width + across, height + _SHIFTS_DOWN)
        greys = [grey_of(self._own), grey_of(self._wide)]
        if scale != 1:
            finer = int(scale > 1)
            greys[finer] = soften(greys[finer], _SOFTNESS * (1 - min(scale, 1 / scale) ** 2))
        self._sign, self._letters = own.content.sign, own.content.height * zoom
        unshifted = np.s_[y : y + height, x : x + width]
        self._greys = greys[0], greys[1][unshifted]

        own_ink, wide_ink = (ink_of(grey, self._sign, self._letters) for grey in greys)
        own_peak, wide_peak = _peak(own_ink), _peak(wide_ink[unshifted])
        self._edges = np.zeros(own_ink.shape, np.bool_)
        counted = self._away_from_decoration(greys[0], own_ink, own_peak)
        blank = dilate(gradient(greys[0]), _FRINGE) < _TRACE * own_peak
        warp = aligning.along_lines(
            own_ink * counted / own_peak, wide_ink / wide_peak, blank, self._letters
        )
        self._places, seen_ink = warp.places, wide_ink.take(warp.places)
        counted &= self._away_from_decoration(greys[1].take(warp.places), seen_ink, wide_peak)
        own_ink, seen_ink = own_ink * counted, seen_ink * counted
        lettered = True if own.is_icon else self._letters_among(own_ink)
        own_peak, seen_peak = _peak(own_ink * lettered), _peak(seen_ink * lettered)
        self.contrast = seen_peak / own_peak
        """Of the window's ink, over that of the template's."""
        self.beyond = float(wide_ink.take(warp.margins).max(initial=0)) / seen_peak
        """The strongest ink that the window has just before or after a line of the template's."""
        level = wide_ink.take(warp.level_places) * counted / seen_peak
        inks = (
            (own_ink / own_peak).clip(None, _MOST_INK),
            (seen_ink / seen_peak).clip(None, _MOST_INK),
        )
        jitter = tolerances.ALIASED if own.content.is_aliased and not own.is_icon else 1
        self.inks = Inks(*inks, level, warp.shifts, self._letters, scale != 1, jitter)

    def _letters_among(self, ink: Levels) -> Mask | bool:
        """All but a solid mark, such as a radio button's dot, which is starker than strokes."""
        side, most = round(_SOLID_SIDE * self._letters), ink.max()
        thin: Mask = ~dilate(opening(ink > most / 2, side, side), _FRINGE)
        return thin if (ink * thin).max() > most / 2 else True

    def _away_from_decoration(self, grey: Levels, ink: Levels, peak: float) -> Mask:
        """Not the border, nor the scraps that the corners of a frame leave."""
        steps = gradient(self._sign * grey - ink)
        edges = steps > _TRACE * peak
        self._edges |= edges
        counted = np.zeros(ink.shape, np.bool_)
        counted[1:-1, 2:-2] = True
        if not edges.any():
            return counted
        parts = find_blobs(abs(ink) > _TRACE * peak)
        labels, (left, top, right, bottom, area) = parts.labels(), parts.boxes.T
        edges &= steps > _OF_A_FRAME * dilate(abs(ink), 2)
        on_edges = np.bincount(labels[edges] + 1, minlength=len(area) + 1)[1:]
        sideways, upright = (
            np.minimum(left, ink.shape[1] - right),
            np.minimum(top, len(ink) - bottom),
        )
        is_on_edges = on_edges >= _ON_EDGES * area
        is_scrap = is_on_edges | (on_edges > 0) & (sideways + upright < _CORNER * self._letters)
        is_scrap &= np.minimum(sideways, upright) < _BORDER * self._letters
        is_scrap &= area < np.where(is_on_edges, _SCRAP_AREA, _CORNER_SCRAP_AREA) * self._letters**2
        if is_scrap.any():
            counted &= ~dilate(np.append(is_scrap, False).take(labels), 2)
        return counted

    @property
    def keeps_frame(self) -> bool:
        return keeps_frame(*self._greys, self._letters)

    @property
    def keeps_boxes(self) -> bool:
        return keeps_boxes(*self._greys, self._letters)

    @property
    def score(self) -> float:
        """The NCC of the aligned ink."""
        return correlation(box_blur(self.inks.own, 1), box_blur(self.inks.seen, 1))

    @property
    def unevenness(self) -> float:
        """The difference at the worst letter over that at a usual one."""
        own, seen = box_blur(self.inks.own, 2), box_blur(self.inks.seen, 2)
        reach = round(_LETTER_REACH * self._letters)
        columns = box_blur(abs(own - seen).max(0, keepdims=True), reach)[0]
        inked = columns[own.max(0) > _LETTER_INK]
        return columns.max() / (quantile(inked, _USUAL_RANK) + _LEAST_USUAL) if len(inked) else 1.0

    def colours(self) -> tuple[Levels, Levels]:
        """The template's, and their difference, averaged over a few pixels."""
        plain = ~self._edges[..., None]  # the lines of a frame fall elsewhere at each scale
        difference = (self._wide.reshape(-1, 3).take(self._places, 0) - self._own) * plain
        own, difference, weights = (
            box_blur(each, _COLOUR_BLUR)[::_COLOUR_STEP, ::_COLOUR_STEP]
            for each in (self._own, difference, plain)
        )
        return own, difference / np.maximum(weights, 0.5)

    def in_pixels(self, sample: Point | None) -> Point | None:
        """A place among the samples, in the picture's pixels from the template's corner."""
        return sample and Point(round(sample.x * self._step), round(sample.y * self._step))


def _peak(ink: Levels) -> float:
    return max(peak_of(ink), _LEAST_PEAK)
