"""The steps of a tour through a program. Each records the pages that it comes to."""

import random
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PIL import Image

from . import display, sheets
from .looks import BLINK_MS, Look
from .nodes import FIELDS, Box, Node, area, caption, grown, holds, intersection
from .tree import Accessible, Tree, has_selection, text_of
from .values import random_value

_SURROUNDINGS = 40
_MOST_TABS = 8


class Tour:
    def __init__(self, look: Look, folder: Path) -> None:
        self.pages: list[dict[str, Any]] = []
        self._look, self._folder = look, folder
        self._tree = Tree(look)
        self._rng = random.Random(folder.name)
        self._nodes: list[tuple[Node, Accessible]] = []

    def start(self) -> None:
        # A tree that is asked before its program has a window stays empty.
        _await(lambda: bool(display.windows()), "the program's window", 60)
        display.settle(0.5)
        _await(lambda: len(self._tree.walk()) > 5, "the program's tree", 20)
        display.settle()

    def page(self) -> None:
        for _ in range(3):
            image = display.settle()
            self._nodes = self._tree.walk()
            moving = display.changed(image, display.screenshot())
            if not moving or area(moving) < area(display.SCREEN) / 20:
                break
        nodes = [
            node._asdict()
            for node, _ in self._nodes
            if node.name or node.text or node.extras or node.role in FIELDS
        ]
        windows = [window.box for window in display.windows()]
        self._keep(image, nodes=nodes, windows=windows, moving=moving)

    def menus(self, most: str = "9") -> None:
        """Opens each menu of the menu bar."""
        titles = self._find(lambda node: node.ancestors[-1:] == ("menu bar",) and bool(node.name))
        for title, _ in self._rng.sample(titles, min(int(most), len(titles))):
            display.click(title.box)
            if _comes_true(_has_popup, 3):
                self.page()
            display.press("Escape")
            _comes_true(lambda: not _has_popup(), 2)

    def tabs(self) -> None:
        """Records this page, and that of each other tab."""
        self.page()
        seen: set[str] = set()
        for _ in range(_MOST_TABS):
            tabs = [n for n, _ in self._nodes if n.role == "page tab" and _clickable(n) and n.name]
            if not seen:
                seen = {tab.name for tab in tabs[:1]}
            if not (tabs := [tab for tab in tabs if tab.name not in seen]):
                return
            seen.add(tabs[0].name)
            display.click(tabs[0].box)
            self.page()

    def click(self, path: str) -> None:
        """Clicks on the nodes whose captions start so: "Edit > Preferences"."""
        for start in path.split(" > "):
            display.click(self._named(start).box)
            time.sleep(0.3)

    def visit(self, captions: str) -> None:
        for each in captions.split(", "):
            self.click(each)
            self.page()

    def open(self, way: str) -> None:
        """Opens a window, by a path of clicks or by keys."""
        before = len(display.windows())
        (self.click if way[0].isupper() else display.press)(way)
        _await(lambda: len(display.windows()) > before and not _has_popup(), "a new window", 20)
        display.settle(0.3)

    def close(self) -> None:
        before = len(display.windows())
        display.press("alt+F4")
        _await(lambda: len(display.windows()) < before, "the window to close", 10)

    def press(self, keys: str) -> None:
        display.press(keys)
        display.settle()

    def maximize(self) -> None:
        display.maximize()
        display.settle(0.5)

    def go(self, address: str) -> None:
        """Records a page of a browser."""
        display.press("ctrl+l")
        time.sleep(0.3)
        display.write(address.replace("~", str(Path.home())) + "\n")
        display.settle(0.8)
        self.page()

    def fill(self, count: str) -> None:
        """Types values into the fields of the top-most window, and records a crop of each."""
        fields = self._find(self._is_field)
        if not fields:
            raise LookupError("wanted a text field, and saw none")
        share = -(-int(count) // min(len(fields), 12))
        stack = len(display.windows())
        for node, field in self._rng.sample(fields, min(len(fields), 12)):
            display.click(node.box)
            for _ in range(share):
                self._enter(node, field, stack)
            display.press("ctrl+a BackSpace")

    def sheet(self, program: str) -> None:
        """Fills the first cells of an empty spreadsheet."""
        self._nodes = self._tree.walk()
        grid = sheets.grid_of(display.settle()) if program == "gnumeric" else None
        for _ in range(sheets.ROWS):
            row = [random_value(self._rng) for _ in range(sheets.COLUMNS)]
            before = display.screenshot()
            display.write("\t".join(row) + "\n", 20)
            _await(lambda old=before: bool(display.changed(old, display.screenshot())), "a row", 30)
            display.settle(0.15)
        image = display.settle(1.5, 20)
        cells = sheets.saved_cells(grid) if grid else sheets.tree_cells(self._tree, self._nodes)
        values = [_value(text, box, "table cell") for text, box in cells if self._fits(text, box)]
        self._keep(image, values=values)

    def _enter(self, node: Node, field: Accessible, stack: int) -> None:
        value = random_value(self._rng)
        display.xdotool("key", "ctrl+a", "type", "--delay", 8, "--", value)
        if not _comes_true(lambda: text_of(field) == value, 0.6):
            return
        box = self._tree.box(field, node.ancestors)
        around = intersection(grown(box, _SURROUNDINGS), display.SCREEN)
        time.sleep(0.12 + self._rng.uniform(0, BLINK_MS / 1000))
        image = display.screenshot(around)
        time.sleep(0.06)
        if (
            not display.changed(image, display.screenshot(around))
            and text_of(field) == value
            and len(display.windows()) == stack
            and not has_selection(field)
            and self._tree.width(value) + 3 * self._look.em < box[2]
        ):
            within = box[0] - around[0], box[1] - around[1], *box[2:]
            self._keep(image, values=[_value(value, within, node.role)])

    def _fits(self, text: str, box: Box) -> bool:
        return bool(text) and self._tree.width(text) * 1.1 + self._look.em / 2 < box[2]

    def _is_field(self, node: Node) -> bool:
        return (
            node.role in ("text", "entry")
            and {"editable", "sensitive"} <= set(node.states)
            and node.box[2] > 7 * self._look.em
            and node.box[3] < 4 * self._look.em
            and "spin button" not in node.ancestors
            and ("document web" in node.ancestors or not self._shows("document web"))
        )

    def _shows(self, role: str) -> bool:
        return any(node.role == role for node, _ in self._nodes)

    def _find(self, wanted: Callable[[Node], bool]) -> list[tuple[Node, Accessible]]:
        self._nodes = self._tree.walk()
        return [pair for pair in self._nodes if _clickable(pair[0]) and wanted(pair[0])]

    def _named(self, start: str) -> Node:
        for _ in range(5):
            if found := self._find(lambda node: caption(node.name, node.text).startswith(start)):
                return min((node for node, _ in found), key=lambda n: len(caption(n.name, n.text)))
            time.sleep(0.5)
        raise LookupError(f"wanted to click on {start!r}, and saw no such caption")

    def _keep(self, image: Image.Image, **record: object) -> None:
        name = f"{len(self.pages):03}.png"
        image.save(self._folder / name, compress_level=2)
        self.pages.append({"image": name, **record})


def _value(text: str, box: Box, role: str) -> dict[str, object]:
    return {"text": text, "box": box, "role": role, "enabled": True, "checked": None}


def _clickable(node: Node) -> bool:
    return node.on_top and area(node.box) > 0 and holds(node.clip, node.box, 4)


def _has_popup() -> bool:
    return any(window.popup for window in display.windows())


def _comes_true(condition: Callable[[], bool], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(min(seconds / 30, 0.5))
    return True


def _await(condition: Callable[[], bool], what: str, seconds: float) -> None:
    if not _comes_true(condition, seconds):
        raise TimeoutError(f"waited {seconds} s for {what}")
