"""A window laid on the template pixel for pixel, so that what they share cancels."""

import numpy as np

from .._base.forks import cached_property
from .._base.geometry import Point
from .._base.picture import Picture
from .._imaging.filters import box_blur, dilate, erode
from .._imaging.pixels import Levels, Mask, chroma, correlation, farthest, grey_of
from . import tolerances
from .decoration import decoration_among, keeps_boxes, keeps_frame, may_be_decoration
from .reference import Reference

_TOUCHED = 0.6  # of a change: enough to continue a line
_AROUND_INK, _LEAST_SCORED = 3, 16  # pixels that the score covers around the ink; the fewest in all
_COLOUR_BLUR = 3  # pixels


class InPlace:
    """For a window of the template's own size."""

    def __init__(self, own: Reference, window: Picture) -> None:
        self.own, self.content = own, own.content
        self.seen = window.rgb().astype(np.float32, order="C")
        self.grey, self.difference = grey_of(self.seen), self.seen - own.colours
        least, most = tolerances.CHANGE_LEVELS
        self._least_change = min(max(tolerances.CHANGE_SHARE * self.content.contrast, least), most)
        amount = np.maximum(
            abs(self.grey - own.grey) / self._least_change,
            chroma(self.difference) / tolerances.CHANGE_OF_HUE,
        )
        self.changed: Mask = amount > 1
        """The pixels that differ by more than a tint."""
        self.touched: Mask = amount > _TOUCHED
        self.has_changed = bool(self.changed.any())

    @cached_property
    def decoration(self) -> Mask:
        return decoration_among(self.changed, self.touched, self.own.grey, self.content)

    @cached_property
    def _thick(self) -> Mask:
        """Changes that cannot be decoration. They often spare working that out."""
        return self.changed & ~may_be_decoration(self.changed, self.content)

    @cached_property
    def is_explained(self) -> bool:
        """Whether all that has changed is decoration."""
        if not self.has_changed:
            return True
        return not (self._thick.any() or (self.changed & ~self.decoration).any())

    @cached_property
    def stray(self) -> Point | None:
        """A change that is no decoration, nor a letter rounded to the next column."""
        if self.is_explained:
            return None
        pairs = (self.own.grey, self.grey), (self.grey, self.own.grey)
        strays = np.maximum(
            *(np.maximum(a - dilate(b, 1, 0), erode(b, 1, 0) - a) for a, b in pairs)
        )
        is_stray = (strays > self._least_change) & self.changed
        places = np.flatnonzero(is_stray & self._thick)
        places = places if len(places) else np.flatnonzero(is_stray & ~self.decoration)
        return Point(*divmod(int(places[0]), strays.shape[1])[::-1]) if len(places) else None

    @property
    def is_drawn_alike(self) -> bool:
        """Whether most of the ink is the same to the level."""
        inked = self.content.inked
        is_same = abs(self.grey - self.own.grey) <= tolerances.ALIKE_INK * self.content.contrast
        near = dilate(inked, 1)

        def is_mostly_same(counted: Mask) -> bool:
            least = tolerances.ALIKE_SHARE * np.count_nonzero(counted)
            return bool(np.count_nonzero(is_same & counted) >= least and (inked & counted).any())

        return is_mostly_same(near) or is_mostly_same(near & ~self.decoration)

    @property
    def has_other_corners(self) -> bool:
        """A hint of another ground, which spares working that out for most labels."""
        corners = farthest(self.difference[[0, 0, -1, -1], [0, -1, 0, -1]])
        return bool(np.count_nonzero(corners > tolerances.GROUND_LEVELS) > 1)

    @property
    def keeps_frame(self) -> bool:
        return keeps_frame(self.own.grey, self.grey, self.content.height)

    @property
    def keeps_boxes(self) -> bool:
        return not self.has_changed or keeps_boxes(self.own.grey, self.grey, self.content.height)

    def colours(self) -> tuple[Levels, Levels]:
        """The template's, and their difference but for decoration, averaged over a few pixels."""
        difference = self.difference * ~(self.decoration & self.touched)[..., None]
        return box_blur(self.own.colours, _COLOUR_BLUR), box_blur(difference, _COLOUR_BLUR)

    @property
    def score(self) -> float:
        """The NCC of the content alone."""
        near = dilate(self.content.inked, _AROUND_INK) & ~(self.decoration & self.touched)
        own, seen = self.own.grey[near], self.grey[near]
        if len(own) < _LEAST_SCORED or not np.ptp(own) or not np.ptp(seen):
            near = dilate(near | self.changed, _AROUND_INK)  # it has nothing but its outline
            own, seen = self.own.grey[near], self.grey[near]
        return max(correlation(own, seen), 0) if len(own) else 0
