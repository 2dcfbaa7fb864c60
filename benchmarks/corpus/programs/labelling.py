"""Sorts a page's nodes into labels, which are surely drawn whole, and others, which may be.

Nothing here reads text. Pixels only tell whether a line of ink is as wide as the caption.
"""

import itertools
from typing import Any

import numpy as np
from PIL import Image

from .recorder.looks import Look
from .recorder.nodes import FIELDS, Box, Node, area, caption, grown, holds, intersection

Record = dict[str, Any]

_CHECKABLE = {"check box", "radio button", "check menu item", "radio menu item"}
_BUTTONS = {"push button", "button", "toggle button", "push button menu"}
_FIELDS = {"text", "entry", "spin button"}
_PROSE = {"label", "static", "heading", "link", "paragraph", "section"}
_CELLS = {"table cell", "list item", "tree item", "table column header", "column header"}
_ROLES = {"menu", "menu item", "page tab", "combo box"}
_ROLES |= _CHECKABLE | _BUTTONS | _FIELDS | _PROSE | _CELLS
_EDGE = 14
"""The least step of grey between two pixels that counts as ink."""


def labelled(page: Record, image: Image.Image, look: Look) -> Record:
    nodes = [Node(**node) for node in page.get("nodes", [])]
    grey = np.asarray(image.convert("L"), np.int16)
    screen = 0, 0, *image.size
    drawn = [node for node in nodes if _is_drawn(node, grey, look, page["moving"])]
    if any(node.role == "document web" for node in nodes):
        # A browser fades out the titles of its tabs, and shortens its address.
        drawn = [node for node in drawn if "document web" in node.ancestors]
    labels: list[Node] = []
    for node in drawn:
        if not any(_repeats(node, label) for label in labels) and _is_alone(node, nodes, look):
            labels.append(node)
    others = []
    for node in nodes:
        box = node.box if node.ancestors else _with_title_bar(node.box, page["windows"])
        box = intersection(box, screen)
        texts = [_caption(node), caption(node.name, ""), *node.extras, *node.text.split("\n")[:50]]
        for text in dict.fromkeys(caption("", text) for text in texts):
            if text and area(box) and not (text == _caption(node) and node in labels):
                others.append(_entry(node, text, box))
    return {
        "image": page["image"],
        "labels": [_entry(node, _caption(node), intersection(node.box, screen)) for node in labels],
        "others": others,
        "values": page.get("values", []),
        "fields": [_field(node, labels) for node in nodes if _is_field(node, nodes)],
    }


def _is_field(node: Node, nodes: list[Node]) -> bool:
    """One that shows whole. The entry within a combo box is that box."""
    is_shown = node.on_top and "showing" in node.states and holds(node.clip, node.box, 1)
    is_inner = not node.label and any(
        other is not node and other.label and other.role in FIELDS and holds(other.box, node.box, 1)
        for other in nodes
    )
    return node.role in FIELDS and is_shown and area(node.box) > 0 and not is_inner


def _field(node: Node, labels: list[Node]) -> Record:
    """It has a label if the tree names one, and that is drawn."""
    text, box = node.label or ("", node.box)
    drawn = (each for each in labels if _caption(each) == text and list(each.box) == list(box))
    label = next(drawn, None)
    return _entry(node, node.text, node.box) | {"label": label and _entry(label, text, label.box)}


def _caption(node: Node) -> str:
    return caption(node.name, node.text)


def _entry(node: Node, text: str, box: Box) -> Record:
    return {
        "text": text,
        "box": box,
        "role": node.role,
        "enabled": "sensitive" in node.states or "enabled" in node.states,
        "checked": "checked" in node.states if node.role in _CHECKABLE else None,
    }


def _is_drawn(node: Node, grey: np.ndarray, look: Look, moving: Box | None) -> bool:
    text, place = _caption(node), node.text_box or node.box
    if "showing" not in node.states:
        return False
    if not (node.on_top and node.role in _ROLES and any(map(str.isalnum, text))):
        return False
    if not (holds(node.clip, place, 1) and holds(node.box, place, 3) and place[3] > look.em * 0.7):
        return False
    if moving and area(intersection(moving, place)):
        return False
    if "\ufffc" in node.text.strip("\ufffc \n"):
        return False
    if node.role in _FIELDS and (not node.text or "\n" in node.text or node.box[3] > 4 * look.em):
        return False
    if node.role == "combo box" and text[0].islower():  # The item's id
        return False
    if "document web" in node.ancestors:
        # A page chooses its own fonts, but reports where its text is.
        return bool(node.text_box and _words(grey, place, look))
    if _is_wrapped(node, look):
        return bool(_words(grey, place, look))
    if node.role in _BUTTONS and not node.text_box and node.box[2] < 1.3 * node.box[3]:
        return False
    if node.width > node.box[2] + 2 or (node.text_box and place[2] < 0.9 * node.width):
        return False
    return _has_line(_words(grey, grown(place, 2) if node.text_box else place, look), node, look)


def _is_wrapped(node: Node, look: Look) -> bool:
    _, _, width, height = node.text_box or node.box
    lines = height // (1.1 * look.em)
    wraps = "\n" in node.text.strip() or node.width > width
    return node.role == "label" and wraps and lines >= 2 and lines * width >= node.width


def _words(grey: np.ndarray, box: Box, look: Look) -> list[tuple[int, int]]:
    """The spans of the columns that have ink in the box's middle rows, split at spaces."""
    left, top, width, height = intersection(box, (0, 0, *grey.shape[::-1]))
    margin = max(round((height - look.em) / 2), 0) if height < 3.5 * look.em else 2
    band = grey[top + margin : top + height - margin, left : left + width]
    inked = np.flatnonzero((np.abs(np.diff(band)) >= _EDGE).any(axis=0))
    spans = np.split(inked, np.flatnonzero(np.diff(inked) > max(0.2 * look.em, 2)) + 1)
    return [(span[0], span[-1]) for span in spans if len(span)]


def _has_line(words: list[tuple[int, int]], node: Node, look: Look) -> bool:
    """Whether some words in a row are as wide as the caption, which may be bold."""
    slack = 0.3 * look.em
    most = node.width * (1.25 if node.role in _PROSE | _CELLS | {"page tab"} else 1.1) + slack
    for first, (start, _) in enumerate(words):
        for before, word in itertools.pairwise([(start, start), *words[first:]]):
            if word[0] - before[1] > look.em:
                break
            if 0.93 * node.width - slack <= word[1] - start <= most:
                return True
    return False


def _repeats(node: Node, label: Node) -> bool:
    shared = area(intersection(node.box, label.box))
    return _caption(node) == _caption(label) and shared > min(area(node.box), area(label.box)) / 2


def _is_alone(node: Node, nodes: list[Node], look: Look) -> bool:
    """Browsers give a sentence in pieces, and a piece is no label."""
    if "document web" not in node.ancestors or not node.text_box:
        return True
    near = grown(node.text_box, round(0.4 * look.em))
    return not any(
        other.text_box
        and other.role not in _FIELDS
        and _caption(other) != _caption(node)
        and "\ufffc" not in other.text.strip("\ufffc \n")
        and intersection(near, other.text_box)[2] > 0
        and intersection(node.text_box, other.text_box)[3] > look.em / 2
        for other in nodes
    )


def _with_title_bar(box: Box, windows: list[Box]) -> Box:
    return min((window for window in windows if holds(window, box)), key=area, default=box)
