"""Screenshots of real programs, labelled by their own accessibility trees, and typed values.

It needs the Debian packages in `packages.txt`. Pages are cached in `.venv/programs`: delete a
folder to record it again, or only its `pages.json` to label the same recording again.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple

from autoseg import Region

from .cache import collected


class Entry(NamedTuple):
    text: str
    box: Region
    role: str
    enabled: bool | None
    checked: bool | None


class Field(NamedTuple):
    entry: Entry
    """Its text is its value, as far as the tree has that."""
    label: Entry | None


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
    fields: list[Field]


def pages(part: Literal["tuned", "held_out"], *, with_values: bool = True) -> Iterator[Page]:
    """Without typed values they are much quicker to record."""
    for program, look, folder in collected(part, with_values):
        for page in json.loads((folder / "pages.json").read_text("utf-8")):
            entries = (list(map(_entry, page[kind])) for kind in ("labels", "others", "values"))
            fields = [
                Field(_entry(each), each["label"] and _entry(each["label"]))
                for each in page["fields"]
            ]
            yield Page(program, look, folder / page["image"], *entries, fields)


def _entry(record: dict[str, Any]) -> Entry:
    return Entry(*(record[name] for name in Entry._fields))._replace(box=Region(*record["box"]))
