"""One pass over an area, tile by tile, for queries that can share each tile's tables."""

import ctypes
import math
from collections.abc import Hashable, Sequence

import numpy as np

from .._base.picture import Picture
from .._imaging.pixels import pixels_of
from .._native import library
from .._native.structs import LANES, address
from . import cells, fft, interior, records, sieve
from .query import Hits, Prior, Query, Tally, limits_of
from .records import BLOCK_WIDTH, NEEDS_FFT, NEEDS_SCAN, Job, Plane, Sieve, Worker
from .segmentation import segmented
from .workspace import Workspace, table_stride

# The least positions in a tile. With a small template, its tables then fit a core's L2 cache.
_TILE_COLUMNS, _TILE_ROWS = 384, 128
# For each pixel of a larger template, this many positions: neighbouring tiles overlap by its size.
_POSITIONS_PER_PIXEL = 2

# Setting a sweep up takes a third as long as running it, so recent ones are used again.
_MOST_IDLE, _MOST_IDLE_BYTES = 32, 64 << 20
_SCANNING = "auto", "segmented"
_idle: dict[Hashable, "Sweep"] = {}


def family(query: Query) -> Hashable:
    """Equal for queries that may share a sweep: same pixels, and templates of like size."""
    pattern = query.pattern
    size = max(pattern.width / _TILE_COLUMNS, pattern.height / _TILE_ROWS) * _POSITIONS_PER_PIXEL
    return query.area, pattern.channel, max(math.ceil(math.log2(size)), 1)


def begin(
    picture: Picture, queries: tuple[Query, ...], priors: Sequence[Prior | None], tally: Tally
) -> "Sweep":
    """A sweep that is the caller's alone, until its `finish`."""
    sweep = _idle.pop(queries, None) or Sweep(queries)
    sweep.start(picture, priors, tally)
    return sweep


