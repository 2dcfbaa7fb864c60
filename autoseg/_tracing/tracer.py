"""Turning a screen's calls into the steps of whichever traces are recording."""

import contextlib
import copy
import functools
import threading
import time
import weakref
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeAlias, TypeVar

from .._base.errors import AutosegError
from .._base.geometry import Region
from .._base.options import Where
from .._base.picture import Picture
from .._desktop.connection import Connection
from .._search.frame import Frame
from .._search.wanted import Item
from .._targets.match import Match
from . import wording
from .steps import Outline, Shot, Step, shot_of, thumbnail_of
from .trace import recording

_MOST_TEMPLATES, _MOST_OUTLINES = 8, 200

Kind: TypeAlias = Literal["look", "pointer", "keyboard", "entry"]
Result = TypeVar("Result")


class _Thread(threading.local):
    """A call made by another call is part of its step."""

    in_step = False
    frame: Frame | None = None
    items: Sequence[Item] = ()


_thread = _Thread()


def note_look(frame: Frame | None, items: Sequence[Item]) -> None:
    """A step's picture is the frame of its last look."""
    if _thread.in_step:
        _thread.frame, _thread.items = frame, items


class Tracer:
    """One screen's. Its pictures show `region`, or all that the screen covers."""

    def __init__(self, connection: Connection, region: Region | None) -> None:
        self._connection, self._region = connection, region
        self._encoded: tuple[Picture, Shot] | None = None

    def step(
        self,
        kind: Kind,
        name: str,
        arguments: Sequence[Any],
        keywords: dict[str, Any],
        action: Callable[[], Result],
        suffix: str = "",
    ) -> Result:
        """Run `action` as one step. `suffix` follows the call in its description."""
        __tracebackhide__ = True
        if not recording or _thread.in_step:
            return action()
        started, result, error = time.monotonic(), None, None
        _thread.in_step = True
        try:
            result = action()
            return result
        except BaseException as raised:
            error = raised
            raise
        finally:
            frame, items = _thread.frame, _thread.items
            vars(_thread).clear()
            typed = []
            if kind == "keyboard":
                given = [*arguments, *keywords.values()]
                call = wording.keyboard_call(name, given, error is not None)
                typed = list(wording.strings(given)) if name == "write" or error else []
            elif kind == "entry":  # a target, and then what is typed
                shown = {key: value for key, value in keywords.items() if key != "text"}
                call = wording.other_call(name, [*arguments[:1], wording.HIDDEN], shown)
                typed = list(wording.strings([*arguments[1:], keywords.get("text")]))
            else:
                call = wording.other_call(name, arguments, keywords) + suffix
            made = _step(call, started, result, error, items)
            made.shot = self._shot(frame)
            if kind == "pointer" and error is None:
                with contextlib.suppress(AutosegError):
                    made.pointer = self._connection.controller.position()
            for trace in recording[:]:
                trace._add(copy.copy(made), typed, functools.partial(_shot_now, weakref.ref(self)))
            del error  # its traceback holds this frame

    def _shot(self, frame: Frame | None) -> Shot | None:
        """Of a frame, or else of the screen as it is now. Recording never raises."""
        if frame is None:
            with contextlib.suppress(AutosegError, ValueError):
                picture, area = self._connection.grab(Where(self._region))
                return shot_of(picture.image(), area)
            return None
        known = self._encoded  # looks at an unchanged screen share their picture
        if known is None or known[0] is not frame.picture:
            known = self._encoded = frame.picture, shot_of(frame.picture.image(), frame.region)
        return known[1]


def _step(
    call: str, started: float, result: object, error: BaseException | None, items: Sequence[Item]
) -> Step:
    listed = result if isinstance(result, list) else getattr(error, "matches", [result])
    matches = [each for each in listed if isinstance(each, Match)]
    return Step(
        call,
        wording.caller(),
        wording.outcome(result, matches, error) or ("not there" if items else ""),
        error is not None,
        started,
        time.monotonic() - started,
        templates=tuple(thumbnail_of(item.template.image()) for item in items[:_MOST_TEMPLATES]),
        outlines=tuple(Outline(m.region, m.score) for m in matches[:_MOST_OUTLINES]),
    )


def _shot_now(reference: "weakref.ref[Tracer]") -> Shot | None:
    tracer = reference()
    return tracer._shot(None) if tracer else None
