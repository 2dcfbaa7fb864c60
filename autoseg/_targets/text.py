"""A label to look for, whatever its font and colours."""

from __future__ import annotations

import os
import re
import unicodedata
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, TypeAlias

from PIL import Image

from .._base.options import flag
from .._reading import models
from .._reading.finding import Wording, prepare
from .causes import MOST_LISTED, Finding
from .font import Font
from .match import Match
from .target import Target

if TYPE_CHECKING:
    from .._base.geometry import Region
    from .._explaining.examiner import Examiner
    from .._search.finder import Finder, Request
    from .._search.frame import Frame
    from .._search.wanted import Item


Model: TypeAlias = str | os.PathLike[str] | Font


@dataclass(frozen=True, repr=False)
class Text(Target):
    """A whole label, so "Save" is not "Save As". It needs the extra `text`.

    Spacing and a final colon, stop or ellipsis do not count. A compiled pattern must match the
    whole label. `within_line` also accepts whole words within a longer line. `model` names another
    PP-OCR recogniser, for other alphabets: a Hugging Face repository, or a folder. It can also be a
    `Font`, which needs no extra.
    """

    text: str | re.Pattern[str]
    ignore_case: bool = False
    within_line: bool = False
    _: KW_ONLY
    model: Model | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise TypeError(f"a text is a string or a compiled text pattern, not {self.text!r}")
        if not self.name.strip() or (isinstance(self.text, str) and "\n" in self.text.strip()):
            raise ValueError(f"a text is one line that is not blank, not {self.text!r}")
        flag("ignore_case", self.ignore_case)
        flag("within_line", self.within_line)
        if not isinstance(self.model, Font):
            recogniser(self.model)

    @property
    def name(self) -> str:
        return self.text.pattern if isinstance(self.text, re.Pattern) else self.text

    @property
    def _wording(self) -> Wording:
        text = self.text
        if isinstance(text, str):
            text = text.strip()
        elif self.ignore_case:
            text = re.compile(text.pattern, text.flags | re.IGNORECASE)
        model = recogniser(None if isinstance(self.model, Font) else self.model)
        return Wording(text, self.ignore_case, self.within_line, model)

    def image(self) -> Image.Image:
        from PIL import ImageDraw, ImageFont

        font, line = ImageFont.load_default(16), " ".join(self.name.split())[:60]
        image = Image.new("RGB", (round(font.getlength(line)) + 12, 26), "white")
        ImageDraw.Draw(image).text((6, 3), line, "black", font)
        return image

    def _load(self) -> None:
        reader_of(self.model, self.text if isinstance(self.text, str) else None)

    def _matches(self, finder: Finder, request: Request) -> list[Match]:
        frame, item, anchors, most, _ = request
        return finder.reader.matches(frame, self, item.settings.region, anchors, most != 1)

    def _as_anchor(self, finder: Finder, frame: Frame, item: Item, side: str, at: Region) -> Region:
        """A heading stands for its whole column."""
        if isinstance(self.model, Font):
            return at
        return finder.reader.column(frame, item.settings.region, at) if side == "below" else at

    def _why_absent(self, examiner: Examiner, item: Item) -> Finding:
        if isinstance(self.model, Font) and isinstance(self.text, str):
            known = "".join(self.model._lettering.characters)
            known += known.swapcase() * self.ignore_case
            if lacking := sorted(set("".join(self.text.split())) - set(known)):
                text = f"cannot be read: its Font has no sample of {' '.join(lacking)}."
                return Finding("absent", None, text)
        reader = examiner.finder.reader
        near = reader.nearest(examiner.frame, self, item.settings.region, MOST_LISTED)
        if not near:
            return Finding("absent", None, "is not there, and no label comes close.")
        *others, last = (f"{match.text!r} at {tuple(match.center)}" for match in near)
        listed = f"are {', '.join(others)} and {last}" if others else f"is {last}"
        return Finding("absent", near[0], f"is not found: no {self.name!r}; there {listed}.")

    def __repr__(self) -> str:
        given = {name: value for name, value in vars(self).items() if value and name != "text"}
        return f"Text({self.text!r}{''.join(f', {k}={v!r}' for k, v in given.items())})"


def recogniser(model: object) -> str:
    """Check a caller's `model`."""
    if isinstance(model, Font):
        raise TypeError("a Font serves `Text` and `read_text`, but not tables or forms")
    if not isinstance(model, str | os.PathLike | None):
        raise TypeError(f"model must name a repository or a folder, not {model!r}")
    return models.RECOGNISER if model is None else os.fsdecode(model)


def reader_of(model: object, needed: str | None) -> str | Font:
    """Check a caller's `model`, and make it ready. A recogniser must know what is `needed`."""
    if not isinstance(model, Font):
        prepare(name := recogniser(model), needed or "")
        return name
    return model


def characters(alphabet: object) -> str | None:
    """Check a caller's `alphabet`."""
    if not isinstance(alphabet, str | None):
        raise TypeError(f'alphabet must be a string such as "0123456789", not {alphabet!r}')
    if alphabet is not None and not alphabet.strip():
        raise ValueError(f"alphabet must have a character that is not blank, not {alphabet!r}")
    return alphabet and unicodedata.normalize("NFC", alphabet)
