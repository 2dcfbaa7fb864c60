"""From templates and their options to matches in one frame."""

import weakref
from collections.abc import Sequence

from .._base import threads
from .._base.forks import cached_property
from .._base.picture import Picture
from .._matching import scales
from .._matching.query import Hits
from .._targets.match import Match
from .._targets.template import Template
from .frame import Frame
from .pipeline import Search
from .plans import MAX_OVERLAP
from .wanted import Pictured

_CONVINCING = 0.99  # a score at scale 1 that spares trying other scales
_SCORE_DRIFT = 0.01  # below the last score at the remembered scale, others are tried again
_SIGHTINGS_PER_THREAD = 300  # scoring so many takes longer than waking a thread


class PictureFinder:
    """Chooses scales, and remembers those that worked.

    `default_scales` are tried when the caller names none.
    """

    def __init__(self, default_scales: Sequence[float] = (1.0,)) -> None:
        self.default_scales = tuple(default_scales)
        self._last_scale = 1.0
        self._reduced: tuple[Picture, Frame] | None = None

    @cached_property
    def _last_seen(self) -> weakref.WeakKeyDictionary[Template, tuple[float, float]]:
        """For each template, the scale that last worked and the score that confirms it."""
        return weakref.WeakKeyDictionary()

    def scales(self, item: Pictured, density: float = 1) -> tuple[float, ...]:
        """All the scales that the options allow, in a frame of this density."""
        scale, template = item.settings.scale, item.template
        if scale is None:
            if len(self.default_scales) == 1:
                return self.default_scales
            least = scales.least_scale(template.width, template.height)
            return tuple(scale for scale in self.default_scales if scale * density >= least)
        if isinstance(scale, tuple):
            return scales.steps(*scale, template.width, template.height)
        if scale == "auto":
            is_artwork = template._looks[0].reference.is_artwork
            return scales.usual(template.width, template.height, is_artwork)
        return (scale,)

    def best(self, frame: Frame, items: Sequence[Pictured]) -> list[Match | None]:
        """The best match of each, from as few passes over the frame as can be."""
        matches = self._best(frame, items)
        for index, item in enumerate(items if frame.density != 1 else ()):
            if matches[index] is None and item.settings.scale is None:
                matches[index] = _best_of_each(*self._as_in_a_screenshot(frame, item))[0]
        return matches

    def _as_in_a_screenshot(
        self, frame: Frame, item: Pictured, most: int | None = 1, max_overlap: float = MAX_OVERLAP
    ) -> tuple[Frame, list[Search]]:
        """A template that was cut from our own screenshot of a dense display is exact there."""
        known = self._reduced
        if known is None or known[0] is not frame.picture:
            known = self._reduced = frame.picture, frame.in_points()
        return known[1], [Search(known[1], item, (1.0,), most, max_overlap)]

    def _best(self, frame: Frame, items: Sequence[Pictured]) -> list[Match | None]:
        choices = [self.scales(item, frame.density) for item in items]
        several = [index for index, each in enumerate(choices) if len(each) > 1]
        if not several:
            return _best_of_each(
                frame, [Search(frame, *each) for each in zip(items, choices, strict=True)]
            )
        matches = self._at_likely_scales(frame, items, choices)
        rest = [index for index in range(len(items)) if index not in matches]
        searches = [Search(frame, items[index], choices[index]) for index in rest]
        matches.update(zip(rest, _best_of_each(frame, searches), strict=True))
        for index in several:
            if match := matches[index]:
                self._last_scale = match.scale
                self._last_seen[items[index].template] = match.scale, match.score - _SCORE_DRIFT
        return [matches[index] for index in range(len(items))]

    def _at_likely_scales(
        self, frame: Frame, items: Sequence[Pictured], choices: Sequence[tuple[float, ...]]
    ) -> dict[int, Match | None]:
        """By index, the matches that are so good that no other scale need be tried."""
        searches, enough = {}, []
        for index, item in enumerate(items):
            likely, score = self._last_seen.get(item.template, (self._last_scale, _CONVINCING))
            if len(choices[index]) > 1 and likely in choices[index]:
                searches[index] = Search(frame, item, (likely,))
                enough.append(score)
        found = _best_of_each(frame, list(searches.values()), forgive=False)
        return {
            index: match
            for index, match, score in zip(searches, found, enough, strict=True)
            if match and match.score >= score
        }

    def prepared(
        self, frame: Frame, item: Pictured, limit: int | None, max_overlap: float
    ) -> Search | None:
        """The search for its matches, if that is all there is to it and can be used again."""
        at = () if item.needs_every_match else self.scales(item)
        return Search(frame, item, at, limit, max_overlap) if len(at) == 1 else None

    def every(
        self, frame: Frame, item: Pictured, most: int | None, max_overlap: float
    ) -> list[Match]:
        """One match per object, in its own look first."""
        return self.every_of_each(frame, [item], most, max_overlap)[0]

    def every_of_each(
        self, frame: Frame, items: Sequence[Pictured], most: int | None, max_overlap: float
    ) -> list[list[Match]]:
        """The same for several, from as few passes over the frame as can be."""
        if most == 0:
            return [[] for _ in items]
        density = frame.density
        found = _matches_of_each(
            frame, [Search(frame, x, self.scales(x, density), most, max_overlap) for x in items]
        )
        for index, item in enumerate(items if density != 1 else ()):
            if not found[index] and item.settings.scale is None:
                reduced = self._as_in_a_screenshot(frame, item, most, max_overlap)
                (found[index],) = _matches_of_each(*reduced)
        return found


def _matches_of_each(
    frame: Frame, searches: list[Search], forgive: bool = True
) -> list[list[Match]]:
    answers, start = frame.search([query for each in searches for query in each.queries]), 0
    answered = [(each, answers[start : (start := start + len(each.queries))]) for each in searches]

    def matches(search: tuple[Search, list[Hits]]) -> list[Match]:
        return search[0].matches(frame, search[1], forgive)

    is_worth_threads = len(searches) > 1 and sum(map(len, answers)) > _SIGHTINGS_PER_THREAD
    return threads.each(matches, answered) if is_worth_threads else list(map(matches, answered))


def _best_of_each(frame: Frame, searches: list[Search], forgive: bool = True) -> list[Match | None]:
    return [each[0] if each else None for each in _matches_of_each(frame, searches, forgive)]
