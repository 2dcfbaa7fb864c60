"""Telling an object from its background in the pictures that a user gives."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._imaging.blobs import reached_from
from .._imaging.filters import beside, dilate, erode, gradient, opening
from .._imaging.pixels import Levels, Mask, farthest, grey_of, quantile
from .comparing import EDGE, EXACT, alike, count, envelope, ring

_OPAQUE, _CLEAR = 0.97, 0.5  # of the greatest alpha
UNSURE_ALPHA = 201
"""In a saved cut, it marks what belongs to the body but may hold some of the ground."""
_NEAR, _AKIN = 14, 30  # levels: within which a colour is the ground's, and within which it may be
_SAMPLES, _COLOUR_STEP = 160, 6  # they keep the comparing of colours quick
_CORNER_WEIGHT = 8  # the power of the radius by which a pixel of the border speaks for the ground
_MIDDLE, _CORE = 0.6, 0.72  # radii: of what speaks for the object, and of what surely is it
_RARER = 0.5  # a colour of the ground is at least this times as common there as in the middle
_LEAST_BODY = 0.04  # of the picture; where less is left, all of it is the object, as a tile is
_PLAIN = 0.9  # the share of a ground that is smooth, from which no part of it can have been missed
_HARDLY_ANY = 0.12  # of the picture: so little ground is only the corners of a tile
_SHADE = 0.25  # the darkest that a shadow makes the ground
_RIM = 2  # pixels in which an outline may blend with the ground
_MOST_SHIFT = 0.35  # of a side, between two crops of one object
_LEAST_SHARED = 0.25  # of the detail in the middle, between two crops of one pose


class Cutout(NamedTuple):
    """A picture, and what of it is the object."""

    colours: Levels
    body: Mask
    sure: Mask
    """The part of the body that no ground shows through, and that was not mistaken for it."""
    is_given: bool
    """Whether alpha tells the body, so that the other pixels are no ground that was ever seen."""
    gaps: Mask
    """The part of the body that has the ground's colour, and so may be holes."""
    is_plain: bool = True
    """Whether the ground is so plain that none of it can have been taken for the body."""

    def mirrored(self) -> "Cutout":
        colours, body, sure, gaps = (
            np.ascontiguousarray(each[:, ::-1])
            for each in (self.colours, self.body, self.sure, self.gaps)
        )
        return Cutout(colours, body, sure, self.is_given, gaps, self.is_plain)

    def resized(self, size: tuple[int, int]) -> "Cutout":
        def share(mask: Mask) -> NDArray[np.uint8]:
            image = Image.fromarray(mask * np.uint8(255))
            return np.asarray(image.resize(size, Image.Resampling.BILINEAR))

        image = Image.fromarray(self.colours.astype(np.uint8))
        if self.is_given:  # with an alpha band, Pillow keeps hidden colours out of their neighbours
            image.putalpha(Image.fromarray(self.body))
        colours = np.asarray(image.resize(size, Image.Resampling.BICUBIC))[..., :3]
        body, sure = (
            x >= x.max() * part for x, part in ((share(self.body), 0.5), (share(self.sure), 0.9))
        )
        gaps = share(self.gaps) > 0
        return Cutout(
            colours.astype(np.float32), body, sure & body, self.is_given, gaps & body, self.is_plain
        )


def radii(shape: tuple[int, ...]) -> Levels:
    """From the centre: 1 in the middle of each side."""
    down, across = ((np.arange(n) + 0.5) * 2 / n - 1 for n in shape[:2])
    return np.hypot(down[:, None], across).astype(np.float32)


def cut_out(pictures: Sequence[tuple[Levels, NDArray[np.uint8] | None]]) -> Cutout | int:
    """From crops of one pose, each with its alpha; or the index of one that shows another."""
    first, *others = itertools.starmap(_alone, pictures)
    if not others:
        return first
    shared, may_be_body = np.ones_like(first.body), first.body.copy()
    for index, other in enumerate(others, 1):
        if (laid := _laid_on(first, other)) is None:
            return index
        shared &= laid[0]
        may_be_body |= laid[1]
    if first.is_given:
        return first
    # Where the grounds differ all round, what the crops share is the object, whatever its colour.
    border = ring(shared.shape) & ~first.body
    differ = count(border & ~shared) >= _PLAIN * count(border) > 0
    body = shared if differ else shared & may_be_body
    body = reached_from(opening(body, 2, 2) & (radii(body.shape) < 1), body)
    if not body.any():
        return 1
    sure = body & (first.sure | differ)
    sure = _solid(first.colours, body) & (sure if sure.any() else body)
    return Cutout(
        first.colours,
        body,
        sure if sure.any() else body,
        False,
        first.gaps & body & (not differ),
        first.is_plain or differ,
    )


