"""Which changes between a template and a window are those of the ground behind a sprite.

A pixel is ground if the template shows there a colour of its own corners, and the window one of
its surroundings. Sizes are in the samples of a `Figure`, and radii as `artwork.radii` gives them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._base.forks import cached_property
from .._imaging.blobs import reached_from
from .._imaging.filters import dilate, erode, gradient, opening
from .._imaging.pixels import Levels, Mask, farthest
from . import tolerances
from .artwork import EDGE, MIDDLE, SOLID, TIPS, among, radii

FARTHEST = 64
"""The most that is looked at around a window."""
_AROUND = 0.25  # of its shorter side: the surroundings that show a window's ground
_SMOOTH = 12  # levels among neighbours, which one surface may have
_FEWEST_CORNERS = 2  # that must have changed. One alone is a badge.
_OUTERMOST = 0.97  # of the greatest radius: all the ground that a rounded tile leaves
_PLAIN = 0.4  # of the corners must be smooth, or the template's ground is busy
_ONE_GROUND = 48  # levels from its usual colour, by which a plain ground may shade
BLEND = 4  # from the ground, as far as a soft edge or a shadow lets it through
_CLEAREST = 1.2  # times the usual change of the ground, which a gap may show
_BODY = 0.05  # of a row has stayed, where the object begins


class Pair(NamedTuple):
    """A template and a window, in RGB and aligned."""

    own: Levels
    seen: Levels
    edges: Levels
    """The template's: for each sample, the range of its neighbours."""
    play: Levels
    """The levels by which resampling may have changed each sample."""
    around: Callable[[int], Levels]
    """The window with a margin."""


