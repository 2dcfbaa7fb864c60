"""Waiting until a program, or the window manager, has read what was sent to it.

Programs handle events in order, so the answer to a question covers all that came before it.
"""

import contextlib
import functools
import itertools
import re
import struct
import time
from collections.abc import Callable, Sequence

from ..._base.geometry import Point
from .processes import is_asleep
from .server import (
    CLIENT_MESSAGE,
    PROPERTY_NOTIFY,
    SELECTION_NOTIFY,
    SELECTION_REQUEST,
    STRUCTURE_NOTIFY,
    SUBSTRUCTURE_NOTIFY,
    SUBSTRUCTURE_REDIRECT,
    Server,
    kind_of,
)
from .xcb import Refused

_PATIENCE = 10.0  # seconds, for a program that will answer but is busy
_MANAGER_PATIENCE = 60.0  # it may have hundreds of key maps to read
_PROMPT = 0.05  # a program that is not busy answers within a few of its frames
_GLANCE = 0.01  # for one that has let as long a wait go by before
_ANSWER_PAUSE, _SLEEP_PAUSE = 0.05, 0.004

_serials = itertools.count(1)
_unanswered: dict[tuple[str, int], float] = {}  # by display and window: the longest wait in vain


def catch_up(server: Server, *, otherwise: float) -> None:
    """Return once the focused program has handled its events.

    If it cannot be asked, or does not answer, sleep for `otherwise` seconds.
    """
    with contextlib.suppress(Refused):  # it has closed
        if not _ask(server, server.focused(), _PATIENCE):
            time.sleep(otherwise)


def catch_up_all(server: Server, patience: float) -> bool:
    """Wait for the window manager, the focused program and the one under the pointer.

    False if one of the programs is stuck.
    """
    deadline = time.monotonic() + patience
    catch_up_manager(server, patience)
    for list_windows in server.focused, lambda: _under(server, server.pointer().place):
        with contextlib.suppress(Refused):
            answer = _ask(server, windows := list_windows(), deadline - time.monotonic())
            if answer is None:
                answer = _await_sleep(server, windows, deadline - time.monotonic())
            if not answer:
                return False
    return True


class BusyPrograms:
    """Tells a program that is busy from one that never answers, by how long it has been silent."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._silent_since: dict[int, float] = {}

    def is_busy_at(self, point: Point) -> bool:
        with contextlib.suppress(Refused):
            if windows := _under(self._server, point):
                now, top = time.monotonic(), windows[-1]
                if _ask(self._server, windows, _PROMPT) is False:
                    return now - self._silent_since.setdefault(top, now) < _PATIENCE
                self._silent_since.pop(top, None)
        return False


def focus_is_java(server: Server) -> bool:
    """Whether the keys go to a window of AWT or Swing."""
    with contextlib.suppress(Refused):
        return any(
            name == b"Focus-Proxy-Window" or name.startswith(b"sun-awt-X11")
            for window in server.focused()
            for name in server.value(window, "WM_CLASS").split(b"\0")
        )
    return False


def _under(server: Server, point: Point) -> list[int]:
    """The innermost window at a point, and its ancestors."""
    return list(server.windows_at(point))[::-1]


def _ask(server: Server, windows: Sequence[int], patience: float) -> bool | None:
    """Whether the first window that can be asked answers in time; `None` if there is none."""
    for window in windows:
        if server.atom("_NET_WM_PING") in server.numbers(window, "WM_PROTOCOLS"):
            return _ping(server, window, patience)
        if _belongs_to_tk(server, window):
            return _ask_for_selection(server, window, patience)
    return None


def _await_sleep(server: Server, windows: Sequence[int], patience: float) -> bool:
    """A program that cannot be asked, such as Java, has caught up once its process sleeps."""
    for window in windows:
        for process in server.numbers(window, "_NET_WM_PID")[:1]:
            is_done = functools.partial(is_asleep, process)
            return _poll(server, window, is_done, patience, _SLEEP_PAUSE)
    return True


def catch_up_manager(server: Server, patience: float = _MANAGER_PATIENCE) -> None:
    """Return once the window manager has handled its events, or at once if it cannot be asked."""
    root, question = server.root, "_NET_REQUEST_FRAME_EXTENTS"
    is_running = server.attributes(root).all_events & SUBSTRUCTURE_REDIRECT
    if is_running and server.atom(question) in server.numbers(root, "_NET_SUPPORTED"):
        with server.inbox() as inbox:
            server.send_event(root, server.message(inbox, question), SUBSTRUCTURE_REDIRECT)
            _await(server, root, PROPERTY_NOTIFY, 4, [inbox], patience)


def _ping(server: Server, window: int, patience: float) -> bool:
    """GTK, Qt, SDL and the browsers answer this, to the root window."""
    question = server.atom("_NET_WM_PING"), next(_serials)
    try:
        # Qt sends its answer to those who listen for the second.
        server.select_events(server.root, SUBSTRUCTURE_NOTIFY | STRUCTURE_NOTIFY)
        server.send_event(window, server.message(window, "WM_PROTOCOLS", *question, window))
        return _await(server, window, CLIENT_MESSAGE, 12, question, patience)
    finally:
        server.select_events(server.root, 0)


def _belongs_to_tk(server: Server, window: int) -> bool:
    """Each Tk program lists one of its windows on the root, and a client's ids share a prefix."""
    registry = server.value(server.roots[0], "InterpRegistry")
    for listed in re.findall(rb"(?:^|\0)([0-9a-f]{1,8}) ", registry):
        if (int(listed, 16) ^ window) <= server.id_mask:
            # A program that was killed stays listed, and its prefix is given to another.
            with contextlib.suppress(Refused):
                if server.value(int(listed, 16), "TK_APPLICATION"):
                    return True
    return False


def _ask_for_selection(server: Server, window: int, patience: float) -> bool:
    """Tk ignores pings, but sends a refusal when asked for a selection that it does not own."""
    serial, atoms = next(_serials), [server.atom("_AUTOSEG_PING")] * 3
    with server.inbox() as inbox:
        request = struct.pack("=B3x6I", SELECTION_REQUEST, serial, window, inbox, *atoms)
        server.send_event(window, request)
        return _await(server, window, SELECTION_NOTIFY, 4, [serial], patience)


def _await(
    server: Server, window: int, kind: int, offset: int, numbers: Sequence[int], patience: float
) -> bool:
    """Whether an event of this kind comes, which has these numbers at this offset."""
    mark = struct.pack(f"={len(numbers)}I", *numbers)

    def has_answered() -> bool:
        events = server.take_events()
        return any(kind_of(each) == kind and each.startswith(mark, offset) for each in events)

    return _poll(server, window, has_answered, patience, _ANSWER_PAUSE)


def _poll(
    server: Server, window: int, is_done: Callable[[], bool], patience: float, pause: float
) -> bool:
    """A window that has not answered is not waited for as long again, until it does answer."""
    asked = server.display, window
    is_mute = 2 * _unanswered.get(asked, 0) > patience
    deadline = time.monotonic() + (min(_GLANCE, patience) if is_mute else patience)
    while True:
        server.geometry(window)  # raises once the window has closed
        if is_done():
            _unanswered.pop(asked, None)
            return True
        if (left := deadline - time.monotonic()) <= 0:
            _unanswered[asked] = max(_unanswered.get(asked, 0), patience)
            return False
        server.sleep(min(left, pause))
