"""The memory that kernels work in, with the padding that their vector loads and stores rely on."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._base.geometry import Region
from .._base.picture import Picture
from .records import (
    BAND_ROWS,
    BLOCK,
    LANES,
    MOST_LEAVES,
    PATCH,
    Hit,
    Inspector,
    Pixels,
    Tile,
    Worker,
)
from .structs import address

HIT = np.dtype(Hit)

_ALIGNMENT = 64
_KEPT_BYTES = 64 << 20  # a larger workspace is given back to the system after its search
_idle: list["Workspace"] = []


def pixels_of(picture: Picture, area: Region | None = None) -> Pixels:
    """Describe a picture, or an area inside it, to the kernels."""
    left, top, width, height = area or picture.bounds
    stride, channels = picture.array.strides[0], picture.channels
    start = address(picture.array) + (top * stride + left * channels)
    return Pixels(start, stride, channels, 2 if picture.bgr else 0, width, height)


def grey_tile(values: NDArray[np.uint8]) -> Tile:
    """A tile with no tables and no padding, for `read_grey` to fill without smoothing."""
    height, width = values.shape
    return Tile(0, 0, width, height, values.strides[0], address(values))


def table_stride(width: int) -> int:
    """A row length with room for vector overruns. An odd number of cache lines avoids conflicts."""
    return (-(-width // LANES) + 3 | 1) * LANES


class Workspace:
    """Named buffers that only ever grow. One thread uses it at a time."""

    def __init__(self) -> None:
        self._buffers: dict[str, NDArray[np.uint8]] = {}
        self._workers: dict[tuple[int, ...], Worker] = {}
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
            self._workers.clear()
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

    def inspector(self) -> Inspector:
        """Room for the checks: a block, with its last patches, their shifts and the smoothing."""
        height = BLOCK + 4 * PATCH
        stride = table_stride(height)
        seen, own = (
            Tile(stride=stride, grey=address(self.array(name, np.uint8, height, stride)))
            for name in ("seen", "own")
        )
        return Inspector(seen, own, enough=1, stop_above=1)

    def worker(self, width: int, height: int, columns: int, rows: int) -> Worker:
        """Room to search tiles of `width` by `height` pixels and `columns` by `rows` positions."""
        worker = self._workers.get((width, height, columns, rows))
        if worker is None:
            groups, capacity = BAND_ROWS * columns // LANES + 1, columns * rows + 4096
            mark_stride = -(-columns // LANES**2) * LANES
            worker = Worker(
                tile=self.tile(width, height),
                inspector=self.inspector(),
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
            if len(self._workers) > 64:
                self._workers.clear()
            self._workers[width, height, columns, rows] = worker
        worker.tile_index, worker.hit_count = -1, 0
        return worker

    def take_hits(self, worker: Worker) -> NDArray[np.void]:
        """Move the worker's hits out."""
        count, worker.hit_count = worker.hit_count, 0
        return np.frombuffer(bytearray(self._buffers["hits"].data[: count * HIT.itemsize]), HIT)


def borrowed() -> Workspace:
    """A workspace that is this thread's alone until the end of its `with` block."""
    try:
        return _idle.pop()
    except IndexError:
        return Workspace()
