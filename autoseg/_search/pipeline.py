"""The search for one template, from places to matches. The best match is the first of all of them.

1. Probes sight the places that may show it. Where they cannot be used, the exact search does.
2. The whole template is scored there, and the rules judge what reaches the confidence.
3. The other places are judged by their content alone, which forgives decoration and redrawing.
"""

import itertools
import weakref
from collections.abc import Sequence
from typing import Any, TypeAlias

from .._imaging.pixels import pixels_of
from .._imaging.records import Pixels
from .._matching.probing import ProbeQuery
from .._matching.query import Hits, Query, merged
from .._matching.records import COPY, PERFECT
from .._matching.search import AnyQuery
from .._targets.match import Match
from .._verifying.overlay import Place
from .._verifying.selection import select
from .._verifying.verdicts import judge
from .forgiving import forgiven
from .frame import Frame
from .plans import MAX_OVERLAP, Found, Plan, Subject, plan_for
from .wanted import Pictured

# The best few are the same whatever scores less, which at a low confidence is everything. So the
# exact search is asked for these scores first, if they are well above the confidence.
_LADDER, _RUNG = (0.8, 0.6, 0.45, 0.3, 0.15), 0.1
_TIE, _TIED_INK = 0.9999, 0.85  # the key's score and the resemblance, where the whole scores 1
_FEW = 500  # sightings; more are quicker to climb from than to read

_Exact: TypeAlias = list[tuple[Plan, Subject]]


class Search:
    """One template at some scales, in any frame that lies and is sized as this one.

    Searches share their first pass over a frame: the caller asks it for the `queries` of all.
    """

    def __init__(
        self,
        frame: Frame,
        item: Pictured,
        at: tuple[float, ...],
        limit: int | None = 1,
        max_overlap: float = MAX_OVERLAP,
    ) -> None:
        self._settings, self._limit, self._max_overlap = item.settings, limit, max_overlap
        self._template = weakref.ref(item.template)  # which may keep this search
        self._exact: _Exact = []
        self._probed: list[Plan] = []
        self.queries: list[AnyQuery] = []
        if (area := frame.area(item.settings.region)) is None:
            return
        self._area, density = area, frame.density
        at = at if density == 1 else tuple(scale * density for scale in at)
        self._stops = limit == 1 and not frame.remembers
        for look in item.template._looks:
            plan = plan_for(look, item.settings, area, at, max_overlap)
            if keys := plan.keys_to_first_copy if self._stops else plan.keys:
                self._probed.append(plan)
                self.queries.append(ProbeQuery(keys, area))
            self._exact += _subjects(plan, plan.exact_scales)
        if self._exact:
            self.queries += self._exact_queries(self._exact, self._rounds()[0])

    def matches(self, frame: Frame, answers: Sequence[Hits], forgive: bool = True) -> list[Match]:
        """One for each object, in its own look first. `answers` are those to `queries`."""
        if not any(map(len, answers)) and not (self._exact and "least" in self._rounds()[0]):
            return []
        template = self._template()
        assert template is not None
        sightings = answers[: len(self._probed)]
        if self._stops and (copy := self._first_copy(answers)):
            return [copy.match(frame, self._area, template)]
        found = self._whole(frame, sightings, answers[len(sightings) :])
        if forgive and len(found) != self._limit:
            seen = list(zip(self._probed, sightings, strict=True))
            more = forgiven(frame.picture, self._area, seen, self._settings.confidence, found)
            missing = None if self._limit is None else self._limit - len(found)
            found = found + sorted(itertools.islice(more, missing), key=lambda each: -each.score)
        return [each.match(frame, self._area, template) for each in found]

    def _first_copy(self, answers: Sequence[Hits]) -> Found | None:
        """A window that equals the template needs no verdict. Only an earlier one could tie."""
        if len(answers) > 1 or not self._probed or len(answers[0]) > _FEW:
            return None
        ties = [
            (y, x, alike)
            for x, y, _, _, score, alike in answers[0].tolist()
            if score > _TIE and alike > _TIED_INK
        ]
        if not ties or (first := min(ties))[2] != COPY:
            return None
        plan = self._probed[0]
        left, top = plan.groups[0][0].corner
        return Found(plan.look, Place(first[1] - left, first[0] - top, 1), 1.0)

    def _whole(self, frame: Frame, sighted: Sequence[Hits], answers: Sequence[Hits]) -> list[Found]:
        """Where the whole template matches. `answers` are the exact search's first, if any."""
        pixels, exact = pixels_of(frame.picture, self._area), self._exact
        subjects: _Exact = []
        climbed = []
        for plan, sightings in zip(self._probed, sighted, strict=True):
            numbers = set(sightings["key"].tolist()) if plan.trusts_probes else ()
            for number in sorted(numbers):
                key, near = plan.groups[max(number, ~number)]
                if number < 0:  # it is seen all over, and the exact search does better there
                    exact, answers = exact + _subjects(plan, near), []
                for scale in () if number < 0 else near:
                    (subject,) = plan.subjects(scale)
                    hits = subject.climber.hits(pixels, sightings, number, key.corner_at(scale))
                    if len(hits):
                        subjects.append((plan, subject))
                        climbed.append(hits)
        if not exact:
            return self._judged(frame, pixels, subjects, merged(climbed)) if subjects else []
        for changes in self._rounds():
            answers = answers or frame.search(self._exact_queries(exact, changes))
            hits, answers = merged([*climbed, *answers]), []
            if "least" in changes:
                hits = hits[hits["score"] >= changes["least"] * PERFECT]
            elif changes and not len(hits := hits[:1]):
                return []
            if len(found := self._judged(frame, pixels, subjects + exact, hits)) == self._limit:
                break
        return found

    def _rounds(self) -> list[dict[str, Any]]:
        """What to ask the exact search for, until there are enough matches. The last is all."""
        settings = self._settings
        if self._limit is None or settings.method == "paper":
            return [{}]
        rungs = [{"least": least} for least in _LADDER if least > settings.confidence + _RUNG]
        return [*([{"best_only": True}] if self._limit == 1 else []), *rungs, {}]

    def _exact_queries(self, exact: _Exact, changes: dict[str, Any]) -> list[Query]:
        return [plan.query(subject, self._area)._replace(**changes) for plan, subject in exact]

    def _judged(self, frame: Frame, pixels: Pixels, subjects: _Exact, hits: Hits) -> list[Found]:
        """The ranked hits that no rule objects to, and that no better one covers."""
        patches = [subject.patches for _, subject in subjects]
        found: list[Found] = []
        done, most = 0, self._limit
        while True:
            kept = select(pixels, patches, hits, most, self._max_overlap).tolist()
            for score, x, y, job, _ in kept[done:]:
                plan, (look, pattern, _, _) = subjects[job]
                place = Place(x, y, pattern.scale)
                is_copy = score == PERFECT and look.alpha is None and not plan.terms.strict
                if plan.is_judged and not is_copy and not pattern.is_flat:
                    picture = frame.picture.crop(self._area)
                    if judge(look.reference, picture, place, plan.terms).refusal:
                        continue
                found.append(Found(look, place, score / PERFECT))
                if len(found) == self._limit:
                    return found
            if len(kept) != most:
                return found
            done, most = len(kept), 4 * len(kept)


def _subjects(plan: Plan, at: Sequence[float]) -> _Exact:
    return [(plan, subject) for scale in at for subject in plan.subjects(scale)]
