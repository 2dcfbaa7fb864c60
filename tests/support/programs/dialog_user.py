"""Answers GNOME's consent dialogs through their accessible controls. It needs the system's Python.

The file that its argument names says how: "share", "look" (without input), "refuse" or "ignore".
It prints a line for each dialog.
"""

import contextlib
import sys
import time
from pathlib import Path

import gi

gi.require_version("Atspi", "2.0")
from gi.repository import Atspi, GLib  # noqa: E402


def children(node):
    node.clear_cache()
    return list(filter(None, map(node.get_child_at_index, range(node.get_child_count()))))


def descendants(node):
    return [each for child in children(node) for each in (child, *descendants(child))]


def is_on(control):
    control.clear_cache()
    states = Atspi.StateType.CHECKED, Atspi.StateType.PRESSED, Atspi.StateType.SELECTED
    return any(map(control.get_state_set().contains, states))


def switch_on(control):
    if not is_on(control) and control.get_action_iface() and control.get_n_actions():
        control.do_action(0)
        deadline = time.monotonic() + 10
        while not is_on(control) and time.monotonic() < deadline:
            time.sleep(0.05)


def answer(dialog, choice):
    """Whether the dialog was complete."""
    controls = [(each.get_role_name(), each.get_name(), each) for each in descendants(dialog)]
    word = "Share" if choice in ("share", "look") else "Cancel"
    buttons = [each for role, name, each in controls if "button" in role and word in name]
    if not buttons:
        return False
    print(choice, flush=True)
    for role, name, control in controls if word == "Share" else ():
        if role == "list item" and "Meta" in name and not is_on(control):
            control.get_parent().select_child(control.get_index_in_parent())
        elif role == "toggle button" or (role in ("switch", "check box") and choice == "share"):
            switch_on(control)
    return choice == "ignore" or buttons[0].do_action(0) or True


answered = []
while True:
    time.sleep(0.2)
    with contextlib.suppress(GLib.Error):
        for program in children(Atspi.get_desktop(0)):
            for window in children(program):
                if window not in answered and answer(window, Path(sys.argv[1]).read_text()):
                    answered.append(window)
