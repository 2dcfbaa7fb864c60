"""Searching successive frames of one area, again only where they differ.

Frames are compared byte for byte, in all the rows in which a device has not vouched for them.
The answer is always that of a fresh search.
"""

import ctypes
import weakref
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base import threads
from .._base.picture import Picture
from .._native import library
from .._native.structs import address
from . import cells
from .probing import ProbeQuery, probe
from .query import NO_HITS, Hits, Prior, Query, best, joined, ranked
from .records import CELL_HEIGHT, CELL_WIDTH, Comparison
from .search import AnyQuery, by_kind, search, search_exactly

_MOST_ANSWERS, _MOST_PATTERN_BYTES = 4096, 64 << 20  # each answer keeps its query alive
_MOST_HITS = 20_000  # in an answer that is worth keeping
_BYTES_PER_THREAD = 2 << 20  # waking a thread costs as much as comparing less than this


class _Answer(NamedTuple):
    version: int
    hits: Hits


class KnownFrame:
    """A frame that nobody will write to, and the answers known for it and for its ancestors.

    Making a successor leaves it as it is, so threads can share one without a lock.
    """

    def __init__(self, picture: Picture) -> None:
        self.picture, self.version = _checked(picture), 0
        shape = -(-picture.height // CELL_HEIGHT), -(-picture.width // CELL_WIDTH)
        self._changed_at = np.zeros(shape, np.int64)
        self._answers: dict[AnyQuery, _Answer] = {}
        self._twin: Callable[[], object] = lambda: None  # the last that had the same bytes

    def followed_by(self, picture: Picture) -> "KnownFrame":
        """The next frame: this very one if no byte differs."""
        if picture is self.picture or picture.array is self._twin():
            return self
        if (picture.array.shape, picture.bgr) != (self.picture.array.shape, self.picture.bgr):
            return KnownFrame(picture)
        rows, columns = self._changed_at.shape
        earlier, area = picture.change or (lambda: None, picture.bounds)
        area = area if earlier() is self.picture.array else picture.bounds
        changed = (ctypes.c_uint8 * (rows * columns))()
        taken = ctypes.c_int64(area.top - area.top % CELL_HEIGHT)
        comparison = Comparison(
            address(self.picture.array),
            address(_checked(picture).array),
            picture.width,
            area.bottom,
            address(changed),
            columns,
            address(taken),
        )
        counts: list[int] = []

        # A helper that outlives an interrupted call must keep all of this memory alive.
        def compare(_memory: object = (self, picture, changed, taken)) -> None:
            counts.append(library.call("mark_changes", comparison))

        threads.share(compare, 4 * picture.width * area.height // _BYTES_PER_THREAD)
        if not any(counts):
            self._twin = weakref.ref(picture.array)
            return self
        successor = KnownFrame(picture)
        successor.version, successor._answers = self.version + 1, self._answers
        marks = np.frombuffer(memoryview(changed), np.bool_).reshape(rows, columns)
        successor._changed_at = np.where(marks, successor.version, self._changed_at)
        return successor

    def search(self, queries: Sequence[AnyQuery]) -> list[Hits]:
        """As `search.search` on this frame. The arrays are shared: do not write to them."""
        known = {query: self._answers.get(query) for query in queries}
        answers = {q: old.hits for q, old in known.items() if old and old.version == self.version}
        if stale := [query for query in known if query not in answers]:
            new = dict(
                zip(stale, by_kind(stale, self._search_again, self._probe_again), strict=True)
            )
            answers |= new
            self._remember(new)
        return [answers[query] for query in queries]

    def _remember(self, new: dict[AnyQuery, Hits]) -> None:
        """The oldest answers make room."""
        answers = self._answers.copy()
        for query, hits in new.items():
            answers.pop(query, None)
            if len(hits) <= _MOST_HITS:
                answers[query] = _Answer(self.version, hits)
        spare_bytes = _MOST_PATTERN_BYTES
        for age, query in enumerate(reversed(list(answers))):
            spare_bytes -= query.pattern.nbytes if isinstance(query, Query) else 0
            if age >= _MOST_ANSWERS or spare_bytes < 0:
                del answers[query]
        self._answers = answers

    def _search_again(self, queries: list[Query]) -> list[Hits]:
        reused = [self._reuse(query, self._answers.get(query)) for query in queries]
        found = search_exactly(self.picture, queries, [prior for _, prior in reused])
        return [
            new if old is None else _combined(query, old, new)
            for query, (old, _), new in zip(queries, reused, found, strict=True)
        ]

    def _probe_again(self, queries: list[ProbeQuery]) -> list[Hits]:
        """Queries that were last answered on the same frame share a pass over what has changed."""
        by_version: dict[int, dict[ProbeQuery, Hits]] = {}
        for query in queries:
            version, hits = self._answers.get(query) or (-1, NO_HITS)
            if len(hits) and hits["key"].min() < 0:  # the pass gave a key up midway
                version, hits = -1, NO_HITS
            by_version.setdefault(version, {})[query] = hits
        answers: dict[ProbeQuery, Hits] = {}
        for version, old in by_version.items():
            changed = self._changed_at > version
            found = probe(self.picture, list(old), None if changed.all() else (changed, old))
            answers.update(zip(old, found, strict=True))
        return [answers[query] for query in queries]

    def _reuse(self, query: Query, answer: _Answer | None) -> tuple[Hits | None, Prior | None]:
        """The old hits that still stand, if any search can be spared, and what is left to do."""
        if answer is None or query.pattern.is_flat:
            return None, None
        changed: NDArray[np.bool_] = self._changed_at > answer.version
        hits = answer.hits
        hint = Prior(hint=hits.tolist()[0][1:3]) if query.best_only and len(hits) else None
        if changed.all():
            return None, hint
        if len(hits):
            lefts, tops = hits["x"] + query.area.left, hits["y"] + query.area.top
            lost = cells.touched(changed, lefts, tops, query.pattern.width, query.pattern.height)
            if query.best_only and lost[0]:
                # The runner-up was never recorded, and may be anywhere.
                return None, hint
            hits = hits[~lost]
        floor = int(hits["score"][0]) if query.best_only and len(hits) else 0
        return hits, Prior(changed, floor)


def remembering(picture: Picture) -> Callable[[Sequence[AnyQuery]], list[Hits]]:
    """`search.search` on a picture of any layout that has no successor, asking nothing twice."""
    known: dict[AnyQuery, Hits] = {}

    def answer(queries: Sequence[AnyQuery]) -> list[Hits]:
        answers = {query: hits for query in queries if (hits := known.get(query)) is not None}
        if new := [query for query in queries if query not in answers]:
            answers.update(zip(new, search(picture, new), strict=True))
            if len(known) >= _MOST_ANSWERS:
                known.clear()
            known.update((q, hits) for q, hits in answers.items() if len(hits) <= _MOST_HITS)
        return [answers[query] for query in queries]

    return answer


def _checked(picture: Picture) -> Picture:
    if picture.array.strides != (4 * picture.width, 4, 1):
        raise ValueError(f"a frame has four bytes a pixel and no gaps, not {picture.array.strides}")
    return picture


def _combined(query: Query, old: Hits, new: Hits) -> Hits:
    """Whole tiles are searched again, so an unchanged window can be among both."""
    if not len(old) or not len(new):
        return old if len(old) else new
    hits = joined([old, new])
    if query.best_only:
        return best(hits)
    hits = ranked(hits)
    return hits[np.concatenate(([True], hits[1:] != hits[:-1]))]
