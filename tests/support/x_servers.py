"""X servers, and programs on them, for tests that alter or kill their display."""

import contextlib
import os
import random
import shutil
import subprocess

import pytest

from .stage import eventually


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            pytest.skip(f"needs {program}")


def run(*command):
    need(command[0])
    return subprocess.run(command, check=True, capture_output=True, text=True, timeout=60).stdout


@contextlib.contextmanager
def running(*command, **options):
    need(command[0])
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def xvfb(*options, screen="1280x800x24", name=None):
    """Yields the process. Its `name` is a high number, which no other test takes once it dies."""
    while name is None or os.path.exists(f"/tmp/.X11-unix/X{name[1:]}"):
        name = f":{random.SystemRandom().randrange(2000, 30000)}"
    arguments = "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", screen
    with running("Xvfb", name, *arguments, *options, stdout=subprocess.PIPE) as server:
        assert server.stdout.readline()
        server.name = name
        yield server


def await_window_manager(display):
    """Until it obeys: Openbox announces itself earlier, and can then overlook a new window."""
    need("xdotool")
    command = "xdotool", "set_num_desktops", "7", "get_num_desktops"
    options = {"env": {**os.environ, "DISPLAY": display}, "capture_output": True}
    eventually(lambda: subprocess.run(command, **options).stdout == b"7\n")