def _even_length(positions: int, wanted: int, multiple: int) -> int:
    """The length of a tile, near `wanted`, that leaves no sliver at the end."""
    count = max(round(positions / wanted), 1)
    return -(-positions // (count * multiple)) * multiple


class Sweep:
    """The state that the threads share, and the owner of all the memory that it points at."""

    def __init__(self, queries: tuple[Query, ...]) -> None:
        self.queries = queries
        self.found: list[Hits] = []
        self._picture: Picture | None = None
        self._nbytes = sum(query.pattern.nbytes for query in queries)
        channel = queries[0].pattern.channel
        widest = max(query.pattern.width for query in queries)
        tallest = max(query.pattern.height for query in queries)
        columns, rows = max(q.columns for q in queries), max(q.rows for q in queries)
        self.columns = _even_length(
            columns, max(_TILE_COLUMNS, _POSITIONS_PER_PIXEL * widest), LANES * BLOCK_WIDTH
        )
        self.rows = _even_length(rows, max(_TILE_ROWS, _POSITIONS_PER_PIXEL * tallest), 1)
        across, down = -(-columns // self.columns), -(-rows // self.rows)
        self._pixel_size = self.columns + widest - 1, self.rows + tallest - 1
        self.stride, self.tile_count = table_stride(self._pixel_size[0]), across * down

        self._state_bytes = bytearray(self.tile_count * len(queries))
        self._states = np.frombuffer(self._state_bytes, np.uint8).reshape(down, across, -1)
        # The tiles taken so far; then each job's floor and last row.
        self._counters = (ctypes.c_int64 * (1 + 2 * len(queries)))()
        self._owned: list[object] = []
        self._coarse = [
            sieve.choose(query.pattern, max(query.confidence, query.least))
            if query.method in _SCANNING
            else None
            for query in queries
        ]
        self._cell_height = min((each.height for each in self._coarse if each), default=0)
        self._jobs = (Job * len(queries))(*(self._job(*each) for each in enumerate(queries)))
        self._at_start = bytes(self._state_bytes), list(self._counters)
        self._record = records.Sweep(
            plane=Plane(*channel),
            jobs=address(self._jobs),
            job_count=len(queries),
            tile_columns=self.columns,
            tile_rows=self.rows,
            tiles_across=across,
            cell_height=self._cell_height,
            widest=widest - 2 * channel.smoothing,
            tallest=tallest - 2 * channel.smoothing,
            states=address(self._states),
            tile_count=self.tile_count,
            taken=address(self._counters),
        )

    def _job(self, index: int, query: Query) -> Job:
        across, down = -(-query.columns // self.columns), -(-query.rows // self.rows)
        scans = query.method in _SCANNING
        self._states[:down, :across, index] = NEEDS_SCAN if scans else NEEDS_FFT
        self._counters[1 + 2 * index : 3 + 2 * index] = [query.floor, query.rows]
        counters, size = address(self._counters), ctypes.sizeof(ctypes.c_int64)
        pattern, limits = query.pattern, limits_of(query.pattern, query.leeway)
        pruner = interior.choose(pattern, query.confidence)
        layout, interior_layout = (
            segmented(each).layout(self.stride) for each in (pattern, pruner)
        )
        self._owned += layout, interior_layout
        coarse, laid_out = self._coarse[index], Sieve()
        if coarse:
            laid_out, memory = sieve.lay_out(
                coarse, pattern, limits, query.confidence, self.stride, self._cell_height
            )
            self._owned.append(memory)
        fft_cost = fft.cost(pattern, self.columns, self.rows)
        return Job(
            plan=address(layout.plan),
            interior=address(interior_layout.plan),
            interior_limits=interior.limits(pruner, pattern, limits, query.confidence),
            sieve=laid_out,
            columns=query.columns,
            rows=query.rows,
            best_only=query.best_only,
            floor=counters + size * (1 + 2 * index),
            last_row=counters + size * (2 + 2 * index),
            limits=limits,
            fft_cost=fft_cost if query.method == "auto" else math.inf,
        )

    def start(self, picture: Picture, priors: Sequence[Prior | None], tally: Tally) -> None:
        """Fill the queue with the tiles of a picture that need searching."""
        self._picture, self.found, self._tally = picture, [], tally
        self._state_bytes[:], self._counters[:] = self._at_start
        self._record.pixels, self._record.first_tile = pixels_of(picture, self.queries[0].area), 0
        for index, prior in enumerate(priors):
            if prior is not None:
                self._heed(index, prior)

    def _heed(self, index: int, prior: Prior) -> None:
        query, (down, across, _) = self.queries[index], self._states.shape
        self._counters[1 + 2 * index] = max(query.floor, prior.floor)
        if prior.hint is not None:
            x, y = prior.hint
            self._record.first_tile = y // self.rows * across + x // self.columns
        if prior.changed is not None:
            lefts = query.area.left + self.columns * np.arange(across)
            tops = query.area.top + self.rows * np.arange(down)[:, None]
            size = self.columns + query.pattern.width - 1, self.rows + query.pattern.height - 1
            self._states[..., index] *= cells.touched(prior.changed, lefts, tops, *size)

    def finish(self) -> None:
        """Forget the picture, and offer the sweep to a later search."""
        self._picture, self.found = None, []
        idle = list(_idle.values())
        if len(idle) >= _MOST_IDLE or sum(each._nbytes for each in idle) > _MOST_IDLE_BYTES:
            _idle.clear()
        if self._nbytes <= _MOST_IDLE_BYTES:
            _idle[self.queries] = self

    def _worker(self, memory: Workspace) -> Worker:
        worker = memory.worker(*self._pixel_size, self.columns, self.rows)
        worker.sweep = address(self._record)
        return worker

    def scan(self, memory: Workspace) -> None:
        """Search tiles until the queue is empty."""
        if self._counters[0] >= self.tile_count:
            return
        worker, more = self._worker(memory), 1
        while more:
            more = library.call("scan", worker)
            if worker.hit_count:
                self.keep(memory.take_hits(worker))

    def keep(self, hits: Hits) -> None:
        self._tally.add(hits)
        self.found.append(hits)

    def cancel(self) -> None:
        """Empty the queue."""
        self._counters[0] = self.tile_count

    def left_over(self) -> list[tuple[int, int]]:
        """The (tile, job) pairs that the scan did not take, or gave up on."""
        if NEEDS_FFT not in self._state_bytes:
            return []
        pending = np.flatnonzero(self._states == NEEDS_FFT).tolist()
        return [divmod(index, len(self.queries)) for index in pending]

    def read_tile(self, memory: Workspace, tile: int, job: int) -> Worker | None:
        """A worker with the tile's grey pixels, or `None` if the tile can no longer win."""
        worker = self._worker(memory)
        worker.tile_index, worker.job_index = tile, job
        library.call("place_tile", worker)
        if worker.tile.top > self._counters[2 + 2 * job]:
            return None
        library.call("read_grey", self._record.pixels, self._record.plane, worker.tile)
        return worker
