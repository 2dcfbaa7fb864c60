"""Waiting until the focused program, or the window manager, has read what was sent to it.

Programs handle events in order, so the answer to a question covers all that came before it.
"""

import contextlib
import functools
import itertools
import re
import select
import time
from collections.abc import Callable, Iterator
from typing import Any

import Xlib.error
from Xlib import X, Xatom
from Xlib.protocol.event import ClientMessage, SelectionRequest

from .processes import is_asleep

_PATIENCE = 10.0  # seconds, for a program that will answer but is busy
_MANAGER_PATIENCE = 60.0  # it may have hundreds of key maps to read

_GLANCE = 0.01  # for one that has let as long a wait go by before
_ANSWER_PAUSE, _SLEEP_PAUSE = 0.05, 0.004

_serials = itertools.count(1)
_unanswered: dict[tuple[str, int], float] = {}  # by display and window: the longest wait in vain


def catch_up(display: Any, *, otherwise: float) -> None:
    """Return once the focused program has handled its events.

    If it cannot be asked, or does not answer, sleep for `otherwise` seconds.
    """
    if not _ask(display, _focused_windows(display), _PATIENCE):
        time.sleep(otherwise)


def catch_up_all(display: Any, patience: float) -> bool:
    """Wait for the window manager, the focused program and the one under the pointer.

    False if one of the programs is stuck.
    """
    deadline = time.monotonic() + patience
    catch_up_manager(display, patience)
    for windows in (
        functools.partial(_focused_windows, display),
        functools.partial(_lineage, display, None),
    ):
        answer = _ask(display, windows(), deadline - time.monotonic())
        if answer is None:
            answer = _await_sleep(display, windows(), deadline - time.monotonic())
        if not answer:
            return False
    return True


def focus_is_java(display: Any) -> bool:
    """Whether the keys go to a window of AWT or Swing."""
    with contextlib.suppress(Xlib.error.BadWindow):
        return any(
            name == "Focus-Proxy-Window" or name.startswith("sun-awt-X11")
            for window in _focused_windows(display)
            for name in window.get_wm_class() or ()
        )
    return False


def _ask(display: Any, windows: Iterator[Any], patience: float) -> bool | None:
    """Whether the first window that can be asked answers in time; `None` if there is none."""
    with contextlib.suppress(Xlib.error.BadWindow, Xlib.error.BadDrawable):
        for window in windows:
            if display.get_atom("_NET_WM_PING") in (window.get_wm_protocols() or ()):
                return _ping(display, window, patience)
            if _belongs_to_tk(display, window):
                return _ask_for_selection(display, window, patience)
        return None
    return True  # it has closed


def _await_sleep(display: Any, windows: Iterator[Any], patience: float) -> bool:
    """A program that cannot be asked, such as Java, has caught up once its process sleeps."""
    with contextlib.suppress(Xlib.error.BadWindow, Xlib.error.BadDrawable):
        for window in windows:
            if found := window.get_full_property(display.get_atom("_NET_WM_PID"), Xatom.CARDINAL):
                is_done = functools.partial(is_asleep, found.value[0] if found.value else 0)
                return _poll(display, window, is_done, patience, _SLEEP_PAUSE)
    return True


def catch_up_manager(display: Any, patience: float = _MANAGER_PATIENCE) -> None:
    """Return once the window manager has handled its events, or at once if it cannot be asked."""
    root, question = display.screen().root, display.get_atom("_NET_REQUEST_FRAME_EXTENTS")
    supported = root.get_full_property(display.get_atom("_NET_SUPPORTED"), X.AnyPropertyType)
    running = root.get_attributes().all_event_masks & X.SubstructureRedirectMask
    if not running or not supported or question not in supported.value:
        return
    # Xlib reuses ids, and the late answer to an earlier question must not pass for this one's.
    display.display.last_resource_id = time.monotonic_ns() & display.display.info.resource_id_mask
    inbox = root.create_window(0, 0, 1, 1, 0, 0, event_mask=X.PropertyChangeMask)
    try:
        message = ClientMessage(window=inbox, client_type=question, data=(32, [0] * 5))
        root.send_event(message, event_mask=X.SubstructureRedirectMask)
        _await(display, root, lambda event: event.type == X.PropertyNotify, patience)
    finally:
        inbox.destroy()


