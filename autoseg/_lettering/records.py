"""The structures that Python and this folder's kernels share."""

from ctypes import Structure

from .._native.structs import Int32, Int64, Pointer, UInt8, struct

FULL = 255
"""The level of a pixel that is all ink."""
TABLE_BITS = 5


@struct
class Dot(Structure):
    """A pixel in or beside a glyph, from the glyph's corner, and its level of ink."""

    x: Int32
    y: Int32
    level: Int32


@struct
class Stamp(Structure):
    """One look of a glyph: a run of dots, of which the first is its strongest."""

    first: Int32
    count: Int32
    most_error: Int32  # the sum of the squared differences
    character: Int32


@struct
class Fit(Structure):
    """A place for a stamp's corner. `error` is the mean of the squared differences."""

    x: Int32
    y: Int32
    stamp: Int32
    error: Int32


@struct
class Inking(Structure):
    """From colours to their distances from the ink's, and from those to levels of ink."""

    table: Pointer[UInt8]  # a distance for each colour, by its highest TABLE_BITS
    distances: Pointer[UInt8]
    grounds: Pointer[UInt8]  # the distances with every stroke filled in
    farthest_ground: Int64
    least_contrast: Int64
    levels: Pointer[UInt8]
    stride: Int64  # of the levels
    drowned: Pointer[UInt8]


@struct
class Fitting(Structure):
    """Levels of ink, with a margin of zeros that no stamp reaches across, and all the stamps.

    The margin is also `BYTE_LANES` longer before the first row and after the last.
    """

    ink: Pointer[UInt8]
    width: Int64
    top: Int64  # the rows between the margins
    bottom: Int64
    dots: Pointer[Dot]
    stamps: Pointer[Stamp]
    stamp_count: Int64
    least_ink: Int64  # under a stamp's first dot
    most_off: Int64  # at any one dot
    fits: Pointer[Fit]
    room: Int64
