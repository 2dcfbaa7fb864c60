"""The structures and constants that Python and the kernels share.

A *position* is a place for the template's top-left corner, and its *window* is the pixels that
the template would cover there. A *group* is `LANES` positions side by side.
"""

from ctypes import Structure

from .structs import Float32, Float64, Int16, Int32, Int64, Pointer, UInt8, struct

LANES = 16
BAND_ROWS = 8
"""Rows of positions that are pruned together."""
BLOCK_WIDTH, MOST_LEAVES = 4, 32
"""The coarse pass sums cells of this width, and cuts them into at most so many rectangles."""
PART_PIXELS = 65_536
"""The largest rectangle whose sum is exact in float32 and whose sum of squares fits 32 bits."""
PERFECT = 10**12
"""Scores are integers, in units of 1/PERFECT, so that equal scores tie despite rounding."""

PATCH, BLOCK = 8, 64
"""The checks compare a window with the template in square patches, a block of them at a time."""
CELL_WIDTH, CELL_HEIGHT = 128, 16
"""Changes between frames are tracked in cells of this many pixels."""

# What is left to do for one job in one tile.
DONE, NEEDS_SCAN, NEEDS_FFT = 0, 1, 2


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
class Plane(Structure):
    """How an image becomes the single channel that is searched."""

    red_weight: Int32  # the three weights add up to 65,536
    green_weight: Int32
    blue_weight: Int32
    smoothing: Int32  # passes of a 3×3 binomial filter; each takes two rows and columns off


@struct
class Tile(Structure):
    """A rectangle of the plane, with sum tables that have a leading row and column of zeros."""

    left: Int64
    top: Int64
    width: Int64
    height: Int64
    stride: Int64  # of all five arrays
    grey: Pointer[UInt8]
    sums: Pointer[Int32]
    squares: Pointer[Int32]
    cell_sums: Pointer[Int32]  # the same tables for cells
    cell_squares: Pointer[Int32]
    has_tables: Int64  # those for pixels, which a scan builds only where it needs them


@struct
class Part(Structure):
    """One of the rectangles that make up a window. Offsets count table entries."""

    origin: Int32
    across: Int32
    down: Int32
    count: Int32
    inverse_count: Float32
    weight: Float32  # the part's mean in the zero-mean, unit-length template


@struct
class Split(Structure):
    """A rectangle cut in two: `near * sum(near half) - far * sum(far half)` is one coefficient."""

    origin: Int32
    side: Int32  # from the origin along the cut
    cut: Int32  # from the origin to the cut
    end: Int32  # from the origin to the far edge
    near: Float32
    far: Float32
    coefficient: Float32  # that of the unit-length template
    unexplained: Float32  # the share of the template's variance left after this split


@struct
class Plan(Structure):
    """A prepared template, laid out for tables of one stride."""

    width: Int64
    height: Int64
    count: Float64  # pixels that are not masked out
    weights: Pointer[Int16]  # pixels less their rounded mean; zero where masked and as padding
    weight_stride: Int64
    residue: Float64  # the sum of the weights
    variance: Float64  # here and everywhere: the sum of squared deviations from the mean
    parts: Pointer[Part]
    part_count: Int64
    unexplained: Float32  # the share of the variance that lies within parts
    splits: Pointer[Split]
    split_count: Int64
    absolute_error: Float64  # float32 can move the window's coefficients this far
    relative_error: Float64  # and running totals by this share of the window's length


@struct
class Limits(Structure):
    """The brightness and contrast that a window must have to be considered at all.

    Blur lowers both the score and the contrast, so the range of contrast widens as the score
    falls: by `leeway` times what the score lacks of 1.
    """

    least_mean: Float64
    most_mean: Float64
    least_variance: Float64
    most_variance: Float64
    leeway: Float64


@struct
class Stage(Structure):
    """One way to cut a block's inner cells up, and the template's features for it."""

    leaves: Pointer[Part]  # whose `weight` is one over the root of their count
    leaf_count: Int64
    weights: Pointer[Float32]  # for each feature, LANES phases
    middle: Pointer[Float32]  # for each feature, their mean
    spread: Float32  # no phase is further from that


@struct
class Sieve(Structure):
    """A template for the coarse pass; see sieve.py."""

    block_height: Int64  # 0 if there is no coarse pass
    parts: Pointer[Part]  # of the inner cells
    part_count: Int64
    inverse_count: Float64
    stages: Pointer[Stage]
    stage_count: Int64
    shares: Pointer[Float32]  # for LANES phases
    limits: Limits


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
class Job(Structure):
    """The search for one template."""

    plan: Pointer[Plan]
    core: Pointer[Plan]  # what the scan prunes by: `plan` itself, or a part of it; see core.py
    core_limits: Limits
    sieve: Sieve
    target: Target
    columns: Int64  # of positions
    rows: Int64
    best_only: Int64
    floor: Pointer[Int64]  # the least score wanted; rises when only the best is
    last_row: Pointer[Int64]  # no row below a perfect score can win
    limits: Limits
    fft_cost: Float64  # of one tile, in the scan's units of work


