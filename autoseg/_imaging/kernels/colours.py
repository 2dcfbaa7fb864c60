"""Marking the pixels of one colour."""

import numpy as np

from ..._native.lanes import Lanes
from ..._native.language import entry, inline
from ..._native.structs import Pointer, UInt8
from ..records import ColourRange, Pixels


@inline
def mark_row(
    source: Pointer[UInt8],
    channels: int,
    lows: Lanes,
    spans: Lanes,
    target: Pointer[UInt8],
    width: int,
) -> None:
    """A level below its range wraps around to above it. A grey pixel stands for all channels."""
    step = 1 if channels > 1 else 0
    for x in range(width):
        pixel = source + x * channels
        target[x] = int(
            (np.uint8(pixel[0] - lows[0]) <= spans[0])
            & (np.uint8(pixel[step] - lows[1]) <= spans[1])
            & (np.uint8(pixel[2 * step] - lows[2]) <= spans[2])
        )


@entry
def mark_colour(pixels: Pixels, wanted: ColourRange) -> int:
    """Set the mask to 1 where all channels are in range, and to 0 elsewhere."""
    lows = wanted.lows[0], wanted.lows[1], wanted.lows[2]
    spans = wanted.spans[0], wanted.spans[1], wanted.spans[2]
    for y in range(pixels.height):
        source, target = pixels.start + y * pixels.stride, wanted.mask + y * wanted.stride
        # Each loop has a constant step, so that LLVM vectorises it.
        if pixels.channels == 4:
            mark_row(source, 4, lows, spans, target, pixels.width)
        elif pixels.channels == 3:
            mark_row(source, 3, lows, spans, target, pixels.width)
        else:
            mark_row(source, 1, lows, spans, target, pixels.width)
    return 0