class Ground:
    """Only for artwork that `is_exact` within may the template's ground be busy, or uneven.

    Anywhere else, that could hide a lost part.
    """

    def __init__(self, pair: Pair, is_exact: bool) -> None:
        self._is_exact = is_exact
        self._pair, self._radii = pair, radii(*pair.edges.shape)
        self._difference = pair.seen - pair.own
        self._changed = farthest(self._difference) > pair.play + tolerances.GROUND_LEVELS
        self.mask = np.zeros_like(self._changed)
        """Where it has changed."""
        if self._has_other_corners():
            alike = self._changed & self._was_ground() & self._is_ground_now
            self.mask = alike & reached_from(self._radii > 1, dilate(alike, 1))
        self.has_changed = bool(self.mask.any())

    def _has_other_corners(self) -> bool:
        height, width = self._radii.shape
        halves = np.add.reduceat(self._changed & (self._radii > TIPS), [0, height // 2], 0, int)
        quarters = np.add.reduceat(halves, [0, width // 2], 1)
        return bool(np.count_nonzero(quarters > 1) >= _FEWEST_CORNERS)

    def _was_ground(self) -> Mask:
        """A plain one has the colours of the surfaces that reach the corners, and lies anywhere."""
        own, corners = self._pair.own, self._changed & (self._radii > 1)
        smooth = reached_from(corners & (self._radii > TIPS), self._pair.edges <= _SMOOTH)
        plain, least = smooth & self._changed, _PLAIN * np.count_nonzero(erode(corners, 1))
        if self._is_exact and np.count_nonzero(plain & corners) <= least:
            return among(own, own[corners]) & (self._radii > MIDDLE)
        colours = own[plain | corners & (self._radii > _OUTERMOST * self._radii[0, 0])]
        if len(colours) and not self._is_exact:
            colours = colours[farthest(colours - _usual(colours)) <= _ONE_GROUND]
        return among(own, colours)

    @cached_property
    def _surroundings(self) -> tuple[Levels, Mask]:
        """The window with a margin, and which of the samples are that."""
        margin = min(max(round(_AROUND * min(self._radii.shape)), SOLID), FARTHEST)
        around = self._pair.around(margin)
        return around, _border(around.shape[:2], margin)

    @cached_property
    def _is_ground_now(self) -> Mask:
        around, outside = self._surroundings
        return among(self._pair.seen, around[outside])

    @cached_property
    def _shift(self) -> Levels:
        return _usual(self._difference[self.mask])

    @property
    def is_new(self) -> bool:
        """Whether it differs by more than hovering changes a fill."""
        return self.has_changed and bool(abs(self._shift).max() > tolerances.BRIGHTNESS)

    def unexplained(self) -> Levels:
        """The levels of difference that it leaves, with those that soft edges let through."""
        difference = self._difference
        if self.has_changed:
            shifts = difference * self.mask[..., None]
            least, most = erode(shifts, BLEND).clip(None, 0), dilate(shifts, BLEND).clip(0, None)
            difference = difference - difference.clip(least, most)
        return farthest(difference)

    def gaps(self, allowed: Levels) -> Mask:
        """Where it may show through the object, or the template holds the edge of a neighbour."""
        shift, spread = self._shift, self._difference[self.mask].std(0).max()
        shares = (self._difference @ shift / (shift @ shift + 1)).clip(0, _CLEAREST)
        rest = farthest(self._difference - shares[..., None] * shift)
        gone = self._changed & self._is_ground_now & (self._radii > 1)
        shows_through: Mask = rest <= allowed + shares * spread
        return shows_through | reached_from(_border(gone.shape, 1), gone)

    @cached_property
    def stayed(self) -> Mask:
        most = self._pair.play + tolerances.PAINT_LEVELS.artwork
        return ~self.mask & (farthest(self._difference) <= most)

    @cached_property
    def body(self) -> Mask:
        """What is solid, and neither is ground nor flows into the surroundings."""
        around, outside = self._surroundings
        flood = reached_from(outside, farthest(gradient(around)) <= _SMOOTH)
        inside = flood[~outside].reshape(self.mask.shape)
        return opening(~dilate(self.mask | inside, 1), SOLID, SOLID)

    def leaves_only_strokes(self) -> bool:
        """Whether it is a control's own fill, around no solid object with detail of its own."""
        body = self.body & (self._radii < 1)
        detailed = np.count_nonzero(erode(body, 1) & (self._pair.edges > EDGE))
        least, least_detailed = (share * body.size for share in tolerances.OBJECT_SHARES)
        return bool(np.count_nonzero(body) < least or detailed < least_detailed)

    def takes_a_part(self) -> bool:
        """Whether what has stayed is off to one side, unless the other is plain ground."""
        edges = self._pair.edges > _SMOOTH
        kept, lost = opening(edges & self.stayed, 2, 2), edges & ~self.stayed
        lost &= ~dilate(kept, 2)  # nor the soft outline of a thin part
        for axis in 0, 1:
            body, losses = np.flatnonzero(kept.mean(axis) >= _BODY), lost.mean(axis)
            if not len(body):
                continue
            shallow, deep = sorted((losses[: body[0]], losses[: body[-1] : -1]), key=len)
            is_off = len(deep) - len(shallow) > tolerances.OFF_CENTRE * len(losses)
            is_plain = len(deep) <= 2 or deep[:-2].mean() <= tolerances.LOST_EDGES
            if is_off and not (is_plain and self._is_exact):
                return True
        return False

    def is_a_highlight(self) -> bool:
        """Whether the template's own ground goes on above and below the new one."""
        margin = min(max(self.mask.shape), FARTHEST)
        off = farthest(self._pair.around(margin) - _usual(self._pair.own[self.mask]))
        rows = (off <= tolerances.GROUND_LEVELS).mean(1) >= tolerances.SAME_ROW
        return bool(rows[: margin + 2].any() and rows[-margin - 2 :].any())


def _usual(colours: Levels) -> Levels:
    usual: Levels = np.sort(colours, 0)[len(colours) // 2]
    return usual


def _border(shape: tuple[int, ...], width: int) -> Mask:
    border = np.ones(shape, np.bool_)
    border[width:-width, width:-width] = False
    return border
