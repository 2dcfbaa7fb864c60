"""ZRLE's tiles, as RFC 6143 has them, with three bytes for a colour.

The data is a stranger's, so these kernels check every index. False means malformed.
"""

from ..._native.language import entry, inline, kernel, smaller
from ..._native.structs import Int32, Pointer
from ..records import TILE, Tiles

RAW, SOLID, MOST_PACKED, RUNS, LONG_RUN = 0, 1, 16, 128, 255


@inline
def has(tiles: Tiles, count: int) -> bool:
    return tiles.at + count <= tiles.size


@inline
def byte(tiles: Tiles) -> int:
    tiles.at += 1
    return tiles.data[tiles.at - 1] + 0


@inline
def colour(tiles: Tiles) -> int:
    data = tiles.data + tiles.at
    tiles.at += 3
    return data[0] + 256 * data[1] + 65536 * data[2]


@kernel
def raw(tiles: Tiles, corner: Pointer[Int32], width: int, height: int) -> bool:
    if not has(tiles, 3 * width * height):
        return False
    for y in range(height):
        for x in range(width):
            corner[y * tiles.width + x] = colour(tiles)
    return True


@kernel
def packed(tiles: Tiles, corner: Pointer[Int32], width: int, height: int, colours: int) -> bool:
    """With one colour, a pixel takes no bit."""
    bits = 0 if colours == SOLID else 1 if colours == 2 else 2 if colours <= 4 else 4
    length = (width * bits + 7) // 8
    if not has(tiles, length * height):
        return False
    for y in range(height):
        for x in range(width):
            index, bit = 0, x * bits
            if bits:
                index = (tiles.data[tiles.at + bit // 8] >> (8 - bits - bit % 8)) & (
                    (1 << bits) - 1
                )
            if index >= colours:
                return False
            corner[y * tiles.width + x] = tiles.palette[index]
        tiles.at += length
    return True


@kernel
def runs(tiles: Tiles, corner: Pointer[Int32], width: int, height: int, colours: int) -> bool:
    """With no palette, each run names its colour."""
    left, x, y = width * height, 0, 0
    while left:
        if not has(tiles, 1 if colours else 3):
            return False
        if colours:
            index = byte(tiles)
            if index % RUNS >= colours:
                return False
            value, goes_on = tiles.palette[index % RUNS] + 0, index >= RUNS
        else:
            value, goes_on = colour(tiles), True
        length = 1
        while goes_on:
            if not has(tiles, 1):
                return False
            more = byte(tiles)
            length, goes_on = length + more, more == LONG_RUN
        if length > left:
            return False
        left -= length
        for _ in range(length):
            corner[y * tiles.width + x] = value
            x += 1
            if x == width:
                x, y = 0, y + 1
    return True


@kernel
def tile(tiles: Tiles, corner: Pointer[Int32], width: int, height: int) -> bool:
    if not has(tiles, 1):
        return False
    kind = byte(tiles)
    colours = kind % RUNS
    if MOST_PACKED < kind < RUNS or kind == RUNS + 1 or not has(tiles, 3 * colours):
        return False
    for index in range(colours):
        tiles.palette[index] = colour(tiles)
    if kind == RAW:
        return raw(tiles, corner, width, height)
    if kind < RUNS:
        return packed(tiles, corner, width, height, colours)
    return runs(tiles, corner, width, height, colours)


@entry
def decode_tiles(tiles: Tiles) -> int:
    """1 if the data is exactly the rectangle's."""
    for top in range(0, tiles.height, TILE):
        for left in range(0, tiles.width, TILE):
            width, height = smaller(TILE, tiles.width - left), smaller(TILE, tiles.height - top)
            if not tile(tiles, tiles.pixels + (top * tiles.width + left), width, height):
                return 0
    return 1 if tiles.at == tiles.size else 0
