"""The places that most resemble a template which matches nowhere, and how they resemble it."""

from collections.abc import Iterator
from typing import NamedTuple

from .._base.geometry import Region
from .._base.picture import Picture
from .._base.taken import Taken
from .._imaging.filters import dilate, gradient
from .._imaging.pixels import correlation, grey_of, pixels_of
from .._imaging.resampling import resampled
from .._matching.keys import Demands
from .._matching.probing import KeySet, ProbeQuery
from .._matching.query import merged
from .._matching.records import PERFECT
from .._search.frame import Frame
from .._search.plans import MAX_OVERLAP, Found, plan_for
from .._search.wanted import Pictured
from .._targets.look import Look
from .._targets.match import Match
from .._verifying.overlay import MOST_PIXELS, Overlay, Place
from .._verifying.selection import select

_LEAST_SCORE, _MOST_EACH = 0.5, 5
_HIGH_SCORE = 0.9  # beside which a faint likeness to the negative means nothing
_GENEROUS = Demands(votes=0.5, score=0.6, leeway=None, resemblance=0.2)
_SAME_LEVEL = 6
_FAINT_INK = 0.2  # of the content's contrast


class Suspect(NamedTuple):
    """A place. The match's score is that of the whole template, as it is."""

    match: Match
    likeness: float
    """The NCC of the content alone, or of all of an icon, once aligned."""
    same: float
    """The share of the pixels around the ink that are just as in the template."""
    is_inverted: bool = False
    unevenness: float = 1
    """High if it differs in one spot, as other text does, and not all over."""


def suspects(frame: Frame, item: Pictured, scale: float) -> list[Suspect]:
    """One for each place, the likest first."""
    area, scale = frame.area(item.settings.region), scale * frame.density
    assert area is not None
    found = list(_by_score(frame, area, item, scale))
    look = item.template._looks[0]
    if look.key(scale):
        negatives = (
            [] if look.reference.is_artwork else [Look(Picture(255 - look.picture.array), None)]
        )
        for shown in look, *negatives:
            for place in _by_key(frame, area, shown, scale):
                found.append(_suspect(frame, area, item, look, place, shown))
    if any(each.match.score >= _HIGH_SCORE for each in found):
        found = [each for each in found if not each.is_inverted or each.likeness >= _HIGH_SCORE]
    kept: list[Suspect] = []
    for suspect in sorted(found, key=lambda each: (-round(each.likeness, 2), -each.match.score)):
        if not any(other.match.region.contains(suspect.match.center) for other in kept):
            kept.append(suspect)
    return kept


def _by_score(frame: Frame, area: Region, item: Pictured, scale: float) -> Iterator[Suspect]:
    plain = item.settings._replace(confidence=_LEAST_SCORE, check_color=False, check_detail=False)
    plans = [plan_for(look, plain, area, (scale,), MAX_OVERLAP) for look in item.template._looks]
    asked = [(plan, each) for plan in plans if plan.exact_scales for each in plan.subjects(scale)]
    hits = merged(frame.search([plan.query(subject, area) for plan, subject in asked]))
    patches = [subject.patches for _, subject in asked]
    kept = select(pixels_of(frame.picture, area), patches, hits, _MOST_EACH, MAX_OVERLAP)
    for score, x, y, job, _ in kept.tolist():
        look = asked[job][0].look
        yield _suspect(frame, area, item, look, Place(x, y, scale), look, score / PERFECT)


def _by_key(frame: Frame, area: Region, look: Look, scale: float) -> list[Place]:
    if (key := look.key(scale)) is None:
        return []
    (sightings,) = frame.search([ProbeQuery(KeySet([key], [_GENEROUS]), area)])
    taken, places = Taken(), list[Place]()
    for x, y, _, number, _, _ in sorted(sightings.tolist(), key=lambda each: (-each[-1], each)):
        box = Region(x, y, key.pattern.width, key.pattern.height)
        if number == 0 and len(places) < _MOST_EACH and not taken.overlaps(box, MAX_OVERLAP):
            taken.add(box)
            places.append(Place(x - key.corner.x, y - key.corner.y, scale))
    return places


def _suspect(
    frame: Frame,
    area: Region,
    item: Pictured,
    look: Look,
    place: Place,
    shown: Look,
    score: float | None = None,
) -> Suspect:
    """`shown` is the look itself, or its negative."""
    picture, own, size = frame.picture.crop(area), look.reference, look.picture.bounds[2:]
    can_align = look.lettering and size[0] * size[1] <= MOST_PIXELS and own.content.is_clear
    if score is None or can_align:
        seen = grey_of(resampled(picture, *place, *size))
    score = max(correlation(own.grey, seen), 0) if score is None else score
    match = Found(look, place, score).match(frame, area, item.template)
    if not can_align:
        return Suspect(match, match.score, 0)
    overlay, faint = (
        Overlay(shown.reference, picture, place, drifts=True),
        _FAINT_INK * own.content.contrast,
    )
    edges = dilate(own.content.ink > faint, 1) & (gradient(own.grey) > faint)
    same = float((abs(seen - own.grey)[edges] <= _SAME_LEVEL).mean()) if edges.any() else 0
    likeness = max(overlay.score, same)
    if own.is_icon and shown is look:  # it need not have strokes to go by
        likeness = max(likeness, score)
    return Suspect(match, likeness, same, shown is not look, overlay.unevenness)
