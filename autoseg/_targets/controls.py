"""Controls that are named by their labels."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from PIL import Image

from .causes import Finding
from .match import Match
from .target import Target
from .text import Text, recogniser

if TYPE_CHECKING:
    from .._explaining.examiner import Examiner
    from .._search.finder import Finder, Request
    from .._search.wanted import Item


@dataclass(frozen=True, init=False, repr=False)
class _Labelled(Target):
    label: Text
    _kind: ClassVar[str]
    _where: ClassVar[str]
    _is_local: ClassVar[bool] = False

    def __init__(self, label: str | re.Pattern[str] | Text) -> None:
        object.__setattr__(self, "label", label if isinstance(label, Text) else Text(label))
        recogniser(self.label.model)

    @property
    def name(self) -> str:
        return self.label.name

    def image(self) -> Image.Image:
        return self.label.image()

    @property
    def _subject(self) -> str:
        return f"The {self._kind} {self.name!r}"

    def _load(self) -> None:
        self.label._load()

    def _why_absent(self, examiner: Examiner, item: Item) -> Finding:
        settings = item.settings._replace(unique=False)
        alone = item._replace(template=self.label, settings=settings)
        if not (label := examiner.finder.first(examiner.frame, alone)):
            return self.label._why_absent(examiner, alone)
        text = f"is not found: its label is at {tuple(label.center)}, with none {self._where} it."
        return Finding("absent", label, text)

    def __repr__(self) -> str:
        is_plain = self.label == Text(self.label.text)
        return f"{type(self).__name__}({self.label.text if is_plain else self.label!r})"


class CheckBox(_Labelled):
    """The check box, radio button or switch that belongs to a label. It needs the extra `text`.

    The match is the box, and its `checked` is the state.
    """

    _kind, _where = "check box", "beside"

    def _matches(self, finder: Finder, request: Request) -> list[Match]:
        return finder.reader.check_boxes(request.frame, self, request.item.settings.region)


class Field(_Labelled):
    """The input box, spin box or drop-down beside or below a label. It needs the extra `text`.

    The match is the box, and its `text` is the value.
    """

    _kind, _where = "field", "beside or below"

    def _matches(self, finder: Finder, request: Request) -> list[Match]:
        return finder.reader.fields(request.frame, self, request.item.settings.region)
