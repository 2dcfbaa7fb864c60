"""The structures and constants that Python and this folder's kernels share."""

from ctypes import Structure

from .._imaging.records import Pixels
from .._matching.records import Hit, Plane, Tile
from .._native.structs import Float32, Float64, Int32, Int64, Pointer, UInt8, struct

ROW_SHIFTS = 5
"""The rows, in samples, to which hinting may move a bar: two up to two down."""
PATCH, BLOCK = 8, 64
"""A window is compared with the template in square patches, a block of them at a time."""


@struct
class Target(Structure):
    """A template as the checks see it."""

    width: Int64
    height: Int64
    pixels: Pixels
    counted: Pointer[UInt8]  # 1 for each pixel that is not masked out
    comparable: Pointer[UInt8]  # the same after smoothing and shifting; padded by LANES
    mask_stride: Int64
    hue_patch: Int64  # its side; 0 turns the check of hue off
    hue_allowance: Float64
    hue_share: Float64
    plane: Plane
    detail_width: Int64  # what smoothing and shifting leave; 0 turns the check of detail off
    detail_height: Int64
    least_contrast: Float64  # added to that of every patch
    residual: Float64  # allowed, as a share of that contrast
    fading: Float64  # likewise
    play: Float64  # pixels by which each edge may be off on its own
    margin: Int64  # rows and columns kept for shifts and slopes
    shifts: Pointer[Float64]  # dx, dy, dx, dy and so on
    shift_count: Int64


@struct
class Inspector(Structure):
    """One thread's memory for the checks, and what they last found."""

    seen: Tile  # both without tables
    own: Tile
    enough: Float64  # a patch is not shifted further once its measure is this low
    stop_above: Float64
    hue: Float64
    detail: Float64
    detail_x: Int64
    detail_y: Int64
    failed_x: Int64
    failed_y: Int64


@struct
class Selection(Structure):
    """Hits in order of merit, of which one per object is to be kept."""

    hits: Pointer[Hit]
    hit_count: Int64
    pixels: Pixels
    targets: Pointer[Target]  # by `Hit.job`
    max_overlap: Float64
    limit: Int64
    kept: Pointer[Int32]  # indices of hits; then for each, the one before it in its cell, or -1
    # Kept hits are chained by the cell of a grid, so that only neighbours are compared.
    # With a limit of 1 there is no grid.
    cell_width: Int64
    cell_height: Int64
    cells_across: Int64
    latest: Pointer[Int32]  # by cell, with an empty ring of cells around: index into `kept`, or -1


@struct
class Alignment(Structure):
    """A strip of the template, a wider and taller one of the window, and how they fit together."""

    own: Pointer[Float32]
    width: Int64
    height: Int64
    seen: Pointer[Float32]
    seen_stride: Int64
    across: Int64  # shifts to try: a multiple of LANES
    down: Int64
    stiffness: Pointer[Float32]  # for each column, the cost of changing the shift by one
    totals: Pointer[Float32]  # by column and both shifts, with a ring of huge values around each
    shifts: Pointer[Int32]  # the result: for each column, across and down


@struct
class Hinting(Structure):
    """Two pictures of ink of one size, and room to fit the second's rows to the first's."""

    own: Pointer[Float32]
    seen: Pointer[Float32]
    width: Int64
    height: Int64
    reach: Int64  # columns to each side whose differences count for one
    stiffness: Float32  # the cost of changing the shift by one
    errors: Pointer[Float32]  # one row
    totals: Pointer[Float32]  # by row, shift and column, with huge values beside the shifts
    stride: Int64  # of both: the width, twice the reach and LANES
    result: Pointer[Float32]