def _laid_on(first: Cutout, other: Cutout) -> tuple[Mask, Mask] | None:
    """Where they agree, and the other's body, once it is moved onto the first."""
    (height, width), reach = first.body.shape, round(_MOST_SHIFT * max(first.body.shape))
    down, across = (
        abs(a - b) // 2 + reach + 1 for a, b in zip(first.body.shape, other.body.shape, strict=True)
    )
    spare = [(side + extra,) * 2 for side, extra in ((height // 2, down), (width // 2, across))]
    # What lies beyond the other is far from every colour.
    colours = np.pad(other.colours, [*spare, (0, 0)], constant_values=-1000)
    body = np.pad(other.body, spare)
    detail = (
        first.body & (farthest(gradient(first.colours)) > EDGE) & (radii(first.body.shape) < _CORE)
    )
    ys, xs = np.nonzero(detail if detail.any() else first.body)
    ys, xs = (each[:: len(each) // _SAMPLES + 1] for each in (ys, xs))
    top, left = (len(body) - height) // 2 - down, (body.shape[1] - width) // 2 - across
    errors = np.zeros((2 * down + 1, 2 * across + 1), np.float32)
    for y, x in zip(ys.tolist(), xs.tolist(), strict=True):
        part = colours[top + y :, left + x :][: len(errors), : errors.shape[1]]
        errors += np.minimum(farthest(part - first.colours[y, x]), 2 * EDGE)
    y, x = divmod(int(errors.argmin()), errors.shape[1])
    place = np.s_[top + y : top + y + height, left + x : left + x + width]
    laid = np.ascontiguousarray(colours[place])
    agree = farthest(laid - first.colours) <= EXACT
    if agree[ys, xs].mean() < _LEAST_SHARED:
        agree = alike(first.colours, envelope(first.colours), laid) & (laid[..., 0] >= 0)
        if agree[ys, xs].mean() < 1 - _LEAST_SHARED:
            return None
    return agree & (body[place] | (not other.is_given)), body[place]


def _alone(colours: Levels, alpha: NDArray[np.uint8] | None) -> Cutout:
    nothing = np.zeros(colours.shape[:2], np.bool_)
    if alpha is not None and np.unique(alpha).tolist() == [0, UNSURE_ALPHA, 255]:
        # A cut that was saved. Its hidden pixels are the ground, which explains its soft parts.
        cutout, body = _alone(colours, None), alpha > 0
        sure = (alpha == 255) | (cutout.sure & cutout.gaps & body)
        return cutout._replace(body=body, sure=sure, gaps=cutout.gaps & body)
    if alpha is not None and alpha.min() < _CLEAR * (most := int(alpha.max())):
        return Cutout(colours, alpha >= _CLEAR * most, alpha >= _OPAQUE * most, True, nothing)
    radius, border = radii(colours.shape), ring(colours.shape)
    distance, is_commoner = _likeness_to_ground(colours, radius, border)
    like_ground = (distance <= _NEAR) & is_commoner
    ground = _flooded(border, like_ground)
    body = reached_from(~ground & (radius < _CORE), ~ground)
    is_smooth = farthest(gradient(colours)) <= EXACT
    is_blank = is_smooth[erode(body, 1)].all() and body[[0, 0, -1, -1], [0, -1, 0, -1]].any()
    if is_blank or body.all() or count(body & (radius < _CORE)) < _LEAST_BODY * body.size:
        return Cutout(colours, ~nothing, ~nothing, False, nothing)
    akin = (distance <= _AKIN) & is_commoner
    inner = erode(ground, 1)
    is_plain = count(inner & is_smooth) >= _PLAIN * count(inner) > 0
    if is_plain := is_plain or count(ground) < _HARDLY_ANY * ground.size:
        doubted = _flooded(ground, ground | _shaded(colours, np.median(colours[~body], 0)))
        doubted &= radius > _MIDDLE
    else:
        doubted = _flooded(ground, ground | akin) | (radius > _CORE)
    solid = _solid(colours, body)
    sure = solid & ~doubted
    return Cutout(
        colours,
        body,
        sure if count(sure) > count(solid) / 4 else solid,
        False,
        akin & body,
        is_plain,
    )


def _likeness_to_ground(colours: Levels, radius: Levels, border: Mask) -> tuple[Levels, Mask]:
    """How far each pixel is from the border's colours, and whether it is more at home there."""
    codes = (colours // _COLOUR_STEP).astype(np.int32) @ np.array([1 << 16, 1 << 8, 1])
    _, firsts, back = np.unique(codes, return_index=True, return_inverse=True)
    distinct = colours.reshape(-1, 3)[firsts]

    def compared(among: Mask, weights: Levels) -> tuple[Levels, Levels]:
        step = count(among) // _SAMPLES + 1
        apart, weights = (
            farthest(distinct[:, None] - colours[among][::step]),
            weights[among][::step],
        )
        return apart.min(1), (apart <= _AKIN) @ (weights / weights.sum())

    distance, at_border = compared(border, radius**_CORNER_WEIGHT)
    _, in_middle = compared(radius <= max(_MIDDLE, radius.min()), np.ones_like(radius))
    back = back.reshape(border.shape)
    return distance[back], (at_border >= _RARER * in_middle)[back]


def _flooded(seeds: Mask, passable: Mask) -> Mask:
    """As `reached_from`, but not through the steps of a slanting line that is one pixel thick."""
    a, b, c, d = passable[:-1, :-1], passable[:-1, 1:], passable[1:, :-1], passable[1:, 1:]
    leaks, blocked = (a == d) & (b == c) & (a != b), np.zeros_like(passable)
    for rows, columns in itertools.product((np.s_[:-1], np.s_[1:]), repeat=2):
        blocked[rows, columns] |= leaks
    reached = reached_from(seeds, passable & ~blocked)
    return passable & (seeds | beside(reached))


def _shaded(colours: Levels, ground: Levels) -> Mask:
    """What may be the ground in a shadow."""
    light = (grey_of(colours) / max(float(grey_of(ground)), 1)).clip(_SHADE, 1)
    return farthest(colours - light[..., None] * ground) <= EXACT


def _solid(colours: Levels, body: Mask) -> Mask:
    """Without the rim. Of a thin stroke, which is all rim, it keeps the strongest pixels."""
    inner = erode(body & ~ring(body.shape), _RIM - 1) & erode(body, _RIM)
    if count(inner) > count(body) / 3 or body.all():
        return inner if inner.any() else body
    strength = farthest(colours - np.median(colours[~body], 0)) * body
    is_ridge = strength >= 0.9 * np.maximum(dilate(strength, 1), quantile(strength[body], 0.7))
    solid: Mask = inner | (body & is_ridge)
    return solid
