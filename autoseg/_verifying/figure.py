"""A window laid on the template as the same picture, which a program has at most resampled.

Both are sampled once for each pixel of the coarser one, and compared in colour.
"""

import numpy as np

from .._base.forks import cached_property
from .._base.geometry import Point
from .._base.picture import Picture
from .._imaging.filters import dilate, gradient, opening, soften
from .._imaging.pixels import Levels, chroma, correlation, farthest, grey_of, median, quantile
from .._imaging.resampling import resampled
from . import tolerances
from .artwork import EDGE, MIDDLE, radii
from .ground import BLEND, Ground, Pair
from .overlay import Place
from .reference import Reference

_SOFTNESS = 0.5  # a variance, in samples. It hides how a program has resampled.
_MOST_MOVES, _LEAST_MOVE, _LONGEST_MOVE = 3, 0.1, 1.5  # to fit the window; samples in each
_OUTLIER = 24  # levels of difference, from which a sample counts less in that fit
# Gaps that show the ground: lettering has them only so many samples from the border, and what is
# not exact within has none inside this radius, where a mouth could pass for one.
_RIM, _CORE = 2, 0.4
_USUAL_RANK = 0.97  # among the differences. A changed digit covers less than the rest.
_FAINT_EDGE = 16  # levels


class Figure:
    """A template, and the window at one place laid on it."""

    def __init__(self, own: Reference, picture: Picture, place: Place) -> None:
        self._picture, self._is_artwork = picture, own.is_artwork
        zoom = min(place.scale, 1)
        width, height = (max(int(side * zoom), 3) for side in own.picture.bounds[2:])
        is_as_it_is = (width, height) == own.picture.bounds[2:]
        grid = 0, 0, 1 / zoom, width, height
        self._own = own.colours if is_as_it_is else resampled(own.picture, *grid)
        self._radii, self._grid = radii(height, width), (place.left, place.top, place.scale / zoom)
        self.is_soft = False
        """Whether both are blurred a little, since they differ even within."""
        self._seen = self._sampled(0)
        if place.scale != 1 or not self._is_same_within():
            self.is_soft = True
            self._own, self._seen = soften(self._own, _SOFTNESS), soften(self._seen, _SOFTNESS)
            self._fit()

    def _sampled(self, margin: int) -> Levels:
        (left, top, step), (height, width) = self._grid, self._radii.shape
        corner = left - margin * step, top - margin * step
        seen = resampled(self._picture, *corner, step, width + 2 * margin, height + 2 * margin)
        return soften(seen, _SOFTNESS) if self.is_soft else seen

    def _is_same_within(self) -> bool:
        """Whether most of the edges in its middle are the same to the level."""
        edges = (gradient(grey_of(self._own)) > EDGE) & (self._radii < MIDDLE)
        is_same = farthest(self._seen - self._own) <= tolerances.OWN_TINT
        return bool(2 * np.count_nonzero(edges & is_same) > np.count_nonzero(edges))

    def _fit(self) -> None:
        """Move and stretch the window by fractions of a sample, by Lucas and Kanade's method."""
        own, (height, width) = grey_of(self._own), self._radii.shape
        down, across = np.gradient(own)
        x, y = np.arange(width) - (width - 1) / 2, np.arange(height)[:, None] - (height - 1) / 2
        reach = max(width, height) / 2
        slopes = np.stack([across, down, (across * x + down * y) / reach]) * (self._radii < 1)
        slopes = slopes.reshape(3, -1)
        for _ in range(_MOST_MOVES):
            errors = (own - grey_of(self._seen)).ravel()
            weighted = slopes / (1 + (errors / _OUTLIER) ** 2)
            move = np.linalg.solve(weighted @ slopes.T + np.eye(3), weighted @ errors)
            if abs(move).max() < _LEAST_MOVE:
                return
            dx, dy, stretch = move.clip(-_LONGEST_MOVE, _LONGEST_MOVE).tolist()
            (left, top, step), growth = self._grid, stretch / reach
            corner = (
                left + step * (dx - growth * width / 2),
                top + step * (dy - growth * height / 2),
            )
            self._grid = *corner, step * (1 + growth)
            self._seen = self._sampled(0)

    @cached_property
    def _edges(self) -> Levels:
        return farthest(gradient(self._own))

    @cached_property
    def _play(self) -> Levels:
        """Levels. An edge may be off by a share of its contrast, if the edges are off all over."""
        middle = (self._edges > EDGE) & (self._radii < MIDDLE)
        shares = farthest(self._seen[middle] - self._own[middle]) / self._edges[middle]
        usual = median(shares) if len(shares) else 0
        most = tolerances.EDGE_SHARES[self._is_artwork]
        play: Levels = min(tolerances.EDGE_TIMES * usual, most) * self._edges
        return play

    @cached_property
    def ground(self) -> Ground:
        pair = Pair(self._own, self._seen, self._edges, self._play, self._sampled)
        return Ground(pair, is_exact=self._is_artwork and not self.is_soft)

    def changed_part(self, slack: float, radius: float = np.inf) -> Point | None:
        """What differs by more than resampling or another ground would explain."""
        allowed = slack * (self._play + tolerances.PAINT_LEVELS[self._is_artwork])
        flaws = self.ground.unexplained() / allowed * (self._radii < radius)
        if self.is_soft:  # the border has taken in what lies beyond it
            flaws[[0, -1]] = flaws[:, [0, -1]] = 0
        if self.ground.has_changed and flaws.max() > 1:
            gaps = self.ground.gaps(allowed) & (flaws > 1)
            if not self._is_artwork:
                gaps[_RIM:-_RIM, _RIM:-_RIM] = False
            elif self.is_soft:
                gaps &= self._radii > _CORE
            flaws[gaps] *= np.count_nonzero(gaps) > tolerances.GAPS * gaps.size
        return self._worst(flaws, 1)

    def odd_spot(self, slack: float) -> Point | None:
        """What differs far more than the picture does all over, as a count on an icon may."""
        counted = ~dilate(self.ground.mask, BLEND + 1)
        counted[[0, -1]] = counted[:, [0, -1]] = False
        if not self.is_soft or not counted.any():
            return None
        levels, share = tolerances.SPOT_UNIT
        flaws = farthest(self._seen - self._own) / (levels + share * self._edges) * counted
        least, times = tolerances.SPOT
        return self._worst(flaws, slack * (least + times * quantile(flaws[counted], _USUAL_RANK)))

    def _worst(self, flaws: Levels, most: float) -> Point | None:
        y, x = divmod(int(flaws.argmax()), flaws.shape[1])
        step = self._grid[2]
        return Point(round(x * step), round(y * step)) if flaws[y, x] > most else None

    def recoloured(self, slack: float) -> float:
        """The length of its edges with another hue, in sides. Straight lines do not count."""
        own, seen = self._own, self._seen
        if not self.is_soft:  # the coloured fringes of letters cancel
            own, seen = soften(own, _SOFTNESS), soften(seen, _SOFTNESS)
        strength = np.maximum(chroma(own), chroma(seen))
        allowed = tolerances.HUE_LEVELS + tolerances.HUE_SHARE * strength
        if not (other := chroma(seen - own) > slack * allowed).any():
            return 0
        line = round(tolerances.STRAIGHT * min(other.shape))
        excused = opening(other, line, 1) | opening(other, 1, line) | dilate(self.ground.mask, 1)
        length = int(np.count_nonzero(other & ~excused & (self._edges > _FAINT_EDGE)))
        return length / int(min(other.shape))

    @property
    def contrast(self) -> float:
        """Of the edges in its middle, over the template's."""
        counted = ~dilate(self.ground.mask, 1) & (self._radii < MIDDLE)
        own, seen = (gradient(grey_of(each))[counted] for each in (self._own, self._seen))
        return float(own @ seen + EDGE**2) / float(own @ own + EDGE**2)

    @property
    def score(self) -> float:
        """The NCC of all but the ground."""
        own, seen, ground = grey_of(self._own), grey_of(self._seen), self.ground
        if ground.has_changed:
            own, seen = (each[ground.body & ground.stayed] for each in (own, seen))
        return correlation(own, seen) if own.size else 0
