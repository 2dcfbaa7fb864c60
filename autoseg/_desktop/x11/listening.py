"""Hearing the user's mouse and keyboard, by the RECORD extension."""

import contextlib
import math
import queue
import struct
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from ..._base.errors import DisplayError
from ..._base.geometry import Point, Region
from ..inputs import Input
from ..keysyms import keysyms_of
from .meanings import Composer, is_modifier, name_of
from .server import (
    ALT_MASK,
    BUTTON_PRESS,
    BUTTON_RELEASE,
    CONTROL_MASK,
    KEY_PRESS,
    LOCK_MASK,
    SHIFT_MASK,
    SUPER_MASK,
    Server,
)
from .xcb import Refused
from .xkb import Xkb

_CREATE_CONTEXT, _ENABLE_CONTEXT, _DISABLE_CONTEXT = 1, 5, 6
_FROM_SERVER, _FROM_CLIENT, _END_OF_DATA = 0, 1, 5  # what a reply holds
_ALL_CLIENTS, _CHANGE_KEYBOARD_MAPPING = 3, 100
# The first and last of the requests, and of the devices' events, that are wanted.
_RANGE = struct.pack("=BB16xBB4x", *[_CHANGE_KEYBOARD_MAPPING] * 2, KEY_PRESS, BUTTON_RELEASE)
_MODIFIERS = {"ctrl": CONTROL_MASK, "alt": ALT_MASK, "shift": SHIFT_MASK, "win": SUPER_MASK}
_BUTTONS = {1: "left", 2: "middle", 3: "right", 8: "back", 9: "forward"}
_WHEEL = {4: "up", 5: "down", 6: "left", 7: "right"}
_STARTING_SECONDS = 10


class X11Inputs:
    """A thread reads one connection, and asks about keys and windows on another."""

    def __init__(self, display: str) -> None:
        self._heard: queue.SimpleQueue[Input | Exception] = queue.SimpleQueue()
        self._asking, self._stream = Server(display), Server(display)
        self._started, self._composer = threading.Event(), Composer()
        self._lag = math.inf  # the least by which our clock has been ahead of the server's
        self._why_ended = "cannot listen: the X server has stopped"
        self._rebound: dict[int, tuple[int, ...]] = {}
        self._record, self._xkb = self._asking.required("RECORD", "listen"), Xkb(self._asking)
        self._context = self._asking.new_id()
        values = self._context, 1, 1, _ALL_CLIENTS, _RANGE
        self._asking.tell(self._record, _CREATE_CONTEXT, "I4xIII24s", *values)
        self._thread = threading.Thread(target=self._listen, name="autoseg listener", daemon=True)
        self._thread.start()
        if not self._started.wait(_STARTING_SECONDS):
            raise DisplayError(f"cannot listen: the X server {display!r} does not answer")

    def _listen(self) -> None:
        try:
            replies = self._stream.ask_for_stream(self._record, _ENABLE_CONTEXT, "I", self._context)
            with contextlib.suppress(DisplayError):
                for reply in replies:
                    self._started.set()
                    if not reply or reply[1] == _END_OF_DATA:
                        break
                    self._receive(reply[1], reply[32:])
            self._heard.put(DisplayError(self._why_ended))
        except Exception as error:
            self._heard.put(error)
        finally:
            self._stream.close()

    def _receive(self, category: int, data: bytes) -> None:
        if category == _FROM_CLIENT:
            self._rebind(data)
        elif category == _FROM_SERVER:
            self._asking.take_events()  # every client is told of each change to the key map
            for event in struct.iter_unpack("=BB2xI12xhh4xH2x", data):
                for heard in self._inputs(*event):
                    self._heard.put(heard)

    def _rebind(self, requests: bytes) -> None:
        """A tool that types binds a spare key for a moment, too short to ask the server."""
        while len(requests) >= 8:
            count, words, first, width = struct.unpack_from("=xBHBB", requests)
            for index in range(count):
                keysyms = struct.unpack_from(f"={width}I", requests, 8 + 4 * width * index)
                self._rebound[first + index] = keysyms if len(set(keysyms) - {0}) == 1 else ()
            requests = requests[4 * max(words, 2) :]

    def _inputs(
        self, kind: int, detail: int, milliseconds: int, x: int, y: int, state: int
    ) -> Iterator[Input]:
        self._lag = min(self._lag, time.monotonic() - milliseconds / 1000)
        moment = Point(x, y), milliseconds / 1000 + self._lag
        held = tuple(name for name, mask in _MODIFIERS.items() if state & mask)
        if kind == KEY_PRESS:
            keysym_under = self._meanings(detail)
            keysym = keysym_under(state)
            if not is_modifier(keysym):
                is_typing = not set(held) - {"shift"}
                if (text := self._composer.add(keysym) if is_typing else "") is not None:
                    plain = keysym_under(state & ~(SHIFT_MASK | LOCK_MASK))
                    name = name_of(plain) or name_of(keysym_under(0))
                    yield Input("key", name, *moment, held, text, self._top_level(None))
        elif kind == BUTTON_PRESS and detail in _WHEEL:
            yield Input(
                "scroll", _WHEEL[detail], *moment, held, window=self._top_level(Point(x, y))
            )
        elif kind in (BUTTON_PRESS, BUTTON_RELEASE) and detail in _BUTTONS:
            way: Any = "down" if kind == BUTTON_PRESS else "up"
            yield Input(way, _BUTTONS[detail], *moment, held, window=self._top_level(Point(x, y)))

    def _meanings(self, keycode: int) -> Callable[[int], int]:
        """A key's keysym, by the modifiers and the layout of an event's state."""
        if rebound := self._rebound.get(keycode):
            return lambda _: max(rebound)
        types, rows = self._xkb.present_map()
        row = rows[keycode]

        def keysym(state: int) -> int:
            if not row.keysyms:
                return 0
            kind = types[row.types[group := row.group(state >> 13 & 3)]]
            level = kind.levels.get(state & kind.relevant, 0)
            return row.keysyms[group * row.width + level] if level < row.width else 0

        return keysym

    def get(self, timeout: float | None) -> Input | None:
        try:
            heard = self._heard.get(timeout=timeout)
        except queue.Empty:
            return None
        if isinstance(heard, Exception):
            self._heard.put(heard)
            raise heard
        return heard

    def close(self) -> None:
        self._why_ended = "this Listener is closed; make a new one"
        with contextlib.suppress(DisplayError):
            self._asking.tell(self._record, _DISABLE_CONTEXT, "I", self._context)
        self._thread.join(_STARTING_SECONDS)
        self._asking.close()

    def _top_level(self, point: Point | None) -> Region | None:
        """The window at a point, or for `None` the one with the focus."""
        server = self._asking
        with contextlib.suppress(Refused):  # it has closed
            for window in reversed(server.focused()) if point is None else server.windows_at(point):
                (left, top, width, height), border = server.geometry(window)
                return Region(left, top, width + 2 * border, height + 2 * border)
        return None


class X11Ear:
    """An `Ear`. It misses no press, however brief."""

    def __init__(self, display: str, key: str) -> None:
        self._names = {key, name_of(keysyms_of(key)[0])} - {""}
        self._inputs = X11Inputs(display)

    def hears(self, seconds: float) -> bool:
        heard = self._inputs.get(seconds)
        return bool(heard and heard.kind == "key" and self._names & {heard.name, heard.text})

    def close(self) -> None:
        self._inputs.close()
