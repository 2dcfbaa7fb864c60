"""Screenshots of real programs, labelled by their own accessibility trees, and typed values.

It needs the Debian packages in `packages.txt`. Pages are cached in `.venv/programs`: delete a
folder to record it again, or only its `pages.json` to label the same recording again.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from autoseg import Region

from .cache import collected


class Entry(NamedTuple):
    text: str
    box: Region
    role: str
    enabled: bool | None
    checked: bool | None


class Page(NamedTuple):
    program: str
    look: str
    image: Path
    labels: list[Entry]
    """Drawn whole, in the top-most window or open menu."""
    others: list[Entry]
    """The rest of the tree's texts, which may or may not be drawn."""
    values: list[Entry]
    """Typed into fields and cells. Each box holds no other text."""


def pages(part: Literal["tuned", "held_out"], *, with_values: bool = True) -> Iterator[Page]:
    """Without typed values they are much quicker to record."""
    for program, look, folder in collected(part, with_values):
        for page in json.loads((folder / "pages.json").read_text("utf-8")):
            entries = (
                [Entry(**each | {"box": Region(*each["box"])}) for each in page[kind]]
                for kind in ("labels", "others", "values")
            )
            yield Page(program, look, folder / page["image"], *entries)
