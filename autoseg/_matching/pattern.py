"""A template at one size, cut up and ready for the exact search."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .._base.picture import Picture
from . import native, rectangles, workspace
from .records import LANES, Node, Plan, Plane, Split, Tile, Tree
from .structs import address

_NODE, _SPLIT = np.dtype(Node), np.dtype(Split)
_ROUNDING = 2.0**-24  # of float32
_MOST_SPLITS = 2048
_PIXELS_PER_SPLIT = 8
# A large rectangle is worth cutting even where the template is flat: whatever a window has there
# counts against it. This is the whole area's worth, as a share of the template's variance.
_AREA_WORTH, _LEAF_AREA_WORTH = 0.02, 0.05
_BOX = "x", "y", "width", "height"


class Channel(NamedTuple):
    """The single channel that is searched; see `Plane`. The default is Pillow's grey."""

    red: int = 19595
    green: int = 38470
    blue: int = 7471
    smoothing: int = 0


class Layout(NamedTuple):
    """A `Plan`, and the arrays that it points into."""

    plan: Plan
    arrays: tuple[NDArray[Any], ...]


class Pattern:
    """Pixels, an optional mask of those that count, and everything derived from them.

    `width` and `height` are those of a match. Smoothing makes `grey` smaller, by as much as it
    makes the frame smaller, so positions are the same with and without it. `covering` is a set of
    rectangles that tile the mask, if the caller knows a good one.
    """

    def __init__(
        self,
        picture: Picture,
        mask: NDArray[np.bool_] | None,
        channel: Channel,
        scale: float = 1,
        covering: Iterable[Region] | None = None,
    ) -> None:
        self.picture, self.mask, self.channel, self.scale = picture, mask, channel, scale
        self.width, self.height = picture.width, picture.height
        self._layouts: dict[int, Layout] = {}
        with workspace.borrowed() as memory:
            tile = memory.tile(self.width, self.height)
            border = 2 * channel.smoothing
            tile.width, tile.height = self.width - border, self.height - border
            native.call("read_grey", workspace.pixels_of(picture), Plane(*channel), tile)
            self.grey = memory.grey(tile).copy()
            self.grey_mask = None if mask is None else eroded(mask, channel.smoothing)
            self._measure(covering)
            if not self.is_flat:
                native.call("build_tables", tile)
                self._cut(tile)

    @property
    def is_flat(self) -> bool:
        return self.variance == 0

    @property
    def nbytes(self) -> int:
        """An upper estimate of the memory held, layouts included."""
        splits = min(self.count // _PIXELS_PER_SPLIT, _MOST_SPLITS) + len(self.parts)
        return self.picture.array.nbytes + 3 * self.grey.size + self.weights.nbytes + 200 * splits

    def _measure(self, covering: Iterable[Region] | None) -> None:
        height, width = self.grey.shape
        if covering is None:
            whole = Region(0, 0, width, height)
            covering = [whole] if self.grey_mask is None else rectangles.cover(self.grey_mask)
        self.parts = np.array(list(rectangles.cut_to_size(covering)), np.int64).reshape(-1, 4)

        self.weights = np.zeros((height, -(-width // (2 * LANES)) * 2 * LANES), np.int16)
        counted = self.grey if self.grey_mask is None else self.grey[self.grey_mask]
        self.count, pixel_sum = counted.size, int(counted.sum(dtype=np.int64))
        self.mean, self.range = pixel_sum / self.count, int(counted.max()) - int(counted.min())
        centre = round(self.mean)
        weights = self.weights[:, :width]
        np.subtract(self.grey, centre, out=weights, dtype=np.int16)
        if self.grey_mask is not None:
            weights *= self.grey_mask
        self.residue = pixel_sum - centre * self.count
        # Each square fits 16 bits without a sign.
        squares = int(np.square(self.weights.view(np.uint16)).sum(dtype=np.int64))
        self.variance = squares - self.residue**2 / self.count

    def _cut(self, tile: Tile) -> None:
        """Choose the splits, and put those first that are likely to tighten the bound most."""
        most = min(self.count // _PIXELS_PER_SPLIT + 8, _MOST_SPLITS)
        bonus = _AREA_WORTH * self.variance / self.count
        cuts, _ = _grow_tree(tile, self.parts, most, bonus)
        merit = cuts["coefficient"] ** 2 + bonus * cuts["width"] * cuts["height"]
        self._cuts = cuts[np.argsort(-merit, kind="stable")]
        self._part_means = np.array(
            [self.grey[y : y + h, x : x + w].mean() for x, y, w, h in self.parts.tolist()]
            if len(self.parts) > 1
            else [self.mean]
        )

    def layout(self, stride: int) -> Layout:
        """The plan for tables of this stride. The caller holds on to it while kernels run."""
        layout = self._layouts.get(stride)
        if layout is None:
            if len(self._layouts) >= 4:
                self._layouts.clear()
            layout = self._layouts[stride] = self._lay_out(stride)
        return layout

    def _lay_out(self, stride: int) -> Layout:
        length = math.sqrt(self.variance)
        parts = rectangles.as_parts(self.parts, stride)
        parts["weight"] = part_weights = (self._part_means - self.mean) / length
        within_parts = max(1 - float(part_weights**2 @ parts["count"]), 0)

        cuts = self._cuts
        upright = cuts["cut_x"] > 0
        step = np.where(upright, 1, stride)
        side = np.where(upright, cuts["height"], cuts["width"])
        cut, end = cuts["cut_x"] + cuts["cut_y"], np.where(upright, cuts["width"], cuts["height"])
        near, far = cut * side, (end - cut) * side
        gain = np.sqrt(near / (near + far) * far)
        splits = np.empty(len(cuts), _SPLIT)
        splits["origin"] = cuts["y"] * stride + cuts["x"]
        splits["side"], splits["cut"], splits["end"] = (
            side * (stride + 1 - step),
            cut * step,
            end * step,
        )
        splits["near"], splits["far"] = gain / near, gain / far
        splits["coefficient"] = coefficients = cuts["coefficient"] / length

        relative_error = (len(cuts) + len(parts) + 16) * 4 * _ROUNDING
        splits["unexplained"] = within_parts - np.cumsum(coefficients**2) + 16 * _ROUNDING
        plan = Plan(
            width=self.grey.shape[1],
            height=self.grey.shape[0],
            count=self.count,
            weights=address(self.weights),
            weight_stride=self.weights.shape[1],
            residue=self.residue,
            variance=self.variance,
            parts=address(parts),
            part_count=len(parts),
            unexplained=within_parts + 16 * _ROUNDING,
            splits=address(splits),
            split_count=len(splits),
            # A coefficient is two products of at most 255·gain, each rounded twice.
            absolute_error=4 * _ROUNDING * 255 * math.sqrt(gain @ gain),
            relative_error=relative_error,
        )
        return Layout(plan, (parts, splits))


def _grow_tree(
    tile: Tile, parts: Any, most: int, bonus: float
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The cuts, and the rectangles that they leave."""
    heap, cuts = np.zeros(1 + len(parts) + most, _NODE)[1:], np.zeros(most, _NODE)
    for name, column in zip(_BOX, np.transpose(parts), strict=True):
        heap[name][: len(parts)] = column
    count = native.call(
        "cut_template", tile, Tree(address(heap), len(parts), address(cuts), most, bonus)
    )
    return cuts[:count], heap[: len(parts) + count]


def leaves(
    grey: NDArray[np.uint8], parts: list[Region], counts: list[int]
) -> list[NDArray[np.int64]]:
    """For each count, the parts cut into so many rectangles, where their means differ most."""
    bonus = _LEAF_AREA_WORTH * float(grey.var()) + 1
    with workspace.borrowed() as memory:
        tile = memory.tile(*grey.shape[::-1])
        tile.height, tile.width = grey.shape
        memory.grey(tile)[:] = grey
        native.call("build_tables", tile)
        trees = (_grow_tree(tile, parts, count - len(parts), bonus)[1] for count in counts)
        return [np.column_stack([tree[name] for name in _BOX]).astype(np.int64) for tree in trees]


def eroded(mask: NDArray[np.bool_], passes: int) -> NDArray[np.bool_]:
    """The pixels of a smoothed image that no masked-out pixel contributes to."""
    for _ in range(passes):
        mask = mask[:-2] & mask[1:-1] & mask[2:]
        mask = mask[:, :-2] & mask[:, 1:-1] & mask[:, 2:]
    return mask
