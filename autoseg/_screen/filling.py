"""Filling in fields and setting check boxes, and making sure of both."""

import importlib.util
import math
import sys
from collections.abc import Callable

from .._base.errors import WaitTimeoutError
from .._base.geometry import Region
from .._base.options import Settings, Where
from .._desktop.keys import pieces
from .._desktop.seat import Shot
from .._forms.fields import has_arrow
from .._forms.lists import list_under
from .._reading import finding
from .._search.frame import Frame
from .._search.wanted import Item
from .._targets.controls import Field
from .._targets.match import Match
from .._targets.text import Text, recogniser
from .aiming import Aimer
from .keyboard import Keyboard
from .mouse import Mouse
from .observer import Observer, best, every
from .polling import Poller
from .scrolling import Scroller
from .shots import frame_of, part_of
from .waiter import Waiter

# Points:
_TALL = 60  # a field this high has several lines
_FAR = 2000  # beyond any list of a drop-down, and any field around a hint
_CAPITALS = 2.6  # the usual height of a field, in capitals
# A drop-down whose list has not shown after this share of the timeout is one to type in.
_OPENING, _OPENING_SECONDS = 0.2, (1.0, 6.0)


class Filler:
    def __init__(
        self,
        observer: Observer,
        waiter: Waiter,
        poller: Poller,
        aimer: Aimer,
        scroller: Scroller,
        mouse: Mouse,
        keyboard: Keyboard,
    ) -> None:
        self._observer, self._waiter, self._poller = observer, waiter, poller
        self._aimer, self._scroller, self._mouse, self._keyboard = aimer, scroller, mouse, keyboard

    def _click(self, item: Item) -> Match:
        press = self._mouse.clicking(self._mouse.clicks("left", 1, 0, 0, None))
        return self._aimer.press_target(item, press)

    def set_checked(self, item: Item, checked: bool) -> Match:
        name, goal = item.template._subject, "checked" if checked else "unchecked"
        self._observer.await_redraw()
        self._waiter.appear([item])
        is_sure, match = self._state(item, lambda state: state is not None)
        if not (is_sure and match):
            raise WaitTimeoutError(
                f"{name} cannot be made {goal}: the pixels do not tell its state, which may be "
                "neither. To toggle it whatever it is, click it."
            )
        if match.checked == checked:
            return match
        popups = (x.region for x in self._observer.connection.stacked() if x.is_popup)
        is_in_menu = any(region and region.contains(match.center) for region in popups)
        match = self._click(item)
        # Its twin, which may rank first once this one has changed, is not what was clicked.
        is_set, now = self._state(item, lambda state: state == checked, match, is_in_menu)
        if not is_set:
            seen = {True: "is checked", False: "is unchecked", None: "shows neither state"}
            raise WaitTimeoutError(
                f"{name} was clicked at {tuple(match.center)} to make it {goal}, but after "
                f"{item.settings.timeout:g} s it {seen[now.checked] if now else 'is not there'}"
            )
        return now or match

    def _state(
        self,
        item: Item,
        is_right: Callable[[bool | None], bool],
        clicked: Match | None = None,
        may_vanish: bool = False,
    ) -> tuple[bool, Match | None]:
        wait = self._waiter.begin([item])
        search = every() if clicked else best
        found = (
            min(matches, key=lambda x: math.dist(x.center, (clicked or x).center), default=None)
            for sight in self._observer.sights(wait, [item], search)
            for matches in sight.matches
        )
        return wait.until(found, lambda match: is_right(match.checked) if match else may_vanish)

    def fill(self, item: Item, text: str) -> None:
        pieces(text, 1)  # which refuses what cannot be typed, before anything is done
        value = text.rstrip("\r\n\t")  # Enter or Tab may take the field away
        self._observer.await_redraw()
        item = self._as_field(item)
        self._waiter.appear([item])
        before = self._observer.picture(Where(window=item.settings.window))
        match = self._click(item)
        if menu := self._opened_list(match, before, item.settings):
            self._choose(item, menu, value)
        else:
            self._select_all(match)
            if value:
                self._keyboard.write(value, 0)
            else:
                self._keyboard.press("backspace", 1, 0, None)
        self._verify(item, match, value)
        if text != value:
            self._keyboard.write(text[len(value) :], 0)

    def _as_field(self, item: Item) -> Item:
        """A `Text` is a field's label if it has a field, and else the hint or the value in one."""
        if isinstance(item.template, Text):
            label, field = self._waiter.appear([item]), item._replace(template=Field(item.template))
            if (match := self._observer.once([field], best).firsts[0]) and not (
                match.region & label.region
            ):
                return field
        return item

    def _opened_list(self, match: Match, before: Shot, settings: Settings) -> Region | None:
        """Where the list of a drop-down is, if the click has opened one."""
        if not (field := part_of(before, match.region)) or not isinstance(match.template, Field):
            return None
        if not has_arrow(field.rgb(), field.bounds, round(field.height / _CAPITALS)):
            return None
        (least, most), where = _OPENING_SECONDS, Where(window=settings.window)
        wait = self._poller.wait(min(max(_OPENING * settings.timeout, least), most))
        around = match.region.grow(match.height, _FAR)

        def opened(_: float) -> Region | None:
            now = self._observer.picture(where)
            popups = (x.region for x in self._observer.connection.stacked() if x.is_popup)
            if popup := next((x for x in popups if x and x & around), None):
                return popup
            frame = frame_of(now)  # a page may draw its own, within the window
            box = frame.area(match.region) if now.region == before.region else None
            drawn = box and list_under(before.picture.rgb(), now.picture.rgb(), box)
            return drawn and frame.place(*drawn)

        return wait.until(map(opened, wait), bool)[1]

    def _choose(self, item: Item, menu: Region, value: str) -> None:
        try:
            (entry,) = self._observer.wanted([Text(value, model=_model(item))], {"region": menu})
            entry = entry._replace(settings=entry.settings._replace(timeout=0), anchors=())
            self._scroller.scroll_to(entry, menu.center, "down", "up")
            self._click(
                entry._replace(settings=entry.settings._replace(timeout=item.settings.timeout))
            )
        except (WaitTimeoutError, ValueError):
            self._keyboard.press("esc", 1, 0, None)
            raise

    def _select_all(self, match: Match) -> None:
        """Not by Ctrl+A, which some toolkits lack, and which selects a whole sheet or folder."""
        if sys.platform == "darwin" and self._observer.connection.driver.has_user:
            self._keyboard.hotkey(["command", "a"], 0, None)
            return
        whole = ["ctrl"] if match.height >= _TALL or "\n" in (match.text or "") else []
        for keys in ["home"], ["shift", "end"]:
            self._keyboard.hotkey([*whole, *keys], 0, None)

    def _verify(self, item: Item, match: Match, value: str) -> None:
        model, is_field = _model(item), isinstance(match.template, Field)
        if item.template._is_picture and not importlib.util.find_spec("onnxruntime"):
            return  # nothing can be read without the extra `text`
        finding.prepare(model)
        observer, wait = self._observer, self._waiter.begin([item])
        area = match.region if is_field else match.region.grow(_FAR, match.height // 4)

        def arrived(frame: Frame) -> tuple[bool, str]:
            return observer.finder.reader.entered(frame, area, model, value, is_field)

        frames = observer.frames_around(wait, Where(area, item.settings.window))
        is_there, (_, seen) = wait.until(map(arrived, frames), lambda each: each[0])
        if not is_there:
            raise WaitTimeoutError(
                f"{item.template._subject} was filled in, but after {wait.timeout:g} s it reads "
                f"{seen!r}. It may be read-only, or may not take all that was typed."
            )


def _model(item: Item) -> str:
    label = item.template.label if isinstance(item.template, Field) else item.template
    return label._wording.model if isinstance(label, Text) else recogniser(None)
