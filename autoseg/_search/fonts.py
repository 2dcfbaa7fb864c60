"""From a `Font` and a frame to its text, and to the matches of a `Text`."""

import re
from collections.abc import Iterator

from .._base.geometry import Region, bounding
from .._lettering.reading import Label, read
from .._reading import finding
from .._reading.spelling import UNREAD
from .._targets.font import Font
from .._targets.match import Match
from .._targets.text import Text
from .frame import Frame

_UNKNOWN_WORD = re.compile(rf" ?(?<!\S){UNREAD}{{2,}}(?!\S) ?")


def _labels(frame: Frame, region: Region | None, font: Font) -> list[Label]:
    """With their places on the desktop."""
    if (area := frame.area(region)) is None:
        return []
    labels = read(font._lettering, frame.picture, area)
    if frame.density != 1 and not any(each.text.strip(f"{UNREAD} ") for each in labels):
        return _labels(frame.in_points(), region, font)  # as the samples of a screenshot are
    if frame.region == frame.picture.bounds:
        return labels
    return [Label(text, [frame.place(*box) for box in boxes]) for text, boxes in labels]


def text_in(frame: Frame, region: Region | None, font: Font, alphabet: str | None) -> str:
    labels = _labels(frame, region, font)
    found = (finding.Found(bounding(x.boxes), x.text, 1, 0) for x in labels)
    text = labels[0].text if len(labels) == 1 else finding.text_of(found)
    return (
        "".join(x if x in alphabet or x.isspace() else UNREAD for x in text) if alphabet else text
    )


def matches_of(frame: Frame, region: Region | None, text: Text, font: Font) -> list[Match]:
    """In reading order."""
    matches = [
        Match(*bounding(label.boxes[start:end]), 1.0, 1.0, text, label.text[start:end])
        for whole in _labels(frame, region, font)
        for label in _parts(whole)
        for start, end in finding.spans_that_say(label.text, text._wording)
    ]
    return sorted(matches, key=lambda match: (match.top, match.left))


def _parts(label: Label) -> Iterator[Label]:
    """A word with no known glyph, as "Score:" before a number, is no part of what was learned."""
    ends = [n for word in _UNKNOWN_WORD.finditer(label.text) for n in word.span()]
    for start, end in zip([0, *ends[1::2]], [*ends[::2], len(label.text)], strict=True):
        if start < end:
            yield Label(label.text[start:end], label.boxes[start:end])


def labels_of(frame: Frame, region: Region | None, text: Text, font: Font) -> list[Match]:
    """All that hold a known glyph, for an explanation."""
    return [
        Match(*bounding(label.boxes), 0.0, 1.0, text, label.text)
        for label in _labels(frame, region, font)
        if label.text.strip(f"{UNREAD} ")
    ]
