"""X servers, and programs on them, for tests that alter or kill their display."""

import contextlib
import os
import random
import shutil
import signal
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


@contextlib.contextmanager
def window_manager(name, display, folder):
    """Openbox, i3 or xfwm4, with its default keys and none of the user's settings."""
    (config := folder / "i3.conf").write_text("# i3 config file (v4)\nfont pango:monospace 8\n")
    command = {
        "openbox": ("openbox", "--sm-disable"),
        "i3": ("i3", "-c", config),
        "xfwm4": ("dbus-run-session", "xfwm4", "--compositor=off"),
    }[name]
    need(name)
    variables = {"DISPLAY": display, "PATH": os.environ["PATH"], "HOME": str(folder)}
    with running(
        *command, env=variables, start_new_session=True, stdout=subprocess.DEVNULL
    ) as manager:
        try:
            if name == "i3":
                ask = "i3-msg", "-t", "get_version"
                eventually(
                    lambda: not subprocess.run(ask, env=variables, capture_output=True).returncode
                )
            else:
                await_window_manager(display)
            yield manager
        finally:
            os.killpg(manager.pid, signal.SIGKILL)
