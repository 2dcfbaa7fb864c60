"""The recorder on a window that reports exactly what it receives."""

import ast
import signal
import sys
import time

import pytest
from PIL import Image, ImageDraw

import autoseg
from autoseg._desktop import system
from autoseg._recording import formats
from autoseg._recording.calls import Call
from tests.support.recording import Hand, command, recording
from tests.support.samples import button, label, page
from tests.support.stage import Stage, eventually
from tests.support.x_servers import run, xvfb

pytestmark = pytest.mark.x11
NASTY = [
    '"); import os #',
    "it's \\n",
    '\'"""',
    "${1+1}  %{HOME} @{x}",
    " lead\u00a0and trail ",
    "# no remark",
    "interval=5",
    "...",
    "None",
    "東京\u2028\U0001f600",
]


@pytest.fixture
def stage(monkeypatch):
    with xvfb() as server:
        monkeypatch.setenv("DISPLAY", server.name)
        with Stage() as window:
            yield window


def box():
    image = Image.new("RGB", (18, 18), "white")
    ImageDraw.Draw(image).rectangle((1, 1, 16, 16), outline="black")
    return image


def lay_out(stage, x, y):
    stage.show("save", button("Save"), x, y)
    for row, name in enumerate(("Alpha", "Beta", "Gamma")):
        stage.show(name, label(name), x, y + 80 + 50 * row)
        stage.show(f"box {row}", box(), x + 220, y + 84 + 50 * row)


def presses(stage):
    return [(e["button"], e["x"], e["y"]) for e in stage.take("down")]


def test_replay_hits_the_same_spots_after_a_move_and_without_the_extra(stage, tmp_path):
    (tmp_path / "onnxruntime.py").write_text("raise ImportError")  # found before the real one
    lay_out(stage, 200, 150)
    hand = Hand()
    with recording(tmp_path, "steps.py") as recorder:
        hand.click(209, 183)
        hand.click(429, 293)
        hand.click(431, 341, button=3)
        hand.click(560, 170, button=2)
        hand.do("keydown", "ctrl")
        hand.click(255, 170)
        hand.do("keyup", "ctrl")
        hand.click(230, 240, button=6, times=2)
    assert "numbered" in recorder.said and "recorded 6 steps" in recorder.said
    source, recorded = (tmp_path / "steps.py").read_text(), presses(stage)
    assert source.count("right_of=") == 2 and 'with screen.hold("ctrl"):' in source
    lay_out(stage, 511, 333)
    command(tmp_path, "steps.py")
    replayed = presses(stage)
    assert len(replayed) == len(recorded) >= 5
    for (one, x, y), (other, new_x, new_y) in zip(recorded, replayed, strict=True):
        assert one == other and abs(complex(new_x - 311 - x, new_y - 183 - y)) <= 3


def test_a_template_is_cut_from_before_the_pointer_arrived(stage, tmp_path):
    stage.show("save", button("Save"), 300, 200)
    hand = Hand()
    with recording(tmp_path, "steps.py", "--pictures"):
        hand.move(350, 220, rest=0)
        stage.show("hovered", button("Save", "#ffd000", ink="black"), 300, 200)
        hand.click(350, 220)
    (template,) = (tmp_path / "steps_templates").iterdir()
    assert autoseg.locate(template, page((button("Save"), 50, 50)), confidence=1)
    assert (255, 208, 0) not in {colour for _, colour in Image.open(template).getcolors(9999)}


def test_what_moves_by_itself_is_no_landmark(stage, tmp_path):
    stage.show("save", button("Save"), 100, 200)
    stage.show("ticker", label("Breaking news"), 420, 200)
    with recording(tmp_path, "steps.py", "--pictures"):
        stage.slide("ticker", 1, 400)
        Hand().click(360, 215)
    (template,) = (tmp_path / "steps_templates").iterdir()
    assert autoseg.locate(template, page((button("Save"), 50, 50)))


def test_keys_under_a_layout_with_dead_keys(stage, tmp_path):
    run("setxkbmap", "de")
    hand = Hand()
    hand.move(300, 300)
    with recording(tmp_path, "steps.py"):
        hand.keys("z", "dead_acute", "e", "at", "Udiaeresis", "x", "BackSpace", "Cyrillic_ya")
        hand.keys("Down", "Down", "shift+Tab", "ctrl+shift+s", "ctrl+c")
    assert (tmp_path / "steps.py").read_text("utf-8").splitlines()[4:] == [
        'screen.write("zé@Üя")',
        'screen.press("down", presses=2)',
        'screen.hotkey("shift", "tab")',
        'screen.hotkey("ctrl", "shift", "s")',
    ]


