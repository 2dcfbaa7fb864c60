"""The memory that kernels work in, with the padding that their vector loads and stores rely on."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._native.structs import BYTE_LANES, LANES, address
from .records import (
    BAND_ROWS,
    FLAT_ROWS,
    MOST_LEAVES,
    MOST_SIGHTINGS,
    PROBES,
    Hit,
    Prober,
    Sighting,
    Tile,
    Worker,
)

HIT, SIGHTING = np.dtype(Hit), np.dtype(Sighting)

_ALIGNMENT, _MOST_RECORDS = 64, 256
_KEPT_BYTES = 64 << 20  # a larger workspace is given back to the system after its search
_idle: list["Workspace"] = []


def grey_tile(values: NDArray[np.uint8]) -> Tile:
    """A tile with no tables and no padding, for `read_grey` to fill without smoothing."""
    height, width = values.shape
    return Tile(0, 0, width, height, values.strides[0], address(values))


def table_stride(width: int) -> int:
    """A row length with room for vector overruns. An odd number of cache lines avoids conflicts."""
    return (-(-(width + BYTE_LANES) // LANES) | 1) * LANES


class Workspace:
    """Named buffers that only ever grow. One thread uses it at a time."""

    def __init__(self) -> None:
        self._buffers: dict[str, NDArray[np.uint8]] = {}
        self._records: dict[tuple[object, ...], Any] = {}  # which point into the buffers
        self._nbytes = 0

    def __enter__(self) -> "Workspace":
        return self

    def __exit__(self, *_: object) -> None:
        if self._nbytes <= _KEPT_BYTES:
            _idle.append(self)

    def array(self, name: str, dtype: DTypeLike, *shape: int) -> NDArray[Any]:
        """An aligned array that holds whatever the last use of this name left in it."""
        size = np.dtype(dtype).itemsize
        for length in shape:
            size *= length
        buffer = self._buffers.get(name)
        if buffer is None or buffer.nbytes < size:
            spacious = np.zeros(size + _ALIGNMENT, np.uint8)
            buffer = self._buffers[name] = spacious[-spacious.ctypes.data % _ALIGNMENT :]
            self._nbytes = sum(each.nbytes for each in self._buffers.values())
            self._records.clear()
        return buffer[:size].view(dtype).reshape(shape)

    def tile(self, width: int, height: int) -> Tile:
        """Room for a tile that is read from `width` by `height` pixels."""
        stride = table_stride(width)
        # Tables start one entry before a cache line, so that their second column is aligned.
        rows = {
            "sums": height,
            "squares": height,
            "cell sums": height // 2,
            "cell squares": height // 2,
        }
        tables = (
            self.array(name, np.int32, (count + 2) * stride)[LANES - 1 :]
            for name, count in rows.items()
        )
        grey = self.array("grey", np.uint8, height + 1, stride)
        return Tile(0, 0, 0, 0, stride, address(grey), *map(address, tables))

    def grey(self, tile: Tile) -> NDArray[np.uint8]:
        """A view of the pixels that `read_grey` left in a tile."""
        return self.array("grey", np.uint8, tile.height, tile.stride)[:, : tile.width]

    def _keep(self, name: tuple[object, ...], record: object) -> None:
        if len(self._records) >= _MOST_RECORDS:
            self._records.clear()
        self._records[name] = record

    def plain_tile(self, name: str, width: int, height: int) -> Tile:
        """Room for a tile without tables, with a spare row before it and two after."""
        tile: Tile | None = self._records.get((name, width, height))
        if tile is None:
            stride = (-(-width // BYTE_LANES) + 1 | 1) * BYTE_LANES  # odd, as in `table_stride`
            rows = self.array(name, np.uint8, height + 3, stride)
            self._keep((name, width, height), tile := Tile(stride=stride, grey=address(rows[1:])))
        return tile

    def prober(self, width: int, height: int) -> Prober:
        """Room to probe tiles of `width` by `height` pixels."""
        prober: Prober | None = self._records.get((width, height))
        if prober is None:
            vectors, capacity = FLAT_ROWS * (width // BYTE_LANES + 1) + 1, 4 * MOST_SIGHTINGS
            prober = Prober(
                tile=self.plain_tile("grey", width, height),
                ranges=address(self.array("ranges", np.uint8, height // FLAT_ROWS + 1, BYTE_LANES)),
                offsets=address(self.array("offsets", np.int64, 2 * PROBES)),
                places=address(self.array("places", np.int32, vectors)),
                votes=address(self.array("votes", np.uint8, vectors, BYTE_LANES)),
                row=address(self.array("row", np.int32, LANES)),
                sightings=address(self.array("sightings", SIGHTING, capacity)),
                capacity=capacity,
            )
            self._keep((width, height), prober)
        prober.next_key = prober.count = 0
        return prober

    def take_sightings(self, prober: Prober) -> NDArray[np.void]:
        """Move the prober's sightings out."""
        count, prober.count = prober.count, 0
        return self._copy("sightings", SIGHTING, count)

    def _copy(self, name: str, dtype: np.dtype[Any], count: int) -> NDArray[np.void]:
        return np.frombuffer(bytearray(self._buffers[name].data[: count * dtype.itemsize]), dtype)

    def worker(self, width: int, height: int, columns: int, rows: int) -> Worker:
        """Room to search tiles of `width` by `height` pixels and `columns` by `rows` positions."""
        worker: Worker | None = self._records.get((width, height, columns, rows))
        if worker is None:
            groups, capacity = BAND_ROWS * columns // LANES + 1, columns * rows + 4096
            mark_stride = -(-columns // LANES**2) * LANES
            worker = Worker(
                tile=self.tile(width, height),
                marks=address(self.array("marks", np.int32, BAND_ROWS, mark_stride)),
                mark_stride=mark_stride,
                features=address(self.array("features", np.float32, 2 * MOST_LEAVES, LANES)),
                lengths=address(self.array("lengths", np.float32, LANES)),
                places=address(self.array("places", np.int32, groups)),
                survivors=address(self.array("survivors", np.int32, groups)),
                bounds=address(self.array("bounds", np.float32, groups, 2 * LANES)),
                lanes=address(self.array("lanes", np.float64, 2 * LANES)),
                hits=address(self.array("hits", HIT, capacity)),
                hit_capacity=capacity,
            )
            self._keep((width, height, columns, rows), worker)
        worker.tile_index, worker.hit_count = -1, 0
        return worker

    def take_hits(self, worker: Worker) -> NDArray[np.void]:
        """Move the worker's hits out."""
        count, worker.hit_count = worker.hit_count, 0
        return self._copy("hits", HIT, count)


def borrowed() -> Workspace:
    """A workspace that is this thread's alone until the end of its `with` block."""
    try:
        return _idle.pop()
    except IndexError:
        return Workspace()
