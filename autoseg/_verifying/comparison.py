"""A template and the pixels at one place, and all that the rules may ask about the two.

Nothing is worked out until a rule asks for it.
"""

import enum
from collections.abc import Iterator

import numpy as np

from .._base.forks import cached_property
from .._base.geometry import Region
from .._base.picture import Picture
from .._imaging.filters import erode
from .._imaging.pixels import Levels, Mask, padded
from .._imaging.resampling import resampled
from .figure import Figure
from .in_place import InPlace
from .overlay import MOST_PIXELS, Overlay, Place
from .patches import Differences
from .reference import Reference
from .tolerances import TINY, TINY_LETTERS

_SHAPE_INK = 0.6  # of the greatest alpha


class Drawing(enum.Flag):
    """How a window is drawn, beside the template."""

    WINDOW = enum.auto()
    """Any, before that is asked. The kernels apply the rules for it while they search."""
    ALIKE = enum.auto()
    """No pixel differs by more than a tint, but for letters rounded to the next column."""
    DECORATED = enum.auto()
    """All that differs by more lies on lines and rings."""
    REDRAWN = enum.auto()
    """Anew, at the same scale."""
    SCALED = enum.auto()
    """Anew, at another scale."""
    PAINTED = enum.auto()
    """As artwork is: resampled, or on another ground."""


class Comparison:
    """A template with transparent parts is compared as drawn on what lies behind the window."""

    differences: Differences
    """Of the window as it is. Only an explanation sets it: a search leaves that to the kernels."""

    def __init__(self, reference: Reference, picture: Picture, place: Place, drifts: bool) -> None:
        self.place, self._drifts, own = place, drifts, reference.picture
        self.shape_colours: tuple[Levels, Levels] | None = None
        """For a shape of one colour: its own and the one seen, less what lies behind."""
        if (alpha := reference.alpha) is not None:
            seen = resampled(picture, *place, own.width, own.height)
            behind, ink = np.median(seen[alpha == alpha.min()], 0), alpha > _SHAPE_INK * alpha.max()
            own = reference.on(behind)
            self.shape_colours = own.rgb()[ink].mean(0) - behind, seen[ink].mean(0) - behind
        elif reference.mask is not None:
            own, picture = _blanked(own, reference.mask, picture, place)
        if 1 in (own.channels, picture.channels):
            own, picture = _in_grey(own), _in_grey(picture)
        self._own = reference if own is reference.picture else Reference(own)
        self._picture, self._shrinking = picture, min(place.scale, 1)
        self._pixels = own.width * own.height * self._shrinking**2
        self._is_large = self._pixels > MOST_PIXELS

    @cached_property
    def in_place(self) -> InPlace:
        """Only at scale 1."""
        window = Region(int(self.place.left), int(self.place.top), *self._own.picture.bounds[2:])
        return InPlace(self._own, self._picture.crop(window))

    @cached_property
    def overlay(self) -> Overlay:
        """Only if `can_align`."""
        return Overlay(self._own, self._picture, self.place, self._drifts)

    @cached_property
    def figure(self) -> Figure:
        """Only if it `is_icon`, `is_tiny` or may be painted."""
        return Figure(self._own, self._picture, self.place)

    @property
    def can_align(self) -> bool:
        return not self._is_large and self._own.content.is_clear

    @property
    def is_tiny(self) -> bool:
        """Whether it has too little of a shape for the rules on strokes."""
        content = self._own.content
        is_speck = not content.has_glyphs or content.height * self._shrinking < TINY_LETTERS
        return self._pixels < TINY or (is_speck and not self._is_large)

    @property
    def is_icon(self) -> bool:
        return not self._is_large and self._own.is_icon

    def drawings(self) -> Iterator[Drawing]:
        """The ways in which the window might show the template, the likeliest first."""
        is_scaled = self.place.scale != 1
        if self._is_large or not (is_scaled or self._drifts):
            yield self.drawing
        elif self._own.is_artwork:
            yield Drawing.PAINTED
            if is_scaled or not self.figure.ground.is_new:
                yield self.drawing
        else:
            yield self.drawing
            # Resampling a label would blur a comma into a point.
            if not self._own.content.is_label if is_scaled else self.in_place.has_other_corners:
                yield Drawing.PAINTED

    @cached_property
    def drawing(self) -> Drawing:
        if self.place.scale != 1:
            return Drawing.SCALED
        if not self.in_place.has_changed:
            return Drawing.ALIKE
        if self.in_place.is_explained:
            return Drawing.DECORATED
        return Drawing.REDRAWN if self.in_place.stray else Drawing.ALIKE

    @property
    def view(self) -> InPlace | Overlay | None:
        """The one of the two that suits the drawing, if there is one."""
        if self.drawing in Drawing.REDRAWN | Drawing.SCALED:
            return self.overlay if self.can_align else None
        return self.in_place

    def score(self, drawing: Drawing) -> float:
        """The NCC of the content alone."""
        if drawing is Drawing.PAINTED:
            return self.figure.score
        score = self.view.score if self.view else 0
        has_drifted = drawing is Drawing.ALIKE and self.in_place.has_changed and self.can_align
        return max(score, self.overlay.score) if has_drifted else score


def _blanked(own: Picture, mask: Mask, picture: Picture, place: Place) -> tuple[Picture, Picture]:
    """Both with one plain colour wherever the template does not count."""
    left, top, scale = place
    plain = np.median(own.rgb()[mask], axis=0).astype(np.uint8)
    own = Picture(np.where(mask[..., None], own.rgb(), plain))
    # At another scale the outline is the template's own, since the background has run into it.
    counted = mask if scale == 1 else erode(padded(mask, 1, 1), 1)[1:-1, 1:-1]
    grid = -left / scale, -top / scale, 1 / scale, picture.width, picture.height
    kept = resampled(Picture(counted * np.uint8(255)), *grid) > 255 / 2
    return own, Picture(np.where(kept, picture.rgb(), resampled(own, *grid).astype(np.uint8)))


def _in_grey(picture: Picture) -> Picture:
    return picture if picture.channels == 1 else Picture(np.asarray(picture.image().convert("L")))
