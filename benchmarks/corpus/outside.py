"""Screens and templates that others made: openQA's needles, and frames of Debian's games.

Their licences keep them out of the project. tests/data/README.md says where they are looked for.
"""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from PIL import Image

from autoseg import Region
from tests.support.samples import EXTRA_DATA, pixels


class Sample(NamedTuple):
    """A match is right if its centre lies in one of the boxes."""

    name: str
    group: str
    template: Any
    frame: Any
    boxes: list[Region]


def _samples(folder: str) -> Iterator[Sample]:
    root = EXTRA_DATA / folder
    if not root.is_dir():
        print(f"skipped: needs {folder}; see tests/data/README.md")
        return
    for case in json.loads((root / "cases.json").read_text("utf-8")):
        if "template" in case:
            with Image.open(root / case["template"]) as image:
                mode = "RGBA" if image.has_transparency_data else "RGB"
            template, frame = pixels(root / case["template"], mode), pixels(root / case["frame"])
            name, boxes = f"{case['template']} in {case['frame']}", case["boxes"]
            yield Sample(name, case["group"], template, frame, [Region(*box) for box in boxes])


def needles() -> list[Sample]:
    """One match is wanted of each."""
    return [*_samples("needles/almalinux"), *_samples("needles/os-autoinst")]


def games() -> list[Sample]:
    """All copies are wanted of each."""
    return list(_samples("games"))
