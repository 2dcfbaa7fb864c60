"""One pass of probes over an area, for any number of templates and scales.

The keys share each tile's grey, its smoothing and its map of flat blocks. docs/matcher.md says what
the pass can lose.
"""

import ctypes
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base import threads
from .._base.geometry import Point, Region
from .._base.picture import Picture
from .._imaging.pixels import pixels_of
from .._imaging.records import Pixels
from .._native import library
from .._native.structs import LANES, address
from . import cells, records, workspace
from .keys import Demands, Key
from .pattern import Channel, Pattern
from .query import Hits, Leeway, joined, limits_of
from .records import HITS_PER_CLIMB, PERFECT, Climb, Pass, Plane
from .workspace import HIT, SIGHTING

Sightings: TypeAlias = NDArray[np.void]
"""An array of `Sighting`, with positions counted from the corner of the query's area."""

NO_SIGHTINGS: Sightings = np.empty(0, SIGHTING)

# Positions in a tile, at most. Long rows are read fastest, and so many fit a core's L2 cache.
_TILE_COLUMNS, _TILE_ROWS = 2048, 96
# Waking a thread costs as much as reading so many bytes. A key costs about two for each pixel.
_BYTES_PER_THREAD, _KEY_BYTES = 3_500_000, 2
_WORK_PER_THREAD = 3_000_000  # the same for scoring survivors, as the last frame needed it
_BESIDE = 1.25  # template sizes: how far from a key's place its resemblance may read
_COUNTER_BYTES = ctypes.sizeof(ctypes.c_int64)
_MOST_IDLE = 16


class KeySet:
    """The keys of one template at several scales, and what a place must reach for each.

    With `whole`, the template, a search may stop at the first copy of that.
    """

    def __init__(
        self, keys: Sequence[Key], demands: Sequence[Demands], whole: Picture | None = None
    ) -> None:
        self.keys, self._whole = keys, whole
        self.idle: dict[tuple[object, ...], _Pass] = {}
        """Recent passes in which these came first."""
        self.records = [key.record(each) for key, each in zip(keys, demands, strict=True)]
        for key, record in zip(keys, self.records, strict=True):
            if whole and key.scale == 1 and whole.width >= LANES:
                record.whole = pixels_of(whole)


class ProbeQuery(NamedTuple):
    """Keys to look for in one area of a picture."""

    keys: KeySet
    area: Region


Earlier: TypeAlias = tuple[NDArray[np.bool_], Mapping[ProbeQuery, Sightings]]
"""The picture's cells that differ from an earlier frame's, and the answers on that frame."""


def probe(
    picture: Picture, queries: Sequence[ProbeQuery], earlier: Earlier | None = None
) -> list[Sightings]:
    """The sightings for each query, in no order. `earlier` holds no note of a crowded tile."""
    areas: dict[Region, list[KeySet]] = {}
    for keys, area in queries:
        areas.setdefault(area, []).append(keys)
    answers: dict[Region, list[Sightings]] = {}
    for area, sets in areas.items():
        name, idle = (area.width, area.height, *sets[1:]), sets[0].idle
        search = idle.pop(name, None) or _Pass(sets, area.width, area.height)
        answers[area] = search.run(picture, sets, area, earlier)
        if len(idle) >= _MOST_IDLE:
            idle.clear()
        idle[name] = search
    return answers[area] if len(answers) == 1 else [answers[each.area].pop(0) for each in queries]


