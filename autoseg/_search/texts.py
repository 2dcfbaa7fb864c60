"""From texts and labelled controls to matches, and from a frame to its text."""

import functools
from collections.abc import Callable, Hashable, Iterable
from difflib import SequenceMatcher
from typing import Any, NamedTuple, TypeVar

from .._base.forks import cached_property
from .._base.geometry import Region, shifted
from .._base.windows import Window
from .._forms import greying, headings, tables
from .._forms.check_boxes import check_box_of
from .._forms.entries import content_of, entry_of, has_arrived
from .._forms.fields import field_of
from .._forms.titles import is_title
from .._reading import finding
from .._reading.finding import Found
from .._reading.page import CONTEXT, Page
from .._targets.controls import CheckBox, Field
from .._targets.font import Font
from .._targets.match import Match
from .._targets.text import Text
from . import fonts
from .anchors import Anchor
from .frame import Frame

Answer = TypeVar("Answer")

_MOST_PAGES, _MOST_ANSWERS = 3, 256


class _Sheet:
    """The page of one area of a frame, and the way between its pixels and the desktop."""

    def __init__(self, frame: Frame, area: Region) -> None:
        self.frame, self.area = frame, area
        self._seen = seen = area.grow(CONTEXT) & frame.picture.bounds or area
        self.page = Page(frame.picture.crop(seen), shifted(area, -seen.left, -seen.top))
        self.reading = finding.Reading(self.page)
        self.answers: dict[Hashable, Any] = {}

    def placed(self, box: Region) -> Region:
        return self.frame.place(*shifted(box, *self._seen[:2]))

    def unplaced(self, region: Region | None) -> Region | None:
        area = region and self.frame.area(region)
        return area and shifted(area, -self._seen.left, -self._seen.top)

    @cached_property
    def _windows(self) -> list[Window]:
        return self.frame.windows()

    def _window_of(self, label: Found) -> Window | None:
        point = self.placed(label.box).center
        return next((x for x in self._windows if x.outline and x.outline.contains(point)), None)

    def window_around(self, label: Found) -> Region | None:
        window = self._window_of(label)
        return self.unplaced(window and window.region)

    def is_enabled(self, label: Found) -> bool | None:
        return greying.is_enabled(self.page, label, functools.partial(self.window_around, label))

    def ranked(self, found: Iterable["_Owned"]) -> list[Match]:
        """A title comes last. The rest go by their score, window, state and place, in turn."""

        def rank(each: _Owned) -> tuple[Any, ...]:
            window = self._window_of(each.label)
            if window and window.region and window.frame:
                is_in_bar = not window.region.contains(each.match.center)
            else:
                is_in_bar = not (window and window.is_popup) and is_title(self.page, each.label)
            is_behind = not (window and (window.is_popup or window.is_active))
            depth = self._windows.index(window) if window else len(self._windows)
            match = each.match
            is_grey = match.enabled is False
            return is_in_bar, -match.score, is_behind, depth, is_grey, match.top, match.left

        owned = list(found)
        return [each.match for each in (sorted(owned, key=rank) if owned[1:] else owned)]


class _Owned(NamedTuple):
    label: Found
    match: Match


