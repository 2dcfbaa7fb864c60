"""A template's key: a small piece of it, by which the probes find the places that may show it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._base.forks import cached_property
from .._base.geometry import Point, Region
from .._base.picture import Picture
from .._imaging.filters import soften
from .._imaging.pixels import Mask
from .._native import library
from .._native.structs import LANES, address
from . import records, scales
from .pattern import Channel, Pattern
from .query import Leeway, limits_of
from .records import PROBES, ROUNDS, SAMPLES, Pairs

_LARGEST = 256, 128  # pixels of a key; more would only slow its score down
_SMALLEST_SIDE = 3  # after smoothing: room for a pair
_BLUR = 0.5  # its variance. Edges that survive it also survive a shift by half a pixel.
_FAINTEST_PAIR = 6  # grey levels, below which rounding would decide a vote
_WEAKEST_PAIR = 0.25  # of the strongest
_SPREAD = 3  # spans of a pair, within which probes repel each other
_CAP = 0.8  # of a pair's own difference: no vote is higher, so that one stark edge cannot win it
# Shares of the caps, after each of the ROUNDS: at scale 1, and on the smoothed pixels of any other.
# All but 3 in 1,000 true matches get 0.66 in each.
_LEAST_VOTES = (0.42, 0.52, 0.55, 0.55), (0.52, 0.6, 0.62, 0.64)
_LEAST_RANGE = 0.4  # of the first probe's cap: a block with less is skipped as flat
_NEUTRAL_VOTE = 128

_PIECE_WIDTH, _MOST_PIECES = 1.5, 12  # the first is in letter heights
_LEAST_DEVIATION = 3  # grey levels, of a piece that says anything
_LINE_REACH = 1  # letter heights around the key, beyond which an error of scale moves ink too far
_DRIFT, _LEAST_REACH = 0.07, 2  # a piece may shift by that share of its distance, plus these pixels
_SLACK, _DRIFT_SLACK = 2, 1 / 16  # at another scale, pixels and widths by which it may stick out


class Demands(NamedTuple):
    """What a place must reach to be sighted."""

    votes: float  # times the usual share
    score: float  # of the key
    leeway: Leeway | None
    resemblance: float
    hue: tuple[float, float] | None = None
    """The levels by which its mean colour may be off, and the share of its strength on top."""


class _Pieces(NamedTuple):
    """Samples of the ink. The pieces go outward from the key, and its own is the last."""

    columns: NDArray[Any]
    rows: NDArray[Any]
    distances: NDArray[Any]  # from the piece that each follows, or from the key
    follows: NDArray[Any]


class Lettering:
    """A template, where its ink is, and the richest pieces of that at any scale and at 1."""

    def __init__(
        self,
        pattern: Pattern,
        ink: Mask,
        height: float,
        piece: Region,
        own_piece: Region,
        *,
        is_label: bool = False,
    ) -> None:
        self.picture, grey = pattern.picture, pattern.grey
        self.grey, self._ink, self.height = grey, ink, height
        self.piece, self.own_piece, self.is_label = piece, own_piece, is_label
        self._pieces: dict[tuple[Region, bool], _Pieces] = {}

    @cached_property
    def image(self) -> Image.Image:
        return Image.fromarray(np.ascontiguousarray(self.grey))

    def pieces(self, key: Region, is_scaled: bool) -> _Pieces:
        if (key, is_scaled) not in self._pieces:
            self._pieces[key, is_scaled] = self._cut(key, is_scaled)
        return self._pieces[key, is_scaled]

    def _cut(self, key: Region, is_scaled: bool) -> _Pieces:
        reach = round(_LINE_REACH * self.height) if is_scaled else len(self._ink)
        top = max(key.top - reach, 0)
        ink = self._ink[top : key.bottom + reach]
        columns, rows = np.nonzero(ink.T)
        count = round(np.count_nonzero(ink.any(0)) / (_PIECE_WIDTH * self.height))
        count = min(max(count, 1), _MOST_PIECES, len(rows))
        chosen = (np.arange(count * SAMPLES) * len(rows) // (count * SAMPLES)).reshape(
            count, SAMPLES
        )
        columns, rows = columns[chosen], rows[chosen] + top
        telling = np.flatnonzero(self.grey[rows, columns].std(1) >= _LEAST_DEVIATION).tolist()
        offsets = (columns[:, SAMPLES // 2] - key.center.x).tolist()
        own = sorted(telling, key=lambda piece: abs(offsets[piece]))[:1]
        rightward = [piece for piece in telling if piece > own[0]]
        leftward = [piece for piece in reversed(telling) if piece < own[0]]
        steps = [
            (piece, abs(offsets[piece] - (offsets[walk[n - 1]] if n else 0)), n > 0)
            for walk in (rightward, leftward, own)
            for n, piece in enumerate(walk)
        ]
        order, distances, follows = np.array(steps, np.int64).reshape(-1, 3).T
        return _Pieces(columns[order], rows[order], distances, follows)


class Key:
    """One at one scale. `corner` is its place in the whole template at that scale."""

    def __init__(self, lettering: Lettering, piece: Region, scale: float) -> None:
        self.scale = scale
        height, width = lettering.grey.shape
        self.size = size = scales.size_at(width, height, scale)
        smoothing = 0 if scale == 1 else scales.smoothing_for(size, scale)
        stretch = size[0] / width, size[1] / height
        box = _box(piece, stretch, smoothing, size)
        self.corner = Point(box.left, box.top)
        self.is_usable = min(box[2:]) - 2 * smoothing >= _SMALLEST_SIDE
        if not self.is_usable:
            return
        pieces = lettering.pieces(piece, scale != 1)
        columns, rows = pieces.columns, pieces.rows
        grey, top = lettering.grey, 0
        if scale != 1:
            columns = ((columns + 0.5) * stretch[0]).astype(np.int64)
            rows = ((rows + 0.5) * stretch[1]).astype(np.int64)
            top, bottom = int(rows.min(initial=box.top)), int(rows.max(initial=box.bottom - 1)) + 1
            strip = 0, top / stretch[1], width, min(bottom / stretch[1], height)
            shape = size[0], bottom - top
            grey = np.asarray(lettering.image.resize(shape, Image.Resampling.BICUBIC, strip))
        own = grey[box.top - top : box.bottom - top, box.left : box.right].copy()
        self.pattern = Pattern(Picture(own), None, Channel(smoothing=smoothing), scale)
        self._probes = _probes(self.pattern)
        self.is_usable = len(self._probes) > 0
        self._colour = None
        if lettering.picture.channels > 1:
            left, top_edge = (int(box[axis] / stretch[axis]) for axis in (0, 1))
            right, bottom_edge = (
                math.ceil(box.right / stretch[0]),
                math.ceil(box.bottom / stretch[1]),
            )
            colours = lettering.picture.rgb()[top_edge:bottom_edge, left:right].reshape(-1, 3)
            self._colour = (np.ones(len(colours), np.float32) @ colours / len(colours)).tolist()

        levels = grey[rows - top, columns].astype(np.float32)
        levels -= levels.sum(1, keepdims=True) / SAMPLES
        levels /= np.sqrt((levels * levels).sum(1, keepdims=True)) + 1
        self._samples = np.empty((*levels.shape, 3), np.int32)
        self._samples[..., 0], self._samples[..., 1] = columns - box.left, rows - box.top
        self._samples[..., 2] = levels.view(np.int32)
        self._pieces = np.empty((len(levels), 2), np.int32)
        reaches = pieces.distances * (_DRIFT * scale) + _LEAST_REACH
        self._pieces[:, 0], self._pieces[:, 1] = np.minimum(reaches, LANES // 2 - 1), pieces.follows

    def corner_at(self, scale: float) -> Point:
        """Its place in the template at a nearby scale, if their middles are to coincide."""
        if scale == self.scale:
            return self.corner
        halves = self.pattern.width / 2, self.pattern.height / 2
        pairs = zip(self.corner, halves, strict=True)
        return Point(*(round((start + half) * scale / self.scale - half) for start, half in pairs))

    def record(self, demands: Demands) -> records.Key:
        """For the kernels. It points into this key's memory."""
        (left, top), (width, height), pattern = self.corner, self.size, self.pattern
        down = 0 if self.scale == 1 else math.ceil(_SLACK * self.scale)
        across = down and down + int(_DRIFT_SLACK * width)
        caps = [vote - _NEUTRAL_VOTE for vote in self._probes[:, 4].tolist()]
        least_votes = bytes(
            _NEUTRAL_VOTE + math.ceil(share * demands.votes * sum(caps[:count]) / count)
            for share, count in zip(_LEAST_VOTES[self.scale != 1], ROUNDS, strict=True)
        )
        red, green, blue = colour = self._colour or (0, 0, 0)
        levels, share = demands.hue if demands.hue and self._colour else (255, 0)
        return records.Key(
            weights=pattern.record,
            smoothing=pattern.channel.smoothing,
            probes=address(self._probes),
            pieces=address(self._pieces),
            piece_count=len(self._pieces),
            samples=address(self._samples),
            left=left - across,
            top=top - down,
            right=max(width - left - across, pattern.width),
            bottom=max(height - top - down, pattern.height),
            least_range=int(_LEAST_RANGE * demands.votes * 2 * caps[0]),
            least_votes=int.from_bytes(least_votes, "little"),
            least_score=demands.score,
            limits=limits_of(pattern, demands.leeway),
            red_excess=red - green,
            blue_excess=blue - green,
            most_hue=levels + share * (max(colour) - min(colour)),
            least_resemblance=demands.resemblance,
        )


