"""The structures that Python and this folder's kernels share."""

from ctypes import Structure

from .._native.structs import Int32, Int64, Pointer, UInt8, struct

ROUNDS = 4, 8, 16, 32
"""After so many probes, a position must have enough votes to stay in."""
PROBES = ROUNDS[-1]


@struct
class Probe(Structure):
    """A pixel that must have its colour, and differ from a partner across an edge.

    Each colour is three bytes, with red in the lowest.
    """

    x: Int32
    y: Int32
    partner_x: Int32
    partner_y: Int32
    channel: Int32  # the only one that is looked at until the last round
    contrast: Int32
    between: Int32  # the level half way to the partner, which places the edge; -1 on the outline
    colour: Int32
    lows: Int32
    spans: Int32


@struct
class Sighting(Structure):
    """A place for a sprite's corner. `error` adds up how far off the probes' colours are."""

    x: Int32
    y: Int32
    error: Int32
    is_copy: Int32  # whether all of the sprite's core is there, to the level


@struct
class Band(Structure):
    """Rows of a frame, each as its red, its green and its blue. What lies beyond the frame is 0.

    Each of these has `margin` bytes before the frame, and `BYTE_LANES` more than that after it.
    """

    planes: Pointer[UInt8]
    stride: Int64  # from red to green
    margin: Int64
    top: Int64
    rows: Int64
    offsets: Pointer[Int64]  # room for 3 * PROBES
    sightings: Pointer[Sighting]
    room: Int64


@struct
class Seeker(Structure):
    """A sprite's probes, and the places of its corner that are to be tried."""

    probes: Pointer[Probe]
    needed: Int64  # a byte for each round
    left: Int64
    top: Int64
    right: Int64
    bottom: Int64
    core: Pointer[UInt8]  # for each row its red, green and blue, and then 255 where they count
    core_stride: Int64  # a multiple of BYTE_LANES
    core_rows: Int64  # 0 for a sprite that must always be judged
