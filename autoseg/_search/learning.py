"""Finding a missed template in another look, by reading its label."""

import functools
import re
import weakref
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from .._base.errors import AutosegError
from .._base.geometry import Region, shifted
from .._base.paths import warn
from .._base.picture import Picture
from .._matching.search import search
from .._reading import finding, models
from .._targets import stored_looks
from .._targets.match import Match
from .._targets.template import Template
from .._targets.text import Text
from .._verifying.themes import Labelled, same_control
from .finder import Finder, inside
from .frame import Frame
from .plans import MAX_OVERLAP
from .texts import Reader
from .wanted import Item, Pictured

_ANY_LABEL = Text(re.compile(".+"))
_PADDING = 12


class _Label(NamedTuple):
    text: str
    box: Region


_labels: weakref.WeakKeyDictionary[Template, _Label | None] = weakref.WeakKeyDictionary()


def learn(finder: Finder, frame: Frame | None, missed: Sequence[Item]) -> bool:
    """Give the templates of missed targets their new looks. Returns whether any got one."""
    if frame is None or not missed or not stored_looks.is_learning():
        return False
    # An anchor comes before what lies beside it.
    parts = [inside(part, item) for item in missed for part in reversed([*item.parts()])]
    pictured = [cast(Pictured, part) for part in parts if part and _can_learn(part)]
    try:
        if pictured:
            finding.prepare(models.RECOGNISER)
    except AutosegError as error:
        warn(f"no new look can be learned: {error}")
        return False
    return sum(_learn(finder, frame, part) for part in pictured) > 0


def _can_learn(item: Item) -> bool:
    template, settings = item.template, item.settings
    return (
        isinstance(template, Template)
        and template._path is not None
        and template._mask is None
        and not (settings.strict or settings.confidence == 1)
    )


def _learn(finder: Finder, frame: Frame, item: Pictured) -> bool:
    template, label = item.template, _label_of(item.template)
    item = item._replace(settings=item.settings._replace(unique=False))
    if label is None or finder.every(frame, item._replace(anchors=()), 1, MAX_OVERLAP):
        return False
    by_label: Item = cast(Item, item)._replace(template=Text(label.text))
    places = finder.every(frame, by_label, None, MAX_OVERLAP)
    if len(places) != 1 or _spelled(places[0]) != _spelled(label):
        return False
    area, box = frame.area(item.settings.region), frame.area(places[0].region)
    assert area and box and template._path
    own = Labelled(template._pictures[0], label.box)
    place = same_control(own, Labelled(frame.picture, box))
    if place is None or not area.contains(place) or frame.density != 1:
        return False
    image = frame.picture.crop(place).image()
    look, there = Template(image), item.within(frame.place(*place.grow(_PADDING)))
    # The look must say the same by itself, and find this place alone.
    if (said := _label_of(look)) is None or _spelled(said) != _spelled(label):
        return False
    if len(finder.every(frame, item._replace(template=look), 2, MAX_OVERLAP)) != 1:
        return False
    for rejected in stored_looks.beside(template._path, "rejected"):
        if finder.best(frame, [there._replace(template=Template(rejected.data), anchors=())])[0]:
            return False
    template._pending.append(look)
    stored_looks.save_pending(template._path, template.image(), image)
    return True


def _spelled(label: Match | _Label) -> str:
    """Unlike for a `Text`, the ending counts: "Save…" is another command than "Save"."""
    return re.sub(r"\.{2,}|…", "…", "".join((label.text or "").split()))


def _label_of(template: Template) -> _Label | None:
    """Its one label, if it has just one, and that reads the same in a search for it."""
    if template not in _labels:
        rgb = template._pictures[0].rgb()
        padded = np.empty((template.height + 2 * _PADDING, template.width + 2 * _PADDING, 3), "u1")
        padded[:] = np.median(np.concatenate([rgb[0], rgb[-1], rgb[:, 0], rgb[:, -1]]), axis=0)
        padded[_PADDING:-_PADDING, _PADDING:-_PADDING] = rgb
        picture, reader = Picture(padded), Reader()
        frame = Frame(picture, picture.bounds, functools.partial(search, picture))
        read = reader.matches(frame, _ANY_LABEL, None, (), True)
        labels = [
            _Label(text, box)
            for match in read
            if sum(map(str.isalnum, text := match.text or "")) >= 2
            and (box := shifted(match.region, -_PADDING, -_PADDING) & template._pictures[0].bounds)
            and reader.matches(frame, Text(text), None, (), True)
        ]
        _labels[template] = labels[0] if len(labels) == 1 else None
    return _labels[template]
