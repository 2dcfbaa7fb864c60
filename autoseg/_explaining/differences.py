"""Saying in words how a candidate differs from its template."""

from .._base.options import Settings
from .._matching import checks, flat
from .._search.frame import Frame
from .._search.stages import candidates, whole_probes
from .._search.wanted import Pictured, Wanted
from .._targets.match import Match
from .explanation import Cause

_CLEARLY = 1.5  # times the tolerance; a change of colour alone disturbs the detail by less


def describe(frame: Frame, item: Pictured, match: Match) -> tuple[Cause, str]:
    """The check that objects most, and a clause that starts with "it"."""
    around = item.settings._replace(region=match.region.grow(1), confidence=0)
    unchecked = around._replace(check_color=False, check_detail=False)
    probes = whole_probes(frame, Wanted(item.template, unchecked), [match.scale], True)
    if not probes:
        return "detail", "part of it lies beyond the edge"
    query = probes[0].query
    if query.pattern.is_flat:
        if match.score >= item.settings.confidence:
            return "detail", "it is part of a larger area of its colour, not a shape of its own"
        return "color", f"its colour is up to {round((1 - match.score) * flat.LEVELS)} levels off"
    hits = frame.search([query])[0]
    if not len(hits):
        return "detail", "it is drawn differently all over"
    hit = hits.tolist()[0]
    judged = query._replace(check_color=True, check_detail=True, confidence=0.9)
    seen = checks.differences(frame.picture, judged, hit)
    if seen.detail <= 1:  # the finer check sees what this one does not
        candidate = next(candidates(probes, hits))
        if (
            at := candidate._replace(score=0)
            .verdict(frame, Wanted(item.template, Settings(check_color=False)))
            .at
        ):
            seen = seen._replace(detail=_CLEARLY, detail_at=at)
    x, y = (round(offset / frame.density) for offset in seen.detail_at)
    detail = f"it has other text or detail near {(match.left + x, match.top + y)}"
    if seen.detail > _CLEARLY > seen.hue:
        seen = seen._replace(hue=0)  # ink in other places disturbs the hue a little
    if item.settings.check_color and (colour := _colour(seen)):
        return "color", " and ".join([*colour, detail] if seen.detail > _CLEARLY else colour)
    return "detail", detail if seen.detail > 1 else "it is drawn a little differently all over"


def _colour(seen: checks.Differences) -> list[str]:
    contrast = f"{seen.contrast:.0%} of the template's contrast"
    if seen.contrast < checks.CONTRAST:
        return [f"it is greyed out or dimmed ({contrast})"]
    if seen.contrast > 1 / checks.CONTRAST:
        return [f"it is starker ({contrast})"]
    clauses = ["it has another colour"] if seen.hue > 1 else []
    if abs(seen.brightness) > checks.BRIGHTNESS:
        way = "brighter" if seen.brightness > 0 else "darker"
        clauses.append(f"it is {way} by {abs(seen.brightness):.0f} grey levels")
    return clauses