class _Pass:
    """The state that the threads share. It points into the keys, whose first set keeps it."""

    def __init__(self, sets: list[KeySet], width: int, height: int) -> None:
        numbered = [
            (record.smoothing, query, number, record)
            for query, each in enumerate(sets)
            for number, record in enumerate(each.records)
        ]
        self._keys = (records.Key * len(numbered))()
        # The tiles taken and the work done so far; then for each query, the row of its first copy.
        self._counters = (ctypes.c_int64 * (2 + len(sets)))()
        self._at_start: list[Any] = [0, 0, *[height] * len(sets)]
        for index, (_, query, number, record) in enumerate(sorted(numbered)):
            self._keys[index] = record
            self._keys[index].query, self._keys[index].number = query, number
            self._keys[index].last_row = address(self._counters) + _COUNTER_BYTES * (2 + query)
        keys = [key for each in sets for key in each.keys]
        across, down = -(-width // _TILE_COLUMNS), -(-height // _TILE_ROWS)
        self._tile = columns, rows = -(-width // across), -(-height // down)
        wider, taller = (max(key.pattern.picture.bounds[i] for key in keys) - 1 for i in (2, 3))
        self._pixels = min(columns + wider, width), min(rows + taller, height)
        self._beside = [round(_BESIDE * max(key.size[i] for key in keys)) + 16 for i in (0, 1)]
        self._all = np.ones((down, across), np.bool_)
        self._work = columns * rows / _BYTES_PER_THREAD
        self._record = Pass(
            plane=Plane(*Channel()),
            keys=address(self._keys),
            key_count=len(keys),
            tile_columns=columns,
            tile_rows=rows,
            tiles_across=across,
            tile_count=across * down,
            wider=wider,
            taller=taller,
            taken=address(self._counters),
            work=address(self._counters) + _COUNTER_BYTES,
        )

    def run(
        self, picture: Picture, sets: list[KeySet], area: Region, earlier: Earlier | None
    ) -> list[Sightings]:
        record, wanted = self._record, self._all
        count, batches = record.tile_count, []
        if earlier is not None:
            wanted = self._changed_tiles(earlier[0], area)
            count = int(wanted.sum())
        record.pixels, record.wanted = pixels_of(picture, area), address(wanted)
        record.run += 1
        last_work, self._counters[:] = self._counters[1], self._at_start

        # A helper that outlives an interrupted call must keep all of this memory alive.
        def work(_memory: object = (self, picture, sets, wanted)) -> None:
            with workspace.borrowed() as memory:
                prober, more = memory.prober(*self._pixels), 1
                while more:
                    more = library.call("probe", record, prober)
                    if prober.count:
                        batches.append(memory.take_sightings(prober))

        worth = count * self._work * (picture.channels + _KEY_BYTES * record.key_count)
        threads.share(work, min(count, int(worth + last_work / _WORK_PER_THREAD)), self._cancel)
        found = joined(batches) if batches else NO_SIGHTINGS
        if len(found) > 1 and found["key"].min() < 0:
            found = _without_crowded(found)
        if len(sets) == 1 or not batches:
            answers = [found] * len(sets)
        else:
            answers = [found[found["query"] == query] for query in range(len(sets))]
        if earlier is not None:
            for index, keys in enumerate(sets):
                if len(old := earlier[1][ProbeQuery(keys, area)]):
                    is_stale = wanted[old["y"] // self._tile[1], old["x"] // self._tile[0]]
                    both = np.concatenate([old[~is_stale], answers[index]])
                    both["query"] = index
                    answers[index] = _without_crowded(both)
        return answers

    def _cancel(self) -> None:
        self._counters[0] = self._record.tile_count

    def _changed_tiles(self, changed: NDArray[np.bool_], area: Region) -> NDArray[np.bool_]:
        (columns, rows), (x, y), (down, across) = self._tile, self._beside, self._all.shape
        lefts = np.maximum(area.left - x + columns * np.arange(across), 0)
        tops = np.maximum(area.top - y + rows * np.arange(down)[:, None], 0)
        return cells.touched(changed, lefts, tops, columns + 2 * x, rows + 2 * y)


def _without_crowded(found: Sightings) -> Sightings:
    """Of a key that was given up, only the notes stay. How far it got depends on the threads."""
    names = found["query"].astype(np.int64) << 32 | np.maximum(found["key"], ~found["key"])
    kept: Sightings = found[(found["key"] < 0) | ~np.isin(names, names[found["key"] < 0])]
    return kept


class Climber:
    """Finds where a whole pattern scores best, within `reach` pixels of where a key was seen."""

    def __init__(self, pattern: Pattern, confidence: float, leeway: Leeway | None, reach: int):
        self._room = pattern.width + 2 * reach, pattern.height + 2 * reach
        limits, floor = limits_of(pattern, leeway), round(confidence * PERFECT)
        self._record = Climb(pattern.record, Plane(*pattern.channel), limits, floor, reach)

    def hits(self, pixels: Pixels, sightings: Sightings, key: int, corner: Point) -> Hits:
        """`corner` is that of the key within the pattern, which the caller keeps alive."""
        hits = np.empty(HITS_PER_CLIMB * len(sightings), HIT)
        climb = Climb.from_buffer_copy(self._record)
        climb.key, (climb.key_x, climb.key_y) = key, corner
        climb.sightings, climb.count, climb.hits = address(sightings), len(sightings), address(hits)
        with workspace.borrowed() as memory:
            tile = memory.plain_tile("grey", *self._room)
            return hits[: library.call("climb_to_hits", pixels, climb, tile)]
