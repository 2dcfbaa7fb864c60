"""Finding large rectangles inside a mask."""

from ..._native.language import entry
from ..records import Node, Outline


@entry
def largest_rectangle(outline: Outline, found: Node) -> int:
    """Put the largest rectangle of set pixels in `found`, and return its area.

    Row by row, `heights` counts the set pixels above each column, and `stack` holds the columns
    whose heights rise. A rectangle is complete when a lower column takes its own off the stack.
    """
    heights, stack, most = outline.heights, outline.stack, 0
    for x in range(outline.width + 1):
        heights[x] = 0
    for y in range(outline.height):
        depth = 0
        for x in range(outline.width + 1):
            is_set = x < outline.width and outline.mask[y * outline.width + x] != 0
            heights[x] = heights[x] + 1 if is_set else 0
            while depth and heights[stack[depth - 1]] >= heights[x]:
                depth -= 1
                height, left = heights[stack[depth]], stack[depth - 1] + 1 if depth else 0
                if (x - left) * height > most:
                    most = (x - left) * height
                    found.x, found.y, found.width, found.height = (
                        left,
                        y + 1 - height,
                        x - left,
                        height,
                    )
            stack[depth] = x
            depth += 1
    return most
