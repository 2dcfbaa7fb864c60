"""What is recorded of a node of an accessibility tree, and the geometry of its boxes."""

from collections.abc import Sequence
from typing import NamedTuple

Box = Sequence[int]
"""Left, top, width and height, in the screenshot's pixels."""


class Node(NamedTuple):
    role: str
    name: str
    text: str
    """From the Text interface."""
    box: Box
    text_box: Box | None
    clip: Box
    """What its ancestors leave visible."""
    states: Sequence[str]
    ancestors: Sequence[str]
    """Their roles, outermost first."""
    children: int
    on_top: bool
    """Whether it belongs to the top-most window or open menu."""
    width: int
    """That of its caption on one line, in the look's font."""
    extras: Sequence[str]
    """Accelerators and placeholders."""
    label: tuple[str, Box] | None = None
    """The caption and the box of the node that labels it."""


FIELDS = {"text", "entry", "password text", "spin button", "combo box"}


def caption(name: str, text: str) -> str:
    """The words that a node probably shows. U+FFFC stands for a child in a browser's text."""
    return " ".join((text.replace("\ufffc", " ").strip() or name.split("\t")[0]).split())


def intersection(a: Box, b: Box) -> Box:
    left, top = max(a[0], b[0]), max(a[1], b[1])
    right, bottom = min(a[0] + a[2], b[0] + b[2]), min(a[1] + a[3], b[1] + b[3])
    return left, top, max(right - left, 0), max(bottom - top, 0)


def area(box: Box) -> int:
    return box[2] * box[3]


def overlap(a: Box, b: Box) -> float:
    shared = area(intersection(a, b))
    return shared / max(area(a) + area(b) - shared, 1)


def grown(box: Box, margin: int) -> Box:
    return box[0] - margin, box[1] - margin, box[2] + 2 * margin, box[3] + 2 * margin


def holds(outer: Box, inner: Box, slack: int = 0) -> bool:
    return tuple(intersection(grown(outer, slack), inner)) == tuple(inner)
