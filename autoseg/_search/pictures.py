"""From templates and their options to matches in one frame."""

import functools
import itertools
import weakref
from collections.abc import Iterator, Mapping, Sequence

from .._matching import scales, selection
from .._matching.query import Hits
from .._targets.match import Match
from .._targets.template import Template
from .frame import Frame
from .stages import Probe, as_it_is, candidates, in_another_dress, key_probes, whole_probes
from .wanted import Pictured

MAX_OVERLAP = 0.3
_LADDER = 0.8, 0.6, 0.45, 0.3, 0.15
_CONVINCING = 0.99  # a score at scale 1 that spares trying other scales
_SCORE_DRIFT = 0.01  # below the last score at the remembered scale, others are tried again


class PictureFinder:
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

    def scales(self, item: Pictured) -> Sequence[float]:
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

    def best(self, frame: Frame, items: Sequence[Pictured]) -> list[Match | None]:
        """The best match of each, from as few passes over the frame as can be."""
        matches: list[Match | None] = [None] * len(items)
        first: dict[int, Sequence[float]] = {}
        rest: dict[int, tuple[Sequence[float], float]] = {}
        for index, item in enumerate(items):
            choices = self.scales(item)
            if len(choices) == 1:
                first[index] = choices
                continue
            likely, enough = self._last_seen.get(item.template, (self._last_scale, _CONVINCING))
            first[index] = [likely] if likely in choices else []
            rest[index] = [scale for scale in choices if scale != likely], enough
        self._improve(frame, items, first, matches)
        unconvinced = {
            index: others
            for index, (others, enough) in rest.items()
            if (match := matches[index]) is None or match.score < enough
        }
        self._improve(frame, items, unconvinced, matches)
        keys = {
            index: key_probes(frame, items[index], self._key_scales(items[index]))
            for index in first
            if matches[index] is None
        }
        for index, answers in _ask(frame, keys):
            matches[index] = next(in_another_dress(frame, items[index], keys[index], answers), None)
        for index in rest:
            if match := matches[index]:
                self._last_scale = match.scale
                self._last_seen[items[index].template] = match.scale, match.score - _SCORE_DRIFT
        return matches

    def _key_scales(self, item: Pictured) -> Sequence[float]:
        choices = self.scales(item)
        return choices if len(choices) < 3 else scales.thinned(tuple(choices))

    def _improve(
        self,
        frame: Frame,
        items: Sequence[Pictured],
        at: Mapping[int, Sequence[float]],
        matches: list[Match | None],
    ) -> None:
        asked = {index: whole_probes(frame, items[index], at[index], True) for index in at}
        for index, answers in _ask(frame, asked):
            item, probes, match = items[index], asked[index], None
            if not probes[0].query.best_only:
                match = next(iter(as_it_is(frame, item, probes, answers, 1, 1)), None)
            elif best := next(candidates(probes, selection.merged(answers)[:1]), None):
                if best.verdict(frame, item).flaw:  # it may have hidden one that scores less
                    hopeful = [p.query._replace(best_only=False) for p in probes]
                    every = frame.search(
                        [q for q, hits in zip(hopeful, answers, strict=True) if len(hits)]
                    )
                    probes = [p for p, hits in zip(probes, answers, strict=True) if len(hits)]
                    match = next(iter(as_it_is(frame, item, probes, every, 1, MAX_OVERLAP)), None)
                else:
                    match = best.match(frame, item)
            if match and ((known := matches[index]) is None or match.score > known.score):
                matches[index] = match

    def every(
        self, frame: Frame, item: Pictured, most: int | None, max_overlap: float
    ) -> list[Match]:
        """One match per object, in its own look first."""
        wholes = whole_probes(frame, item, self.scales(item), False)
        # The best few are the same whatever scores less, which at a low confidence is everything.
        for least in _LADDER if most is not None and item.settings.method != "paper" else ():
            if least > item.settings.confidence + 0.1:
                answers = frame.search([probe.query._replace(least=least) for probe in wholes])
                if (
                    len(matches := as_it_is(frame, item, wholes, answers, most, max_overlap))
                    == most
                ):
                    return matches
        keys = key_probes(frame, item, self._key_scales(item))
        answers = frame.search([probe.query for probe in wholes + keys])
        matches = as_it_is(frame, item, wholes, answers[: len(wholes)], most, max_overlap)
        if len(matches) != most:
            forgiven = in_another_dress(frame, item, keys, answers[len(wholes) :], matches)
            rest = itertools.islice(forgiven, None if most is None else most - len(matches))
            matches += sorted(rest, key=lambda match: -match.score)
        return matches


def _ask(frame: Frame, asked: Mapping[int, Sequence[Probe]]) -> Iterator[tuple[int, list[Hits]]]:
    """Search for all at once. Yields the answers of each item for which there is any hit."""
    if any(asked.values()):
        answers = iter(frame.search([probe.query for each in asked.values() for probe in each]))
        for index, probes in asked.items():
            if any(map(len, own := [next(answers) for _ in probes])):
                yield index, own
