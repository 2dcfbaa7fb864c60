"""The structures that Python and this folder's kernels share."""

from ctypes import Structure

from .._native.structs import Int32, Int64, Pointer, UInt8, struct

TILE = 64
MOST_COLOURS = 128


@struct
class Tiles(Structure):
    """A rectangle in VNC's ZRLE encoding, once it is inflated, and room for its pixels."""

    data: Pointer[UInt8]
    size: Int64
    at: Int64  # the next byte to read
    pixels: Pointer[Int32]  # with no gaps between rows
    width: Int64
    height: Int64
    palette: Pointer[Int32]  # room for MOST_COLOURS
