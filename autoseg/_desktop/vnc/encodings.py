"""The pixels of one rectangle, in blue, green, red and a spare byte."""

import zlib

import numpy as np
from numpy.typing import NDArray

from ..._native import library
from ..._native.structs import address
from ..records import MOST_COLOURS, TILE, Tiles
from .wire import Malformed, Wire

RAW, ZRLE = 0, 16
_PIECE = 1 << 20  # bytes


def read_raw(wire: Wire, width: int, height: int) -> NDArray[np.uint8]:
    pixels = np.empty((height, width, 4), np.uint8)
    wire.read_into(pixels.reshape(-1).data)
    return pixels


class Zrle:
    """All the rectangles of a connection are one zlib stream."""

    def __init__(self) -> None:
        self._stream = zlib.decompressobj()

    def read(self, wire: Wire, width: int, height: int) -> NDArray[np.uint8]:
        tiles = -(-width // TILE) * -(-height // TILE)
        most = 4 * width * height + tiles * (1 + 3 * MOST_COLOURS)  # each pixel a run of its own
        if (left := wire.number("I")) > most + most // 100 + 1024:
            raise Malformed(f"an absurd size, {left:,} bytes, for {width}×{height} pixels")
        data = bytearray()
        while left:
            left -= len(piece := wire.read(min(left, _PIECE)))
            try:
                data += self._stream.decompress(piece, most + 1 - len(data))
            except zlib.error as error:
                raise Malformed(f"pixels that cannot be inflated ({error})") from None
            if len(data) > most or self._stream.eof:
                raise Malformed(f"more data than {width}×{height} pixels can hold")
        return decoded(data, width, height)


def decoded(data: bytes | bytearray, width: int, height: int) -> NDArray[np.uint8]:
    """From the inflated tiles."""
    source, pixels = np.frombuffer(data, np.uint8), np.empty((height, width, 4), np.uint8)
    palette = np.empty(MOST_COLOURS, np.int32)
    tiles = Tiles(address(source), len(source), 0, address(pixels), width, height, address(palette))
    if not library.call("decode_tiles", tiles):
        raise Malformed(f"ZRLE tiles that do not make {width}×{height} pixels")
    return pixels
