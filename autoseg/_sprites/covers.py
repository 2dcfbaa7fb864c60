"""Telling a covered sprite from another that shares much of it, such as a tile."""

import math

import numpy as np

from .._imaging.blobs import find_blobs
from .._imaging.filters import closing, dilate, gradient, opening
from .._imaging.pixels import Levels, Mask, farthest
from .comparing import EXACT, count, is_among, ring
from .shape import LEAST_DETAIL, Shape

_BRIDGED = 0.12  # of the shorter side: a cover may have the sprite's colour over such a stretch
_CRUMBS = 0.08  # the share of what is lost that may lie outside the one cover
_DENSE = 0.65  # the least share of a cover that differs; the strokes of another sign are sparser
_SOLID = 0.7  # the least share of that which is more than thin lines
_ERASED = 0.15  # the most of its border that may be unmarked
_DETAIL_SHARE = 0.5  # of `visible`: the least of the detail that must show
_INNER_DETAIL = 0.4  # the most of it that a cover may hide which lies wholly within the outline
_FOREIGN = 0.3  # the share of such a cover that must have colours which the sprite lacks


def hidden_by(shape: Shape, lost: Mask, wrong: Mask, shown: Mask) -> Mask:
    """The part of the body that a cover hides, or that lies beyond the frame."""
    return (_bridged(dilate(lost, 2) & wrong | lost) | ~shown) & shape.cutout.body


def _bridged(mask: Mask) -> Mask:
    side = 2 * math.ceil(_BRIDGED * min(mask.shape) / 2) + 1
    return closing(mask, side, side)


def is_cover(
    shape: Shape, seen: Levels, lost: Mask, hidden: Mask, wrong: Mask, shown: Mask
) -> bool:
    """Whether what is lost may be a thing in front, and what is left tells the sprite."""
    own, body, _, is_given = shape.cutout[:4]
    features = count(shape.features & ~hidden)
    if features < max(_DETAIL_SHARE * shape.visible * count(shape.features), LEAST_DETAIL):
        return False
    detail = count(shape.detail)
    if (
        detail > count(shape.rim) / 2
        and count(shape.detail & ~hidden) < _DETAIL_SHARE * shape.visible * detail
    ):
        return False  # the outline does not make up for that, unless there is little detail anyway
    if not lost.any():
        return True
    pieces = find_blobs(dilate(hidden, math.ceil(_BRIDGED * min(body.shape) / 2)))
    losses = np.bincount(pieces.labels()[lost & hidden], minlength=len(pieces.boxes))
    cover = pieces.mask(losses == losses.max()) & hidden
    if losses.max() < (1 - _CRUMBS) * count(lost):
        return False
    solid = opening(wrong, 3, 3) & (body | (not is_given))
    if count(cover & wrong) < _DENSE * count(cover & shown) or count(solid & lost) < _SOLID * count(
        lost
    ):
        return False
    # Where a cover ends, the window has an edge. Where only a stroke is missing, it has none.
    frontier = lost & dilate(opening(~wrong, 2, 2) & shown & shape.inner, 1)
    if count(frontier & shape.near_edges & (farthest(gradient(seen)) <= EXACT)) > _ERASED * count(
        frontier
    ):
        return False
    if (solid & cover & dilate(lost, 3) & (shape.rim | ring(body.shape))).any():
        return True  # it comes from outside, and breaks the outline
    if count(shape.detail & cover) > _INNER_DETAIL * detail:
        return False
    return bool(is_among(seen[lost], own[body | (not is_given)]).mean() <= 1 - _FOREIGN)