class Reader:
    """Keeps the last few pages and their answers. An unchanged screen gives the same picture."""

    def __init__(self) -> None:
        self._sheets: list[_Sheet] = []

    def _ask(
        self,
        frame: Frame,
        region: Region | None,
        question: Hashable,
        answer: Callable[[_Sheet], list[Answer]],
    ) -> list[Answer]:
        if (area := frame.area(region)) is None:
            return []
        alike = (each for each in self._sheets if each.area == area)
        if not (sheet := next((x for x in alike if x.frame.picture is frame.picture), None)):
            sheet = _Sheet(frame, area)
            self._sheets = [sheet, *(x for x in self._sheets if x.area != area)][:_MOST_PAGES]
        found: list[Answer] | None = sheet.answers.get(question)
        if found is None:
            if len(sheet.answers) >= _MOST_ANSWERS:
                sheet.answers.clear()
            found = sheet.answers[question] = answer(sheet)
        return list(found)

    def matches(
        self,
        frame: Frame,
        text: Text,
        region: Region | None,
        anchors: tuple[Anchor, ...],
        every: bool,
    ) -> list[Match]:
        """Best first. Unless `every`, only the first is sure."""
        if isinstance(text.model, Font):
            return fonts.matches_of(frame, region, text, text.model)

        def answer(sheet: _Sheet) -> list[Match]:
            def is_wanted(box: Region) -> bool:
                return all(reach & sheet.placed(box) for reach in reaches if reach)

            reaches = [anchor.reach(0) for anchor in anchors]
            return sheet.ranked(
                _Owned(
                    x, Match(*sheet.placed(x.box), x.score, 1.0, text, x.text, sheet.is_enabled(x))
                )
                for x in sheet.reading.find(text._wording, is_wanted, every)
            )

        return self._ask(frame, region, (text, anchors, every), answer)

    def check_boxes(self, frame: Frame, target: CheckBox, region: Region | None) -> list[Match]:
        def owned(sheet: _Sheet, label: Found) -> _Owned | None:
            if not (control := check_box_of(sheet.page.pixels, label)):
                return None
            states = label.text, sheet.is_enabled(label), control.checked
            return _Owned(
                label, Match(*sheet.placed(control.box), label.score, 1.0, target, *states)
            )

        return self._controls(frame, target, region, owned)

    def fields(self, frame: Frame, target: Field, region: Region | None) -> list[Match]:
        def owned(sheet: _Sheet, label: Found) -> _Owned | None:
            if not (box := field_of(sheet.page, label)):
                return None
            content = content_of(sheet.reading, box, label.capital, target.label._wording.model)
            window = functools.partial(sheet.window_around, label)
            enabled, value = greying.field_state(sheet.page, label, box, content, window)
            entry = entry_of(sheet.page.pixels, box, label.capital, content)
            is_whole = sheet.page.area.contains(entry)  # or else its value may be cut short
            states = value if is_whole else None, enabled
            return _Owned(label, Match(*sheet.placed(entry), label.score, 1.0, target, *states))

        return self._controls(frame, target, region, owned)

    def _controls(
        self,
        frame: Frame,
        target: CheckBox | Field,
        region: Region | None,
        owned: Callable[[_Sheet, Found], _Owned | None],
    ) -> list[Match]:
        def answer(sheet: _Sheet) -> list[Match]:
            labels = sheet.reading.find(target.label._wording, lambda _: True, every=True)
            area = sheet.placed(sheet.page.area)
            found = {
                each.match.region: each
                for label in labels
                if (each := owned(sheet, label)) and area.contains(each.match.center)
            }
            return sheet.ranked(found.values())

        return self._ask(frame, region, target, answer)

    def column(self, frame: Frame, region: Region | None, heading: Region) -> Region:
        """A label's place, made as wide as its column if it is a table's heading."""

        def answer(sheet: _Sheet) -> list[Region]:
            box = sheet.unplaced(heading)
            return [sheet.placed(headings.column_of(sheet.page, box))] if box else []

        return next(iter(self._ask(frame, region, heading, answer)), heading)

    def table_under(self, frame: Frame, region: Region | None, heading: Match) -> Region:
        def answer(sheet: _Sheet) -> list[Region]:
            box = sheet.unplaced(heading.region)
            return [sheet.placed(x)] if (x := box and headings.table_under(sheet.page, box)) else []

        for found in self._ask(frame, region, ("table", heading.region), answer):
            return found
        raise ValueError(
            f"{heading.template.name!r} at {tuple(heading.center)} has no line below it that shows "
            "how wide its table is. Pass the table's region instead."
        )

    def nearest(self, frame: Frame, text: Text, region: Region | None, most: int) -> list[Match]:
        """The labels that come closest to a text that is not there."""
        if isinstance(text.model, Font):
            labels = fonts.labels_of(frame, region, text, text.model)
            return sorted(
                labels, key=lambda x: -SequenceMatcher(None, x.text or "", text.name).ratio()
            )[:most]

        def answer(sheet: _Sheet) -> list[Match]:
            found = sheet.reading.nearest(text._wording, most)
            return [Match(*sheet.placed(each.box), 0.0, 1.0, text, each.text) for each in found]

        return self._ask(frame, region, (text, most), answer)

    def read(
        self, frame: Frame, region: Region | None, model: str | Font, alphabet: str | None
    ) -> str:
        if isinstance(model, Font):
            return fonts.text_in(frame, region, model, alphabet)
        found = self._ask(
            frame, region, (model, alphabet), lambda x: x.reading.all(model, alphabet)
        )
        return finding.text_of(found)

    def entered(
        self, frame: Frame, region: Region, model: str, typed: str, is_field: bool
    ) -> tuple[bool, str]:
        """Whether a field, or a row around one, shows what was typed; and what it reads as."""

        def answer(sheet: _Sheet) -> list[tuple[bool, str]]:
            return [has_arrived(sheet.reading, typed, model, is_field=is_field)]

        return next(iter(self._ask(frame, region, (model, typed, is_field), answer)), (False, ""))

    def table(self, frame: Frame, region: Region | None, model: str) -> list[list[str]]:
        rows = self._ask(frame, region, model, lambda sheet: tables.table_of(sheet.reading, model))
        return [list(row) for row in rows]