def _focused_windows(display: Any) -> Iterator[Any]:
    """The window that gets key events, and its ancestors."""
    window = display.get_input_focus().focus
    follows_pointer = isinstance(window, int) or window.id == display.screen().root.id
    return _lineage(display, None if follows_pointer else window)


def _lineage(display: Any, window: Any) -> Iterator[Any]:
    """A window, or for `None` the one under the pointer, and its ancestors."""
    root = display.screen().root
    if window is None:
        window = root
        while child := window.query_pointer().child:
            window = child
    while window and window.id != root.id:
        yield window
        window = window.query_tree().parent


def _ping(display: Any, window: Any, patience: float) -> bool:
    """GTK, Qt, SDL and the browsers answer this, to the root window."""
    root, protocols = display.screen().root, display.get_atom("WM_PROTOCOLS")
    question = [display.get_atom("_NET_WM_PING"), next(_serials), window.id, 0, 0]
    # Qt sends its answer to those who listen for the second.
    root.change_attributes(event_mask=X.SubstructureNotifyMask | X.StructureNotifyMask)
    try:
        window.send_event(ClientMessage(window=window, client_type=protocols, data=(32, question)))
        return _await(
            display,
            window,
            lambda event: event.type == X.ClientMessage and list(event.data[1][:2]) == question[:2],
            patience,
        )
    finally:
        root.change_attributes(event_mask=X.NoEventMask)


def _belongs_to_tk(display: Any, window: Any) -> bool:
    """Each Tk program lists one of its windows on the root, and a client's ids share a prefix."""
    root = display.screen(0).root
    registry = root.get_full_property(display.get_atom("InterpRegistry"), X.AnyPropertyType)
    value = registry.value if registry else b""
    entries = value.encode() if isinstance(value, str) else bytes(value)
    for listed in re.findall(rb"(?:^|\0)([0-9a-f]{1,8}) ", entries):
        if (int(listed, 16) ^ window.id) <= display.display.info.resource_id_mask:
            # A program that was killed stays listed, and its prefix is given to another.
            with contextlib.suppress(Xlib.error.BadWindow):
                own = display.create_resource_object("window", int(listed, 16))
                if display.get_atom("TK_APPLICATION") in own.list_properties():
                    return True
    return False


def _ask_for_selection(display: Any, window: Any, patience: float) -> bool:
    """Tk ignores pings, but sends a refusal when asked for a selection that it does not own."""
    inbox = display.screen().root.create_window(0, 0, 1, 1, 0, 0, X.InputOnly)
    serial = next(_serials)
    atoms = dict.fromkeys(("selection", "target", "property"), display.get_atom("_AUTOSEG_PING"))
    try:
        window.send_event(SelectionRequest(time=serial, owner=window, requestor=inbox, **atoms))
        return _await(
            display,
            window,
            lambda event: event.type == X.SelectionNotify and event.time == serial,
            patience,
        )
    finally:
        inbox.destroy()


def _await(display: Any, window: Any, is_answer: Callable[[Any], bool], patience: float) -> bool:
    def has_answered() -> bool:
        while display.pending_events():
            if is_answer(display.next_event()):
                return True
        return False

    return _poll(display, window, has_answered, patience, _ANSWER_PAUSE)


def _poll(
    display: Any, window: Any, is_done: Callable[[], bool], patience: float, pause: float
) -> bool:
    """A window that has not answered is not waited for as long again, until it does answer."""
    asked = display.get_display_name(), window.id
    is_mute = 2 * _unanswered.get(asked, 0) > patience
    deadline = time.monotonic() + (min(_GLANCE, patience) if is_mute else patience)
    while True:
        window.get_geometry()  # raises once the window has closed
        if is_done():
            _unanswered.pop(asked, None)
            return True
        if (left := deadline - time.monotonic()) <= 0:
            _unanswered[asked] = max(_unanswered.get(asked, 0), patience)
            return False
        select.select([display], [], [], min(left, pause))
