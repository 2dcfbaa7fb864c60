"""Record a whole task, start the program again in another place, and replay it."""

import contextlib
import os
import re
import time

import pytest

import autoseg
from autoseg import Text
from tests.support.chromium import chromium
from tests.support.editors import Editor, running, tool
from tests.support.recording import Hand, command, recording
from tests.support.samples import PROGRAMS
from tests.support.x_servers import await_window_manager

pytestmark = pytest.mark.x11
OUTCOME = ["remove Pears", "invoice", "Depot 28", "note Ring twice", "menu", "send Zoë 010 4"]


@contextlib.contextmanager
def form(toolkit, folder, x, y):
    page = (PROGRAMS / "orders.html").as_uri()
    words = (
        chromium(folder, "--enable-logging=stderr", "--window-size=420,460", f"--app={page}")
        if toolkit == "chromium"
        else ("/usr/bin/python3", PROGRAMS / f"{toolkit}_orders.py")
    )
    with running(*words) as process, autoseg.Screen() as screen:
        program = Editor(process)
        screen.wait(Text("Customer"), timeout=60)
        tool("xdotool", "getactivewindow", "windowmove", "--sync", x, y)
        time.sleep(0.5)
        yield program


def work(hand, screen):
    def at(label, **anchor):
        return screen.wait(Text(label), settle=0.1, timeout=30, **anchor)

    remove = at("Remove", right_of=Text("Pears"))
    hand.click(remove.center.x, at("Customer").center.y)
    hand.type("draft")
    hand.keys("ctrl+a")
    hand.type("Zoë")
    hand.click(*remove.at(9, 2))
    express = at("Express")
    hand.click(express.left - 13, express.center.y)
    hand.move(*at("Insured").center)
    hand.keys("Pause")
    row, left = at("Speed").center.y, remove.left - 8
    hand.drag((left - 6, row), (express.region.right + 30, row))
    hand.click(*at("Order").center)
    hand.move(*at("Export").center, rest=0.6)
    hand.click(*at("Invoice").center)
    hand.click(*at("Depot 12").center, button=5, times=20)
    hand.click(*at("Depot 28").center, times=2)
    hand.click(*at("Add note").center)
    at("What should the courier know?")
    hand.type("Ring twice")
    hand.keys("Return")
    hand.click(*at("Send").center, button=3)
    hand.click(*at("Send").center)


@pytest.mark.parametrize(
    ("toolkit", "name", "kind", "runner", "flags"),
    [
        ("gtk", "order.py", "script", (), ()),
        ("gtk", "order.py", "script", (), ("--pictures",)),
        ("qt", "test_order.py", "pytest", ("-m", "pytest", "-p", "no:cacheprovider"), ()),
        ("chromium", "order.robot", "robot", ("-m", "robot"), ()),
    ],
)
def test_a_recorded_task_replays_in_a_moved_window(
    toolkit, name, kind, runner, flags, tmp_path, models_folder
):
    with autoseg.VirtualDisplay((1000, 800)), running("openbox", "--sm-disable"):
        await_window_manager(os.environ["DISPLAY"])
        hand = Hand()
        # xdotool would bind a key for a moment, which a busy program misses.
        tool("xmodmap", "-e", "keycode 248 = ediaeresis Ediaeresis")
        with (
            form(toolkit, tmp_path / "first", 60, 50) as program,
            recording(tmp_path, name, "--format", kind, *flags),
            autoseg.Screen() as screen,
        ):
            work(hand, screen)
            assert program.texts(len(OUTCOME)) == OUTCOME
        source = (tmp_path / name).read_text("utf-8")
        assert len(source.splitlines()) <= 30
        assert not re.search("sleep|missing", source, re.IGNORECASE)
        if flags:
            assert {"send.png", "pears.png"} <= {x.name for x in tmp_path.glob("*_templates/*")}
            assert "Text(" not in source
        else:
            words = source.lower().replace("_", " ")
            assert all(call in words for call in ("fill", "set checked", "scroll to")), source
        assert re.search("to_be_|Should Be ", source), source
        hand.move(3, 3)
        with form(toolkit, tmp_path / "second", 431, 207) as program:
            command(tmp_path, *runner, name)
            assert program.texts(len(OUTCOME)) == OUTCOME, source
