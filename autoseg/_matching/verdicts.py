"""The last word on a place: whether it shows the template's content, and in what dress.

The kernels' checks are quick and coarse. These are fine, and run only on what has passed those, or
on the few places where the template's key was found.
"""

import functools
import math
from typing import Literal, NamedTuple

import numpy as np

from .._base.geometry import Region
from .._base.picture import Picture
from . import aligning, checks, content, dress, redrawn
from .look import Look
from .redrawn import Overlay, Place
from .shapes import Mask, grown, shrunk

_LEAST_CONTRAST = 0.75  # of the ink, as a share of the template's; the most is its inverse
_OWN_TINT = 5  # levels by which the template's own look may be off, as by a colour profile
_SHAPE_LEVELS = 40  # by which a shape of one colour may be off, and must stand out
_SURROUNDINGS = 8  # pixels, beside the drift


class Terms(NamedTuple):
    """The options that a verdict depends on."""

    confidence: float
    check_color: bool
    check_detail: bool
    strict: bool

    @property
    def forgiving(self) -> bool:
        return (self.check_color or self.check_detail) and self.confidence < 1 and not self.strict


class Verdict(NamedTuple):
    """`flaw` is `None` for a match. `at` is from the corner of the place."""

    flaw: Literal["color", "detail", "dress"] | None = None
    at: tuple[int, int] | None = None
    score: float = 1


def judge(look: Look, picture: Picture, place: Place, terms: Terms, *, passed: bool) -> Verdict:
    """`passed` says that the whole template reached the confidence here, and passed the checks."""
    own, (left, top, scale) = look.picture, place
    size = math.ceil(own.width * scale), math.ceil(own.height * scale)
    reach = 0 if passed and scale == 1 else _SURROUNDINGS + size[0] // 12
    area = Region(int(left), int(top), *size).grow(reach) & picture.bounds
    assert area is not None
    part = picture.crop(area)
    window = part.array.tobytes(), part.array.shape, part.bgr
    within = Place(left - area.left, top - area.top, scale)
    is_small = part.array.nbytes <= 1 << 17
    return (_remembered if is_small else _judge)(look, window, within, terms, passed)


def _judge(
    look: Look,
    window: tuple[bytes, tuple[int, ...], bool],
    place: Place,
    terms: Terms,
    passed: bool,
) -> Verdict:
    picture = Picture(np.frombuffer(window[0], np.uint8).reshape(window[1]), window[2])
    own = look.picture
    if look.alpha is not None:
        seen = aligning.resampled(picture, *place, own.width, own.height)
        own = look.on(_behind(look.alpha, seen))
        if terms.check_color and not _has_its_colour(own, look.alpha, seen):
            return Verdict("color")
    elif look.mask is not None:
        own, picture = _blanked(own, look.mask, picture, place)
    if 1 in (own.channels, picture.channels):
        own, picture = _in_grey(own), _in_grey(picture)
    what = look.content if own is look.picture else content.analyse(content.grey_of(own.rgb()))
    if place.scale == 1 and (verdict := _in_place(own, what, picture, place, terms, passed)):
        return verdict
    return _drawn_anew(own, what, picture, place, terms, passed)


# A wait meets the same look-alike at every look.
_remembered = functools.lru_cache(maxsize=128)(_judge)


def _blanked(own: Picture, mask: Mask, picture: Picture, place: Place) -> tuple[Picture, Picture]:
    """Both with one plain colour wherever the template does not count."""
    left, top, scale = place
    plain = np.median(own.rgb()[mask], axis=0).astype(np.uint8)
    own = Picture(np.where(mask[..., None], own.rgb(), plain))
    # At another scale the outline is the template's own, since the background has run into it.
    counted = np.pad(mask, 1) if scale == 1 else shrunk(np.pad(mask, 1), 1)
    grid = -left / scale, -top / scale, 1 / scale, picture.width, picture.height
    kept = aligning.resampled(Picture(counted[1:-1, 1:-1] * np.uint8(255)), *grid) > 127
    drawn = aligning.resampled(own, *grid).astype(np.uint8)
    return own, Picture(np.where(kept, picture.rgb(), drawn))


def _in_grey(picture: Picture) -> Picture:
    return Picture(np.asarray(picture.image().convert("L")))


def _behind(alpha: content.Levels, seen: content.Levels) -> content.Levels:
    colour: content.Levels = np.median(seen[alpha == alpha.min()], axis=0)
    return colour


def _has_its_colour(own: Picture, alpha: content.Levels, seen: content.Levels) -> bool:
    ink, behind = alpha > 0.6 * alpha.max(), _behind(alpha, seen)
    wanted, shown = own.rgb()[ink].mean(0) - behind, seen[ink].mean(0) - behind
    contrast = abs(wanted).max()
    return bool(contrast >= _SHAPE_LEVELS and abs(shown - wanted).max() <= 0.25 * contrast + 8)


def _has_other_colours(own: content.Levels, seen: content.Levels, terms: Terms) -> bool:
    """By the limits of the kernels' checks, on colours that have been averaged.

    A fill may shade from top to bottom, so any one spot is given more than most of them.
    """
    strength = np.maximum(content.chroma(own), content.chroma(seen))
    hue = content.chroma(seen - own) / (checks.HUE_LEVELS + checks.HUE_SHARE * strength)
    brightness = abs(np.median(content.grey_of(seen - own))) / checks.BRIGHTNESS
    excess = max(np.percentile(hue, 70), hue.max() / 1.4, brightness)
    return terms.check_color and bool(excess > checks.colour_looseness(terms.confidence))


