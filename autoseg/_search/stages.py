"""The two stages of a search for a template: as it is, and by its content in another dress."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Point, Region
from .._matching import scales, selection
from .._matching.look import Key, Look
from .._matching.query import Hits, Query
from .._matching.records import PERFECT
from .._matching.redrawn import Place
from .._matching.verdicts import Terms, Verdict, judge
from .._targets.match import Match
from .frame import Frame
from .wanted import Pictured

# How far below the confidence a key may score: a line may cross it, and its letters may drift.
_KEY_ALLOWANCE, _SCALED_KEY_ALLOWANCE, _LEAST_KEY_SCORE = 0.05, 0.15, 0.75
_MOST_REFUSALS = 8  # places in a row, best first, after which the second stage gives up
_PIXELS_PER_REFUSAL = 20_000  # a large template takes long to judge, and so counts for more
_LEAST_RESEMBLANCE, _LEAST_LARGE_RESEMBLANCE = 0.3, 0.5  # for a place to be judged
_MOST_PEAKS = 5000
_MOST_TRIES = 2  # scales for one place


class Probe(NamedTuple):
    """A query for one look of a template, whole or by its key."""

    query: Query
    look: Look
    key: Key | None = None


def terms_of(item: Pictured) -> Terms:
    settings = item.settings
    return Terms(settings.confidence, settings.check_color, settings.check_detail, settings.strict)


def whole_probes(frame: Frame, item: Pictured, at: Sequence[float], best_only: bool) -> list[Probe]:
    """One for each pattern of each of these scales at which the template fits its area."""
    settings, is_paper = item.settings, item.settings.method == "paper"
    area = frame.area(settings.region)
    return [
        Probe(
            Query(
                pattern,
                area,
                settings.confidence,
                best_only and not is_paper,
                settings.method,
                settings.check_color and look.alpha is None,
                settings.check_detail,
                settings.paper if is_paper else None,
            ),
            look,
        )
        for look, scale in _fitting(frame, item, at)
        for pattern in look.patterns(scale)
        if area
    ]


def key_probes(frame: Frame, item: Pictured, at: Sequence[float]) -> list[Probe]:
    """None where the options forgive nothing."""
    settings, probes = item.settings, []
    area = frame.area(settings.region)
    if area and terms_of(item).forgiving and settings.method != "paper":
        for look, scale in _fitting(frame, item, at):
            if key := look.key(scale):
                allowance = _KEY_ALLOWANCE if scale == 1 else _SCALED_KEY_ALLOWANCE
                least = max(settings.confidence - allowance, _LEAST_KEY_SCORE)
                query = Query(
                    key.pattern, area, least, False, check_color=settings.check_color, is_key=True
                )
                probes.append(Probe(query, look, key))
    return probes


def _fitting(frame: Frame, item: Pictured, at: Sequence[float]) -> Iterator[tuple[Look, float]]:
    area, density = frame.area(item.settings.region), frame.density
    for scale in at:
        for look in item.template._looks:
            width, height = scales.size_at(look.picture.width, look.picture.height, scale * density)
            if area is not None and width <= area.width and height <= area.height:
                yield look, scale * density


class Candidate(NamedTuple):
    """A hit, as the place of the whole template."""

    probe: Probe
    place: Place
    score: float

    def verdict(self, frame: Frame, item: Pictured) -> Verdict:
        query, look, terms = self.probe.query, self.probe.look, terms_of(item)
        is_checked = (terms.check_color or terms.check_detail) and terms.confidence > 0.5
        is_copy = self.score == 1 and look.alpha is None and not terms.strict
        if not query.is_key and (is_copy or not is_checked or query.pattern.is_flat):
            return Verdict()
        return judge(
            look, frame.picture.crop(query.area), self.place, terms, passed=not query.is_key
        )

    def match(self, frame: Frame, item: Pictured) -> Match:
        (left, top, scale), area, look = self.place, self.probe.query.area, self.probe.look
        corner = area.left + left - look.corner.x * scale, area.top + top - look.corner.y * scale
        region = frame.place(*corner, *scales.size_at(*look.size, scale))
        return Match(*region, self.score, scale / frame.density, item.template)


def candidates(probes: Sequence[Probe], hits: Hits) -> Iterator[Candidate]:
    for score, x, y, job, _ in hits.tolist():
        probe = probes[job]
        corner = probe.key.corner if probe.key else Point(0, 0)
        place = Place(x - corner.x, y - corner.y, probe.query.pattern.scale)
        yield Candidate(probe, place, score / PERFECT)


def as_it_is(
    frame: Frame,
    item: Pictured,
    probes: Sequence[Probe],
    answers: Sequence[Hits],
    limit: int | None,
    max_overlap: float,
) -> list[Match]:
    """One match for each object among the hits of the whole template, best first."""
    queries, hits = [probe.query for probe in probes], selection.merged(answers)
    matches: list[Match] = []
    done, most = 0, limit
    while True:
        kept = selection.select(frame.picture, queries, hits, most, max_overlap)
        for candidate in candidates(probes, kept[done:]):
            if len(matches) != limit and not candidate.verdict(frame, item).flaw:
                matches.append(candidate.match(frame, item))
        if len(kept) != most or len(matches) == limit:
            return matches
        done, most = len(kept), 4 * len(kept)


def in_another_dress(
    frame: Frame,
    item: Pictured,
    probes: Sequence[Probe],
    answers: Sequence[Hits],
    known: Sequence[Match] = (),
) -> Iterator[Match]:
    """The matches around the hits of its key, but for the objects that are `known`."""
    taken, refusals = Taken(3 * max(item.template.width, item.template.height)), 0
    for match in known:
        taken.add(match.region)
    cost = 1 + item.template.width * item.template.height // _PIXELS_PER_REFUSAL
    least = _LEAST_RESEMBLANCE if cost == 1 else _LEAST_LARGE_RESEMBLANCE
    for places in by_object(frame, probes, answers, least):
        if taken.has(places[0].match(frame, item).region):
            continue
        for candidate in places:
            verdict = candidate.verdict(frame, item)
            if not verdict.flaw and verdict.score >= item.settings.confidence:
                match = candidate._replace(score=min(verdict.score, 0.999)).match(frame, item)
                taken.add(match.region)
                refusals = 0
                yield match
                break
        else:
            refusals += cost
            if refusals >= _MOST_REFUSALS:
                return


def by_object(
    frame: Frame, probes: Sequence[Probe], answers: Sequence[Hits], least: float
) -> Iterator[list[Candidate]]:
    """For each place of the key, its hits at the best few scales.

    The rows of a list may all start alike, so places are ranked by all of the template's ink.
    """
    ranked: list[tuple[float, Candidate]] = []
    for probe, hits in zip(probes, answers, strict=True):
        assert probe.key is not None
        if not len(hits):
            continue
        peaks = selection.select(
            frame.picture, [probe.query], selection.merged([hits]), _MOST_PEAKS, 0.3
        )
        corners = np.column_stack([peaks["x"], peaks["y"]]) - probe.key.corner
        inside = np.flatnonzero(_are_inside(probe, corners))
        area = frame.picture.crop(probe.query.area)
        scores = probe.key.resemblances(area, corners[inside], least)
        kept = np.flatnonzero(scores >= least)
        ranked += zip(scores[kept].tolist(), candidates([probe], peaks[inside[kept]]), strict=True)
    objects: dict[tuple[int, int], list[Candidate]] = {}
    for _, candidate in sorted(ranked, key=lambda pair: -pair[0]):
        (left, top, _), key = candidate.place, candidate.probe.key
        assert key is not None
        x, y = (
            int(left + key.corner.x + key.pattern.width / 2) // 4,
            int(top + key.corner.y + key.pattern.height / 2) // 4,
        )
        around = ((x + dx, y + dy) for dx in (0, -1, 1) for dy in (0, -1, 1))
        objects.setdefault(next(filter(objects.__contains__, around), (x, y)), []).append(candidate)
    return (places[:_MOST_TRIES] for places in objects.values())


def _are_inside(probe: Probe, corners: NDArray[np.integer]) -> NDArray[np.bool_]:
    """Whether all of the template is in the area. At another scale it may be a little off."""
    picture, scale = probe.look.picture, probe.query.pattern.scale
    size = scales.size_at(picture.width, picture.height, scale)
    slack = 0 if scale == 1 else math.ceil(2 * scale)
    beyond = np.array([slack + (slack and size[0] // 16), slack])
    room = beyond + probe.query.area[2:] - size
    fits: NDArray[np.bool_] = ((corners >= -beyond) & (corners <= room)).all(1)
    return fits


class Taken:
    """The places of matches, in a grid, so that thousands cost no more each than a few."""

    def __init__(self, cell: int) -> None:
        self._cell = cell
        self._regions: dict[tuple[int, int], list[Region]] = {}

    def _cells(self, region: Region) -> Iterator[tuple[int, int]]:
        columns = range(region.left // self._cell, region.right // self._cell + 1)
        return itertools.product(
            columns, range(region.top // self._cell, region.bottom // self._cell + 1)
        )

    def overlaps(self, region: Region, most: float) -> bool:
        """Whether it shares with one of them more than this share of the smaller."""
        return any(
            shared.width * shared.height > most * min(r.width * r.height for r in (region, other))
            for cell in self._cells(region)
            for other in self._regions.get(cell, ())
            if (shared := region & other)
        )

    def add(self, region: Region) -> None:
        for cell in self._cells(region):
            self._regions.setdefault(cell, []).append(region)

    def has(self, region: Region) -> bool:
        x, y = region.center
        near = self._regions.get((x // self._cell, y // self._cell), ())
        return any(o.left <= x < o.right and o.top <= y < o.bottom for o in near)
