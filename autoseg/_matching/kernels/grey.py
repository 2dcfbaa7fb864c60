"""Reading a tile of an image into the one channel that is searched, and smoothing it."""

import numpy as np

from ..._imaging.records import Pixels
from ..._native.lanes import Lanes, convert, load, load_bytes, load_triples, load_words, store
from ..._native.language import entry, inline, kernel, prefetch, smaller
from ..._native.structs import BYTE_LANES, LANES, Pointer, UInt8
from ..records import Plane, Tile

BYTES_AHEAD = 4096  # in whole rows. The processor itself looks no further than a page or a row.


@inline
def byte_weights(pixels: Pixels, plane: Plane) -> tuple[int, int, int]:
    """The plane's weights in the order of a pixel's bytes."""
    if pixels.red != 0:
        return plane.blue_weight, plane.green_weight, plane.red_weight
    return plane.red_weight, plane.green_weight, plane.blue_weight


@inline
def mix(pixel: Pointer[UInt8], channels: int, weights: tuple[int, int, int]) -> int:
    """Pillow's fixed-point formula for grey."""
    if channels == 1:
        return pixel[0] + 0
    return (pixel[0] * weights[0] + pixel[1] * weights[1] + pixel[2] * weights[2] + 0x8000) >> 16


@inline
def mix_lanes(pixel: Pointer[UInt8], channels: int, weights: tuple[int, int, int]) -> Lanes:
    """The same for `LANES` pixels, as Int32."""
    if channels == 1:
        return convert(load(pixel), np.int32)
    words = load_words(pixel) if channels == 4 else load_triples(pixel)
    first, second, third = words & 0xFF, (words >> 8) & 0xFF, (words >> 16) & 0xFF
    return (first * weights[0] + second * weights[1] + third * weights[2] + 0x8000) >> 16


@inline
def read_row(
    source: Pointer[UInt8],
    channels: int,
    weights: tuple[int, int, int],
    target: Pointer[UInt8],
    width: int,
    ahead: int,
) -> None:
    """The last vector overlaps the one before, so that nothing past the row's end is touched."""
    if width < LANES:
        for x in range(width):
            target[x] = mix(source + x * channels, channels, weights)
    elif channels == 1 and width >= BYTE_LANES:
        for start in range(0, width, BYTE_LANES):
            x = smaller(start, width - BYTE_LANES)
            prefetch(source + (x + ahead))
            store(target + x, load_bytes(source + x))
    else:
        for start in range(0, width, LANES):
            x = smaller(start, width - LANES)
            prefetch(source + (x * channels + ahead))
            store(
                target + x, convert(mix_lanes(source + x * channels, channels, weights), np.uint8)
            )


@inline
def blend(middle: Pointer[UInt8]) -> Lanes:
    """A pixel twice and its neighbours once."""
    sides = convert(load_bytes(middle + -1), np.uint16) + convert(load_bytes(middle + 1), np.uint16)
    return sides + convert(load_bytes(middle), np.uint16) * 2


@kernel
def smooth(grey: Pointer[UInt8], stride: int, width: int, height: int) -> None:
    """One 3×3 binomial pass in place. The result is `width` by `height`, from 2 more of each.

    It writes up to `BYTE_LANES` past the end of each row.
    """
    for x in range(0, width, BYTE_LANES):
        pixel = grey + x
        above, here = blend(pixel + 1), blend(pixel + (stride + 1))
        for _ in range(height):
            below = blend(pixel + (2 * stride + 1))
            store(pixel, convert((above + here * 2 + below + 8) >> 4, np.uint8))
            pixel, above, here = pixel + stride, here, below


@entry
def read_grey(pixels: Pixels, plane: Plane, tile: Tile) -> int:
    """Fill `tile.grey`. Only smoothing goes past the end of its rows."""
    border, weights = 2 * plane.smoothing, byte_weights(pixels, plane)
    width, height, stride = tile.width + border, tile.height + border, tile.stride
    ahead = (BYTES_AHEAD // (width * pixels.channels) + 1) * pixels.stride
    for y in range(height):
        source = pixels.start + ((tile.top + y) * pixels.stride + tile.left * pixels.channels)
        target = tile.grey + y * stride
        # Each loop has a constant step.
        if pixels.channels == 4:
            read_row(source, 4, weights, target, width, ahead)
        elif pixels.channels == 3:
            read_row(source, 3, weights, target, width, ahead)
        else:
            read_row(source, 1, weights, target, width, ahead)
    for done in range(1, plane.smoothing + 1):
        smooth(tile.grey, stride, width - 2 * done, height - 2 * done)
    return 0
