"""One picture of a template, and all that is derived from it for searching at any scale."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Point, Region
from .._base.picture import Picture
from . import content, native, scales
from .pattern import Pattern
from .records import Ink
from .shapes import Mask, grown
from .structs import address
from .workspace import pixels_of

_MOST_SCALED_BYTES = 384 << 20  # one search holds all its scales anyway, and is often repeated
_LEAST_HEIGHT = 7  # pixels; smaller letters cannot be told apart
_MOST_SAMPLES, _MOST_DOUBTS = 1000, 40
_OPAQUE = 0.98  # of the greatest alpha, for a shape that is found by its colour
_SOLID_SHARE, _SOLID_PIXELS = 0.7, 256  # of its ink, one or the other must be that opaque


class Key(NamedTuple):
    """What finds a template in another dress, at one scale."""

    pattern: Pattern
    corner: Point
    """Of that pattern, within the whole one."""
    rows: NDArray[np.int32]
    columns: NDArray[np.int32]
    levels: content.Levels
    """With `rows` and `columns`: pixels in and around all of the ink, a piece after another."""
    starts: NDArray[np.int32]
    """Of the pieces, about two letters wide, each of zero mean and length 1; then the end."""

    def resemblances(
        self, picture: Picture, places: NDArray[np.integer], least: float
    ) -> NDArray[np.float64]:
        """Of the template at each (left, top), until too many have scored less than `least`."""
        places, scores = np.ascontiguousarray(places, np.int32), np.empty(len(places))
        ink = Ink(
            *map(address, (self.rows, self.columns, self.levels, self.starts)),
            piece_count=len(self.starts) - 1,
            reach=min(1 + round(0.05 * int(self.columns[-1] - self.columns[0])), 12),
            places=address(places),
            place_count=len(places),
            least=least,
            most_doubts=_MOST_DOUBTS,
            scores=address(scores),
        )
        return scores[: native.call("resemble", pixels_of(picture), ink)]


class Look:
    """Transparent margins are cut off, so that they may hang over the edge of the screen.

    A shape of one colour has all its detail in `alpha`. It is searched for as drawn on white and
    on black, and judged as drawn on whatever lies behind the match.
    """

    def __init__(
        self, picture: Picture, mask: Mask | None, alpha: NDArray[np.uint8] | None = None
    ) -> None:
        self.size = picture.width, picture.height
        box = picture.bounds
        if alpha is not None:
            box = visible_part(alpha > 0).grow(1) & box or box
        elif mask is not None and np.ptp(picture.array[mask], axis=0).any():
            box = visible_part(mask)
        place = np.s_[box.top : box.bottom, box.left : box.right]
        self.picture, self.corner = picture.crop(box), Point(box.left, box.top)
        self.mask = None if mask is None or mask[place].all() else mask[place]
        self.alpha = None if alpha is None else alpha[place] / np.float32(255)
        self._scaled: dict[float, list[Pattern]] = {}
        self._keys: dict[float, Key | None] = {}
        self._unscaled = self._prepare(1)
        self.nbytes = sum(pattern.nbytes for pattern in self._unscaled)

    @functools.cached_property
    def content(self) -> content.Content:
        return content.analyse(content.grey_of(self._unscaled[0].picture.rgb()))

    def on(self, background: NDArray[np.float32] | int) -> Picture:
        """A shape of one colour, drawn on a plain background."""
        assert self.alpha is not None
        rgb, alpha = self.picture.rgb(), self.alpha[..., None]
        colour = rgb[np.unravel_index(self.alpha.argmax(), self.alpha.shape)]
        return Picture(np.rint(alpha * colour + (1 - alpha) * background).astype(np.uint8))

    def _prepare(self, scale: float) -> list[Pattern]:
        if self.alpha is None:
            return [scales.prepare(self.picture, self.mask, scale)]
        drawn = (scales.prepare(self.on(level), None, scale) for level in (255, 0))
        patterns = [pattern for pattern in drawn if pattern.range >= 32]
        solid = self.alpha >= _OPAQUE
        enough = min(_SOLID_SHARE * self.alpha.sum(), _SOLID_PIXELS)
        if not patterns or (scale == 1 and solid.sum() >= enough):
            # Its colour alone finds it on a busy background too.
            patterns.append(scales.prepare(self.on(0), solid | (self.alpha == self.alpha.max())))
        return patterns

    def patterns(self, scale: float) -> list[Pattern]:
        if scale == 1:
            return self._unscaled
        if (patterns := self._scaled.get(scale)) is None:
            if self.nbytes > _MOST_SCALED_BYTES:
                self._scaled, self._keys = {}, {}
                self.nbytes = sum(pattern.nbytes for pattern in self._unscaled)
            patterns = self._scaled[scale] = self._prepare(scale)
            self.nbytes += sum(pattern.nbytes for pattern in patterns)
        return patterns

    def key(self, scale: float) -> Key | None:
        """The richest piece of the content, and the rest of its ink."""
        if (known := self._keys.get(scale, ...)) is ...:
            known = self._keys[scale] = self._cut_key(scale)
        return known

    def _cut_key(self, scale: float) -> Key | None:
        if self.mask is not None or self.alpha is not None:
            return None
        if (piece := self.content.large_key if scale == 1 else self.content.key) is None:
            return None
        if scale < 1 and self.content.height * scale < _LEAST_HEIGHT:
            return None
        (whole,) = self.patterns(scale)
        scaled = Region._make(max(round(side * scale), 1) for side in piece)
        box = scaled.grow(whole.channel.smoothing) & whole.picture.bounds
        if box is None or min(box[2:]) < 2 * whole.channel.smoothing + 4:
            return None
        key = Pattern(whole.picture.crop(box), None, whole.channel, scale)
        grey = content.grey_of(whole.picture.rgb())
        ink = content.ink_of(grey, self.content.sign, self.content.height * scale)
        columns, rows = np.nonzero(grown(ink > 0.4 * ink.max(), math.ceil(scale)).T)
        rows, columns = (each[:: len(each) // _MOST_SAMPLES + 1] for each in (rows, columns))
        if key.is_flat or not len(rows):
            return None
        pieces = max(round(len(np.unique(columns)) / (1.5 * self.content.height * scale)), 1)
        levels = np.array_split(grey[rows, columns], min(pieces, len(rows)))
        starts = np.cumsum([0, *map(len, levels)], dtype=np.int32)
        levels = [(each - each.mean()) / (each.std() * len(each) ** 0.5 + 1) for each in levels]
        samples = rows.astype(np.int32), columns.astype(np.int32)
        return Key(key, Point(*box[:2]), *samples, np.concatenate(levels, dtype=np.float32), starts)


def visible_part(mask: Mask) -> Region:
    """The smallest region around the set pixels."""
    rows, columns = (np.flatnonzero(mask.any(axis)).tolist() for axis in (1, 0))
    return Region(columns[0], rows[0], columns[-1] - columns[0] + 1, rows[-1] - rows[0] + 1)
