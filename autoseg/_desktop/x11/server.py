"""The requests of X's core protocol and of XTEST that autoseg makes, by name.

Each one that names a window raises `Refused` once that has closed.
"""

import contextlib
import functools
import struct
import sys
from collections.abc import Iterator
from typing import NamedTuple

from ..._base.errors import DisplayError
from ..._base.geometry import Point, Region
from .xcb import Xcb

# Kinds of event
KEY_PRESS, KEY_RELEASE, BUTTON_PRESS, BUTTON_RELEASE, MOTION = range(2, 7)
PROPERTY_NOTIFY, SELECTION_REQUEST, SELECTION_NOTIFY, CLIENT_MESSAGE = 28, 30, 31, 33
# Masks that select events
STRUCTURE_NOTIFY, SUBSTRUCTURE_NOTIFY, SUBSTRUCTURE_REDIRECT = 1 << 17, 1 << 19, 1 << 20
PROPERTY_CHANGE = 1 << 22
# Masks of modifiers
SHIFT_MASK, LOCK_MASK, CONTROL_MASK, ALT_MASK, SUPER_MASK = 1, 2, 4, 8, 64

MAP_WINDOW = 8
_CREATE_WINDOW, _GET_WINDOW_ATTRIBUTES, _DESTROY_WINDOW, _GET_GEOMETRY = 1, 3, 4, 14
_QUERY_TREE, _GET_PROPERTY, _SEND_EVENT, _QUERY_POINTER = 15, 20, 25, 38
_TRANSLATE_COORDINATES, _WARP_POINTER, _GET_INPUT_FOCUS, _QUERY_KEYMAP = 40, 41, 43, 44
_GET_POINTER_MAPPING, _GET_MODIFIER_MAPPING = 117, 119
_FAKE_INPUT = 2  # of XTEST
_QUERY_CLIENT_IDS, _PROCESS_ID = 4, 2  # of X-Resource
_POINTER_ROOT, _VIEWABLE, _INPUT_ONLY, _SENT = 1, 2, 2, 0x80
_MOST_WORDS = 1 << 16


class Attributes(NamedTuple):
    is_viewable: bool
    is_override_redirect: bool
    all_events: int
    """The mask of those that any client has selected."""
    our_events: int


class PointerState(NamedTuple):
    is_on_screen: bool
    place: Point
    mask: int
    """Of the buttons and modifiers that are down."""


def kind_of(event: bytes) -> int:
    """Whether the server made it or a client sent it."""
    return event[0] & ~_SENT


