"""The structures and constants that Python and the kernels share.

A *position* is a place for the template's top-left corner, and its *window* is the pixels that
the template would cover there. A *group* is `LANES` positions side by side.
"""

from ctypes import Structure

from .._imaging.records import Pixels
from .._native.structs import Float32, Float64, Int16, Int32, Int64, Pointer, UInt8, struct

BAND_ROWS = 8
"""Rows of positions that are pruned together."""
BLOCK_WIDTH, MOST_LEAVES = 4, 32
"""The coarse pass sums cells of this width, and cuts them into at most so many rectangles."""
PART_PIXELS = 65_536
"""The largest rectangle whose sum is exact in float32 and whose sum of squares fits 32 bits."""
PERFECT = 10**12
"""Scores are integers, in units of 1/PERFECT, so that equal scores tie despite rounding."""

CELL_WIDTH, CELL_HEIGHT = 128, 16
"""Changes between frames are tracked in cells of this many pixels."""

PROBES, ROUNDS = 32, (4, 8, 16, 32)
"""The pairs of pixels that vote on a position, and after how many of them the vote is counted."""
SAMPLES = 64
"""For each piece of a template's ink."""
FLAT_ROWS, FLAT_MARGIN = 8, 5
"""The range of grey is measured in blocks BYTE_LANES wide and so high, and so much larger."""
MOST_SIGHTINGS = 1024
"""Of one key in one tile. With more, it is crowded."""
HITS_PER_CLIMB = 6
"""The best position near a sighting may break a rule that one beside it keeps."""
COPY = 2
"""The resemblance of a copy, at which a search for the first one has stopped."""

# What is left to do for one job in one tile.
DONE, NEEDS_SCAN, NEEDS_FFT = 0, 1, 2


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
class Weights(Structure):
    """A pattern, as its exact score needs it."""

    width: Int64
    height: Int64
    count: Float64  # pixels that are not masked out
    values: Pointer[Int16]  # pixels less their rounded mean; zero where masked and as padding
    stride: Int64
    residue: Float64  # the sum of the values
    variance: Float64  # here and everywhere: the sum of squared deviations from the mean


@struct
class Plan(Structure):
    """A segmented pattern, laid out for tables of one stride."""

    weights: Weights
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
class Job(Structure):
    """The search for one template."""

    plan: Pointer[Plan]
    interior: Pointer[
        Plan
    ]  # what the scan prunes by: `plan` itself, or a part of it; see interior.py
    interior_limits: Limits
    sieve: Sieve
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
class Probe(Structure):
    """A light and a dark pixel of a key. A vote is 128 plus half their difference in a window."""

    light_x: Int32
    light_y: Int32
    dark_x: Int32
    dark_y: Int32
    most_vote: Int32


@struct
class Pairs(Structure):
    """Pairs of pixels, padded to a multiple of LANES, from which the probes are to be chosen."""

    places: Pointer[Float32]  # all the x, all the y, and all the directions
    merits: Pointer[Float32]
    count: Int64
    reach: Float32  # pixels within which a choice makes its neighbours worth less than half
    chosen: Pointer[Int32]  # the result: PROBES indices


@struct
class Sample(Structure):
    """A pixel in or beside a template's ink, counted from the corner of its key."""

    x: Int32
    y: Int32
    level: Float32  # those of one piece have zero mean and unit length


@struct
class Piece(Structure):
    """How the SAMPLES of about two letters may shift sideways together."""

    reach: Int32  # pixels, and less than half of LANES
    follows: Int32  # whether it shifts from where the piece before it did, or from the key


@struct
class Key(Structure):
    """A piece of a template at one scale, and all that decides whether a place may show it."""

    weights: Weights
    smoothing: Int64
    probes: Pointer[Probe]
    pieces: Pointer[Piece]
    piece_count: Int64
    samples: Pointer[Sample]
    left: Int64  # the pixels of the template that must fit in on each side of the key's corner
    top: Int64
    right: Int64
    bottom: Int64
    least_range: Int64  # of grey, in a block that may hold the first probe
    least_votes: Int64  # a byte for each round of the vote, the first lowest
    least_score: Float64
    limits: Limits
    red_excess: Float64  # of the key's mean colour, over its green
    blue_excess: Float64
    most_hue: Float64  # levels by which a window's may be off
    least_resemblance: Float64
    query: Int64
    number: Int64  # among the keys of its query
    whole: Pixels  # the template; of no size, unless a copy of it ends the search
    last_row: Pointer[Int64]  # that of the first copy so far
    crowded_in: Int64  # the last run in which a tile was crowded, so that the others can be skipped


@struct
class Sighting(Structure):
    """A place that may show a template: that of its key's corner."""

    x: Int32
    y: Int32
    query: Int32
    key: Int32  # its number; or with all bits inverted, for a tile that is crowded
    score: Float32  # the NCC of the key
    resemblance: Float32  # of all the ink


@struct
class Pass(Structure):
    """Keys that share each tile of an area, and the queue from which threads take the tiles."""

    pixels: Pixels
    plane: Plane
    keys: Pointer[Key]  # by rising smoothing
    key_count: Int64
    tile_columns: Int64
    tile_rows: Int64
    tiles_across: Int64
    tile_count: Int64
    wider: Int64  # than its positions: a tile's pixels
    taller: Int64
    wanted: Pointer[UInt8]  # by tile
    taken: Pointer[Int64]
    run: Int64  # counted from 1
    work: Pointer[Int64]  # on survivors, in pixels of their keys


@struct
class Prober(Structure):
    """One thread's memory for a pass, and its place in that."""

    tile: Tile  # without tables
    smoothing: Int64  # that the tile has had; -1 until `ranges` are measured
    next_key: Int64  # 0 between tiles
    ranges: Pointer[UInt8]  # of grey, by block: BYTE_LANES of them for each row of blocks
    offsets: Pointer[Int64]  # of each probe's two pixels in the tile
    places: Pointer[Int32]  # of the vectors that are still in the vote
    votes: Pointer[UInt8]  # for each, the mean votes of its positions
    row: Pointer[Int32]  # room for LANES pixels
    sightings: Pointer[Sighting]
    count: Int64
    capacity: Int64


@struct
class Climb(Structure):
    """A pattern that may lie near the sightings of a key, and room for a window with its margin."""

    weights: Weights
    plane: Plane
    limits: Limits
    floor: Int64
    reach: Int64  # pixels
    key: Int64
    key_x: Int64  # its corner within the pattern
    key_y: Int64
    sightings: Pointer[Sighting]
    count: Int64
    hits: Pointer[Hit]  # room for HITS_PER_CLIMB times as many
    hit_count: Int64
