"""Hearing the user's mouse and keyboard, by the RECORD extension."""

import contextlib
import math
import queue
import struct
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from Xlib import X
from Xlib.error import XError
from Xlib.ext import record

from ..._base.errors import DisplayError
from ..._base.geometry import Point, Region
from ..inputs import Input
from .link import Link
from .meanings import Composer, is_modifier, name_of
from .xkb import Xkb

_CHANGE_KEYBOARD_MAPPING = 100
_UNUSED = "core_replies", "delivered_events", "errors"
_RANGE = {
    **dict.fromkeys(_UNUSED, (0, 0)),
    **dict.fromkeys(("ext_requests", "ext_replies"), (0, 0, 0, 0)),
    **dict.fromkeys(("client_started", "client_died"), False),
    "core_requests": (_CHANGE_KEYBOARD_MAPPING, _CHANGE_KEYBOARD_MAPPING),
    "device_events": (X.KeyPress, X.ButtonRelease),
}
_MODIFIERS = {"ctrl": X.ControlMask, "alt": X.Mod1Mask, "shift": X.ShiftMask, "win": X.Mod4Mask}
_BUTTONS = {1: "left", 2: "middle", 3: "right", 8: "back", 9: "forward"}
_WHEEL = {4: "up", 5: "down", 6: "left", 7: "right"}
_STARTING_SECONDS = 10


class X11Inputs:
    """A thread reads one connection, and asks about keys and windows on another."""

    def __init__(self, display: str) -> None:
        self._heard: queue.SimpleQueue[Input | Exception] = queue.SimpleQueue()
        self._asking, self._stream, self._lock = Link(display), Link(display), threading.Lock()
        self._started, self._composer = threading.Event(), Composer()
        self._lag = math.inf  # the least by which our clock has been ahead of the server's
        self._why_ended = "cannot listen: the X server has stopped"
        self._rebound: dict[int, tuple[int, ...]] = {}
        with self._asking.use() as server:
            if not server.has_extension("RECORD"):
                raise DisplayError(
                    f"cannot listen: the X server {display!r} lacks the RECORD extension. "
                    "Start it with `+extension RECORD`."
                )
            self._xkb = Xkb(server)
            self._context = server.record_create_context(0, [record.AllClients], [_RANGE])
            server.sync()
        self._thread = threading.Thread(target=self._listen, name="autoseg listener", daemon=True)
        self._thread.start()
        if not self._started.wait(_STARTING_SECONDS):
            raise DisplayError(f"cannot listen: the X server {display!r} does not answer")

    def _listen(self) -> None:
        try:
            with contextlib.suppress(DisplayError), self._stream.use() as server:
                server.record_enable_context(self._context, self._receive)
            self._heard.put(DisplayError(self._why_ended))
        except Exception as error:
            self._heard.put(error)
        finally:
            self._stream.close()

    def _receive(self, reply: Any) -> None:
        self._started.set()
        if reply.category == record.FromClient:
            self._rebind(reply.data)
        elif reply.category == record.FromServer:
            for event in struct.iter_unpack("=BB2xI12xhh4xH2x", reply.data):
                with self._lock, self._asking.use() as server:
                    for heard in self._inputs(server, *event):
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
        self, server: Any, kind: int, detail: int, milliseconds: int, x: int, y: int, state: int
    ) -> Iterator[Input]:
        self._lag = min(self._lag, time.monotonic() - milliseconds / 1000)
        moment = Point(x, y), milliseconds / 1000 + self._lag
        held = tuple(name for name, mask in _MODIFIERS.items() if state & mask)
        if kind == X.KeyPress:
            keysym_under = self._meanings(detail)
            keysym = keysym_under(state)
            if not is_modifier(keysym):
                is_typing = not set(held) - {"shift"}
                if (text := self._composer.add(keysym) if is_typing else "") is not None:
                    plain = keysym_under(state & ~(X.ShiftMask | X.LockMask))
                    name = name_of(plain) or name_of(keysym_under(0))
                    yield Input("key", name, *moment, held, text, _focused(server))
        elif kind == X.ButtonPress and detail in _WHEEL:
            yield Input("scroll", _WHEEL[detail], *moment, held, window=_under(server, x, y))
        elif kind in (X.ButtonPress, X.ButtonRelease) and detail in _BUTTONS:
            way: Any = "down" if kind == X.ButtonPress else "up"
            yield Input(way, _BUTTONS[detail], *moment, held, window=_under(server, x, y))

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
        with contextlib.suppress(DisplayError), self._lock, self._asking.use() as server:
            server.record_disable_context(self._context)
            server.sync()
        self._thread.join(_STARTING_SECONDS)
        self._asking.close()


def _place(window: Any) -> Region | None:
    with contextlib.suppress(XError):  # it has closed
        box = window.get_geometry()
        return Region(box.x, box.y, *(n + 2 * box.border_width for n in (box.width, box.height)))
    return None


def _under(server: Any, x: int, y: int) -> Region | None:
    root = server.screen().root
    child = root.translate_coords(root, x, y).child
    return _place(child) if child else None


def _focused(server: Any) -> Region | None:
    window, root = server.get_input_focus().focus, server.screen().root
    if isinstance(window, int) or window == root:  # keys go to whatever the pointer is on
        pointer = root.query_pointer()
        return _under(server, pointer.root_x, pointer.root_y)
    with contextlib.suppress(XError):
        while (parent := window.query_tree().parent) and parent != root:
            window = parent
        return _place(window)
    return None
