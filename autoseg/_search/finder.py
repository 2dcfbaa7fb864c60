"""From templates and their options to matches in one frame. Images and screens share this."""

import functools
import itertools
import math
import numbers
import weakref
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from .._base.geometry import Region
from .._base.options import Settings, share
from .._base.picture import Picture
from .._matching import scales, selection
from .._matching.query import Hits, Query
from .._matching.records import PERFECT
from .._targets.cache import as_template
from .._targets.match import AmbiguousMatchError, Match
from .._targets.template import Template, TemplateLike

MAX_OVERLAP = 0.3
_CONVINCING = 0.99  # a score at scale 1 that spares trying other scales
_RIVAL_SCALES = 1.2  # within this factor, two scales can match one and the same object
_SCORE_DRIFT = 0.01  # below the last score at the remembered scale, others are tried again


class Wanted(NamedTuple):
    """A template, and the options that apply to it."""

    template: Template
    settings: Settings


def wanted(source: TemplateLike, call: Mapping[str, Any], screen: Mapping[str, Any]) -> Wanted:
    """Prepare a template. The call's options beat the template's, which beat the screen's."""
    template = as_template(source)
    return Wanted(template, Settings(**{**screen, **template._options, **call}))


class Frame(NamedTuple):
    """A picture, the part of the desktop or image that it shows, and the way to search it."""

    picture: Picture
    region: Region
    search: Callable[[Sequence[Query]], list[Hits]]

    @property
    def density(self) -> float:
        """Pixels for each unit of the pointer."""
        return self.picture.width / self.region.width

    def area(self, region: Region | None) -> Region | None:
        """The pixels that show a region."""
        if region is None or region == self.region:
            return self.picture.bounds
        inside = self.region & region
        if inside is None:
            return None
        units = inside.left - self.region.left, inside.top - self.region.top, *inside[2:]
        if self.density == 1:
            return Region(*units)
        return self.picture.bounds & Region(*(math.ceil(u * self.density) for u in units))

    def match(self, template: Template, query: Query, hit: tuple[Any, ...]) -> Match:
        """A hit as the caller sees it."""
        (score, x, y, *_), pattern, density = hit, query.pattern, self.density
        return Match(
            self.region.left + round((query.area.left + x) / density),
            self.region.top + round((query.area.top + y) / density),
            max(round(pattern.width / density), 1),
            max(round(pattern.height / density), 1),
            score / PERFECT,
            pattern.scale / density,
            template,
        )


def check_selection(limit: Any, max_overlap: Any) -> tuple[int | None, float]:
    """Validate the arguments of `find_all` and `locate_all`."""
    if limit is not None:
        if isinstance(limit, bool) or not isinstance(limit, numbers.Integral):
            raise TypeError(f"limit must be an int or None, not {limit!r}")
        if limit < 0:
            raise ValueError(f"limit must be 0 or more, not {limit}")
    return None if limit is None else int(limit), share("max_overlap", max_overlap)


