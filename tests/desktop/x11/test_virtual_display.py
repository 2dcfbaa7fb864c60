"""The life of a virtual display, and the command that opens a program on one."""

import os
import signal
import subprocess
import sys

import pytest

import autoseg
from tests.support.stage import eventually
from tests.support.x_servers import need, running

pytestmark = pytest.mark.x11

SCRIPT = """
import autoseg, signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)
with autoseg.VirtualDisplay((320, 240)) as display:
    try:
        print(display.name)
        time.sleep(60)
    except KeyboardInterrupt:
        time.sleep(0.2)
        print(autoseg.screenshot().size)
"""


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_it_lives_just_as_long_as_its_block(name):
    options = {"stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    with running(sys.executable, "-uc", SCRIPT, **options) as script:
        assert script.stdout.readline().startswith(":")
        server = subprocess.getoutput(f"pgrep -P {script.pid} Xvfb")
        assert server.isdigit()
        os.killpg(script.pid, getattr(signal, name))
        assert script.stdout.read() == ("(320, 240)\n" if name == "SIGINT" else "")
    eventually(lambda: subprocess.getoutput(f"ps -o stat= -p {server}")[:1] in ("", "Z"))


@pytest.mark.parametrize("flags", [[], ["--visible"]])
def test_the_command_gives_a_program_the_plugins_kind_of_display(flags):
    need("xdpyinfo", "Xephyr")
    command = [sys.executable, "-m", "autoseg", "virtual", "--size", "400x300", *flags]
    with autoseg.VirtualDisplay((640, 480)):
        done = subprocess.run(
            [*command, "sh", "-c", "xdpyinfo; exit 7"], capture_output=True, text=True
        )
    assert done.returncode == 7
    assert "400x300 pixels" in done.stdout and "96x96 dots per inch" in done.stdout
