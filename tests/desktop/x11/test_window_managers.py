"""Windows across the workspaces of other window managers."""

import os
import subprocess

import pytest

import autoseg
from tests.support.samples import PROGRAMS, button, why_hidden
from tests.support.stage import eventually, python_with_tk
from tests.support.x_servers import run, running, window_manager

pytestmark = pytest.mark.x11


@pytest.mark.parametrize("manager", ["i3", "xfwm4"])
def test_a_window_on_another_workspace_is_fetched_and_gets_the_keys(manager, tmp_path):
    button("OK").save(picture := tmp_path / "ok.png")
    script = python_with_tk(), PROGRAMS / "titled_window.py"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        autoseg.VirtualDisplay((800, 600)),
        window_manager(manager, os.environ["DISPLAY"], tmp_path),
        running(*script, "alpha", "300x200+0+50", picture, **pipes) as alpha,
        running(*script, "beta", "300x200+400+50", picture, **pipes),
        autoseg.Screen(window="alpha", timeout=20) as screen,
        autoseg.Screen(window="beta", timeout=20) as other,
    ):
        screen.bring_to_front()
        other.bring_to_front()
        run(*("i3-msg workspace 2" if manager == "i3" else "xdotool set_desktop 1").split())
        eventually(lambda: "another workspace" in why_hidden(screen))
        place = screen.bring_to_front()
        screen.write("a")
        assert place.contains(screen.find_and_click(picture))

        def heard():
            print("set heard", file=alpha.stdin, flush=True)
            return alpha.stdout.readline().strip()

        eventually(lambda: heard() == "a!")
