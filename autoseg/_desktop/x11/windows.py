"""The top-level windows of an X display, with a window manager or without."""

import contextlib
import threading
from collections.abc import Iterator, Sequence

from ..._base.geometry import Region
from ..._base.windows import Window
from .server import (
    MAP_WINDOW,
    PROPERTY_CHANGE,
    STRUCTURE_NOTIFY,
    SUBSTRUCTURE_NOTIFY,
    SUBSTRUCTURE_REDIRECT,
    Server,
)
from .xcb import Refused

_CONFIGURE_WINDOW, _SET_INPUT_FOCUS = 12, 42
_REVERT_TO_POINTER_ROOT, _STACK_MODE, _ABOVE = 1, 1 << 6, 0
_FROM_A_PAGER = 2  # window managers refuse the same request from an ordinary program
# The next program to start gets the very handles of one that has quit. So each listed window is
# marked by selecting OwnerGrabButton on it, which brings no events and shows to no other client.
_MARK = 1 << 24
# GTK gives these the name of their program as a title.
_POPUPS = "TOOLTIP", "POPUP_MENU", "DROPDOWN_MENU", "COMBO", "DND", "NOTIFICATION"


class X11Windows:
    """`Windows`, by the ICCCM and EWMH conventions. Any window may vanish between two requests."""

    def __init__(self, server: Server) -> None:
        self._server, self._root = server, server.root
        self._news: Server | None = None  # whose events no other call takes
        self._stacked: list[Window] | None = None
        self._stacking = threading.Lock()

    def listed(self) -> list[Window]:
        managed = self._managed()
        # Other window managers keep no list, and nest each window a level or two inside a frame.
        others = self._titled_below(self._root, 1 if managed else 3)
        found = map(self._marked, dict.fromkeys([*reversed(managed), *others]))
        return [window for window in found if window and window.title]

    def _marked(self, handle: int) -> Window | None:
        """`None` for a pop-up, and for the one-pixel windows that programs keep for messages."""
        try:
            kinds = self._server.numbers(handle, "_NET_WM_WINDOW_TYPE")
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
            check = self._server.numbers(self._root, "_NET_SUPPORTING_WM_CHECK")
            if check and self._server.numbers(check[0], "_NET_SUPPORTING_WM_CHECK") == check:
                stacked = self._server.numbers(self._root, "_NET_CLIENT_LIST_STACKING")
                return stacked or self._server.numbers(self._root, "_NET_CLIENT_LIST")
        return ()

    def _titled_below(self, parent: int, levels: int) -> Iterator[int]:
        for child in reversed(self._server.children(parent)):
            with contextlib.suppress(Refused):
                if self._title(child):
                    yield child
                elif levels > 1:
                    yield from self._titled_below(child, levels - 1)

    def get(self, handle: int) -> Window | None:
        server = self._server
        server.take_events()  # every client is told of each change to the key map
        try:
            attributes = server.attributes(handle)
            if attributes.our_events != _MARK:
                return None
            if not attributes.is_viewable:
                # Toolkits close a dialog by withdrawing it, and keep it for later.
                # i3 withdraws those on other workspaces too, but goes on listing them.
                is_open = (
                    any(self._server.numbers(handle, "WM_STATE")[:1]) or handle in self._managed()
                )
                return Window(handle, self._title(handle), None) if is_open else None
            # Compositing window managers leave a minimised window mapped, for its thumbnail.
            if server.atom("_NET_WM_STATE_HIDDEN") in self._server.numbers(handle, "_NET_WM_STATE"):
                return Window(handle, self._title(handle), None)
            return Window(handle, self._title(handle), self._content(handle))
        except Refused:
            return None

    def _content(self, handle: int) -> Region:
        server = self._server
        region = Region(*server.origin(handle), *server.geometry(handle)[0][2:])
        # A window that draws its own frame also holds a shadow, through which others show.
        if len(shadow := server.numbers(handle, "_GTK_FRAME_EXTENTS")) == 4:
            left, right, top, bottom = shadow
            width, height = region.width - left - right, region.height - top - bottom
            if width > 0 and height > 0:
                return Region(region.left + left, region.top + top, width, height)
        return region

    def stacked(self) -> list[Window]:
        """It takes a dozen requests for each window, so it is kept until one has changed."""
        with self._stacking:
            news = self._news = self._news or Server(self._server.display)
            known, self._stacked = self._stacked, None  # so that an interrupted call is made again
            news.sync()
            self._stacked = self._read_stack(news) if news.take_events() or known is None else known
            return list(self._stacked)

    def _read_stack(self, news: Server) -> list[Window]:
        server, found, clients = self._server, [], {}
        server.take_events()
        news.select_events(self._root, SUBSTRUCTURE_NOTIFY | PROPERTY_CHANGE)
        for client in self._managed():
            with contextlib.suppress(Refused):
                for each in (lineage := list(server.lineage(client))):
                    news.select_events(each, STRUCTURE_NOTIFY | PROPERTY_CHANGE)
                clients[lineage[-1]] = client
        for top in reversed(server.children(self._root)):
            with contextlib.suppress(Refused):
                if top not in clients and server.attributes(top).is_viewable:
                    news.select_events(top, PROPERTY_CHANGE)
                attributes, handle = server.attributes(top), clients.get(top, top)
                if attributes.is_viewable and self._is_solid(handle):
                    region, frame = self._content(handle), server.geometry(top)[0]
                    is_framed = handle != top and frame.top < server.origin(handle).y
                    is_popup = attributes.is_override_redirect and handle == top
                    facts = server.process(handle), frame if is_framed else None, is_popup
                    found.append(Window(handle, self._title(handle), region, *facts))
        return [window for window in found if window.region and min(window.region[2:]) > 1]

    def _is_solid(self, handle: int) -> bool:
        """A tooltip comes and goes with the pointer, and is no part of what a script works on."""
        server = self._server
        if server.atom("_NET_WM_STATE_HIDDEN") in server.numbers(handle, "_NET_WM_STATE"):
            return False
        tooltip = server.atom("_NET_WM_WINDOW_TYPE_TOOLTIP")
        return tooltip not in server.numbers(handle, "_NET_WM_WINDOW_TYPE")

    def activate(self, handle: int) -> None:
        server = self._server
        with contextlib.suppress(Refused):
            if handle in self._managed():
                for workspace in self._server.numbers(handle, "_NET_WM_DESKTOP")[:1]:
                    if workspace != 0xFFFFFFFF:  # which stands for all of them
                        self._request(self._root, "_NET_CURRENT_DESKTOP", workspace)
                self._request(handle, "_NET_ACTIVE_WINDOW", _FROM_A_PAGER)
            else:
                server.tell(MAP_WINDOW, 0, "I", handle)
                server.tell(_CONFIGURE_WINDOW, 0, "IH2xI", handle, _STACK_MODE, _ABOVE)
                server.tell(_SET_INPUT_FOCUS, _REVERT_TO_POINTER_ROOT, "II", handle, 0)

    def _request(self, window: int, name: str, value: int) -> None:
        """Ask something of the window manager."""
        message = self._server.message(window, name, value)
        self._server.send_event(self._root, message, SUBSTRUCTURE_NOTIFY | SUBSTRUCTURE_REDIRECT)

    def is_active(self, handle: int) -> bool:
        if handle not in self._managed():
            return True  # the server itself has done what `activate` asked
        with contextlib.suppress(Refused):
            active, seen = self._server.numbers(self._root, "_NET_ACTIVE_WINDOW"), set()
            while active and active[0] not in seen:
                if active[0] == handle:
                    return True
                seen.add(active[0])
                active = self._server.numbers(active[0], "WM_TRANSIENT_FOR")
        return False

    def _title(self, window: int) -> str:
        for name in "_NET_WM_NAME", "WM_NAME":
            if text := self._server.value(window, name):
                try:
                    return text.decode()
                except UnicodeDecodeError:
                    return text.decode("latin-1")
        return ""

    def close(self) -> None:
        """Let go of the connections."""
        self._server.close()
        if self._news:
            self._news.close()
