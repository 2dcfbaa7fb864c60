"""Answering queries on one picture, with all threads."""

import contextlib
from collections import deque
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import TypeAlias

from .._base import threads
from .._base.picture import Picture
from . import fft, flat, workspace
from .paper import PaperSearch
from .probing import ProbeQuery, probe
from .query import NO_HITS, Hits, Prior, Query, Tally, best, joined
from .sweep import Sweep, begin, family

AnyQuery: TypeAlias = Query | ProbeQuery


def search(picture: Picture, queries: Sequence[AnyQuery]) -> list[Hits]:
    """The hits for each `Query`, and the sightings for each `ProbeQuery`."""
    return by_kind(queries, partial(search_exactly, picture), partial(probe, picture))


def by_kind(
    queries: Sequence[AnyQuery],
    exactly: Callable[[list[Query]], list[Hits]],
    by_probes: Callable[[list[ProbeQuery]], list[Hits]],
) -> list[Hits]:
    """Have all queries of each kind answered together."""
    probed = [query for query in queries if type(query) is ProbeQuery]
    if len(probed) == len(queries):
        return by_probes(probed)
    hits = iter(exactly([query for query in queries if isinstance(query, Query)]))
    sightings = iter(by_probes(probed))
    return [next(hits if isinstance(query, Query) else sightings) for query in queries]


def search_exactly(
    picture: Picture, queries: Sequence[Query], priors: Sequence[Prior | None] = ()
) -> list[Hits]:
    """For each query, every position that reaches its confidence, or only the best of them."""
    families: dict[Hashable, list[int]] = {}
    answers, tally = [NO_HITS] * len(queries), Tally()
    for index, query in enumerate(queries):
        if query.pattern.is_flat:
            answers[index] = flat.search(picture, query)
            tally.add(answers[index])
        else:
            families.setdefault(family(query), []).append(index)
    sweeps = [
        begin(
            picture,
            tuple([queries[i] for i in members]),
            priors and [priors[i] for i in members],
            tally,
        )
        for members in families.values()
    ]
    _scan(sweeps)
    for sweep, members in zip(sweeps, families.values(), strict=True):
        _search_left_over(sweep)
        if sweep.found:
            found = joined(sweep.found)
            for job, index in enumerate(members):
                hits = found if len(members) == 1 else found[found["job"] == job]
                if job:
                    hits["job"] = 0
                answers[index] = best(hits) if queries[index].best_only else hits
        sweep.finish()
    return answers


def _scan(sweeps: list[Sweep]) -> None:
    def work() -> None:
        with workspace.borrowed() as memory:
            for sweep in sweeps:
                sweep.scan(memory)

    def cancel() -> None:
        for sweep in sweeps:
            sweep.cancel()

    threads.share(work, sum([sweep.tile_count for sweep in sweeps]), cancel)


def _search_left_over(sweep: Sweep) -> None:
    """Run the methods that Python drives tile by tile, one job at a time to bound the memory."""
    tiles: dict[int, deque[int]] = {}
    for tile, job in sweep.left_over():
        tiles.setdefault(job, deque()).append(tile)
    for job, queue in tiles.items():
        _search_tiles(sweep, job, queue)


def _search_tiles(sweep: Sweep, job: int, queue: deque[int]) -> None:
    query = sweep.queries[job]
    method = (
        PaperSearch(query, sweep.stride)
        if query.method == "paper"
        else fft.prepared(query.pattern, sweep.columns, sweep.rows)
    )

    def take() -> int | None:
        with contextlib.suppress(IndexError):
            return queue.popleft()
        return None

    def work() -> None:
        with workspace.borrowed() as memory:
            for tile in iter(take, None):
                if worker := sweep.read_tile(memory, tile, job):
                    method.search_tile(memory, worker)
                    sweep.keep(memory.take_hits(worker))

    threads.share(work, len(queue), queue.clear)
