"""From texts to matches, and from a frame to its text."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from .._base.geometry import Region, shifted
from .._base.picture import Picture
from .._reading import finding
from .._reading.page import CONTEXT, Page
from .._targets.match import Match
from .._targets.text import Text
from .anchors import Anchor
from .frame import Frame

_MOST_PAGES, _MOST_ANSWERS = 3, 256


class _Known(NamedTuple):
    picture: Picture
    area: Region
    reading: finding.Reading
    answers: dict[Hashable, Any]


class Reader:
    """Keeps the last few pages and their answers. An unchanged screen gives the same picture."""

    def __init__(self) -> None:
        self._known: list[_Known] = []

    def _ask(
        self,
        frame: Frame,
        region: Region | None,
        question: Hashable,
        answer: Callable[[finding.Reading, Callable[[Region], Region]], list[finding.Found]],
    ) -> list[finding.Found]:
        """What `answer` finds, placed on the desktop. It is given the way to place a box."""
        area = frame.area(region)
        if area is None:
            return []
        known = next(
            (k for k in self._known if k.picture is frame.picture and k.area == area), None
        )
        seen = area.grow(CONTEXT) & frame.picture.bounds or area
        if known is None:
            page = Page(frame.picture.crop(seen), shifted(area, -seen.left, -seen.top))
            known = _Known(frame.picture, area, finding.Reading(page), {})
            self._known = [known, *(k for k in self._known if k.area != area)][:_MOST_PAGES]

        def placed(box: Region) -> Region:
            return frame.place(seen.left + box.left, seen.top + box.top, box.width, box.height)

        found: list[finding.Found] | None = known.answers.get(question)
        if found is None:
            if len(known.answers) >= _MOST_ANSWERS:
                known.answers.clear()
            found = [each._replace(box=placed(each.box)) for each in answer(known.reading, placed)]
            known.answers[question] = found
        return found

    def matches(
        self,
        frame: Frame,
        text: Text,
        region: Region | None,
        anchors: tuple[Anchor, ...],
        every: bool,
    ) -> list[Match]:
        """Whole labels first, in reading order. Unless `every`, only the first is sure."""

        def answer(
            reading: finding.Reading, placed: Callable[[Region], Region]
        ) -> list[finding.Found]:
            def is_wanted(box: Region) -> bool:
                return all(reach & placed(box) for reach in reaches if reach)

            reaches = [anchor.reach(0) for anchor in anchors]
            return reading.find(text._wording, is_wanted, every)

        found = self._ask(frame, region, (text, anchors, every), answer)
        ranked = sorted(found, key=lambda each: (-each.score, each.box.top, each.box.left))
        return [Match(*each.box, each.score, 1.0, text, each.text) for each in ranked]

    def nearest(self, frame: Frame, text: Text, region: Region | None, most: int) -> list[Match]:
        """The labels that come closest to a text that is not there."""
        found = self._ask(
            frame, region, (text, most), lambda reading, _: reading.nearest(text._wording, most)
        )
        return [Match(*each.box, 0.0, 1.0, text, each.text) for each in found]

    def read(self, frame: Frame, region: Region | None, model: str, alphabet: str | None) -> str:
        """A line for each row of labels, with a space between those of one row."""
        found = self._ask(
            frame,
            region,
            (model, alphabet),
            lambda reading, _: reading.all(model, alphabet),
        )
        rows: list[list[finding.Found]] = []
        for each in sorted(found, key=lambda each: each.box.center.y):
            first = rows[-1][0].box if rows else None
            if (
                first
                and each.box.center.y - first.center.y <= min(first.height, each.box.height) / 2
            ):
                rows[-1].append(each)
            else:
                rows.append([each])
        return "\n".join(" ".join(each.text for each in sorted(row)) for row in rows)
