"""From inputs to the steps of a script. The last step may still grow, as a click into a double."""

import collections
import functools
import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from PIL import Image, ImageChops

import autoseg
from autoseg import Input, Point, Region

from .camera import Moment, Shot
from .controls import Controls, cut, distance
from .cutting import Cutter, area_around, before_arrival, shows_the_same
from .naming import Label, Spot

_DOUBLE_SECONDS, _LONG_PRESS = 0.4, 0.7
_STILL, _SAME_SCROLL = 6, 40  # pixels that the pointer may stray
_VIEWS = 3  # the last inputs, at one of which a label showed if a menu hid it only for a while
_UNDER = 30  # pixels from the pointer, within which something is what it points at
_NEW_VIEW = 15_000  # changed pixels, from which keys may be meant for something new
_REACTION_SECONDS, _MENU_REACH = 0.3, 450
_GLANCE = 0.1  # seconds, in which anything that is animated moves


@dataclass
class Step:
    kind: Literal[
        "click", "drag", "scroll", "move", "wait", "write", "press", "hotkey", "expect", "gap"
    ]
    first: Input
    name: str = ""
    """Of the button, the wheel's way or the key; the text; or for a gap, what is missing."""
    spot: Spot | None = None
    end: Spot | None = None
    count: int = 1
    press_time: float = 0.0
    checked: bool | None = None
    """The state in which a click left a check box."""
    last_time: float = field(init=False)

    def __post_init__(self) -> None:
        self.last_time = self.first.time