class Finder:
    """Chooses scales, and remembers those that worked.

    `default_scales` are tried when the caller names none.
    """

    def __init__(self, default_scales: Sequence[float] = (1.0,)) -> None:
        self._default_scales = default_scales
        self._last_scale = 1.0

    @functools.cached_property
    def _last_seen(self) -> weakref.WeakKeyDictionary[Template, tuple[float, float]]:
        """For each template, the scale that last worked and the score that confirms it."""
        return weakref.WeakKeyDictionary()

    def scales(self, item: Wanted) -> Sequence[float]:
        """All the scales that the options allow."""
        scale, template = item.settings.scale, item.template
        if isinstance(scale, float | int):
            return [scale]
        if isinstance(scale, tuple):
            return scales.steps(*scale, template.width, template.height)
        if scale == "auto":
            return scales.usual(template.width, template.height)
        if len(self._default_scales) == 1:
            return self._default_scales
        least = scales.least_scale(template.width, template.height)
        return [scale for scale in self._default_scales if scale >= least]

    def queries(
        self, frame: Frame, item: Wanted, at: Sequence[float], best_only: bool
    ) -> list[Query]:
        """A query for each of these scales at which the template fits its area."""
        template, settings = item
        area = frame.area(settings.region)
        result = []
        for scale in at:
            width, height = scales.size_at(template.width, template.height, scale * frame.density)
            if area is not None and width <= area.width and height <= area.height:
                result += [
                    Query(
                        pattern,
                        area,
                        settings.confidence,
                        best_only and settings.method != "paper",
                        settings.method,
                        settings.check_color,
                        settings.check_detail,
                        settings.paper if settings.method == "paper" else None,
                    )
                    for pattern in template._patterns(scale * frame.density)
                ]
        return result

    def best(self, frame: Frame, items: Sequence[Wanted]) -> list[Match | None]:
        """The best match of each, from as few passes over the frame as can be."""
        matches: list[Match | None] = [None] * len(items)
        first: dict[int, Sequence[float]] = {}
        rest: dict[int, tuple[Sequence[float], float]] = {}
        for index, item in enumerate(items):
            if item.settings.unique:
                matches[index] = self._first_of_every(frame, item)
                continue
            choices = self.scales(item)
            if len(choices) == 1:
                first[index] = choices
                continue
            likely, enough = self._last_seen.get(item.template, (self._last_scale, _CONVINCING))
            first[index] = [likely] if likely in choices else []
            rest[index] = [scale for scale in choices if scale != likely], enough
        self._improve(frame, items, first, matches)
        if not rest:
            return matches
        unconvinced = {
            index: others
            for index, (others, enough) in rest.items()
            if (match := matches[index]) is None or match.score < enough
        }
        self._improve(frame, items, unconvinced, matches)
        for index in rest:
            item, match = items[index], matches[index]
            if match and index in unconvinced and self._is_look_alike(frame, item, match):
                match = matches[index] = self._first_of_every(frame, item)
            if match:
                self._last_scale = match.scale
                self._last_seen[match.template] = match.scale, match.score - _SCORE_DRIFT
        return matches

    def _first_of_every(self, frame: Frame, item: Wanted) -> Match | None:
        return next(iter(self.every(frame, item, 1, MAX_OVERLAP)), None)

    def _is_look_alike(self, frame: Frame, item: Wanted, match: Match) -> bool:
        """Whether a match's object scores highest at a scale where its detail fails.

        A slightly wrong scale can blur away a difference that is plain at the right one.
        """
        settings = item.settings
        rivals = [
            scale
            for scale in self.scales(item)
            if 1 < max(scale / match.scale, match.scale / scale) <= _RIVAL_SCALES
        ]
        if not rivals or match.scale == 1 or not settings.check_detail:
            return False
        around = match.region.grow(match.width // 8 + 2, match.height // 8 + 2)
        near = settings._replace(region=around & (settings.region or around))
        both = [item._replace(settings=each) for each in (near, near._replace(check_detail=False))]
        best: list[Match | None] = [match, match]
        self._improve(frame, both, {0: rivals, 1: rivals}, best)
        return best[0] != best[1]

    def _improve(
        self,
        frame: Frame,
        items: Sequence[Wanted],
        at: Mapping[int, Sequence[float]],
        matches: list[Match | None],
    ) -> None:
        asked = {index: self.queries(frame, items[index], at[index], True) for index in at}
        if not any(asked.values()):
            return
        answers = iter(frame.search([query for queries in asked.values() for query in queries]))
        for index, queries in asked.items():
            hits = selection.merged([next(answers) for _ in queries])
            if len(hits) and not queries[0].best_only:
                hits = selection.select(frame.picture, queries, hits, 1, 1)
            for hit in hits[:1].tolist():
                match, known = (
                    frame.match(items[index].template, queries[hit[3]], hit),
                    matches[index],
                )
                if known is None or match.score > known.score:
                    matches[index] = match

    def every(
        self, frame: Frame, item: Wanted, limit: int | None, max_overlap: float
    ) -> list[Match]:
        """One match per object, best first. With `unique`, a second one is an error."""
        choices = self.scales(item)
        queries = self.queries(frame, item, choices, False)
        hits = selection.merged(frame.search(queries))
        most = None if item.settings.unique else limit
        kept = most if len(choices) == 1 else None  # of several scales' matches, some may yet go
        hits = selection.select(frame.picture, queries, hits, kept, max_overlap)
        matches = [frame.match(item.template, queries[hit[3]], hit) for hit in hits.tolist()]
        if len(choices) > 1:
            genuine = (m for m in matches if not self._is_look_alike(frame, item, m))
            matches = list(itertools.islice(genuine, most))
        if item.settings.unique and len(matches) > 1:
            raise AmbiguousMatchError(matches)
        return matches[:limit]
