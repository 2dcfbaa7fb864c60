"""A sprite in one size and direction, prepared for searching."""

import math

import numpy as np
from numpy.typing import NDArray

from .._imaging.filters import dilate, erode
from .._imaging.pixels import Levels, bounds_of, farthest
from .._native.structs import BYTE_LANES
from .comparing import EDGE, EXACT, count, crooked, envelope, steps
from .cutting import Cutout, radii
from .records import PROBES, ROUNDS, Probe

LEAST_DETAIL = 12  # pixels of edges, without which a part could be anything
_PARTNERS = [(dx, dy) for dx in (-2, 0, 2) for dy in (-2, 0, 2) if dx or dy]
_KEPT_CONTRAST = 0.2  # the share of an inner edge that resampling is sure to leave
_OUTLINE_CONTRAST = 6  # levels; a new ground may be nearly the outline's colour
_MOST_CONTRAST = 80  # levels, beyond which an edge makes no better probe
_OUTLINE_MERIT = 0.1  # of a probe whose partner is the ground, beside the best within
_SURE_VOTES = {True: 0.9, False: 0.75}  # of a whole sprite's probes, by whether its mask is given
_COVER_SLACK = 0.15  # by which a cover may hide more of the probes than of the body
_LUCK = 0.55  # how far the votes of the first n probes may fall short, in roots of n
_BULKY = 0.25  # of the picture
_FEWEST_VOTES = 6


class Shape:
    """`visible` is the least share of the body that must show."""

    def __init__(self, cutout: Cutout, visible: float, scale: float, is_mirrored: bool) -> None:
        self.cutout, self.visible, self.scale = cutout, visible, scale
        self.is_mirrored = is_mirrored
        colours, body, sure = cutout[:3]
        self.height, self.width = body.shape
        self.limits = envelope(colours)
        self.evenness = farthest(self.limits[1] - self.limits[0]) ** -4
        """How much a pixel says about the tint: little where resampling changes it."""
        self.steps = steps(colours)
        self.edges = np.maximum(*map(farthest, self.steps)) > EXACT
        inner = sure & erode(body, 1)
        self.inner = inner if 2 * count(inner) > count(sure) else sure
        """What stays its own when it is resampled, or when its mask took in a little ground."""
        strong = np.maximum(*map(farthest, self.steps)) > EDGE
        self.detail = crooked(strong) & erode(body, 1) & sure
        """The inner edges that tell it from others of its outline."""
        self.rim, self.near_edges = body & ~erode(body, 1), dilate(strong, 1)
        self.features = self.detail | crooked(self.rim)
        self.oval = radii(body.shape) < 1
        self.core = _core(cutout, count(self.detail))
        self.probes = _probes(cutout, self.limits)
        share = _SURE_VOTES[cutout.is_given] * (visible - _COVER_SLACK * (visible < 1))
        needed = [max(math.ceil(share * n - _LUCK * math.sqrt(n)), 0) for n in ROUNDS]
        needed[-1] = max(needed[-1], _FEWEST_VOTES)
        self.needed = sum(votes << 8 * turn for turn, votes in enumerate(needed))
        box, spare = bounds_of(sure), min(1.3 * (1 - visible), 0.9)
        across, down = int(spare * box.width), int(spare * box.height)
        self.overhang = (
            box.left + across,
            box.top + down,
            self.width - box.right + across,
            self.height - box.bottom + down,
        )
        """How far it may reach beyond the frame's left, top, right and bottom."""
        self.verdicts: dict[bytes, object] = {}
        """By the bytes of a window. A board shows the same few again and again."""


def _core(cutout: Cutout, detail: int) -> NDArray[np.uint8]:
    """What a window needs no verdict for if it equals it, as the kernel takes that.

    It is empty where the rest of the picture could matter: for a thin, a small or a plain body.
    """
    colours, body, sure, is_given = cutout[:4]
    core, (height, width) = sure if is_given else sure | erode(body, 2), body.shape
    if detail < LEAST_DETAIL or (not is_given and count(core) < _BULKY * body.size):
        return np.zeros((0, 4, BYTE_LANES), np.uint8)
    rows = np.zeros((height, 4, -(-width // BYTE_LANES) * BYTE_LANES), np.uint8)
    rows[:, :3, :width], rows[:, 3, :width] = colours.transpose(0, 2, 1), 255 * core
    return rows


def _probes(cutout: Cutout, limits: tuple[Levels, Levels]) -> NDArray[np.void]:
    """Spread over its places and its colours, so that few share a cover or a look-alike."""
    colours, body, sure = cutout[:3]
    deep = sure & erode(body, 1)
    ys, xs = np.nonzero(deep if count(deep) > count(sure) / 3 else sure)
    height, width = body.shape
    offsets = np.array(_PARTNERS)
    other_xs = (xs[:, None] + offsets[:, 0]).clip(0, width - 1)
    other_ys = (ys[:, None] + offsets[:, 1]).clip(0, height - 1)
    own = colours[ys, xs]
    apart = abs(colours[other_ys, other_xs] - own[:, None])
    is_inner, is_outside = sure[other_ys, other_xs], ~body[other_ys, other_xs]
    merits = np.where(
        is_inner, np.minimum(apart.max(2) / _MOST_CONTRAST, 1), _OUTLINE_MERIT * is_outside
    )
    partners, spans = merits.argmax(1), (limits[1] - limits[0])[ys, xs]
    # A pixel on the edge itself could be any colour.
    merit = np.sqrt((merits.max(1) + 1e-3) / spans.min(1))
    places = np.column_stack([xs / width, ys / height, own / 512])
    nearest, probes = np.ones(len(xs)), np.zeros(PROBES, np.dtype(Probe))
    for turn in range(PROBES):
        at = int((merit * (nearest + 1e-6)).argmax())
        nearest = np.minimum(nearest, ((places - places[at]) ** 2).sum(1))
        x, y, partner = xs[at], ys[at], partners[at]
        if is_inner[at, partner] or not cutout.is_given:
            channel = int((apart[at, partner] / spans[at]).argmax())
        else:
            channel = turn % 3
        contrast = _KEPT_CONTRAST * max(apart[at, partner, channel] - EXACT, 0)
        if not is_inner[at, partner]:
            contrast = _OUTLINE_CONTRAST * is_outside[at, partner]
        low, high = (each[y, x].clip(0, 255).astype(np.uint8) for each in limits)
        packed = (
            int.from_bytes(each.astype(np.uint8).tobytes(), "little")
            for each in (own[at], low, high - low)
        )
        other_x, other_y = other_xs[at, partner], other_ys[at, partner]
        between = colours[(y + other_y) // 2, (x + other_x) // 2, channel]
        between = between if is_inner[at, partner] else -1
        probes[turn] = x, y, other_x, other_y, channel, contrast, between, *packed
    return probes
