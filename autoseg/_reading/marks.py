"""Which line each accent, dot, underline or scrap of a frame belongs to."""

import numpy as np

from .ink import SPECK
from .masks import Mask, Numbers

# In heights of a line:
_TALLEST_MARK, _TALLEST_SCRAP = 0.6, 1.5
_ABOVE, _BELOW, _BESIDE = 0.4, 0.45, 0.5  # how far from it a mark may lie
_CLOSE = 0.3  # and a long one, such as an underline, or a large one
_EMPTY = 0.15  # added to a distance: the box of a line with a tall icon is mostly empty

# In pixels:
_LARGEST_MARK = 3 * SPECK  # its height
_LONGEST_STROKE = 54  # of "=" or "三"
_BESIDE_COMMA = 2

_STROKE_GAP = 0.75  # between such strokes, in lengths of the longer
_WIDEST_ACCENT = 3  # its width over its height
_SOLID = 0.9  # the share of its box that a dash covers
_BATCH = 128  # marks that are compared with the lines at once


def are_dashes(boxes: Numbers, areas: Numbers) -> Mask:
    width, height = (boxes[:, 2:] - boxes[:, :2]).T
    dashes: Mask = (areas >= _SOLID * width * height) & (width > 2 * height)
    return dashes


def hosts(rows: Numbers, is_dash: Mask, is_scrap: Mask, is_side: Mask, frames: Mask) -> Numbers:
    """Two lists that pair each mark with its nearest line, and each scrap with any that it fits.

    `rows` are the boxes of pieces that stand side by side, in reading order.
    """
    guests = np.flatnonzero((is_scrap | (rows[:, 3] - rows[:, 1] <= _LARGEST_MARK)) & ~is_side)
    lines, pairs = np.flatnonzero(~is_scrap), []
    for start in range(0, len(guests), _BATCH):
        own = guests[start : start + _BATCH, None]
        top, bottom = rows[own, 1].min() - _LARGEST_MARK, rows[own, 3].max() + _LARGEST_MARK
        if len(near := lines[(rows[lines, 3] > top) & (rows[lines, 1] < bottom)]):
            guest, host = np.moveaxis(rows[own], -1, 0), rows[near].T
            is_letter = _is_letter(guest, host)
            is_mark = _is_mark(guest, host, is_dash[own], is_dash[near]) & (own != near)
            distances = np.maximum(_gaps(guest, host), 0).sum(0) + _EMPTY * (host[3] - host[1])
            distances = np.where(is_mark, distances, np.inf)
            is_mark &= np.arange(len(near)) == distances.argmin(1)[:, None]
            one, other = np.nonzero(np.where(is_scrap[own], is_letter, is_mark))
            pairs += np.stack([own[one, 0], near[other]], 1).tolist()
    kept = [pair for pair in pairs if _is_open(rows[pair[0]], rows[pair[1]], frames)]
    return np.array(kept, np.int64).reshape(-1, 2).T


def _gaps(guest: Numbers, host: Numbers) -> Numbers:
    """Between their columns, and between their rows. An overlap is less than 0."""
    return np.stack([np.maximum(guest[n] - host[n + 2], host[n] - guest[n + 2]) for n in (0, 1)])


def _is_mark(guest: Numbers, host: Numbers, is_dash: Mask, is_on_dash: Mask) -> Mask:
    (width, height), (length, size) = guest[2:] - guest[:2], host[2:] - host[:2]
    beside, apart = _gaps(guest, host)
    is_mark = (beside <= _BESIDE * size) & (width <= length + size)
    is_mark &= height <= _TALLEST_MARK * size
    is_mark &= (host[1] - guest[3] <= _ABOVE * size) & (guest[1] - host[3] <= _BELOW * size)
    is_close = apart <= _CLOSE * size
    # A caption is no accent of the icon above it.
    is_accent = is_dash | ((width <= _WIDEST_ACCENT * height) & is_close)
    is_mark &= ((height < SPECK) | (is_accent & (beside < 0))) & ((width <= size) | is_close)

    longer = np.maximum(width, length)
    are_strokes = (np.maximum(height, size) < SPECK) | (is_dash & is_on_dash)
    are_strokes &= (2 * size <= length) & (2 * height <= longer + 1) & (longer <= _LONGEST_STROKE)
    are_strokes &= (-2 * beside >= np.minimum(width, length)) & (apart <= _STROKE_GAP * longer)
    either: Mask = is_mark | are_strokes
    return either


def _is_letter(scrap: Numbers, host: Numbers) -> Mask:
    """Unlike the side of a frame, it does not pass the line both above and below."""
    (width, height), (length, size) = scrap[2:] - scrap[:2], host[2:] - host[:2]
    (beside, apart), over, under = _gaps(scrap, host), host[1] - scrap[1], scrap[3] - host[3]
    is_level = (np.maximum(over, under) <= 0) | ((2 * height >= size) & (2 * apart <= -height))
    is_comma = (beside <= _BESIDE_COMMA) & (apart < 0) & (2 * over < -size)
    fits: Mask = (beside <= _BESIDE * size) & (width <= length + size) & (is_level | is_comma)
    fits &= (height <= _TALLEST_SCRAP * size) & (np.minimum(over, under) <= 1)
    return fits


def _is_open(guest: Numbers, host: Numbers, frames: Mask) -> bool:
    """Whether no wall stands between two boxes."""
    start, end = min(guest[2], host[2]), max(guest[0], host[0])
    if start < end:
        return not frames[host[1] : host[3], start:end].all(0).any()
    top, bottom = min(guest[3], host[3]), max(guest[1], host[1])
    return not frames[top:bottom, end : max(start, end + 1)].all(1).any()
