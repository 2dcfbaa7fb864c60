"""Cutting a template into rectangles, each time where a cut explains the most variance."""

from ..._native.lanes import square_root
from ..._native.language import entry, inline, kernel
from ..._native.structs import Pointer
from ..records import Node, Tile, Tree
from .tiles import box_total


@inline
def swap(heap: Pointer[Node], first: int, second: int) -> None:
    """Exchange two nodes by way of the spare slot before the heap."""
    heap[-1] = heap[first]
    heap[first] = heap[second]
    heap[second] = heap[-1]


@inline
def push(heap: Pointer[Node], last: int) -> None:
    """Move `heap[last]` up to its place in a heap whose highest priority comes first."""
    while last > 0 and heap[last].priority > heap[(last - 1) >> 1].priority:
        swap(heap, last, (last - 1) >> 1)
        last = (last - 1) >> 1


@inline
def sink(heap: Pointer[Node], count: int) -> None:
    """Move `heap[0]` down to its place."""
    parent = 0
    while 2 * parent + 1 < count:
        child = 2 * parent + 1
        if child + 1 < count and heap[child + 1].priority > heap[child].priority:
            child += 1
        if heap[child].priority <= heap[parent].priority:
            return
        swap(heap, parent, child)
        parent = child


@kernel
def enqueue(tile: Tile, tree: Tree, index: int) -> None:
    """Rank the node at the heap's end by its variance. A single pixel ranks below all others."""
    node = tree.heap[index]
    origin, down = node.y * tile.stride + node.x, node.height * tile.stride
    count = node.width * node.height
    pixel_sum = box_total(tile.sums + origin, node.width, down)
    variance = box_total(tile.squares + origin, node.width, down) - pixel_sum * pixel_sum / count
    node.priority = variance + tree.area_bonus * count if count > 1 else -1.0
    push(tree.heap, index)


@kernel
def choose_cut(tile: Tile, node: Node) -> None:
    """Find the cut with the largest coefficient. A flat rectangle is halved."""
    corner = tile.sums + (node.y * tile.stride + node.x)
    width, height = node.width, node.height
    count = width * height
    whole = box_total(corner, width, height * tile.stride)
    node.cut_x, node.cut_y = (width >> 1, 0) if width > height else (0, height >> 1)
    node.coefficient = most_energy = 0.0
    for cut in range(1, width + height - 1):
        cut_x, cut_y = (cut, 0) if cut < width else (0, cut - width + 1)
        near_width, near_height = (cut_x, height) if cut_x else (width, cut_y)
        near = near_width * near_height
        excess = float(
            box_total(corner, near_width, near_height * tile.stride) * count - whole * near
        )
        energy = excess * excess / (near * (count - near) * count)
        if energy > most_energy:
            most_energy, node.cut_x, node.cut_y = energy, cut_x, cut_y
            node.coefficient = square_root(energy) if excess > 0 else -square_root(energy)


@entry
def cut_template(tile: Tile, tree: Tree) -> int:
    """Fill `tree.cuts`, always cutting the rectangle of highest priority; return how many.

    The heap needs room for `most_cuts` more nodes, and for one before its start.
    """
    heap, count = tree.heap, tree.heap_count
    for index in range(count):
        enqueue(tile, tree, index)
    for done in range(tree.most_cuts):
        if heap[0].priority < 0:
            return done
        tree.cuts[done] = heap[0]
        parent = tree.cuts[done]
        choose_cut(tile, parent)
        heap[0] = heap[count - 1]
        sink(heap, count - 1)

        heap[count - 1] = parent
        near = heap[count - 1]
        near.width, near.height = parent.cut_x or parent.width, parent.cut_y or parent.height
        enqueue(tile, tree, count - 1)

        heap[count] = parent
        far = heap[count]
        far.x, far.width = parent.x + parent.cut_x, parent.width - parent.cut_x
        far.y, far.height = parent.y + parent.cut_y, parent.height - parent.cut_y
        enqueue(tile, tree, count)
        count += 1
    return tree.most_cuts
