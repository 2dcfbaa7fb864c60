"""The top-level windows of an X display, with a window manager or without."""

import contextlib
import struct
from collections.abc import Iterator, Sequence

from ..._base.geometry import Region
from ..titles import Window
from .xcb import Refused, Xcb

_GET_WINDOW_ATTRIBUTES, _MAP_WINDOW, _CONFIGURE_WINDOW, _GET_GEOMETRY = 3, 8, 12, 14
_QUERY_TREE, _GET_PROPERTY, _SEND_EVENT, _TRANSLATE_COORDINATES = 15, 20, 25, 40
_SET_INPUT_FOCUS, _REVERT_TO_POINTER_ROOT = 42, 1
_VIEWABLE, _STACK_MODE, _ABOVE, _CLIENT_MESSAGE = 2, 1 << 6, 0, 33
_SUBSTRUCTURE_NOTIFY_AND_REDIRECT = 1 << 19 | 1 << 20
_FROM_A_PAGER = 2  # window managers refuse the same request from an ordinary program
_MOST_WORDS = 1 << 16
# The next program to start gets the very handles of one that has quit. So each listed window is
# marked by selecting OwnerGrabButton on it, which brings no events and shows to no other client.
_MARK = 1 << 24
# GTK gives these the name of their program as a title.
_POPUPS = "TOOLTIP", "POPUP_MENU", "DROPDOWN_MENU", "COMBO", "DND", "NOTIFICATION"


class X11Windows:
    """`Windows`, by the ICCCM and EWMH conventions. Any window may vanish between two requests."""

    def __init__(self, server: Xcb) -> None:
        self._server, self._root = server, server.root

    def listed(self) -> list[Window]:
        managed = self._managed()
        # Other window managers keep no list, and nest each window a level or two inside a frame.
        others = self._titled_below(self._root, 1 if managed else 3)
        found = map(self._marked, dict.fromkeys([*reversed(managed), *others]))
        return [window for window in found if window and window.title]

    def _marked(self, handle: int) -> Window | None:
        """`None` for a pop-up, and for the one-pixel windows that programs keep for messages."""
        try:
            kinds = self._numbers(handle, "_NET_WM_WINDOW_TYPE")
            if any(self._server.atom(f"_NET_WM_WINDOW_TYPE_{kind}") in kinds for kind in _POPUPS):
                return None
            self._server.select_events(handle, _MARK)
        except Refused:
            return None
        window = self.get(handle)
        return None if window and window.region and window.region[2:] == (1, 1) else window

    def _managed(self) -> Sequence[int]:
        """From back to front. A window manager that has crashed leaves its list behind."""
        with contextlib.suppress(Refused):
            check = self._numbers(self._root, "_NET_SUPPORTING_WM_CHECK")
            if check and self._numbers(check[0], "_NET_SUPPORTING_WM_CHECK") == check:
                stacked = self._numbers(self._root, "_NET_CLIENT_LIST_STACKING")
                return stacked or self._numbers(self._root, "_NET_CLIENT_LIST")
        return ()

    def _titled_below(self, parent: int, levels: int) -> Iterator[int]:
        reply = self._server.ask(_QUERY_TREE, 0, "I", parent)
        for child in reversed(memoryview(reply)[32:].cast("I")):
            with contextlib.suppress(Refused):
                if self._title(child):
                    yield child
                elif levels > 1:
                    yield from self._titled_below(child, levels - 1)

    def get(self, handle: int) -> Window | None:
        server = self._server
        server.take_events()  # every client is told of each change to the key map
        try:
            attributes = server.ask(_GET_WINDOW_ATTRIBUTES, 0, "I", handle)
            state, selected = struct.unpack_from("=26xB9xI", attributes)
            if selected != _MARK:
                return None
            if state != _VIEWABLE:
                # Toolkits close a dialog by withdrawing it, and keep it for later.
                # i3 withdraws those on other workspaces too, but goes on listing them.
                is_open = any(self._numbers(handle, "WM_STATE")[:1]) or handle in self._managed()
                return Window(handle, self._title(handle), None) if is_open else None
            # Compositing window managers leave a minimised window mapped, for its thumbnail.
            if server.atom("_NET_WM_STATE_HIDDEN") in self._numbers(handle, "_NET_WM_STATE"):
                return Window(handle, self._title(handle), None)
            size = struct.unpack_from("=HH", server.ask(_GET_GEOMETRY, 0, "I", handle), 16)
            moved = server.ask(_TRANSLATE_COORDINATES, 0, "IIhh", handle, self._root, 0, 0)
            region = Region(*struct.unpack_from("=hh", moved, 12), *size)
            # A window that draws its own frame also holds a shadow, through which others show.
            if len(shadow := self._numbers(handle, "_GTK_FRAME_EXTENTS")) == 4:
                left, right, top, bottom = shadow
                width, height = region.width - left - right, region.height - top - bottom
                if width > 0 and height > 0:
                    region = Region(region.left + left, region.top + top, width, height)
            return Window(handle, self._title(handle), region)
        except Refused:
            return None

    def activate(self, handle: int) -> None:
        server = self._server
        with contextlib.suppress(Refused):
            if handle in self._managed():
                for workspace in self._numbers(handle, "_NET_WM_DESKTOP")[:1]:
                    if workspace != 0xFFFFFFFF:  # which stands for all of them
                        self._request(self._root, "_NET_CURRENT_DESKTOP", workspace)
                self._request(handle, "_NET_ACTIVE_WINDOW", _FROM_A_PAGER)
            else:
                server.tell(_MAP_WINDOW, 0, "I", handle)
                server.tell(_CONFIGURE_WINDOW, 0, "IH2xI", handle, _STACK_MODE, _ABOVE)
                server.tell(_SET_INPUT_FOCUS, _REVERT_TO_POINTER_ROOT, "II", handle, 0)

    def _request(self, window: int, name: str, value: int) -> None:
        """Ask something of the window manager."""
        atom, mask = self._server.atom(name), _SUBSTRUCTURE_NOTIFY_AND_REDIRECT
        event = struct.pack("=BB2xIII16x", _CLIENT_MESSAGE, 32, window, atom, value)
        self._server.tell(_SEND_EVENT, False, "II32s", self._root, mask, event)

    def is_active(self, handle: int) -> bool:
        if handle not in self._managed():
            return True  # the server itself has done what `activate` asked
        with contextlib.suppress(Refused):
            active, seen = self._numbers(self._root, "_NET_ACTIVE_WINDOW"), set()
            while active and active[0] not in seen:
                if active[0] == handle:
                    return True
                seen.add(active[0])
                active = self._numbers(active[0], "WM_TRANSIENT_FOR")
        return False

    def _title(self, window: int) -> str:
        for name in "_NET_WM_NAME", "WM_NAME":
            if text := self._property(window, name):
                try:
                    return text.decode()
                except UnicodeDecodeError:
                    return text.decode("latin-1")
        return ""

    def _numbers(self, window: int, name: str) -> tuple[int, ...]:
        data = self._property(window, name)
        return struct.unpack_from(f"={len(data) // 4}I", data)

    def _property(self, window: int, name: str) -> bytes:
        atom = self._server.atom(name)
        reply = self._server.ask(_GET_PROPERTY, False, "5I", window, atom, 0, 0, _MOST_WORDS)
        bits, count = struct.unpack_from("=xB14xI", reply)
        return reply[32 : 32 + count * bits // 8]

    def close(self) -> None:
        """Let go of the connection."""
        self._server.close()
