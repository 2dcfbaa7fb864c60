"""Screens with known answers, drawn on the spot by real toolkits.

Each sheet of widgets is drawn in several states. Templates are cut from one state and searched
for in the others; the right answers come from the toolkit's own layout.
"""

import io
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from PIL import Image

from autoseg import Region

LABELS = {
    "Save": "Sale",
    "Accept": "Accent",
    "Delete 12 files": "Delete 13 files",
    "Page 8": "Page 6",
    "Retry": "Reply",
    "Export": "Import",
    "Load": "Lead",
    "Buy 100": "Buy 700",
    "Sign in": "Sign up",
    "Level 3": "Level 8",
    "Font": "Foot",
    "Next": "Text",
}
"""Each label, and its look-alike."""

LOOK_ALIKES = ("disabled", "dimmed", "label greyed", "recoloured", "relabelled")


class Drawing(NamedTuple):
    """A sheet in one state, and where its widgets are."""

    image: Image.Image
    boxes: list[Region]


class Case(NamedTuple):
    """`box` holds the centre of the right match; with `None`, nothing may match."""

    sheet: str
    kind: str
    template: Image.Image
    image: Image.Image
    box: Region | None
    scale: float = 1
    is_scale_given: bool = False

    @property
    def options(self) -> dict[str, object]:
        return {"scale": self.scale if self.scale == 1 or self.is_scale_given else "auto"}


def jpeg(image: Image.Image) -> Image.Image:
    file = io.BytesIO()
    image.save(file, "JPEG", quality=75)
    return Image.open(file).convert("RGB")


def cases(sheet: str, drawings: Mapping[tuple[str, float], Drawing]) -> Iterator[Case]:
    """From the drawings by (state, display scale), among which ("normal", 1) must be."""
    normal = drawings["normal", 1]
    drawings = {
        **drawings,
        ("JPEG", 1): normal._replace(image=jpeg(normal.image)),
        ("dimmed", 1): normal._replace(image=normal.image.point(lambda level: level * 0.6)),
    }
    for cut_at in sorted(scale for state, scale in drawings if state == "normal"):
        source = drawings["normal", cut_at]
        for (state, shown_at), drawing in drawings.items():
            if 1 not in (cut_at, shown_at) or (
                cut_at != 1 and state not in ("normal", "relabelled")
            ):
                continue
            kind = state if cut_at == shown_at else f"{state}, other scale"
            for box, shown in zip(source.boxes, drawing.boxes, strict=True):
                around = box.grow(round(3 * cut_at))
                template = source.image.crop((*around[:2], around.right, around.bottom))
                wanted = None if state in LOOK_ALIKES else shown
                yield Case(sheet, kind, template, drawing.image, wanted, shown_at / cut_at)