def _is_washed_out(own: content.Levels, seen: content.Levels, terms: Terms) -> bool:
    """A disabled icon closes in on grey from both ends. Hover and smoothing move only one."""
    (dark, light), (seen_dark, seen_light) = (np.percentile(g, (3, 97)) for g in (own, seen))
    least = _LEAST_CONTRAST ** checks.colour_looseness(terms.confidence)
    closing = min(seen_dark - dark, light - seen_light)
    return bool(closing > 0.06 * (light - dark) and seen_light - seen_dark < least * (light - dark))


def _in_place(
    own: Picture, what: content.Content, picture: Picture, place: Place, terms: Terms, passed: bool
) -> Verdict | None:
    """For a window that is drawn just as the template is; `None` if this is not."""
    window = Region(int(place.left), int(place.top), own.width, own.height)
    mine, seen = own.rgb(), picture.crop(window).rgb()
    changed, touched = dress.changes(mine, seen, what)
    if terms.strict and abs(np.median(seen - mine.astype(float), (0, 1))).max() > _OWN_TINT:
        return Verdict("dress") if terms.check_color else None
    greys = content.grey_of(mine), content.grey_of(seen)
    if terms.check_color and _is_washed_out(*greys, terms):
        return Verdict("color")
    if not changed.any():
        if (
            terms.check_color
            and terms.confidence >= 0.9
            and dress.only_a_box_pales(mine, seen, touched)
        ):
            return Verdict("color")
        if passed:
            return Verdict()
    dressed = dress.dress_among(changed, touched, greys[0], what)
    ink = content.ink_of(greys[0], what.sign, what.height) > 0.4 * what.contrast
    if (unexplained := changed & ~dressed).any():
        # Where the rest is the same to the pixel, only a letter's rounding can excuse a change.
        is_alike = (ink & ~dressed).any() and np.percentile(
            abs(greys[1] - greys[0])[grown(ink, 1) & ~dressed], 85
        ) <= 0.02 * what.contrast
        strays = np.maximum(
            *(
                abs(one.clip(shrunk(other, 1, 0), grown(other, 1, 0)) - one)
                for one, other in (greys, greys[::-1])
            )
        )
        unexplained &= strays > dress.least_change(what)
        if is_alike and terms.check_detail and terms.confidence >= 0.9 and unexplained.any():
            y, x = np.argwhere(unexplained)[0].tolist()
            return Verdict("detail", (x, y))
        return Verdict() if passed and not unexplained.any() else None
    if (
        terms.strict
        or not content.keeps_frame(*greys, what.height)
        or dress.fades(*greys, changed, what)
    ):
        return Verdict("dress")
    if passed:
        return Verdict()
    rest = ~(dressed & touched)
    near = grown(ink, 3) & rest
    if near.sum() < 16 or not greys[1][near].std() or not greys[0][near].std():
        near = grown(near | changed, 3)  # it has nothing but its outline
    undressed = np.where(rest[..., None], seen, mine)
    if _has_other_colours(content.blurred(mine, 3), content.blurred(undressed, 3), terms):
        return Verdict("color")
    return Verdict(score=float(np.corrcoef(greys[0][near], greys[1][near])[0, 1].clip(0, 1)))


def _has_its_ink(own: Picture, what: content.Content, picture: Picture, place: Place) -> bool:
    """Hover changes the fill, which can double a faint icon's contrast. Its ink stays as it was."""
    window = Region(int(place.left), int(place.top), own.width, own.height)
    mine, seen = (content.grey_of(each.rgb()) for each in (own, picture.crop(window)))
    ink = content.ink_of(mine, what.sign, what.height) > 0.8 * what.contrast
    return bool(ink.any() and abs(np.median((seen - mine)[ink])) <= _OWN_TINT)


def _drawn_anew(
    own: Picture, what: content.Content, picture: Picture, place: Place, terms: Terms, passed: bool
) -> Verdict:
    if what.key is None or own.width * own.height * min(place.scale, 1) ** 2 > redrawn.MOST_PIXELS:
        return Verdict(None if passed else "detail")
    overlay = Overlay(own, what, picture, place, drifts=not passed)
    least = _LEAST_CONTRAST ** checks.colour_looseness(terms.confidence)
    is_off = terms.check_color and not passed and not least <= overlay.contrast <= 1 / least
    if is_off and place.scale == 1 and 1 < overlay.contrast < 2.2:
        is_off = not _has_its_ink(own, what, picture, place)
    if (place.scale != 1 or not passed) and (
        is_off or _has_other_colours(*overlay.colours(), terms)
    ):
        return Verdict("color")
    if not passed and not overlay.keeps_frame:
        return Verdict("dress")
    if terms.check_detail or not passed:
        allowed = checks.detail_looseness(terms.confidence) if passed else 1
        for excess, x, y in overlay.flaws():
            if excess > allowed:
                return Verdict("detail", (x, y))
    return Verdict(score=overlay.score)
