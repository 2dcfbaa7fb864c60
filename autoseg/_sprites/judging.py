"""Whether a window shows a sprite, and how much of it.

Games copy their sprites to the screen, so a pixel of the body either has its colour or is lost.
What is lost must be explained: by another ground (`grounds`), or by something in front (`covers`).
"""

from typing import Literal, NamedTuple

import numpy as np

from .._imaging.filters import dilate, erode, opening, soften
from .._imaging.pixels import Levels, Mask, correlation, farthest
from .comparing import EXACT, SPECKS, alike, count, steps
from .covers import hidden_by, is_cover
from .grounds import shows_ground, unexplained
from .shape import LEAST_DETAIL, Shape

Refusal = Literal["other", "tinted", "recoloured", "altered", "faint", "covered"]

_EXACT_EDGES = 0.75  # the share of agreeing edges that do so to the level, if it is not resampled
_TINT = 6  # levels by which the mean colour of a resampled sprite may be off
_SOFTNESS = 0.5  # a variance, in pixels. It hides how a game has resampled.
_LEAST_SAME = 0.5  # of `visible`: with less of the body, a window is not worth judging
_LEAST_KEPT = 0.7  # of the body that shows; ground that was taken for body may be the rest
_SAME_EDGES = 0.7, 0.85  # their least correlation in a resampled sprite: whole, and covered
_SAME_DRAWING = 0.6  # the correlation of edges, from which a lost part is only recoloured
_LEAST_PART = 0.04  # of the body
_OUTLINED = 0.5  # the share of a plain sprite's outline that must show
_SHARE_SLACK = 0.05  # by which the visible share may be underrated


class Verdict(NamedTuple):
    refusal: Refusal | None
    share: float = 0.0
    """Of the body, that shows."""
    likeness: float = 0.0
    """The correlation of that part, in colour."""


def judge(shape: Shape, seen: Levels, shown: Mask) -> Verdict:
    """`seen` is the window, and `shown` the part of it that lies on the frame."""
    own, body, sure, is_given = shape.cutout[:4]
    same = (farthest(seen - own) <= EXACT) & shown
    similar = alike(own, shape.limits, seen) & shown
    edges = shape.edges & shape.inner & similar
    if not (is_exact := count(edges & same) >= _EXACT_EDGES * count(edges)):
        same, sure = similar, shape.inner
    kept, wrong = same & sure, ~same & shown
    if count(kept) < _LEAST_SAME * shape.visible * count(sure) or not kept.any():
        return Verdict("other")
    weights = shape.evenness[kept]
    if (
        abs(weights @ (seen[kept] - own[kept])).max()
        > (EXACT if is_exact else _TINT) * weights.sum()
    ):
        return Verdict("tinted")
    lost = wrong & shape.inner if is_given else unexplained(shape, seen, same, wrong)
    if not is_exact and count(lost) <= SPECKS * count(sure) + 1:
        lost = opening(lost, 2, 2)
    if _is_recoloured(shape, seen, lost, wrong):
        return Verdict("recoloured", 1 - count(lost) / count(body))
    share = 1.0
    if lost.any() or not shown[sure].all():
        hidden = hidden_by(shape, lost, wrong, shown)
        share = 1 - min(count(hidden & each) / count(each) for each in (body, sure))
        kept, sure = kept & ~hidden, sure & ~hidden
        if not kept.any() or not is_cover(shape, seen, lost, hidden, wrong, shown):
            return Verdict("altered", share)
        if shape.visible == 1 or share < shape.visible - _SHARE_SLACK * is_exact:
            return Verdict("covered", share)
    if count(kept) < _LEAST_KEPT * count(sure):  # so much is no ground, but a cover like it
        share *= count(kept) / count(sure)
        if not is_exact or share < shape.visible - _SHARE_SLACK:
            return Verdict("covered" if is_exact else "other", share)
    if not is_exact and _edge_likeness(shape, seen, kept) < _SAME_EDGES[share < 1]:
        return Verdict("other")
    if count(shape.detail & kept) < LEAST_DETAIL and not _has_outline(shape, seen, shown):
        return Verdict("faint", share)
    if not is_exact:
        own, seen = soften(own, _SOFTNESS), soften(seen, _SOFTNESS)
        kept = inner if (inner := erode(kept, 1)).any() else kept
    is_flat = np.ptp(own[kept]) <= EXACT
    return Verdict(None, share, 1.0 if is_flat else correlation(own[kept], seen[kept]))


def _edge_likeness(shape: Shape, seen: Levels, part: Mask) -> float:
    if count((inner := erode(part, 1)) & shape.edges) >= LEAST_DETAIL:
        part = inner  # whose edges do not run into the ground
    own, other = (np.concatenate([x[part] for x in pair]) for pair in (shape.steps, steps(seen)))
    return correlation(own, other)


def _is_recoloured(shape: Shape, seen: Levels, lost: Mask, wrong: Mask) -> bool:
    """Whether a part has other colours, but the same drawing. It may have been taken for ground."""
    own, body, _, is_given = shape.cutout[:4]
    within = erode(lost, 1)
    if not is_given and ((far := erode(wrong, 2) & shape.oval) & shape.edges).any():
        outside = wrong & ~dilate(body, 1)
        within |= far & ~shows_ground(seen - own, outside) if outside.any() else far
    if (
        count(within) < _LEAST_PART * count(shape.cutout.body)
        or count(within & shape.edges) < 2 * LEAST_DETAIL
    ):
        return False
    own, other = (
        np.concatenate([farthest(each[within]) for each in pair])
        for pair in (shape.steps, steps(seen))
    )
    return correlation(own, other) > _SAME_DRAWING


def _has_outline(shape: Shape, seen: Levels, shown: Mask) -> bool:
    """A sprite with no detail within is only a patch of colour, unless it ends where it should."""
    own, body, sure = shape.cutout[:3]
    if not (rim := shape.rim & shown).any():
        return True
    differs = farthest(seen - np.median(own[sure], 0)) > EXACT
    return count(rim & dilate(differs & ~erode(body, 1), 1)) >= _OUTLINED * count(rim)
