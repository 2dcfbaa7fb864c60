"""Telling a covered sprite from another that shares much of it, such as a tile."""

import math

import numpy as np

from .._imaging.blobs import find_blobs
from .._imaging.filters import closing, dilate, gradient, opening
from .._imaging.pixels import Levels, Mask, farthest, median, quantile
from .comparing import EDGE, EXACT, count, is_among, ring
from .shape import LEAST_DETAIL, Shape

_BRIDGED = 0.12  # of the shorter side: a cover may have the sprite's colour over such a stretch
_CRUMBS = 0.08  # the share of what is lost that may lie outside the one cover
_DENSE = 0.65  # the least share of a cover that differs; the strokes of another sign are sparser
_SOLID = 0.7  # the least share of that which is more than thin lines
_ERASED = 0.15  # the most of its border that may be unmarked
_DETAIL_SHARE = 0.5  # of `visible`: the least of the detail that must show
_INNER_DETAIL = 0.4  # the most of it that a cover may hide which lies wholly within the outline
_SLIGHT = 0.2  # of the body
_USUAL_EDGE, _HARDER = 0.95, 1.4  # the rank of the sprite's edge that is compared, and the factor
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
    if not _tells_the_sprite(shape, ~hidden):
        return False
    if not lost.any():
        return True
    if (cover := _one_piece(lost, hidden)) is None:
        return False
    solid = opening(wrong, 3, 3) & (body | (not is_given))
    if count(cover) <= _SLIGHT * count(body):  # a corner of it may well have the sprite's colours
        solid = dilate(solid, 2) & wrong
    is_dense = count(cover & wrong) >= _DENSE * count(cover & shown)
    if not is_dense or count(solid & lost) < _SOLID * count(lost):
        return False
    # Where a cover ends, the window has an edge. Where only a stroke is missing, it has none.
    frontier = lost & dilate(opening(~wrong, 2, 2) & shown & shape.inner, 1)
    erased = frontier & shape.near_edges & ((ranges := farthest(gradient(seen))) <= EXACT)
    if count(erased) > _ERASED * count(frontier):
        return False
    if (solid & cover & dilate(lost, 3) & (shape.rim | ring(body.shape))).any():
        return True  # it comes from outside, and breaks the outline
    if count(shape.detail & cover) > _INNER_DETAIL * count(shape.detail):
        return False
    # A pointer has colours of its own, or else a harder edge than any within the sprite.
    is_foreign = is_among(seen[lost], own[body | (not is_given)]).mean() <= 1 - _FOREIGN
    hardest = quantile(farthest(gradient(own))[shape.inner], _USUAL_EDGE)
    return bool(is_foreign or median(ranges[lost]) >= _HARDER * max(hardest, EDGE))


def _tells_the_sprite(shape: Shape, rest: Mask) -> bool:
    """Its outline alone does not, unless it has little detail within anyway."""
    least, detail = _DETAIL_SHARE * shape.visible, count(shape.detail)
    if count(shape.features & rest) < max(least * count(shape.features), LEAST_DETAIL):
        return False
    return 2 * detail <= count(shape.rim) or count(shape.detail & rest) >= least * detail


def _one_piece(lost: Mask, hidden: Mask) -> Mask | None:
    """The piece of what is hidden that holds nearly all that is lost, if one does."""
    pieces = find_blobs(dilate(hidden, math.ceil(_BRIDGED * min(lost.shape) / 2)))
    losses = np.bincount(pieces.labels()[lost & hidden], minlength=len(pieces.boxes))
    if not (lost & hidden).any() or losses.max() < (1 - _CRUMBS) * count(lost):
        return None
    return pieces.mask(losses == losses.max()) & hidden