class Steps:
    """`assertion_key` is not recorded, but adds an assertion."""

    def __init__(self, cutter: Cutter, assertion_key: str) -> None:
        self.all: list[Step] = []
        self._cutter, self._assertion_key = cutter, assertion_key
        self._pressed: dict[str, Moment] = {}
        self._earlier: Moment | None = None
        self._views: collections.deque[Image.Image] = collections.deque(maxlen=_VIEWS)

    def add(self, moment: Moment) -> None:
        heard = moment.input
        if heard.kind != "up":
            self._note_state(moment.shots[-1].image)
        if heard.kind == "key" and heard.name == self._assertion_key and not heard.modifiers:
            self._assertion(moment)
        elif heard.kind == "down":
            self._pressed[heard.name] = moment
        elif heard.kind == "scroll":
            self._scroll(moment)
        elif heard.kind == "key":
            self._key(moment)
        elif press := self._pressed.pop(heard.name, None):
            self._button(press, heard)
        if heard.kind != "down":
            self._earlier = Moment(heard, moment.shots[-1:])
            self._views.append(moment.shots[-1].image)

    def _note_state(self, image: Image.Image) -> None:
        """A radio button that was on stays so."""
        last, namer = self._last("click"), self._cutter.namer
        if last and last.spot and namer and isinstance(label := last.spot.template, Label):
            for match in namer.find(image, label)[:1] if last.checked is not None else ():
                last.checked = last.checked if match.checked is None else match.checked

    def _assertion(self, moment: Moment) -> None:
        point, image = moment.input.position, moment.shots[-1].image
        window = moment.input.window  # which has the keyboard, and so maybe not the pointer
        spot = self._cutter.control(image, point, window) or self._cutter.spot(
            before_arrival(moment.shots, point, window).image,
            point,
            window,
            lambda box: distance(box, point) <= _UNDER,
        )
        self._append(Step("expect", moment.input, spot=spot))

    def is_only_the_stop(self) -> bool:
        return len(self.all) == 1 and self._last("hotkey", "c", ("ctrl",)) is not None

    def drop_the_stop(self) -> None:
        """Ctrl-C is no step, and nor is going to the terminal to press it."""
        if not self._last("hotkey", "c", ("ctrl",)):
            return
        terminal = self.all.pop().first.window
        while self._last("wait") or self._last("hotkey", "tab", ("alt",)):
            self.all.pop()
        visits = [step for step in self.all if step.first.window == terminal]
        if len(visits) == 1 and visits[0] is self._last("click"):
            self.all.pop()

    def _last(
        self, kind: str, name: str | None = None, modifiers: tuple[str, ...] | None = None
    ) -> Step | None:
        for step in self.all[-1:]:
            is_alike = name in (None, step.name) and modifiers in (None, step.first.modifiers)
            if step.kind == kind and is_alike:
                return step
        return None

    def _aim(self, moment: Moment) -> tuple[Shot, Spot | None]:
        point = moment.input.position
        shot = before_arrival(moment.shots, point, moment.input.window)
        self._hover(moment)
        meanwhile = [each.image for each in moment.shots if each.time > shot.time - _GLANCE]
        spot = functools.partial(self._cutter.spot, shot.image, point)
        return shot, (
            spot(moment.input.window, meanwhile=meanwhile)
            or spot(moment.input.window)
            or spot(
                None, lambda box: box.grow(_STILL).contains(point)
            )  # a menu's anchor outside it
        )

    def _append(self, step: Step) -> None:
        if step.spot is None:
            what = "an assertion" if step.kind == "expect" else f"a {step.kind}"
            step.kind, step.name = "gap", f"nothing tells the place of {what} from others"
        self.all.append(step)

    def _button(self, press: Moment, release: Input) -> None:
        down = press.input
        if math.dist(down.position, release.position) > _STILL:
            self._drag(press, release)
            return
        last = self._last("click", down.name, down.modifiers)
        is_again = last and math.dist(last.first.position, down.position) <= _STILL
        if last and is_again and down.time - last.last_time <= _DOUBLE_SECONDS:
            last.count, last.last_time = last.count + 1, down.time
            return
        shot, spot = self._aim(press)
        step, held = Step("click", down, down.name, spot), release.time - down.time
        if control := self._cutter.control(shot.image, down.position, down.window):
            step.spot, state = control, control.match and control.match.checked
            step.checked = None if state is None else not state
        step.press_time = round(held, 1) if held >= _LONG_PRESS else 0
        self._append(step)

    def _drag(self, press: Moment, release: Input) -> None:
        """Both ends are found before the drag begins, so both are cut from before it."""
        down, point = press.input, release.position
        shot, start = self._aim(press)
        window = down.window if down.window and down.window.contains(point) else release.window
        moves_window = down.window and release.window and down.window[2:] == release.window[2:]
        end = None
        if not moves_window or down.window == release.window:
            end = self._cutter.spot(shot.image, point, window)
        start, is_own = _exact(start, down.position), end is not None
        if start and not end:
            dx, dy = point.x - down.position.x, point.y - down.position.y
            end = start._replace(offset=(start.offset[0] + dx, start.offset[1] + dy))
        self._append(Step("drag", down, down.name, start, _exact(end, point) if is_own else end))

    def _scroll(self, moment: Moment) -> None:
        heard = moment.input
        last = self._last("scroll", heard.name, heard.modifiers)
        if last and math.dist(last.first.position, heard.position) <= _SAME_SCROLL:
            last.count += 1
        else:
            self._append(Step("scroll", heard, heard.name, self._aim(moment)[1]))

    def _hover(self, moment: Moment) -> None:
        """Add the move that opened a menu, if the target came only once the pointer was there."""
        earlier, point, last = self._earlier, moment.input.position, moment.shots[-1].image
        box = next(
            Controls(last, area_around(last, point, moment.input.window)).around(point), None
        )
        hidden = [s for s in moment.shots if box and not shows_the_same(s.image, last, box)]
        if not hidden or hidden[-1] is moment.shots[-1]:
            return
        opening = next(shot for shot in moment.shots if shot.time > hidden[-1].time)
        rest = opening.pointer
        is_reaction = earlier and (
            opening.time - earlier.input.time < _REACTION_SECONDS
            or math.dist(rest, earlier.input.position) <= _STILL
        )
        if is_reaction or not _SAME_SCROLL / 2 < math.dist(rest, point) <= _MENU_REACH:
            return
        shown = before_arrival([s for s in moment.shots if s.time < opening.time], rest, None).image

        def stays(opener: Region) -> bool:
            in_its_row = opener.top - _STILL <= rest.y < opener.bottom + _STILL
            return (
                in_its_row and distance(opener, rest) < 200 and shows_the_same(shown, last, opener)
            )

        if spot := self._cutter.spot(shown, rest, None, stays):
            self.all.append(Step("move", moment.input, spot=spot))

    def _key(self, moment: Moment) -> None:
        heard, typing = moment.input, self._last("write")
        if typing and (heard.text or (heard.name == "backspace" and not heard.modifiers)):
            typing.name = typing.name + heard.text if heard.text else typing.name[:-1]
            if not typing.name:
                self.all.pop()
        elif not heard.text and (again := self._last("press", heard.name, heard.modifiers)):
            again.count += 1
        else:
            if not typing:
                self._await_view(moment)
            if heard.text:
                self.all.append(Step("write", heard, heard.text))
            elif heard.name:
                self.all.append(Step("hotkey" if heard.modifiers else "press", heard, heard.name))
            else:
                self.all.append(
                    Step("gap", heard, "a key was pressed that autoseg has no name for")
                )

    def _await_view(self, moment: Moment) -> None:
        """Keys have no target to wait for. If a dialog has come up for them, wait for that."""
        if self._earlier is None:
            return
        before, now = self._earlier.shots[-1].image, moment.shots[-1].image
        whole = Region(0, 0, *now.size)
        window = whole & (moment.input.window or whole)
        if window is None or before.size != now.size:
            return
        changes = ImageChops.difference(cut(before, window), cut(now, window)).convert("L")
        rows, columns = np.nonzero(np.asarray(changes))
        if len(rows) >= min(_NEW_VIEW, window.width * window.height // 2):
            middle = Point(window.left + int(columns.mean()), window.top + int(rows.mean()))

            def is_new(box: Region) -> bool:
                if shows_the_same(before, now, box) or _shows(before, cut(now, box)):
                    return False
                namer = self._cutter.namer
                return not (namer and namer.says_again(self._views, now, box))

            if spot := self._cutter.spot(now, middle, window, is_new):
                self.all.append(Step("wait", moment.input, spot=spot))


def _exact(spot: Spot | None, point: Point) -> Spot | None:
    """Where a drag begins and ends matters even within a label."""
    if spot is None or spot.match is None:
        return spot
    return spot._replace(offset=(point.x - spot.match.center.x, point.y - spot.match.center.y))


def _shows(image: Image.Image, template: Image.Image) -> bool:
    return autoseg.locate(template, image) is not None
