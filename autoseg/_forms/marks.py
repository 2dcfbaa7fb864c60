"""Whether a small picture is a check box, a radio button or a switch, and what state it shows."""

from typing import Literal, TypeAlias

import numpy as np

from .._imaging.blobs import find_blobs
from .._imaging.filters import erode
from .._imaging.pixels import bounds_of, chroma, farthest, padded
from .._reading.masks import Mask, Numbers, spans
from .edges import FAINT, steps

State: TypeAlias = Literal["on", "off", "unsure"]

MARK, COLOURED = 24, 60  # levels: the least contrast of a mark, and the least chroma of an accent
_FINEST = 8  # pixels: no mark can be told in less
# Widths, in heights:
_SQUARE, NARROWEST, WIDEST = (0.84, 1.2), 1.45, 2.7  # of a box, and of a switch
_DASH = 1.9  # of a mark that means "some of them"
# Shares of its size:
_DISC, _SYMMETRY, _CLOSED = 0.7, 0.86, 0.8  # that it covers, that is mirrored, that has an outline
_ROUND, _RING = 0.87, 0.9  # that a circle covers at most; of the ring around a dot that is even
_RIM, _FRAME = 0.22, 0.16  # that holds nothing of a frame or a ring, and little of one
_EMPTY, _DOT = 0.66, 0.62  # the even area in its middle is at least so large, or at most
_KNOB, _ON_KNOB = (0.26, 0.54), 0.15  # its radius, and one that surely lies on it
_CLEARER = 2.0  # how much better a knob fits one end than the other


def control_state(levels: Numbers, own: Mask) -> State | None:
    """`None` if it is none of those, as an icon is. `own` is what differs from the ground."""
    height, width = own.shape
    filled = own
    for axis in 0, 1:
        ahead = np.logical_or.accumulate(filled, axis)
        filled = ahead & np.flip(np.logical_or.accumulate(np.flip(filled, axis), axis), axis)
    outline = filled & ~erode(padded(filled, 1, 1), 1)[1:-1, 1:-1]
    if min(own.shape) < _FINEST or filled.mean() < _DISC or own[outline].mean() < _CLOSED:
        return None
    if NARROWEST <= width / height <= WIDEST:
        corner = height // 10
        return None if filled[corner, [corner, ~corner]].all() else switch_state(levels)
    mirrored = (filled & filled[::-1] & filled[:, ::-1]).sum()
    is_plain = _SQUARE[0] <= width / height <= _SQUARE[1] and mirrored >= _SYMMETRY * filled.sum()
    return _box_state(levels, filled.mean() < _ROUND) if is_plain else None


