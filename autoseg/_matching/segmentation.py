"""A pattern cut into rectangles, as the segmented bound needs it."""

import math
import weakref
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.geometry import Region
from .._native import library
from .._native.structs import address
from . import rectangles, workspace
from .pattern import MOST_SPLITS, PIXELS_PER_SPLIT, Pattern
from .records import Node, Plan, Split, Tile, Tree

_NODE, _SPLIT = np.dtype(Node), np.dtype(Split)
_ROUNDING = 2.0**-24  # of float32
# A large rectangle is worth cutting even where the template is flat: whatever a window has there
# counts against it. This is the whole area's worth, as a share of the template's variance.
_AREA_WORTH, _LEAF_AREA_WORTH = 0.02, 0.05
_BOX = "x", "y", "width", "height"


class Layout(NamedTuple):
    """A `Plan`, and the arrays that it points into."""

    plan: Plan
    arrays: tuple[NDArray[Any], ...]


class Segmentation:
    """The splits of one pattern, with those first that are likely to tighten the bound most."""

    def __init__(self, pattern: Pattern) -> None:
        self._pattern = weakref.proxy(pattern)
        self._layouts: dict[int, Layout] = {}
        most = min(pattern.count // PIXELS_PER_SPLIT + 8, MOST_SPLITS)
        bonus = _AREA_WORTH * pattern.variance / pattern.count
        with workspace.borrowed() as memory:
            cuts, _ = _grow_tree(_with_tables(memory, pattern.grey), pattern.parts, most, bonus)
        merit = cuts["coefficient"] ** 2 + bonus * cuts["width"] * cuts["height"]
        self._cuts = cuts[np.argsort(-merit, kind="stable")]
        self._part_means = np.array(
            [pattern.grey[y : y + h, x : x + w].mean() for x, y, w, h in pattern.parts.tolist()]
            if len(pattern.parts) > 1
            else [pattern.mean]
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
        pattern = self._pattern
        length = math.sqrt(pattern.variance)
        parts = rectangles.as_parts(pattern.parts, stride)
        parts["weight"] = part_weights = (self._part_means - pattern.mean) / length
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
            weights=pattern.record,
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


_known: weakref.WeakKeyDictionary[Pattern, Segmentation] = weakref.WeakKeyDictionary()


def segmented(pattern: Pattern) -> Segmentation:
    if pattern not in _known:
        _known[pattern] = Segmentation(pattern)
    return _known[pattern]


def _with_tables(memory: workspace.Workspace, grey: NDArray[np.uint8]) -> Tile:
    tile = memory.tile(*grey.shape[::-1])
    tile.height, tile.width = grey.shape
    memory.grey(tile)[:] = grey
    library.call("build_tables", tile)
    return tile


def _grow_tree(
    tile: Tile, parts: Any, most: int, bonus: float
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The cuts, and the rectangles that they leave."""
    heap, cuts = np.zeros(1 + len(parts) + most, _NODE)[1:], np.zeros(most, _NODE)
    for name, column in zip(_BOX, np.transpose(parts), strict=True):
        heap[name][: len(parts)] = column
    count = library.call(
        "cut_template", tile, Tree(address(heap), len(parts), address(cuts), most, bonus)
    )
    return cuts[:count], heap[: len(parts) + count]


def leaves(
    grey: NDArray[np.uint8], parts: list[Region], counts: list[int]
) -> list[NDArray[np.int64]]:
    """For each count, the parts cut into so many rectangles, where their means differ most."""
    bonus = _LEAF_AREA_WORTH * float(grey.var()) + 1
    with workspace.borrowed() as memory:
        tile = _with_tables(memory, grey)
        trees = (_grow_tree(tile, parts, count - len(parts), bonus)[1] for count in counts)
        return [np.column_stack([tree[name] for name in _BOX]).astype(np.int64) for tree in trees]
