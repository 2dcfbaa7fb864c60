"""The command line against a real window."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys

import pytest
from PIL import Image

import autoseg
from tests.support.samples import ROOT, button
from tests.support.stage import PATIENCE, Stage, eventually
from tests.support.user import pointer_stays
from tests.support.x_servers import run, xvfb

from .test_cli import COIN, COMMANDS, SAVE, cli, finished, posix, read, started

MANUAL = (ROOT / "docs" / "cli.md").read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SAVE.save("save.png")
    return tmp_path


def test_click_waits_and_clicks(capsys, stage):
    stage.show("save", SAVE, 300, 200, after=0.3)
    result = cli(capsys, f"click save.png --json --timeout {PATIENCE} --annotate out.png")
    assert (result.status, json.loads(result.out)["center"]) == (0, [355, 220])
    assert stage.clicks(1) == [(355, 220)]
    assert (read("out.png")[200:240, 300:410] == SAVE).all()
    assert (read("out.png")[240, 300:410] != 255).any(axis=1).all()


def test_click_takes_a_button_a_count_and_an_offset(capsys, stage):
    stage.show("save", SAVE, 300, 200)
    assert cli(capsys, "click save.png --button right --clicks 2 --offset -100,5").status == 0
    assert [(e["button"], e["x"], e["y"]) for e in stage.received("up", 2)] == [(3, 255, 225)] * 2


def test_click_does_nothing_on_a_miss_or_a_mistake(capsys, stage):
    stage.show("sale", button("Sale"), 300, 200)
    result = cli(capsys, "click save.png --timeout 0.1 --json")
    assert (result.status, result.out) == (1, "null\n")
    assert "within 0.1 s" in result.err and "To accept it, add: --" in result.err
    stage.show("one", SAVE, 300, 300)
    stage.show("two", SAVE, 300, 400)
    for flags in "--unique", "--annotate no/out.png", "--offset 5000,0", "--monitor 7":
        assert cli(capsys, f"click save.png {flags}").status == 2
    assert cli(capsys, "click save.png --window no-such-title --timeout 0").status == 1
    assert stage.clicks() == []


def test_wait_for_it_to_come_and_to_go(capsys, stage):
    assert cli(capsys, "find save.png").status == 1
    stage.show("save", SAVE, 300, 200, after=0.2)
    assert cli(capsys, f"wait save.png --timeout {PATIENCE} --settle 0.1").out.startswith("355 220")
    still = cli(capsys, "wait save.png --vanish --timeout 0")
    assert still.status == 1 and "still at (355, 220)" in still.err
    stage.hide("save", after=0.2)
    gone = cli(capsys, f"wait save.png --vanish --timeout {PATIENCE} --json")
    assert (gone.status, gone.out) == (0, "null\n")
    assert stage.clicks() == []


def test_monitors_that_do_not_start_at_the_origin(capsys, monkeypatch):
    with xvfb() as server:
        monkeypatch.setenv("DISPLAY", server.name)
        run("xrandr", "--setmonitor", "*a", "500/1x500/1+100+50", "screen")
        run("xrandr", "--setmonitor", "b", "600/1x600/1+600+50", "none")
        with Stage() as stage:
            stage.show("save", SAVE, 700, 200)
            monkeypatch.setenv("DISPLAY", "")
            line = f"find save.png --display {server.name} --annotate out.png --monitor"
            assert cli(capsys, line, "0").status == 1
            assert cli(capsys, line, "1").out.startswith("755 220 ")
    picture = read("out.png")
    assert (picture[150:190, 600:710] == SAVE).all()
    assert (picture[190, 600:710] != 255).any(axis=1).all()


def test_screenshot(capsys, stage):
    stage.show("save", SAVE, 300, 200)
    assert cli(capsys, "screenshot part.png --region 300,200,110,40").status == 0
    assert (read("part.png") == SAVE).all()
    COIN.save("screenshot.png")
    whole = "{}x{}".format(*autoseg.size())
    assert cli(capsys, "screenshot").out == f"Saved screenshot-2.png ({whole})\n"
    assert (read("screenshot.png") == COIN).all()


@posix
def test_position_follows_the_pointer_until_ctrl_c(capsys, stage, screen):
    stage.show("patch", Image.new("RGB", (20, 20), (1, 128, 255)), 300, 200)
    screen.move_to(305, 210)
    assert cli(capsys, "position --once").out == "305 210 #0180ff rgb(1, 128, 255)\n"
    with started("position", "--json") as process:
        first = json.loads(process.stdout.readline())
        assert first == {"x": 305, "y": 210, "rgb": [1, 128, 255], "hex": "#0180ff"}
        screen.move_to(40, 50)
        assert json.loads(process.stdout.readline())["x"] == 40
        process.send_signal(signal.SIGINT)
        result = finished(process)
    assert (result.status, result.err) == (0, "")


@pytest.mark.x11
def test_position_ends_with_its_reader(display):
    with started("position") as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (0, "")


@posix
def test_ctrl_c_ends_a_wait_quietly(display):
    autoseg.warm_up()
    os.mkfifo("pipe.png")
    with started("wait", "pipe.png", "--timeout", "inf") as process:
        with open("pipe.png", "wb") as pipe:  # opens once the command is under way
            SAVE.save(pipe, "PNG")
        process.send_signal(signal.SIGINT)
        result = finished(process)
    assert (result.status, result.out, result.err) == (-signal.SIGINT, "", "")


@pointer_stays
def test_doctor_passes_and_disturbs_nothing(capsys, stage, screen):
    screen.move_to(321, 123)
    result = cli(capsys, "doctor")
    assert result.status == 0
    assert all(f"ok    {name}" in result.out for name in ("display", "capture", "input"))
    assert screen.position() == (321, 123)
    assert stage.received("down") == stage.received("key") == []


@pytest.mark.parametrize(
    ("options", "depth", "fix"),
    [(["-extension", "XTEST"], 24, "+extension XTEST"), ([], 16, "1920x1080x24")],
)
def test_doctor_names_the_fix_for_an_unfit_server(capsys, monkeypatch, options, depth, fix):
    with xvfb(*options, screen=f"640x480x{depth}") as server:
        monkeypatch.setenv("DISPLAY", server.name)
        result = cli(capsys, "doctor")
    assert result.status == 1 and fix in " ".join(result.out.split())
    assert ("FAIL  input" in result.out) == (depth == 24)


def test_the_manual_names_every_command_and_flag(capsys):
    for name in COMMANDS:
        assert f"autoseg {name}" in MANUAL
        for flag in set(re.findall(r"--[a-z][a-z-]+", cli(capsys, name, "--help").out)):
            assert flag in MANUAL or flag.replace("--", "--no-") in MANUAL or flag == "--no-unique"


@pytest.mark.x11
def test_the_samples_in_the_manual_run(stage, screen):
    """Each `sh` block runs in a shell. Whenever the screen freezes, the test drags."""
    os.rename("save.png", "button.png")
    COIN.save("coin.png")
    button("Wait...", "#777777").save("spinner.png")
    stage.show("button", SAVE, 100, 160)
    stage.show("coin", COIN, 400, 300)
    screen.screenshot("screen.png")
    screen.move_to(600, 600)
    prelude = f'autoseg() {{ {shlex.quote(sys.executable)} -m autoseg "$@"; }}\n'
    blocks = re.findall(r"```sh\n(.*?)```", MANUAL, re.DOTALL)
    assert len(blocks) >= 5
    for block in blocks:
        with subprocess.Popen(
            ["bash", "-e", "-o", "pipefail", "-c", prelude + block],
            env={**os.environ, "PYTHONPATH": str(ROOT)},
            stdin=subprocess.DEVNULL,
        ) as shell:
            if "autoseg snip" in block:
                eventually(lambda: screen.pixel(700, 700) != (255, 255, 255))
                screen.drag_to(210, 200, start=(100, 160))
            assert shell.wait(120) == 0, block
    assert (155, 180) in stage.clicks(1)
