"""The recorder in a process of its own, and a user for it who has nothing to do with autoseg."""

import contextlib
import os
import signal
import subprocess
import sys
import time

from .samples import ROOT
from .stage import PATIENCE
from .x_servers import run


def variables(**more):
    return {**os.environ, "PYTHONPATH": str(ROOT), "LC_ALL": "C.UTF-8", **more}


def command(folder, *arguments, status=0, stdin="", **more):
    """Run Python in a folder, and return all that it printed."""
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 180, "input": stdin}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=variables(**more), **options
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@contextlib.contextmanager
def recording(folder, *arguments, stop=signal.SIGINT, **more):
    """Yields the process, once it is listening. Afterwards, `said` is the rest of its stderr."""
    words = sys.executable, "-m", "autoseg", "record", *arguments
    options = {"cwd": folder, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(words, env=variables(**more), **options) as process:
        try:
            process.notice = process.stderr.readline()
            assert "listening" in process.notice, process.notice
            yield process
            process.send_signal(stop)
            process.wait(6 * PATIENCE)
            process.said = process.stderr.read()  # `communicate` skips what `readline` buffered
            assert process.returncode == (0 if stop == signal.SIGINT else -stop), process.said
        finally:
            process.kill()


class Hand:
    """It moves as a person's does, and looks before it acts."""

    def __init__(self):
        self.x = self.y = 3
        self.do("mousemove", 3, 3)

    def do(self, *words):
        run("env", "LC_ALL=C.UTF-8", "xdotool", *map(str, words))

    def move(self, x, y, rest=0.25):
        time.sleep(0.15)
        for step in range(1, 7):
            self.do(
                "mousemove", self.x + (x - self.x) * step // 6, self.y + (y - self.y) * step // 6
            )
            time.sleep(0.025)
        self.x, self.y = x, y
        time.sleep(rest)

    def click(self, x, y, button=1, times=1):
        self.move(x, y)
        self.do("click", "--repeat", times, "--delay", 60, button)

    def drag(self, start, end):
        self.move(*start)
        self.do("mousedown", 1)
        self.move(*end)
        self.do("mouseup", 1)

    def type(self, text):
        time.sleep(0.3)
        self.do("type", "--delay", 60, "--", text)

    def keys(self, *keys):
        self.do("key", "--delay", 60, *keys)
