"""Naming a point of the screen by a label, which outlasts another theme, font or scale."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

from PIL import Image

import autoseg
from autoseg import Match, Point, Region

from .controls import Controls, cut, distance, side_of, steps

_ANY = autoseg.Text(re.compile(r".*\w.*"))
_MOST_TRIES, _LONGEST = 12, 60  # labels, and characters of one
# Pixels:
_TITLE_BAR, _MENU = 48, 500  # the most height of the one, and the most width of the other
_ICON = 40  # between an icon and its caption, at the most
_ON_INK, _EDGE = 6, 24  # around a click on an icon; and levels of an edge there


class Label(NamedTuple):
    """A target, by the name of its class."""

    kind: Literal["Text", "CheckBox", "Field"]
    text: str


class Spot(NamedTuple):
    """A point, as an offset from the centre of a template or a label."""

    template: Image.Image | Label
    offset: tuple[int, int]
    anchor: tuple[str, Image.Image | Label] | None = None
    """The name of its option, and its target."""
    match: Match | None = None
    """That of a label, with its state."""


class _Still(autoseg.Device):
    image = Image.new("RGB", (1, 1))

    def grab(self) -> Image.Image:
        return self.image


class Namer:
    """`is_private` says whether a text must stay out of the script."""

    def __init__(self, is_private: Callable[[str], bool]) -> None:
        self._is_private, self._still = is_private, _Still()
        # A screen keeps what it has read of a picture from one search to the next.
        self._screen = autoseg.Screen(device=self._still, reaction=0)

    def find(self, image: Image.Image, label: Label, **options: Any) -> list[Match]:
        self._still.image = image
        return self._screen.find_all(getattr(autoseg, label.kind)(label.text), **options)

    def says_again(self, earlier: Iterable[Image.Image], now: Image.Image, box: Region) -> bool:
        """Whether a label was already somewhere in an earlier picture, in any font."""
        text = autoseg.read_text(box, now).partition("\n")[0]
        is_label = re.search(r"\w", text) and "\ufffd" not in text
        return bool(is_label) and any(self.find(each, Label("Text", text)) for each in earlier)

    def _labels(self, image: Image.Image, area: Region, point: Point) -> list[Match]:
        """The nearest first."""
        self._still.image = image
        found = [x for x in self._screen.find_all(_ANY, region=area) if x.text]
        usable = (x for x in found if len(_text(x)) <= _LONGEST and not self._is_private(_text(x)))
        return sorted(usable, key=lambda each: distance(each.region, point))

    def control(self, image: Image.Image, point: Point, area: Region) -> Spot | None:
        """The check box or the field at a point."""
        labels = self._labels(image, area, point)
        in_row = [x for x in labels if abs(x.center.y - point.y) <= x.height]
        above = [x for x in labels if x.top < point.y and x not in in_row]
        above.sort(key=lambda each: (point.y - each.top) // each.height)
        tries = [(x, kind) for x in in_row[:3] for kind in ("CheckBox", "Field")]
        for label, kind in *tries, *((x, "Field") for x in above[:3]):
            target = Label("Field" if kind == "Field" else "CheckBox", _text(label))
            for match in (found := self.find(image, target))[: len(found) == 1]:
                on_label = kind == "CheckBox" and label.region.grow(label.height // 2).contains(
                    point
                )
                if on_label or match.region.grow(2).contains(point):
                    return Spot(target, (0, 0), None, match)
        return None

    def spot(
        self,
        image: Image.Image,
        point: Point,
        area: Region,
        admits: Callable[[Region], bool],
        is_steady: Callable[[Region], bool],
    ) -> Spot | None:
        """By the label at the point, with an anchor if need be; or else by one near it."""
        labels = [x for x in self._labels(image, area, point) if admits(x.region.grow(2))]
        control = next(Controls(image, area).around(point), None)
        own = next((x for x in labels if _is_on(x.region, point, control, image, area)), None)
        caption = own or next((x for x in labels if _is_caption(x.region, point)), None)
        if not caption and _has_ink(image, point):
            return None  # an icon, which only its picture can name
        # A number beside the point may be a count or a time, and be another in the next run.
        others = [x for x in labels if is_steady(x.region) and _is_wording(_text(x))]
        for label in [caption] if caption else others[:_MOST_TRIES]:
            offset = (0, 0) if own else (point.x - label.center.x, point.y - label.center.y)
            target = Label("Text", _text(label))
            if self._is_only(image, label, area):
                return Spot(target, offset, None, label)
            for anchor in self._anchors(image, label, others) if caption else ():
                return Spot(target, offset, anchor, label)
        return None

    def _is_only(self, image: Image.Image, label: Match, area: Region) -> bool:
        """A window's title may say the same, since that comes last."""
        found = self.find(image, Label("Text", _text(label)))
        title = area._replace(height=_TITLE_BAR)
        is_first = bool(found) and bool(found[0].region & label.region)
        return is_first and all(title.contains(other.center) for other in found[1:])

    def _anchors(
        self, image: Image.Image, label: Match, others: Sequence[Match]
    ) -> Iterator[tuple[str, Label]]:
        def rank(other: Match) -> tuple[bool, bool, float]:
            side = side_of(label.region, other.region)
            return side == "near", side != "right_of", math.dist(other.center, label.center)

        for other in sorted((x for x in others if x is not label), key=rank)[:_MOST_TRIES]:
            side, anchor = side_of(label.region, other.region), Label("Text", _text(other))
            if len(self.find(image, anchor)) == 1:
                options = {side: autoseg.Text(anchor.text)}
                found = self.find(image, Label("Text", _text(label)), **options)
                if found and found[0].region & label.region:
                    yield side, anchor


def _text(label: Match) -> str:
    return (label.text or "").rstrip(":.… ") or label.text or ""


def _is_wording(text: str) -> bool:
    return bool(re.search(r"\w{3}", text)) and not any(map(str.isdigit, text))


def _is_on(
    label: Region, point: Point, control: Region | None, image: Image.Image, area: Region
) -> bool:
    """Whether a click on the label does the same: on its button, or in its row of a menu."""
    if label.grow(label.height // 2).contains(point):
        return True
    if control and control.contains(point) and control.grow(1).contains(label):
        return control.width > label.width + label.height and not _has_ink(image, point)
    if area.width > _MENU or point.x < label.right or abs(point.y - label.center.y) > label.height:
        return False
    between = Region(label.right + 2, label.center.y, max(point.x - label.right, 1), 1)
    return bool(steps(cut(image, between))[1].max() < _EDGE)


def _is_caption(label: Region, point: Point) -> bool:
    """Whether the point is on its icon: above its middle, or before it."""
    is_above = abs(point.x - label.center.x) <= _ICON and 0 <= label.top - point.y <= 2 * _ICON
    is_before = abs(point.y - label.center.y) <= label.height and 0 <= label.left - point.x <= _ICON
    return is_above or is_before


def _has_ink(image: Image.Image, point: Point) -> bool:
    """Edges both ways, which the lines of a grid make only where they cross."""
    return all(x.max() >= _EDGE for x in steps(cut(image, Region(*point, 1, 1).grow(_ON_INK))))