def _box(piece: Region, stretch: tuple[float, float], margin: int, size: tuple[int, int]) -> Region:
    """A piece at another size, with a margin for the smoothing to take off."""
    starts, lengths = [], []
    for axis in 0, 1:
        start, length = (round(side * stretch[axis]) for side in piece[axis::2])
        excess = max(length - _LARGEST[axis], 0) // 2
        starts.append(min(max(start + excess - margin, 0), size[axis] - 1))
        lengths.append(min(start + length - excess + margin, size[axis]) - starts[axis])
    return Region(*starts, *lengths)


def _probes(pattern: Pattern) -> NDArray[np.int32]:
    """Rows of `Probe`, on the strongest edges and spread out; none if it has no edge."""
    span = 2 + pattern.channel.smoothing // 2
    grey = pattern.grey.astype(np.float32)
    both = np.stack([grey, soften(grey, _BLUR)])
    # By sharp or blurred, across or down, and the place of the pair's first pixel.
    steps = np.zeros((2, *both.shape), np.float32)
    steps[:, 0, :, :-span] = both[..., :-span] - both[..., span:]
    steps[:, 1, :-span] = both[:, :-span] - both[:, span:]
    sharp, blurred = steps
    strengths = np.minimum(sharp * np.sign(blurred), abs(blurred))
    least = max(_WEAKEST_PAIR * float(strengths.max()), _FAINTEST_PAIR)
    strong = np.flatnonzero(strengths >= least)
    if not len(strong):
        return np.empty((0, 5), np.int32)
    places = np.unravel_index(strong, strengths.shape)
    table = np.zeros((4, -(-len(strong) // LANES) * LANES), np.float32)
    table[:, : len(strong)] = (*places, strengths.ravel()[strong])
    table[0] *= _SPREAD * span  # pairs across and pairs down repel each other less
    chosen = np.empty(PROBES, np.int32)
    pairs = Pairs(
        address(table), address(table[3]), table.shape[1], _SPREAD * span, address(chosen)
    )
    library.call("spread_probes", pairs)
    is_down, y, x = (each[chosen] for each in places)
    first, second = np.array([x, y]), np.array([x + span * (1 - is_down), y + span * is_down])
    is_light = sharp.ravel()[strong[chosen]] > 0
    probes = np.empty((PROBES, 5), np.int32)
    probes.T[:2], probes.T[2:4] = (
        np.where(is_light, first, second),
        np.where(is_light, second, first),
    )
    probes[:, 4] = strengths.ravel()[strong[chosen]] * (_CAP / 2) + _NEUTRAL_VOTE
    return probes