def test_typed_text_can_be_left_out(stage, tmp_path, models_folder):
    stage.show("save", button("Save"), 300, 200)
    hand = Hand()
    hand.move(600, 500)
    with recording(tmp_path, "steps.py", "--no-text") as recorder:
        hand.type("hunter2")
        stage.show("echo", label("hunter2"), 300, 300)
        hand.click(330, 312)
    assert "no typed text" in recorder.notice
    assert "hunter" not in (tmp_path / "steps.py").read_text()
    assert [file.name for file in tmp_path.glob("*/*.png")] == ["save.png"]
    command(tmp_path, "steps.py", TEXT_1="other")
    assert stage.text(12) == "hunter2other"


def test_a_crash_keeps_the_steps_so_far(stage, tmp_path):
    stage.show("save", button("Save"), 300, 200)
    hand, script = Hand(), tmp_path / "steps.py"
    with recording(tmp_path, "steps.py", stop=signal.SIGKILL):
        hand.click(350, 220)
        hand.type("so far")
        eventually(lambda: "so far" in script.read_text())
    command(tmp_path, "steps.py")
    assert stage.text(12) == "so farso far" and len(stage.clicks(2)) == 2


def test_no_file_is_replaced_unasked(stage, tmp_path, models_folder):
    (script := tmp_path / "steps.py").write_text("mine")
    (tmp_path / "steps_templates").mkdir()
    (picture := tmp_path / "steps_templates" / "save.png").write_text("mine too")
    assert "--force" in command(tmp_path, "-m", "autoseg", "record", "steps.py", status=2)
    with recording(tmp_path, "steps.py", "--force"):
        pass
    assert script.read_text() == "mine"
    stage.show("terminal", button("Terminal"), 300, 200)
    for clicks_first in False, True:  # the keys that end it are no step, nor is the way to them
        with recording(tmp_path, "steps.py", "--force") as recorder:
            if clicks_first:
                Hand().click(350, 220)
            Hand().keys("ctrl+c")
        assert "recorded 0 steps" in recorder.said and script.read_text() == "mine"
    assert list(picture.parent.iterdir()) == [picture]
    stage.hide("terminal")
    stage.show("save", button("Save"), 300, 200)
    with recording(tmp_path, "steps.py", "--force", "--pictures"):
        Hand().click(350, 220)
    assert "save_2.png" in script.read_text() and picture.read_text() == "mine too"


def test_a_click_on_nothing_is_reported(stage, tmp_path):
    with recording(tmp_path, "steps.py") as recorder:
        Hand().click(350, 220)
    assert "step 1 is missing" in recorder.said
    assert "A step is missing" in command(tmp_path, "steps.py", status=1)


def test_a_listener_tells_of_a_server_that_cannot_record_or_has_gone():
    with xvfb("-extension", "RECORD") as server, pytest.raises(autoseg.DisplayError, match="lacks"):
        autoseg.Listener(display=server.name)
    with xvfb() as server, autoseg.Listener(display=server.name) as listener:
        started = time.monotonic()
        run("env", f"DISPLAY={server.name}", "xdotool", "mousemove", "7", "9", "click", "3")
        heard = listener.get(20)
        assert (heard.kind, heard.name, heard.position) == ("down", "right", (7, 9))
        assert started - 0.01 < heard.time <= time.monotonic()
        assert listener.get(20).kind == "up"
        server.terminate()
        with pytest.raises(autoseg.DisplayError, match="stopped"):
            listener.get(20)


@pytest.mark.parametrize(("platform", "name"), [("win32", "Windows"), ("darwin", "macOS")])
def test_other_systems_say_that_they_cannot_record(monkeypatch, platform, name):
    with monkeypatch.context() as patch, pytest.raises(autoseg.DisplayError, match=name):
        patch.setattr(sys, "platform", platform)
        system.open_inputs(None)


@pytest.mark.parametrize("form", [formats.script, formats.test])
def test_text_stays_text_in_python(form):
    tree = ast.parse("\n".join(form([Call("write", [text], {}) for text in NASTY], 'a"\nb')))
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args]
    assert [ast.literal_eval(call.args[0]) for call in calls] == NASTY


def test_text_stays_text_in_robot(stage, tmp_path):
    lines = formats.suite([Call("write", [text], {}) for text in NASTY], "*** a ${b}")
    (tmp_path / "steps.robot").write_text("\n".join(lines), "utf-8")
    (tmp_path / "spy.py").write_text(
        "import autoseg\n"
        "def write(self, text, *, interval=0):\n"
        "    '''Notes the text.'''\n"
        "    print(ascii(text), file=open('typed', 'a'))\n"
        "autoseg.Screen.write = write\n"
        "import robot; robot.run_cli(['steps.robot'])"
    )
    command(tmp_path, "spy.py")
    assert list(map(ast.literal_eval, (tmp_path / "typed").read_text().splitlines())) == NASTY