def _box_state(levels: Numbers, is_round: bool) -> State | None:
    (height, width), size = levels.shape[:2], min(levels.shape[:2])
    y, x = np.indices((height, width)) + 0.5
    from_centre = np.hypot(y / height - 0.5, x / width - 0.5)
    centre = levels[height // 2, width // 2]
    away = farthest(levels - centre)
    # A gradient may span as many levels as a faint mark does, but it has no edge.
    inside = from_centre <= 0.5 - _RIM
    sharp = np.maximum(steps(levels, 0), steps(levels, 1))
    is_even = away[inside].max() < MARK or sharp[inside].max() <= 2 * FAINT
    across = farthest(levels - levels[:, width // 2, None])
    wider = from_centre <= 0.5 - _FRAME
    is_even |= (
        not is_round
        and across[wider].max() < MARK
        and _is_smooth(levels[inside.any(1), width // 2])
    )
    for near in inside, wider:  # a large dot ends beyond the first
        if dot := _dot(away, max(away[near].max() // 2, MARK), is_round):
            return dot
    if is_even:
        row = spans(farthest(levels[height // 2] - centre) < MARK)
        span = next(end - start for start, end in row if end > width // 2)
        return "off" if span > _DOT * width and chroma(centre) < COLOURED else "unsure"
    rim = round(_FRAME * size)
    return _marked(levels[rim:-rim, rim:-rim], inside[rim:-rim, rim:-rim], is_round)


def _is_smooth(column: Numbers) -> bool:
    """Whether it is a gradient, however steep, and no bar across the box."""
    return bool(farthest(np.diff(column, axis=0)).max() < 2 * MARK)


def _dot(away: Numbers, least: int, in_circle: bool) -> State | None:
    """Whether its middle is a small patch, with one colour all around it."""
    height, width = away.shape
    blobs, size = find_blobs(away < least), min(away.shape)
    left, top, right, bottom, area = blobs.boxes[blobs.labels()[height // 2, width // 2]].tolist()
    wide, high = right - left, bottom - top
    is_centred = max(abs(left + right - width), abs(top + bottom - height)) <= 1 + size // 6
    is_round = abs(wide - high) <= 1 + size // 12 and area >= _DOT * wide * high
    if not (is_centred and is_round) or not _RIM * size <= max(wide, high) <= _EMPTY * size:
        return None
    y, x = np.indices(away.shape) + 0.5
    beyond = np.hypot(y - (top + bottom) / 2, x - (left + right) / 2) - max(wide, high) / 2
    ring = away[(beyond > 0.7) & (beyond < 1.7)]  # the pixel after its smoothed edge
    if np.median(ring) < MARK or (ring >= np.median(ring) / 2).mean() < _RING:
        return None
    is_square = not in_circle and area == wide * high  # which means "some of them"
    return "on" if min(wide, high) <= _DOT * size and not is_square else "unsure"


def _marked(levels: Numbers, inside: Mask, is_round: bool) -> State | None:
    """By a tick, a cross or a dash. A circle with the first two is a clock, or closes something."""
    fill = np.median(levels.reshape(-1, 3), 0)
    away = farthest(levels - fill)
    blobs = find_blobs(away >= away[inside].max() / 2)
    labels = blobs.labels()
    mark = labels == np.bincount(labels[inside & (labels >= 0)]).argmax()
    left, top, width, height = bounds_of(mark)
    mark = mark[top : top + height, left : left + width]
    if width >= _DASH * height:
        is_alone = (labels >= 0)[inside].sum() <= mark.sum()
        return "unsure" if is_alone and mark.mean() >= _DISC else None
    lowest, highest = (np.flatnonzero(mark[row]).mean() + 0.5 for row in (-1, 0))
    has_arms = np.flatnonzero(mark[:, 0]).mean() >= np.flatnonzero(mark[:, -1]).mean()
    has_arms &= bool(mark[:-2, 0].any())
    is_tick = lowest < 3 * width / 5 and highest > 2 * width / 3 and has_arms
    if is_round:
        return "on" if is_tick and chroma(fill) >= COLOURED else None
    is_cross = abs(width - height) <= 1 and all(
        each.diagonal().mean() >= _CLOSED and not each[0, width // 2] for each in (mark, mark[::-1])
    )
    return "on" if is_tick or is_cross else None


def switch_state(levels: Numbers) -> State | None:
    """By the end at which its round knob is. `None` if it has none, and so is no switch."""
    left, right = _knob(levels), _knob(levels[:, ::-1])
    if max(left, right) <= max(_CLEARER * min(left, right), FAINT):
        return None
    return "on" if right > left else "off"


def _knob(levels: Numbers) -> int:
    """The contrast of an even disc at the left end, along the side that faces the track."""
    height, spot = len(levels), max(round(_ON_KNOB * len(levels)), 1)
    edges, middle = np.maximum(steps(levels, 0), steps(levels, 1)), height // 2
    angles = np.linspace(-1.2, 1.2, 11)
    radii = np.arange(_KNOB[0] * height, _KNOB[1] * height)[:, None, None] + [[-0.7], [0], [0.7]]
    ys = np.clip((height / 2 + radii * np.sin(angles)).round().astype(int), 0, height - 1)
    xs = np.minimum((height / 2 + radii * np.cos(angles)).round().astype(int), levels.shape[1] - 1)
    contrast = int(np.sort(edges[ys, xs].max(1), 1)[:, 1].max())
    within = edges[middle - spot + 1 : middle + spot, middle - spot + 1 : middle + spot]
    return contrast if within.max() <= 2 * FAINT else 0
