"""The places that most resemble a template which matches nowhere, and how they resemble it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._base.picture import Picture
from .._matching import aligning, content, redrawn, selection
from .._matching.look import Look
from .._matching.shapes import grown, shrunk
from .._search import stages
from .._search.frame import Frame
from .._search.stages import Candidate, Probe
from .._search.wanted import Pictured, Wanted
from .._targets.match import Match

_LEAST_SCORE, _LEAST_KEY_SCORE, _MOST_EACH = 0.5, 0.6, 5
_SAME_LEVEL = 6


class Suspect(NamedTuple):
    """A place. The match's score is that of the whole template, as it is."""

    match: Match
    likeness: float
    """The NCC of the content alone, once aligned."""
    same: float
    """The share of the pixels around the ink that are just as in the template."""
    is_inverted: bool = False
    unevenness: float = 1
    """High if it differs in one spot, as other text does, and not all over."""


def suspects(frame: Frame, item: Pictured, scale: float) -> list[Suspect]:
    """One for each place, the likest first."""
    plain = item.settings._replace(confidence=_LEAST_SCORE, check_color=False, check_detail=False)
    wholes = stages.whole_probes(frame, Wanted(item.template, plain), [scale], False)
    found = [_suspect(frame, item, each, False) for each in _best_places(frame, wholes)]
    for look in item.template._looks[:1]:
        negative = Look(Picture(255 - look.picture.array), None)
        for each, is_inverted in (look, False), (negative, True):
            key = wholes and look.key(scale * frame.density) and each.key(scale * frame.density)
            if key:
                query = wholes[0].query._replace(pattern=key.pattern, confidence=_LEAST_KEY_SCORE)
                probes = [Probe(query, each, key)]
                places = stages.by_object(frame, probes, frame.search([query]), 0.2)
                for _, (place, *_) in zip(range(_MOST_EACH), places, strict=False):
                    place = place._replace(probe=place.probe._replace(look=look))
                    found.append(_suspect(frame, item, place, is_inverted, each))
    kept: list[Suspect] = []
    for suspect in sorted(found, key=lambda each: (-round(each.likeness, 2), -each.match.score)):
        if not any(other.match.region.contains(suspect.match.center) for other in kept):
            kept.append(suspect)
    return kept


def _best_places(frame: Frame, probes: list[Probe]) -> Iterator[Candidate]:
    queries = [probe.query for probe in probes]
    hits = selection.merged(frame.search(queries))
    return stages.candidates(
        probes, selection.select(frame.picture, queries, hits, _MOST_EACH, 0.3)
    )


def _suspect(
    frame: Frame,
    item: Pictured,
    candidate: Candidate,
    is_inverted: bool,
    seen_as: Look | None = None,
) -> Suspect:
    (query, look, _), place = candidate.probe, candidate.place
    area, match = frame.picture.crop(query.area), candidate.match(frame, item)
    is_plain = look.mask is None and look.alpha is None and not query.pattern.is_flat
    size = look.picture.width, look.picture.height
    if not is_plain or size[0] * size[1] > redrawn.MOST_PIXELS or look.content.key is None:
        return Suspect(match, match.score, 0)
    own = content.grey_of(look.picture.rgb())
    seen = content.grey_of(aligning.resampled(area, *place, *size))
    if query.pattern is not look.patterns(place.scale)[0]:
        score = np.corrcoef(own.ravel(), seen.ravel())[0, 1] if seen.std() else 0
        match = candidate._replace(score=max(float(score), 0)).match(frame, item)
    shown, what = seen_as or look, look.content
    overlay = redrawn.Overlay(shown.picture, shown.content, area, place, drifts=True)
    near = grown(content.ink_of(own, what.sign, what.height) > 0.2 * what.contrast, 1)
    edges = near & (grown(own, 1) - shrunk(own, 1) > 0.2 * what.contrast)
    same = float((abs(seen - own)[edges] <= _SAME_LEVEL).mean()) if edges.any() else 0
    return Suspect(match, max(overlay.score, same), same, is_inverted, overlay.unevenness)
