"""From a place near a template to the position where all of it scores best."""

import numpy as np

from ..._imaging.records import Pixels
from ..._native.lanes import bits, greatest, rounded, square_root, zeros
from ..._native.language import entry, inline, kernel, larger, smaller
from ..records import HITS_PER_CLIMB, PERFECT, Climb, Tile
from .grey import read_grey
from .scoring import exact_scores, window_totals, within_limits

STRIDE = 2  # columns: the score of thin strokes has a dip between its peaks
HOPELESS, HOPELESS_UNSMOOTHED = 0.4 * PERFECT, 0.55 * PERFECT  # more than a few steps ever gain


@kernel
def visit(climb: Climb, tile: Tile, x: int, y: int, end: int) -> int:
    """The exact score at a position of the tile. If it is a hit, it is listed.

    Once the list has reached `end`, a hit takes the last one's place if it is better.
    """
    product, pixel_sum, squares = window_totals(climb.weights, tile, y * tile.stride + x)
    each = zeros(np.float64)
    scores, mean, variance = exact_scores(
        climb.weights, each + product, each + pixel_sum, each + squares
    )
    score = int(greatest(rounded(scores * PERFECT)))
    if score >= climb.floor and bits(within_limits(climb.limits, mean, variance, scores)):
        if climb.hit_count == end and score <= climb.hits[end - 1].score:
            return score
        climb.hit_count = smaller(climb.hit_count + 1, end)
        hit = climb.hits[climb.hit_count - 1]
        hit.score, hit.x, hit.y, hit.job = score, tile.left + x, tile.top + y, 0
        hit.contrast = square_root(greatest(variance) / climb.weights.variance)
    return score


@inline
def ascend(climb: Climb, tile: Tile, x: int, y: int) -> None:
    """Step to the best position nearby until none is better."""
    last_x, last_y = tile.width - climb.weights.width, tile.height - climb.weights.height
    end = climb.hit_count + HITS_PER_CLIMB
    score = visit(climb, tile, x, y, end)
    if score < climb.floor - (HOPELESS if climb.plane.smoothing else HOPELESS_UNSMOOTHED):
        return
    before_x = before_y = -2 * STRIDE
    while score < PERFECT and (x != before_x or y != before_y):
        from_x, from_y = x, y
        for row in range(larger(from_y - 1, 0), smaller(from_y + 1, last_y) + 1):
            for column in range(larger(from_x - STRIDE, 0), smaller(from_x + STRIDE, last_x) + 1):
                is_known = abs(column - before_x) <= STRIDE and abs(row - before_y) <= 1
                if not is_known and (column != from_x or row != from_y):
                    there = visit(climb, tile, column, row, end)
                    if there > score:
                        score, x, y = there, column, row
        before_x, before_y = from_x, from_y


@entry
def climb_to_hits(pixels: Pixels, climb: Climb, tile: Tile) -> int:
    """List the hits, and return their count. The pattern fits into `pixels`."""
    weights, border = climb.weights, 2 * climb.plane.smoothing
    last_x, last_y = pixels.width - border - weights.width, pixels.height - border - weights.height
    for index in range(climb.count):
        seen = climb.sightings[index]
        if seen.key != climb.key:
            continue
        x, y = (
            smaller(larger(seen.x - climb.key_x, 0), last_x),
            smaller(larger(seen.y - climb.key_y, 0), last_y),
        )
        tile.left, tile.top = larger(x - climb.reach, 0), larger(y - climb.reach, 0)
        tile.width = smaller(x + climb.reach, last_x) - tile.left + weights.width
        tile.height = smaller(y + climb.reach, last_y) - tile.top + weights.height
        read_grey(pixels, climb.plane, tile)
        ascend(climb, tile, x - tile.left, y - tile.top)
    return climb.hit_count
