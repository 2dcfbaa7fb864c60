"""Keeping in step with a window manager that is far behind."""

import contextlib
import threading
import time

import pytest

import autoseg
from autoseg._desktop.x11 import focus
from autoseg._desktop.x11.server import Server
from tests.support.stage import PATIENCE

pytestmark = pytest.mark.x11
TAB = 23  # its keycode


@pytest.fixture
def connections(monkeypatch, tmp_path):
    """That of a window manager which the test plays, and that of a script."""
    from Xlib import X, Xatom, display  # PyAutoGUI brings it, on Linux only

    (tmp_path / "cookies").touch()  # Xlib needs the file
    monkeypatch.setenv("XAUTHORITY", str(tmp_path / "cookies"))
    monkeypatch.setattr(focus, "_unanswered", {})
    with autoseg.VirtualDisplay((200, 100)) as server, contextlib.ExitStack() as stack:
        manager = stack.enter_context(contextlib.closing(display.Display(server.name)))
        manager.set_error_handler(lambda *_: None)  # a late answer goes to a window that has closed
        script = stack.enter_context(contextlib.closing(Server(server.name)))
        root, question = manager.screen().root, manager.get_atom("_NET_REQUEST_FRAME_EXTENTS")
        root.change_attributes(event_mask=X.SubstructureRedirectMask)
        root.change_property(manager.get_atom("_NET_SUPPORTED"), Xatom.ATOM, 32, [question])
        manager.sync()
        yield manager, script


def answer(manager, window):
    from Xlib import Xatom

    window.change_property(manager.get_atom("_NET_FRAME_EXTENTS"), Xatom.CARDINAL, 32, [0] * 4)
    manager.sync()


def test_a_late_answer_does_not_pass_for_that_of_a_later_question(connections):
    from Xlib import X

    def answer_the_first_of_two():
        questions = []
        while len(questions) < 2:
            if (event := manager.next_event()).type == X.ClientMessage:
                questions.append(event.window)
        answer(manager, questions[0])

    manager, script = connections
    (thread := threading.Thread(target=answer_the_first_of_two, daemon=True)).start()
    focus.catch_up_manager(script, 0.01)
    focus.catch_up_manager(script, 1.0)
    thread.join()
    assert list(focus._unanswered.values()) == [1.0]


def test_a_shortcut_waits_for_a_manager_that_rebinds_its_keys(connections, monkeypatch):
    """Openbox does so when the first key comes from another keyboard, only faster."""
    from Xlib import X

    def manage():
        while (event := manager.next_event()).type != X.KeyPress:
            if event.type == X.MappingNotify:
                time.sleep(0.1)
                manager.screen().root.grab_key(TAB, X.Mod1Mask, True, *[X.GrabModeAsync] * 2)
            elif event.type == X.ClientMessage:
                answer(manager, event.window)
        shortcuts.append(event.detail)

    manager, shortcuts = connections[0], []
    monkeypatch.setattr("autoseg._desktop.x11.keyboard._REBINDING_SECONDS", PATIENCE)
    (thread := threading.Thread(target=manage, daemon=True)).start()
    with autoseg.Screen() as screen:
        screen.hotkey("alt", "tab")
    thread.join(PATIENCE)
    assert shortcuts == [TAB]
