"""Comparing the colours at a sighting with the template's."""

import numpy as np

from ..._imaging.records import Pixels
from ..._native.lanes import (
    Lanes,
    bits,
    lane_numbers,
    load_triples,
    load_words,
    total,
    where,
    zeros,
)
from ..._native.language import inline, kernel, larger, smaller
from ..._native.structs import LANES, Pointer, UInt8
from ..records import Key, Pass
from .grey import byte_weights, mix_lanes


@inline
def pixel_at(pixels: Pixels, x: int, y: int) -> Pointer[UInt8]:
    return pixels.start + (y * pixels.stride + x * pixels.channels)


@inline
def chroma(red: int, green: int, blue: int) -> int:
    """How far a colour, or a difference of colours, is from grey."""
    return larger(larger(red, green), blue) - smaller(smaller(red, green), blue)


@inline
def colour_lanes(pixels: Pixels, x: int, y: int) -> tuple[Lanes, Lanes, Lanes]:
    """Red, green and blue of `LANES` pixels of a picture in colour."""
    pixel = pixel_at(pixels, x, y)
    words = load_words(pixel) if pixels.channels == 4 else load_triples(pixel)
    red, blue = words >> 8 * pixels.red, words >> 16 - 8 * pixels.red
    return red & 0xFF, (words >> 8) & 0xFF, blue & 0xFF


@kernel
def has_its_hue(pixels: Pixels, key: Key, x: int, y: int) -> bool:
    """Whether the mean colour under a key is near enough, brightness aside."""
    if pixels.channels == 1 or pixels.width < LANES or key.most_hue >= 255:
        return True
    width, height = key.weights.width + 2 * key.smoothing, key.weights.height + 2 * key.smoothing
    reds, blues = zeros(np.int32), zeros(np.int32)
    for start in range(x, x + width, LANES):
        left = smaller(start, pixels.width - LANES)
        inside = (lane_numbers() + left >= start) & (lane_numbers() + left < x + width)
        for row in range(y, y + height):
            red, green, blue = colour_lanes(pixels, left, row)
            reds, blues = (
                reds + where(inside, red - green, 0),
                blues + where(inside, blue - green, 0),
            )
    count = width * height
    off = chroma(total(reds) / count - key.red_excess, 0, total(blues) / count - key.blue_excess)
    return bool(off <= key.most_hue)


@kernel
def is_copy(search: Pass, key: Key, x: int, y: int) -> bool:
    """Whether the key has a whole template, and the window around it equals that.

    If either is grey, only their greys are compared.
    """
    pixels, own = search.pixels, key.whole
    for row in range(own.height):
        for start in range(0, own.width, LANES):
            column = smaller(start, own.width - LANES)
            left, top = x - key.left + column, y - key.top + row
            if pixels.channels == 1 or own.channels == 1:
                seen = mix_lanes(
                    pixel_at(pixels, left, top), pixels.channels, byte_weights(pixels, search.plane)
                )
                differ = seen != mix_lanes(
                    pixel_at(own, column, row), own.channels, byte_weights(own, search.plane)
                )
            else:
                one, other = colour_lanes(pixels, left, top), colour_lanes(own, column, row)
                differ = (one[0] != other[0]) | (one[1] != other[1]) | (one[2] != other[2])
            if bits(differ):
                return False
    return own.height > 0
