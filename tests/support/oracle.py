"""Slow and obvious answers, which share no code with the product."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def ncc_map(template, image, mask=None):
    """Zero-mean NCC at every position of a grey image; 0 where the window is flat."""
    mask = np.ones(template.shape, bool) if mask is None else mask
    wanted = template[mask].astype(float)
    wanted -= wanted.mean()
    windows = sliding_window_view(image, template.shape)
    scores = np.zeros(windows.shape[:2])
    for y, row in enumerate(windows):
        seen = row[:, mask].astype(float)
        seen -= seen.mean(axis=1, keepdims=True)
        lengths = np.sqrt((seen**2).sum(axis=1) * (wanted**2).sum())
        np.divide(seen @ wanted, lengths, out=scores[y], where=lengths > 0)
    return scores


def best_position(scores):
    """(x, y) of the highest score: the top-most, then the left-most, among ties."""
    y, x = np.argwhere(scores >= scores.max() - 1e-13)[0]
    return int(x), int(y)


def suppress(matches, max_overlap):
    """Keep each match, best first, unless a kept one covers too much of it."""
    kept = []
    for match in matches:
        if all(_shared(match, other) <= max_overlap * match.width * match.height for other in kept):
            kept.append(match)
    return kept


def _shared(a, b):
    across = min(a.left + a.width, b.left + b.width) - max(a.left, b.left)
    down = min(a.top + a.height, b.top + b.height) - max(a.top, b.top)
    return max(across, 0) * max(down, 0)