@struct
class Sweep(Structure):
    """Jobs that share a grid of tiles, and the queue from which threads take those tiles."""

    pixels: Pixels
    plane: Plane
    jobs: Pointer[Job]
    job_count: Int64
    tile_columns: Int64  # positions in one tile
    tile_rows: Int64
    tiles_across: Int64
    cell_height: Int64  # 0 if no job has a coarse pass
    widest: Int64  # of the templates
    tallest: Int64
    states: Pointer[UInt8]  # tile by job
    tile_count: Int64
    first_tile: Int64
    taken: Pointer[Int64]


@struct
class Hit(Structure):
    """A position that reached the floor."""

    score: Int64
    x: Int32
    y: Int32
    job: Int32
    contrast: Float32  # the window's standard deviation over the template's


@struct
class Worker(Structure):
    """One thread's memory, and its place in a sweep."""

    sweep: Pointer[Sweep]
    tile: Tile
    inspector: Inspector
    tile_index: Int64  # -1 between tiles
    job_index: Int64
    work: Float64  # since the kernel was entered
    marks: Pointer[Int32]  # for each row and group of a band, the bits of its open positions
    mark_stride: Int64
    features: Pointer[Float32]  # for each, a group of blocks
    lengths: Pointer[Float32]
    places: Pointer[Int32]  # of the live groups, in the tables
    survivors: Pointer[Int32]  # their bits, until the scan starts on them
    bounds: Pointer[Float32]  # for each live group, LANES of `gap` and LANES of `rest`
    lanes: Pointer[Float64]  # room for one group's scores, and then its variances
    hits: Pointer[Hit]
    hit_count: Int64
    hit_capacity: Int64
    best_score: Int64  # within the current tile and job
    best_place: Int64
    wary: Int64  # whether each new best is checked at once, not just the tile's last


@struct
class Correlation(Structure):
    """What the FFT found for each position of a tile: integers, up to rounding."""

    products: Pointer[Float64]
    sums: Pointer[Float64]
    squares: Pointer[Float64]
    has_moments: Int64  # without them, sums and squares come from the tables
    stride: Int64


@struct
class Node(Structure):
    """A rectangle of the template and, once it has been cut, where and to what effect."""

    x: Int32
    y: Int32
    width: Int32
    height: Int32
    cut_x: Int32  # the near half's width, or 0 for a horizontal cut
    cut_y: Int32
    coefficient: Float64
    priority: Float64


@struct
class Tree(Structure):
    """Room for cutting a template up. `heap` starts out as its parts."""

    heap: Pointer[Node]
    heap_count: Int64
    cuts: Pointer[Node]
    most_cuts: Int64
    area_bonus: Float64  # priority for each pixel of a rectangle, on top of its variance


@struct
class Outline(Structure):
    """A mask, and room to look for rectangles in it: one more than its width, twice."""

    mask: Pointer[UInt8]
    width: Int64
    height: Int64
    heights: Pointer[Int32]
    stack: Pointer[Int32]


@struct
class Selection(Structure):
    """Hits in order of merit, of which one per object is to be kept."""

    hits: Pointer[Hit]
    hit_count: Int64
    pixels: Pixels
    targets: Pointer[Target]  # by `Hit.job`
    inspector: Inspector
    max_overlap: Float64
    limit: Int64
    kept: Pointer[Int32]  # indices of hits
    # Kept hits are chained by the cell of a grid, so that only neighbours are compared.
    cell_width: Int64
    cell_height: Int64
    cells_across: Int64
    latest: Pointer[Int32]  # by cell, with an empty ring of cells around: index into `kept`, or -1
    earlier: Pointer[Int32]  # by index into `kept`: the one before it in its cell, or -1


@struct
class Comparison(Structure):
    """Two frames of one size, and the grid in which their differences are marked."""

    old: Pointer[Int32]  # four bytes a pixel, with no gaps between rows
    new: Pointer[Int32]
    width: Int64
    height: Int64
    changed: Pointer[UInt8]
    cells_across: Int64
    taken: Pointer[Int64]  # rows of pixels


@struct
class Approximation(Structure):
    """The published algorithm's flat segments, weighted to zero mean and unit length."""

    segments: Pointer[Part]
    weights: Pointer[Float64]
    count: Int64
    threshold: Float64


@struct
class Stages(Structure):
    """The published algorithm's two approximations."""

    coarse: Approximation
    fine: Approximation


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
class Ink(Structure):
    """Samples of a template in pieces, as a `Key` has them, and the places at which to try them."""

    rows: Pointer[Int32]
    columns: Pointer[Int32]
    levels: Pointer[Float32]
    starts: Pointer[Int32]  # of each piece, and then the end of the last
    piece_count: Int64
    reach: Int64  # pixels by which a piece may shift sideways
    places: Pointer[Int32]  # left and top of each
    place_count: Int64
    least: Float64  # a place that scores less is a doubt
    most_doubts: Int64
    scores: Pointer[Float64]  # the result
