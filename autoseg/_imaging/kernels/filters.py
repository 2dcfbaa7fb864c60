"""Sliding a rectangle over an array, first across and then down.

The padded array is treated as one long row, so that both directions are the same loop. What runs
over the end of a row lands in the padding, which is cut off at the end.
"""

from typing import Any

import numpy as np

from ..._native.lanes import load, maximum, minimum, store, zeros
from ..._native.language import entry, inline, larger, pointer_to, smaller
from ..._native.structs import LANES, Pointer
from ..records import Extremes, Filter, Taps


@inline
def pad(work: Filter, source: Pointer[Any], padded: Pointer[Any]) -> tuple[int, int]:
    """Returns the values in a padded row, and in all of them."""
    channels = work.channels
    length, margin = work.width * channels, work.beside * channels
    stride, height = length + 2 * margin, work.height + 2 * work.above
    for y in range(height):
        row = source + smaller(larger(y - work.above, 0), work.height - 1) * length
        target = padded + (y * stride + margin)
        for x in range(length):
            target[x] = row[x]
        for channel in range(channels):
            first, last = row[channel], row[length - channels + channel]
            for x in range(work.beside):
                target[x * channels + channel - margin] = first
                target[x * channels + channel + length] = last
    return stride, stride * height


@inline
def unpad(work: Filter, padded: Pointer[Any], stride: int, target: Pointer[Any]) -> None:
    length = work.width * work.channels
    for y in range(work.height):
        row, result = padded + y * stride, target + y * length
        for x in range(length):
            result[x] = row[x]


@inline
def running_extreme(values: Pointer[Any], count: int, step: int, length: int, way: int) -> None:
    """Each value becomes the extreme of `length` that lie `step` apart, by doubling."""
    covered = 1
    while covered < length:
        more = smaller(covered, length - covered)
        for at in range(0, count - more * step, LANES):
            here, there = load(values + at), load(values + (at + more * step))
            store(values + at, maximum(here, there) if way > 0 else minimum(here, there))
        covered += more


@inline
def take_extremes(work: Filter, extremes: Extremes, kind: Any) -> None:
    padded = pointer_to(work.padded, kind)
    stride, count = pad(work, pointer_to(work.source, kind), padded)
    for turn in range(4 if extremes.second else 2):
        step, length = (stride, work.down) if turn & 1 else (work.channels, work.across)
        running_extreme(
            padded, count, step, length, extremes.second if turn & 2 else extremes.first
        )
    unpad(work, padded, stride, pointer_to(work.target, kind))


@entry
def morph(work: Filter, extremes: Extremes) -> int:
    """Dilate, erode, open or close."""
    if extremes.item_size == 1:
        take_extremes(work, extremes, np.uint8)
    else:
        take_extremes(work, extremes, np.float32)
    return 0


@entry
def convolve(work: Filter, taps: Taps) -> int:
    """Blur float32 with a square of an odd side."""
    padded = pointer_to(work.padded, np.float32)
    stride, count = pad(work, pointer_to(work.source, np.float32), padded)
    store(padded + count, zeros(np.float32))
    for turn in range(2):
        step = work.channels if turn else stride
        count -= (work.across - 1) * step
        for at in range(0, count, LANES):
            total = zeros(np.float32)
            for tap in range(work.across):
                total += load(padded + (at + tap * step))
            middle = load(padded + (at + (work.across >> 1) * step))
            store(padded + at, total * taps.others + middle * (taps.middle - taps.others))
    unpad(work, padded, stride, pointer_to(work.target, np.float32))
    return 0
