"""Where a spreadsheet's cells are, and what they show."""

import csv
import itertools
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from . import display
from .documents import COLUMNS, ROWS
from .nodes import Box, Node
from .tree import Accessible, Atspi, Tree, text_of

_PLACES = list(itertools.product(range(ROWS), range(COLUMNS)))
_GRID_COLOUR = 199, 199, 199
Grid = tuple[list[int], list[int]]


def tree_cells(tree: Tree, nodes: list[tuple[Node, Accessible]]) -> Iterator[tuple[str, Box]]:
    node, table = next(pair for pair in nodes if pair[0].role == "table")
    for row, column in _PLACES:
        cell = Atspi.Table.get_accessible_at(table, row, column)
        yield text_of(cell), tree.box(cell, node.ancestors)


def grid_of(empty: Image.Image) -> Grid:
    """The edges of the columns and rows of Gnumeric, whose cells are not in its tree."""
    x, y = empty.width // 2, empty.height // 2
    while empty.getpixel((x, y)) != (255, 255, 255):
        x, y = x + 1, y + 1
    across = [empty.getpixel((each, y)) for each in range(empty.width)]
    down = [empty.getpixel((x, each)) for each in range(empty.height)]
    return _edges(across, COLUMNS), _edges(down, ROWS)


def saved_cells(grid: Grid) -> Iterator[tuple[str, Box]]:
    """Has Gnumeric save the sheet, and reads its cells as they are shown."""
    xs, ys = grid
    image = display.screenshot()
    if any(image.getpixel((xs[-1] + 10, y)) != _GRID_COLOUR for y in ys[1:]):
        raise RuntimeError("Gnumeric's rows grew as they were filled: make them higher")
    sheet = Path.home() / "sheet.gnumeric"
    before = sheet.stat().st_mtime
    display.press("ctrl+s")
    time.sleep(2)
    if sheet.stat().st_mtime == before:
        raise TimeoutError("waited 2 s for Gnumeric to save")
    options = "-T", "Gnumeric_stf:stf_assistant", "-O", "format=preserve separator=,"
    text = subprocess.check_output(["ssconvert", *options, sheet, "fd://1"], text=True)
    rows = list(csv.reader(text.splitlines()))
    for row, column in _PLACES:
        box = xs[column], ys[row], xs[column + 1] - xs[column], ys[row + 1] - ys[row]
        yield rows[row][column], box


def _edges(line: list[tuple[int, ...]], count: int) -> list[int]:
    """Cells are evenly spaced runs of white that end in a grid line."""
    runs, at = [], 0
    for colour, pixels in itertools.groupby(line):
        length = len(list(pixels))
        at += length
        if colour == (255, 255, 255) and length > 8 and line[at : at + 1] == [_GRID_COLOUR]:
            runs.append(at)
    step = runs[2] - runs[1]
    return [runs[0] + step * (index - 1) for index in range(count + 1)]