class Server(Xcb):
    def required(self, extension: str, purpose: str) -> int:
        """The opcode of an extension. `purpose` says in the error what needs it."""
        if (opcode := self.extension(extension)) is None:
            raise DisplayError(
                f"cannot {purpose}: the X server {self.display!r} lacks the {extension} extension. "
                f"Start it with `+extension {extension}`."
            )
        return opcode

    # Windows

    def attributes(self, window: int) -> Attributes:
        reply = self.ask(_GET_WINDOW_ATTRIBUTES, 0, "I", window)
        kind, state, *rest = struct.unpack_from("=12xH12xB?4xII", reply)
        return Attributes(state == _VIEWABLE and kind != _INPUT_ONLY, *rest)

    def geometry(self, window: int) -> tuple[Region, int]:
        """Its corner in its parent with its inner size, and the width of its border."""
        *box, border = struct.unpack_from("=hhHHH", self.ask(_GET_GEOMETRY, 0, "I", window), 12)
        return Region(*box), border

    def origin(self, window: int) -> Point:
        """Where its content begins on the desktop."""
        reply = self.ask(_TRANSLATE_COORDINATES, 0, "IIhh", window, self.root, 0, 0)
        return Point(*struct.unpack_from("=hh", reply, 12))

    def children(self, window: int) -> list[int]:
        """From back to front."""
        return memoryview(self.ask(_QUERY_TREE, 0, "I", window))[32:].cast("I").tolist()

    def lineage(self, window: int) -> Iterator[int]:
        """A window and its ancestors, without the root."""
        while window and window not in self.roots:
            yield window
            (window,) = struct.unpack_from("=I", self.ask(_QUERY_TREE, 0, "I", window), 12)

    def windows_at(self, point: Point) -> Iterator[int]:
        """The top-level window at a point of the desktop, then its child there, and so on."""
        window = self.root
        while True:
            reply = self.ask(_TRANSLATE_COORDINATES, 0, "IIhh", self.root, window, *point)
            if not (window := struct.unpack_from("=I", reply, 8)[0]):
                return
            yield window

    def focused(self) -> list[int]:
        """The window that gets the keys, and its ancestors."""
        (window,) = struct.unpack_from("=I", self.ask(_GET_INPUT_FOCUS, 0), 8)
        if window <= _POINTER_ROOT or window == self.root:  # keys go to what the pointer is on
            return list(self.windows_at(self.pointer().place))[::-1]
        return list(self.lineage(window))

    def value(self, window: int, name: str) -> bytes:
        """Empty if the window has none of this name."""
        reply = self.ask(_GET_PROPERTY, False, "5I", window, self.atom(name), 0, 0, _MOST_WORDS)
        bits, count = struct.unpack_from("=xB14xI", reply)
        return reply[32 : 32 + count * bits // 8]

    def numbers(self, window: int, name: str) -> tuple[int, ...]:
        data = self.value(window, name)
        return struct.unpack_from(f"={len(data) // 4}I", data)

    @functools.cached_property
    def _resources(self) -> int | None:
        return self.extension("X-Resource")

    def process(self, window: int) -> int:
        """The one that made a window, or 0. Menus and Tk's windows do not say so themselves."""
        for claimed in self.numbers(window, "_NET_WM_PID")[:1]:
            return claimed
        if self._resources is None:
            return 0
        reply = self.ask(self._resources, _QUERY_CLIENT_IDS, "III", 1, window, _PROCESS_ID)
        return int.from_bytes(reply[44:48], sys.byteorder)

    # Talking to other clients

    @contextlib.contextmanager
    def inbox(self) -> Iterator[int]:
        """A hidden window for answers. We hear of changes to its properties."""
        window = self.new_id()
        try:
            self.post(_CREATE_WINDOW, 0, "II4xHH12x", window, self.root, 1, 1)
            self.select_events(window, PROPERTY_CHANGE)
            yield window
        finally:
            self.post(_DESTROY_WINDOW, 0, "I", window)

    def send_event(self, window: int, event: bytes, mask: int = 0) -> None:
        """To those who have selected `mask` on the window, or without one to its owner."""
        self.tell(_SEND_EVENT, False, "II32s", window, mask, event)

    def message(self, window: int, name: str, *values: int) -> bytes:
        """A ClientMessage event about a window."""
        layout = f"=BB2xII{len(values)}I"
        return struct.pack(layout, CLIENT_MESSAGE, 32, window, self.atom(name), *values)

    # The pointer and the keyboard

    def pointer(self) -> PointerState:
        reply = self.ask(_QUERY_POINTER, 0, "I", self.root)
        is_on_screen, x, y, mask = struct.unpack_from("=x?14xhh4xH", reply)
        return PointerState(is_on_screen, Point(x, y), mask)

    def warp_pointer(self, point: Point) -> None:
        self.post(_WARP_POINTER, 0, "4xI8xhh", self.root, *point)

    def button_meanings(self) -> bytes:
        """For each button from the first on, what the user has made it mean."""
        reply = self.ask(_GET_POINTER_MAPPING, 0)
        return reply[32 : 32 + reply[1]]

    def keys_down(self) -> int:
        """A bit for each keycode."""
        return int.from_bytes(self.ask(_QUERY_KEYMAP, 0)[8:40], "little")

    def modifier_masks(self) -> dict[int, int]:
        """By the keycode of each modifier key."""
        reply = self.ask(_GET_MODIFIER_MAPPING, 0)
        return {code: 1 << index // reply[1] for index, code in enumerate(reply[32:]) if code}

    @functools.cached_property
    def _xtest(self) -> int:
        return self.required("XTEST", "send input")

    def fake_input(self, kind: int, detail: int, x: int = 0, y: int = 0) -> None:
        """`detail` is the keycode or the button, or for a motion whether it is relative."""
        self.post(self._xtest, _FAKE_INPUT, "BB18xhh8x", kind, detail, x, y)
