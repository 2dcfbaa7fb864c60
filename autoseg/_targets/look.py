"""One picture of a template, and all that is derived from it for searching at any scale."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.forks import cached_property
from .._base.geometry import Point, Region, shifted
from .._base.picture import Picture
from .._imaging.filters import dilate
from .._imaging.pixels import Mask, bounds_of
from .._matching import scales
from .._matching.keys import Key, Lettering
from .._matching.pattern import Channel, Pattern
from .._verifying import artwork, content
from .._verifying.reference import Reference

_MOST_SCALED_BYTES = 32 << 20
_MOST_PLANS = 32
_OPAQUE = 0.98  # of the greatest alpha, for a shape that is found by its colour
_SOLID_SHARE, _SOLID_PIXELS = 0.7, 256  # of its ink, one or the other must be that opaque
_FAINTEST_SHAPE = (
    32  # grey levels by which it must stand out from white or black, to be searched so
)

# Telling content from decoration is slow, so a large template's key comes from a part of it.
_MOST_ANALYSED, _ANALYSED_SIZE, _STEP = 32_000, (256, 96), 4
_PLAIN_KEY_SIZE, _PLAIN_HEIGHT = (64, 32), 16  # for a template with no clear content
_TINY, _THINNEST, _GROWN = 48, 4, (24, 16)  # pixels of a key, and of its side; what it grows to
_SCALED_HEART = 24, 24  # pixels. Smoothing would leave too little of a smaller one.
_FEWEST_KEY_PIXELS = 200  # a smaller key looks like too much on a screen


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
            box = bounds_of(alpha > 0).grow(1) & box or box
        elif mask is not None and np.ptp(picture.array[mask], axis=0).any():
            box = bounds_of(mask)
        place = np.s_[box.top : box.bottom, box.left : box.right]
        self.picture, self.corner = picture.crop(box), Point(box.left, box.top)
        self.mask = None if mask is None or mask[place].all() else mask[place]
        self.alpha = None if alpha is None else alpha[place] / np.float32(255)
        self.reference = Reference(self.picture, self.mask, self.alpha)
        self.plans: dict[Hashable, Any] = {}
        """What searches have worked out for their options."""
        self._scaled: dict[float, list[Pattern]] = {}
        self._keys: dict[float, Key | None] = {}
        self._unscaled = self._prepare(1)
        self._scaled_bytes = 0

    @property
    def nbytes(self) -> int:
        """An estimate of the memory held."""
        unscaled = sum(pattern.nbytes for pattern in self._unscaled)
        return unscaled + self._scaled_bytes + self.reference.nbytes

    def _prepare(self, scale: float) -> list[Pattern]:
        if self.alpha is None:
            return [scales.prepare(self.picture, self.mask, scale)]
        on = self.reference.on
        drawn = (scales.prepare(on(level), None, scale) for level in (255, 0))
        patterns = [pattern for pattern in drawn if pattern.range >= _FAINTEST_SHAPE]
        solid = self.alpha >= _OPAQUE
        enough = min(_SOLID_SHARE * self.alpha.sum(), _SOLID_PIXELS)
        if not patterns or (scale == 1 and solid.sum() >= enough):
            # Its colour alone finds it on a busy background too.
            patterns.append(scales.prepare(on(0), solid | (self.alpha == self.alpha.max())))
        return patterns

    def patterns(self, scale: float) -> list[Pattern]:
        if scale == 1:
            return self._unscaled
        if (patterns := self._scaled.get(scale)) is None:
            patterns = self._prepare(scale)
            if self._scaled_bytes > _MOST_SCALED_BYTES:
                self._scaled, self._scaled_bytes = {}, 0
            self._scaled[scale] = patterns
            self._scaled_bytes += sum(pattern.nbytes for pattern in patterns)
        return patterns

    def keep_plan(self, name: Hashable, plan: object) -> None:
        if len(self.plans) >= _MOST_PLANS:
            self.plans, self._keys = {}, {}
        self.plans[name] = plan

    def key(self, scale: float) -> Key | None:
        """`None` if it has transparent parts, or no edge that probes could test."""
        if (known := self._keys.get(scale, ...)) is ...:
            known = self._keys[scale] = self._cut_key(scale)
        return known

    def _cut_key(self, scale: float) -> Key | None:
        if (lettering := self.lettering) is None:
            return None
        piece = lettering.piece
        if scale == 1:
            piece = lettering.own_piece
        elif piece.width * piece.height * scale**2 < _FEWEST_KEY_PIXELS:
            piece = max(lettering.own_piece, piece, key=lambda each: each.width * each.height)
        key = Key(lettering, piece, scale)
        return key if key.is_usable else None

    @cached_property
    def lettering(self) -> Lettering | None:
        pattern = self._unscaled[0]
        is_opaque = self.mask is None and self.alpha is None
        if not is_opaque or pattern.is_flat or pattern.channel != Channel():
            return None
        grey, part, analysed = pattern.grey, self.picture.bounds, self.reference
        if grey.size > _MOST_ANALYSED:
            part = _busiest(grey, _ANALYSED_SIZE)
            analysed = Reference(self.picture.crop(part))
        elif analysed.is_artwork and (heart := artwork.heart_of(analysed.grey, analysed.colours)):
            box, edges = heart
            return Lettering(pattern, edges, box.height, _grown(box, _SCALED_HEART, grey), box)
        ink, found = np.zeros(grey.shape, np.bool_), analysed.content
        if not found.is_clear:
            piece = _busiest(grey, _PLAIN_KEY_SIZE)
            ink[piece.top : piece.bottom, piece.left : piece.right] = True
            return Lettering(pattern, ink, _PLAIN_HEIGHT, piece, piece)
        ink[part.top : part.bottom, part.left : part.right] = dilate(found.strongest, 1)
        pieces = (shifted(piece, part.left, part.top) for piece in found.richest_pieces())
        return Lettering(
            pattern,
            ink,
            found.height,
            *(_not_tiny(each, grey) for each in pieces),
            is_label=found.is_label,
        )


def _not_tiny(piece: Region, grey: NDArray[np.uint8]) -> Region:
    """A scrap of ink is seen all over a screen, so it gets some of its surroundings."""
    if piece.width * piece.height >= _TINY and min(piece[2:]) > _THINNEST:
        return piece
    return _grown(piece, _GROWN, grey)


def _grown(piece: Region, size: tuple[int, int], grey: NDArray[np.uint8]) -> Region:
    more = (max(least - side + 1, 0) // 2 for least, side in zip(size, piece[2:], strict=True))
    return piece.grow(*more) & (0, 0, grey.shape[1], len(grey)) or piece


def _busiest(grey: NDArray[np.uint8], size: tuple[int, int]) -> Region:
    """The box of this size with the most edges, going by every few rows."""
    rows = grey[::_STEP].astype(np.int16)
    width = (rows.shape[1] - 1) // _STEP * _STEP
    left = top = 0
    if width:
        edges = abs(rows[:, 1 : width + 1] - rows[:, :width])
        energy = sum(edges[:, column::_STEP] for column in range(_STEP))
        (box,) = content.richest(np.asarray(energy), (size[0] // _STEP, size[1] // _STEP))
        left, top = box.left * _STEP, box.top * _STEP
    return Region(left, top, min(size[0], grey.shape[1] - left), min(size[1], len(grey) - top))
