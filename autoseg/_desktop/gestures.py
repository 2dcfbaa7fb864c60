"""Actions that take several events. Each runs within `Controller.action`."""

import itertools
import math
from collections.abc import Iterator, Sequence

from .._base.geometry import Point, Region
from .backend import Button
from .controller import Controller
from .fail_safe import on_desktop
from .keys import CONTROL_CHARACTERS, MODIFIERS
from .seat import Switch

_STEP_SECONDS = 1 / 120
_NOTCH_SECONDS = 0.005
# Toolkits start a drag only after several motions, and a drop needs the target's answer first.
_SHORTEST_DRAG, _FEWEST_DRAG_STEPS, _GRIP_SECONDS = 0.1, 12, 0.05
_DROP_STEPS, _DROP_STEP_SECONDS = 8, 0.03
_DRAG_PATIENCE = 2.0  # seconds for a busy program; short, because the pointer is taken meanwhile


def _progress(controller: Controller, duration: float, fewest_steps: int = 1) -> Iterator[float]:
    """The share of a move that is due, step by step. Late steps are left out."""
    began, done = controller.clock.now(), 0.0
    stride = min(_STEP_SECONDS / duration, 1 / fewest_steps)
    while done < 1:
        controller.sleep(began + min(done + stride, 1) * duration - controller.clock.now())
        controller.check()
        due = max((controller.clock.now() - began) / duration, done + stride)
        yield (done := min(due, done + 1 / fewest_steps, 1))


def glide(
    controller: Controller,
    end: Point,
    duration: float,
    monitors: Sequence[Region],
    fewest_steps: int = 1,
) -> None:
    """Move in a straight line at an even speed."""
    if duration:
        last = start = controller.position()
        for done in _progress(controller, duration, fewest_steps):
            point = Point(*(round(a + (b - a) * done) for a, b in zip(start, end, strict=True)))
            if point not in (last, end) and on_desktop(point, monitors):
                controller.move(last := point)
    controller.move(end)


def glide_by(controller: Controller, offset: Point, duration: float) -> None:
    """The same by relative steps, which add up wherever a program puts the pointer."""
    sent = Point(0, 0)
    for done in _progress(controller, duration) if duration else [1]:
        due = Point(round(offset.x * done), round(offset.y * done))
        if due != sent:
            controller.move_by(due.x - sent.x, due.y - sent.y)
            sent = due


def drag(
    controller: Controller, end: Point, button: Button, duration: float, monitors: Sequence[Region]
) -> None:
    switch = Switch(button=button)
    controller.down(switch)
    controller.sleep(_GRIP_SECONDS)
    answers = controller.backend.catch_up(_DRAG_PATIENCE)
    glide(controller, end, max(duration, _SHORTEST_DRAG), monitors, _FEWEST_DRAG_STEPS)
    for _ in range(_DROP_STEPS):  # each motion takes the exchange with the target a step further
        controller.move(end)
        answers = answers and controller.backend.catch_up(_DRAG_PATIENCE)
        controller.sleep(_DROP_STEP_SECONDS)
    controller.up(switch)


def tap(
    controller: Controller,
    switches: Sequence[Switch],
    press_time: float,
    *,
    interval: float = 0.0,
    count: int = 1,
    patience: float = 0.0,
) -> None:
    """Press in order and release in reverse. What was held before is held afterwards.

    With `patience`, the leading keys stay down until the programs have seen the last.
    """
    if count != 2:  # nothing that may wait comes between the halves of a double click
        controller.check()
    held = controller.held()
    *leading, last = dict.fromkeys(switches)
    fresh = [switch for switch in leading if switch not in held]
    with controller.lifted([last] if last in held else []):
        for switch in fresh:
            controller.down(switch)
            controller.sleep(interval)
        controller.down(last, count, rest=press_time)
        controller.sleep(press_time)
        controller.up(last, count)
        if patience and fresh:
            controller.backend.catch_up(patience)
        for switch in reversed(fresh):
            controller.up(switch, count)


def scroll(controller: Controller, dx: int, dy: int) -> None:
    """A notch at a time, as a wheel does, so that the fail-safe can stop it."""
    for notch in range(max(abs(dx), abs(dy))):
        controller.sleep(_NOTCH_SECONDS if notch else 0)
        controller.backend.scroll(
            *(int(math.copysign(notch < abs(total), total)) for total in (dx, dy))
        )


def write(
    controller: Controller, pieces: Sequence[str], interval: float, press_time: float
) -> None:
    """Type the result of `keys.pieces`. Held modifiers would change it, so they are lifted."""
    with controller.lifted([switch for switch in controller.held() if switch.key in MODIFIERS]):
        controller.await_bare_keyboard(required=True)
        controller.backend.check_text("".join(pieces))
        pauses = itertools.chain([0.0], itertools.repeat(interval))
        for are_keys, group in itertools.groupby(pieces, CONTROL_CHARACTERS.__contains__):
            run = list(group)
            with controller.backend.writing("" if are_keys else "".join(run)):
                for piece in run:
                    controller.sleep(next(pauses))
                    if are_keys:
                        tap(controller, [Switch(CONTROL_CHARACTERS[piece])], press_time)
                    else:
                        controller.check()
                        controller.write(piece)
