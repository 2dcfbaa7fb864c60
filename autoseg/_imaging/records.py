"""The structures that Python and this folder's kernels share."""

from ctypes import Structure

from .._native.structs import Float32, Int32, Int64, Pointer, UInt8, struct


@struct
class Pixels(Structure):
    """An image in memory. `red` is the byte of a pixel that holds red: 0, or 2 for BGR."""

    start: Pointer[UInt8]
    stride: Int64
    channels: Int64
    red: Int64
    width: Int64
    height: Int64


@struct
class Blob(Structure):
    """Set pixels that touch, also by a corner. `right` and `bottom` are one past the last."""

    left: Int32
    top: Int32
    right: Int32
    bottom: Int32
    area: Int32


@struct
class Run(Structure):
    """Set pixels side by side. Runs of one blob lead to its first by way of `link`."""

    row: Int32
    left: Int32
    right: Int32
    link: Int32


@struct
class Labelling(Structure):
    """A mask, and room for its runs and blobs."""

    mask: Pointer[UInt8]  # each row ends in a zero, and the last is followed by LANES bytes
    stride: Int64
    height: Int64
    runs: Pointer[Run]
    run_count: Int64
    blobs: Pointer[Blob]


@struct
class ColourRange(Structure):
    """For each of a pixel's three bytes: its least level, and how much more it may be."""

    lows: Pointer[UInt8]
    spans: Pointer[UInt8]
    mask: Pointer[UInt8]  # the result
    stride: Int64


@struct
class Filter(Structure):
    """An array without gaps, a rectangle to slide over it, and room for the work.

    `padded` holds the array with its border pixels repeated, and then `LANES` spare values.
    """

    source: Pointer[UInt8]
    target: Pointer[UInt8]
    padded: Pointer[UInt8]
    width: Int64
    height: Int64
    channels: Int64
    across: Int64  # the rectangle's width
    down: Int64
    beside: Int64  # the pixels of padding on the left, and on the right
    above: Int64


@struct
class Extremes(Structure):
    """What morphology takes from each rectangle, in turn: 1 the greatest, -1 the least, 0 none."""

    first: Int64
    second: Int64
    item_size: Int64  # 1 for bytes, 4 for float32


@struct
class Taps(Structure):
    """The weights of a blur, the same across and down."""

    middle: Float32
    others: Float32
