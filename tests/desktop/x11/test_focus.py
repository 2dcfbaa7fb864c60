"""Asking a window manager that is far behind whether it has caught up."""

import contextlib
import threading

import pytest

import autoseg

pytestmark = pytest.mark.x11


def test_a_late_answer_does_not_pass_for_that_of_a_later_question(monkeypatch):
    from Xlib import X, Xatom  # only Linux has Xlib

    from autoseg._desktop.x11 import focus
    from autoseg._desktop.x11.link import Link

    def answer_the_first_of_two():
        questions = []
        while len(questions) < 2:
            if (event := manager.next_event()).type == X.ClientMessage:
                questions.append(event.window)
        questions[0].change_property(extents, Xatom.CARDINAL, 32, [0] * 4)
        manager.sync()

    monkeypatch.setattr(focus, "_unanswered", {})
    with autoseg.VirtualDisplay((200, 100)) as server, contextlib.ExitStack() as stack:
        links = (stack.enter_context(contextlib.closing(Link(server.name))) for _ in range(2))
        manager, script = (stack.enter_context(link.use()) for link in links)
        root, extents = manager.screen().root, manager.get_atom("_NET_FRAME_EXTENTS")
        question = manager.get_atom("_NET_REQUEST_FRAME_EXTENTS")
        root.change_attributes(event_mask=X.SubstructureRedirectMask)
        root.change_property(manager.get_atom("_NET_SUPPORTED"), Xatom.ATOM, 32, [question])
        manager.sync()
        (thread := threading.Thread(target=answer_the_first_of_two, daemon=True)).start()
        focus.catch_up_manager(script, 0.01)
        focus.catch_up_manager(script, 1.0)
        thread.join()
    assert list(focus._unanswered.values()) == [1.0]
