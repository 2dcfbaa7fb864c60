"""What another background explains, of the differences between a rectangular crop and a window."""

from .._imaging.blobs import reached_from
from .._imaging.filters import box_blur, dilate, erode, opening
from .._imaging.pixels import Levels, Mask, farthest
from .comparing import EXACT, SPECKS, count, is_among, ring
from .shape import Shape

_SEE_THROUGH = 0.2  # of the body, beside its holes: the most that the ground may show through
_STRAY_GLASS = 0.2  # of what it shows through: so many more pixels may do so unevenly
_FAR_GROUND = 0.01  # the weight of all the ground, beside that near a pixel
_MISJUDGED = 0.35  # of what seemed surely the body: the most that may be ground after all
_LIKE_GROUND = 0.5  # the least share of that which shows the new ground's colours
_OFF_EDGES = 0.3  # of the shorter side: how far ground may meet the body where no outline is


def unexplained(shape: Shape, seen: Levels, same: Mask, wrong: Mask) -> Mask:
    """The pixels that are lost. `same` and `wrong` leave out what lies beyond the frame."""
    own, body, sure, _, gaps, is_plain = shape.cutout
    border, shown = ring(body.shape), same | wrong
    outside = reached_from(border, ~body) & shown
    changed = wrong & outside
    if 2 * count(changed) < count(outside) and (marks := _marks(shape, seen, wrong)).any():
        return marks | (wrong & sure)
    lost: Mask = wrong & body & (sure | ~dilate(changed, 4))
    joined = reached_from(changed | border & ~sure, wrong) & body
    lost &= sure | ~joined
    if not is_plain:
        # Parts of a rich ground are taken for the body. Those end at its outline; a cover does not.
        frontier = dilate(joined & erode(body, 2) & ~gaps, 1) & opening(same, 3, 3) & body
        is_ground = count(frontier & ~shape.near_edges) <= _OFF_EDGES * min(body.shape)
        is_ground &= count(joined & sure) <= _MISJUDGED * count(sure)
        if is_ground and (deep := joined & erode(sure, 1)).any() and outside.any():
            is_ground = is_among(seen[deep], seen[outside]).mean() >= _LIKE_GROUND
        lost = lost & ~joined if is_ground else lost | (joined & erode(body, 2) & ~gaps)
    if lost.any() and changed.any():
        rest, through = lost, lost & shows_ground(seen - own, outside)
        if count(through & ~dilate(gaps, 1)) <= _SEE_THROUGH * count(sure):
            rest = lost & ~through
        if count(rest) <= SPECKS * count(sure):
            is_glass = count(rest) <= _STRAY_GLASS * count(through)
            rest = opening(rest, 3, 3) | (rest & erode(body & ~gaps, 4) & (not is_glass))
        return reached_from(rest, lost)  # a part of a cover can look as the ground would
    return lost


def _marks(shape: Shape, seen: Levels, wrong: Mask) -> Mask:
    """On the same ground, strokes of its own colours that join the body, as make a 3 an 8."""
    own, _, sure = shape.cutout[:3]
    marks = wrong & ~reached_from(ring(wrong.shape), wrong)
    marks = reached_from(dilate(sure, 2), marks)
    is_own = is_among(seen[marks], own[sure])
    marks &= count(is_own) > 1 and 2 * count(is_own) >= len(is_own)
    return marks


def shows_ground(change: Levels, ground: Mask) -> Mask:
    """The pixels that have changed by a part of what the ground near them has, as glass does."""
    reach = max(ground.shape) // 3
    weights = (box_blur(ground, reach) + _FAR_GROUND)[..., None]

    def around(values: Levels) -> Levels:
        near = box_blur(values * ground[..., None], reach)
        mean: Levels = (near + _FAR_GROUND * values[ground].mean(0)) / weights
        return mean

    usual = around(change)
    spread = farthest(around(abs(change - usual)))
    part = ((change * usual).sum(2) / ((usual * usual).sum(2) + 1)).clip(0, 1)
    off = farthest(change - part[..., None] * usual)
    explained: Mask = off <= EXACT + part * (2 * spread + EXACT) + spread / 4
    return explained
