"""One small editor in each of Tk, GTK and Chromium, and with fewer reports in Qt and Swing.

It has a yellow text field that reports what it holds on Enter, a red box that reports the mouse and
can be dragged, and a blue box that reports a drop.
"""

import contextlib
import os
import queue
import re
import signal
import subprocess
import threading

import numpy as np
import pytest

import autoseg

from .chromium import chromium
from .samples import PROGRAMS
from .stage import PATIENCE, eventually, python_with_tk
from .x_servers import await_window_manager, need

TOOLKITS = "tk", "gtk", "chromium"
_TITLE = "autoseg editor"
_COLOURS = {"field": (255, 255, 0), "source": (255, 0, 0), "target": (0, 0, 255)}


def tool(*command, **options):
    """The output of a program, even if it fails; skips the test if it is not installed."""
    need(command[0])
    arguments = [str(part) for part in command]
    return subprocess.run(arguments, capture_output=True, text=True, timeout=60, **options).stdout


@contextlib.contextmanager
def running(*command):
    """A program in a process group of its own, with both of its outputs in one pipe."""
    need(command[0])
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env={**os.environ, "LC_ALL": "C.UTF-8", "NO_AT_BRIDGE": "1", "XMODIFIERS": "@im=none"},
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            os.killpg(process.pid, signal.SIGKILL)


class Editor:
    def __init__(self, process):
        self.process, self._reports = process, {"text": queue.Queue(), "mouse": queue.Queue()}
        threading.Thread(target=self._listen, daemon=True).start()
        # The window manager's word for it can name an earlier window with the same handle.
        titles = _TITLE, "FocusProxy"  # the second is Java's
        eventually(
            lambda: tool("xdotool", "getwindowfocus", "getwindowname").startswith(titles), 60
        )

    def _listen(self):
        with contextlib.suppress(ValueError):  # the pipe was closed
            for line in self.process.stdout:
                if found := re.search(r'(?:^|")<(text|mouse) ([0-9a-f]*)>', line.decode("latin-1")):
                    self._reports[found[1]].put(bytes.fromhex(found[2]).decode())

    def submit(self, screen):
        """What the field holds. It is empty afterwards."""
        screen.press("enter")
        return self.texts(1)[0]

    def texts(self, count):
        texts = []
        with contextlib.suppress(queue.Empty):
            while len(texts) < count:
                texts.append(self._reports["text"].get(timeout=PATIENCE))
        assert len(texts) == count, f"wanted {count} reports, and got only {texts}"
        return texts

    def mouse(self, count):
        """The next reports of the two boxes."""
        return [self._reports["mouse"].get(timeout=PATIENCE) for _ in range(count)]

    def place(self, part):
        """The region of "field", "source" or "target", once it is drawn and at rest."""
        seen = []

        def at_rest():
            rows, columns = np.nonzero((np.asarray(screen.screenshot()) == _COLOURS[part]).all(2))
            if rows.size:
                seen.append((columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1))
            return seen[-3:] == seen[-1:] * 3 != []

        with autoseg.Screen() as screen:
            eventually(at_rest)
        return autoseg.Region(*map(int, seen[-1]))


def _command(toolkit, folder):
    if toolkit == "tk":
        return python_with_tk(), PROGRAMS / "tk_editor.py"
    if toolkit == "gtk":
        if not tool("/usr/bin/python3", "-c", "import gi; print(gi.require_version('Gtk', '3.0'))"):
            pytest.skip("needs python3-gi and GTK 3")
        return "/usr/bin/python3", PROGRAMS / "gtk_editor.py"
    if toolkit == "qt":
        return "/usr/bin/python3", PROGRAMS / "qt_editor.py"
    if toolkit == "swing":
        return "java", PROGRAMS / "Editor.java"
    page = (PROGRAMS / "editor.html").as_uri()
    return chromium(folder, "--enable-logging=stderr", "--window-size=700,500", f"--app={page}")


@contextlib.contextmanager
def editor(toolkit, folder):
    """Starts it on a new display with a window manager, which DISPLAY names meanwhile."""
    with autoseg.VirtualDisplay((900, 700)), opened(toolkit, folder) as started:
        yield started


@contextlib.contextmanager
def opened(toolkit, folder):
    """The same on the display that DISPLAY names."""
    with running("openbox", "--sm-disable") as manager:
        await_window_manager(os.environ["DISPLAY"])
        with running(*_command(toolkit, folder)) as process:
            started = Editor(process)
            started.manager = manager
            yield started


@contextlib.contextmanager
def stalled(process, seconds):
    """The program does nothing for so long, from the start of the block."""
    os.killpg(process.pid, signal.SIGSTOP)
    timer = threading.Timer(seconds, os.killpg, (process.pid, signal.SIGCONT))
    timer.start()
    try:
        yield
    finally:
        timer.join()
