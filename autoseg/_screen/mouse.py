"""Moving the pointer, clicking and scrolling."""

import contextlib
import functools
import itertools
import os
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias, get_args

from PIL import Image

from .._base.geometry import Point, Region, RegionLike, as_region, coordinates
from .._base.options import WaitOptions, number, repeats, seconds
from .._desktop import gestures
from .._desktop.backend import Button
from .._desktop.controller import Controller
from .._desktop.fail_safe import on_desktop
from .._desktop.seat import Switch
from .._targets.any_of import TargetLike
from .._targets.match import Match
from .._targets.target import Target
from .actor import Actor

Place: TypeAlias = tuple[float, float] | RegionLike | Match | TargetLike

_STEPS = 50  # into which an approach is cut
_HOVER = 8  # pixels by which a control may be larger than its match
_BUTTONS: dict[str, Button] = {name: name for name in get_args(Button)}
_BUTTONS |= {"primary": "left", "secondary": "right"}


class ClickOptions(WaitOptions, total=False):
    """With the seconds of the move to the place, and for which the button stays down."""

    duration: float
    press_time: float | None


class Clicks(NamedTuple):
    """The checked arguments of a click."""

    button: Button
    times: int
    interval: float
    duration: float
    press_time: float


class Press(NamedTuple):
    """Something that begins by pressing a button at a place."""

    act: Callable[[Point | None, Match | None, float], None]
    """It takes the point, the match that it is meant for, and the seconds for the move there."""
    duration: float = 0.0
    offset: Point = Point(0, 0)
    """From the centre of a match."""


class Mouse:
    """Takes checked values. A point of `None` is where the pointer is."""

    def __init__(self, actor: Actor) -> None:
        self._actor, self._monitors = actor, actor.connection.monitors
        self._reaction = actor.reaction
        self._pressed_at: Point | None = None

    def _shown(self, point: Point) -> Point:
        if on_desktop(point, self._monitors()):
            return point
        if not on_desktop(point, monitors := self._monitors(fresh=True)):
            raise ValueError(
                f"{tuple(point)} lies outside the desktop, whose monitors are "
                f"{', '.join(map(str, monitors))}"
            )
        return point

    def _beside_pointer(self, controller: Controller, offset: Point) -> Point:
        x, y = controller.position()
        return self._shown(Point(x + offset.x, y + offset.y))

    @contextlib.contextmanager
    def _action_at(
        self, point: Point | None, duration: float = 0.0, *, stoppable: bool = True
    ) -> Iterator[Controller]:
        with self._actor.action(stoppable=stoppable) as controller:
            if point is not None:
                gestures.glide(controller, self._shown(point), duration, self._monitors())
            yield controller

    def move_to(self, point: Point, duration: float) -> None:
        with self._action_at(point, duration):
            pass

    def move_by(self, offset: Point, duration: float) -> None:
        with self._actor.action() as controller:
            self._beside_pointer(controller, offset)
            gestures.glide_by(controller, offset, duration)

    def clicks(
        self, button: str, clicks: int, interval: float, duration: float, press_time: float | None
    ) -> Clicks:
        """Check the arguments of a click."""
        return Clicks(
            button_of(button),
            repeats("clicks", clicks),
            seconds("interval", interval),
            seconds("duration", duration),
            self._actor.press_seconds(press_time),
        )

    def _hover(self, controller: Controller, press_time: float) -> None:
        """A game learns once a frame what the pointer is over."""
        controller.hover(min(press_time, self._reaction.seconds))

    def approach(self, box: Region, point: Point, duration: float) -> float:
        """Begin a move, and stop short of the box, whose look may change under the pointer.

        Returns the seconds that are left for the rest of the way.
        """
        start = self._actor.connection.controller.position()
        way = [
            Point(*(round(a + (b - a) * step / _STEPS) for a, b in zip(start, point, strict=True)))
            for step in range(_STEPS)
        ]
        outside = list(itertools.takewhile(lambda each: not box.grow(_HOVER).contains(each), way))
        if len(outside) < 2 or not on_desktop(outside[-1], self._monitors()):
            return duration
        self._shown(point)
        self.move_to(outside[-1], spent := duration * (len(outside) - 1) / _STEPS)
        return duration - spent

    def clicking(self, clicks: Clicks) -> Press:
        return Press(functools.partial(self._click, clicks), clicks.duration)

    def _click(
        self, clicks: Clicks, point: Point | None, match: Match | None, duration: float
    ) -> None:
        """`match` is what the click is meant for, even if it lands beside it."""
        with self._reaction.commanding(), self._action_at(point, duration) as controller:
            self._hover(controller, clicks.press_time)
            point = point or controller.position()
            for done in range(clicks.times):
                controller.sleep(clicks.interval if done else 0)
                switch = Switch(button=clicks.button)
                gestures.tap(controller, [switch], clicks.press_time, count=done + 1)
            self._reaction.clicked([point, match.center] if match else [point])

    def down(self, button: Button, point: Point | None) -> None:
        with self._action_at(point) as controller:
            self._hover(controller, self._actor.press_time)
            controller.down(Switch(button=button))
            self._pressed_at = point or controller.position()

    def up(self, button: Button, point: Point | None) -> None:
        with (
            self._reaction.commanding(),
            self._action_at(point, stoppable=point is not None) as controller,
        ):
            point = point or controller.position()
            with (
                contextlib.nullcontext() if point == self._pressed_at else self._reaction.gliding()
            ):
                controller.up(Switch(button=button))
            self._reaction.clicked([point])

    def drag_to(self, start: Point | None, end: Point, button: Button, duration: float) -> None:
        self._shown(end)
        with self._reaction.gliding(), self._action_at(start) as controller:
            self._hover(controller, self._actor.press_time)
            gestures.drag(controller, end, button, duration, self._monitors())

    def drag_by(self, offset: Point, button: Button, duration: float) -> None:
        with self._actor.action() as controller:
            self.drag_to(None, self._beside_pointer(controller, offset), button, duration)

    def scroll(self, dx: int, dy: int, point: Point | None) -> None:
        with self._action_at(point) as controller, self._reaction.gliding():
            gestures.scroll(controller, dx, dy)


def offset_of(value: object) -> Point:
    """Check a caller's `(dx, dy)`."""
    return Point(*coordinates(value, 2, "an offset is (dx, dy)"))


def is_target(place: object) -> bool:
    kinds = Target, str, os.PathLike, Image.Image
    return isinstance(place, kinds) or getattr(place, "ndim", 0) > 1


def point_of(x: object, y: object) -> Point:
    if y is None:
        if isinstance(x, Region | Match) or (isinstance(x, tuple | list) and len(x) == 4):
            return as_region(x).center
        if x is None:
            raise TypeError(
                "the place is None, as from a `find` that missed. Check the match first, or "
                "leave the place out to act where the pointer is."
            )
    wanted = "a place is x and y, a point, a Region, a Match or a target"
    return Point(*coordinates(x if y is None else (x, y), 2, wanted))


def optional_point(x: object, y: object) -> Point | None:
    """Not `None` for "here": `click(find(...))` must not click somewhere else on a miss."""
    return None if x is ... and y is None else point_of(x, y)


def button_of(name: object) -> Button:
    if not isinstance(name, str) or name.lower() not in _BUTTONS:
        raise ValueError(f"button must be one of {get_args(Button)}, not {name!r}")
    return _BUTTONS[name.lower()]


def notches(name: str, value: object) -> int:
    count = number(name, value)
    if not count.is_integer():
        raise ValueError(f"{name} must be a whole number of notches, not {value!r}")
    return int(count)
