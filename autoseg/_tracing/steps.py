"""What a trace keeps of one call: words and small encoded pictures, never a frame or a template."""

import io
from dataclasses import dataclass
from typing import NamedTuple

from PIL import Image

from .._base.geometry import Point, Region

_WIDEST_SHOT = 1920
_THUMBNAIL = (240, 80)


class Shot(NamedTuple):
    """A JPEG of a part of the desktop."""

    jpeg: bytes
    region: Region


class Outline(NamedTuple):
    """A match."""

    region: Region
    score: float


@dataclass(slots=True)
class Step:
    """One call, or `repeats` of it in a row with the same outcome."""

    call: str
    caller: str
    outcome: str
    failed: bool
    started: float
    seconds: float
    shot: Shot | None = None
    templates: tuple[bytes, ...] = ()
    outlines: tuple[Outline, ...] = ()
    pointer: Point | None = None
    repeats: int = 1

    @property
    def nbytes(self) -> int:
        return (len(self.shot.jpeg) if self.shot else 0) + sum(map(len, self.templates))

    def is_like(self, other: "Step") -> bool:
        """Whether two looks tell the same story. Actions never do: each has its own effect."""
        mine, theirs = ((s.call, s.caller, s.outcome, s.outlines) for s in (self, other))
        return bool(self.templates) and self.pointer is None and mine == theirs


def shot_of(image: Image.Image, region: Region) -> Shot:
    file = io.BytesIO()
    image.reduce(-(-max(image.size) // _WIDEST_SHOT)).save(file, "JPEG", quality=75)
    return Shot(file.getvalue(), region)


def png_of(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()


def thumbnail_of(image: Image.Image) -> bytes:
    """Shrinks `image` itself, if it is large."""
    image.thumbnail(_THUMBNAIL)
    return png_of(image)
