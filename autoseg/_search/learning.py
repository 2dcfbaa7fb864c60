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
from .finder import Finder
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
    parts = [part.inside(item) for item in missed for part in reversed([*item.parts()])]
    pictured = [
        cast(Pictured, part) for part in parts if part and isinstance(part.template, Template)
    ]
    pictured = [part for part in pictured if not _unfit(part)]
    try:
        if pictured:
            finding.prepare(models.RECOGNISER)
    except AutosegError as error:
        warn(f"no new look can be learned: {error}")
        return False
    return sum(_learn(finder, frame, part) for part in pictured) > 0


def why_not_learned(finder: Finder, frame: Frame, item: Item) -> str | None:
    """A clause, if learning is on and would decline this missed picture."""
    if not (stored_looks.is_learning() and isinstance(item.template, Template)):
        return None
    if reason := _unfit(cast(Pictured, item)):
        return reason
    try:
        finding.prepare(models.RECOGNISER)
    except AutosegError as error:
        return f"text cannot be read ({error})"
    look = _new_look(finder, frame, cast(Pictured, item))
    return look if isinstance(look, str) else None


def _unfit(item: Pictured) -> str | None:
    """Why it can learn on no screen."""
    template, settings = item.template, item.settings
    if template._path is None:
        return "the template is not from a file, beside which a look could be saved"
    if template._mask is not None:
        return "the template has transparent parts"
    if settings.strict or settings.confidence == 1:
        return "`strict` or a confidence of 1 asks for this very look"
    return None


def _learn(finder: Finder, frame: Frame, item: Pictured) -> bool:
    template, look = item.template, _new_look(finder, frame, item)
    if isinstance(look, str):
        return False
    assert template._path
    template._pending.append(look)
    stored_looks.save_pending(template._path, template.image(), look.image())
    return True


def _new_look(finder: Finder, frame: Frame, item: Pictured) -> Template | str:
    """Or why there is none."""
    template, label = item.template, _label_of(item.template)
    item = item._replace(settings=item.settings._replace(unique=False))
    if frame.density != 1:
        return "this display has several pixels for each point, where learning does not work"
    if label is None:
        return "the template does not show exactly one label that can be read"
    if finder.every(frame, item._replace(anchors=()), 1, MAX_OVERLAP):
        return "its own look is on the screen"
    by_label: Item = cast(Item, item)._replace(template=Text(label.text))
    places = finder.every(frame, by_label, None, MAX_OVERLAP)
    if len(places) != 1:
        where = f"stands in {len(places)} places" if places else "is not on the screen"
        return f"its label {label.text!r} {where}"
    control = f"the {label.text!r} at {tuple(places[0].center)}"
    if _spelled(places[0]) != _spelled(label):
        return f"{control} is spelled {places[0].text!r}"
    area, box = frame.area(item.settings.region), frame.area(places[0].region)
    assert area and box and template._path
    own = Labelled(template._pictures[0], label.box)
    place = same_control(own, Labelled(frame.picture, box))
    if place is None:
        return (
            f"{control} may be another kind of control, or disabled, selected or ticked otherwise"
        )
    if not area.contains(place):
        return f"{control} lies partly outside the region"
    look = Template(frame.picture.crop(place).image())
    if (said := _label_of(look)) is None or _spelled(said) != _spelled(label):
        return f"a picture of {control} does not read the same by itself"
    if len(finder.every(frame, item._replace(template=look), 2, MAX_OVERLAP)) != 1:
        return f"a picture of {control} would match other places too"
    there = item.within(frame.place(*place.grow(_PADDING)))
    for rejected in stored_looks.beside(template._path, "rejected"):
        if finder.best(frame, [there._replace(template=Template(rejected.data), anchors=())])[0]:
            return f"the look of {control} has been rejected"
    return look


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
