"""`snip`, by real drags: with a window manager and without, and across two monitors."""

import ast
import contextlib
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import autoseg
from autoseg._cli.snip import _literal
from tests.support.fake_vnc import FakeVnc
from tests.support.games import creature, photo, scene
from tests.support.samples import noise
from tests.support.stage import Stage, eventually
from tests.support.x_servers import run, running, xvfb

from .test_cli import COIN, SAVE, cli, command, finished, posix, read, started

NOISE = noise(1, 200, 300, 3)
WHITE, HINT = (255, 255, 255), (0x22, 0x22, 0x22)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def desktop(request, monkeypatch):
    """A stage and a screen, on a server of the kind that the test asks for."""
    with contextlib.ExitStack() as stack:
        monkeypatch.setenv("DISPLAY", stack.enter_context(xvfb()).name)
        if "openbox" in request.param:
            manager = "openbox", "--sm-disable", "--startup", "echo ready"
            variables = {name: os.environ[name] for name in ("DISPLAY", "PATH")}
            variables["HOME"] = os.devnull
            process = stack.enter_context(running(*manager, env=variables, stdout=subprocess.PIPE))
            assert b"ready\n" in process.stdout
        if "two monitors" in request.param:
            run("xrandr", "--setmonitor", "left", "560/1x600/1+40+20", "screen")
            run("xrandr", "--setmonitor", "*right", "680/1x780/1+600+20", "none")
        yield stack.enter_context(Stage()), stack.enter_context(autoseg.Screen(fail_safe=False))


@contextlib.contextmanager
def snipping(screen, *words, **options):
    """Yields the process once its hint shows, which it does when it has the mouse and keys."""
    screen.move_to(900, 500)
    with started("snip", *words, **options) as process:

        def hint_shows():
            assert process.poll() is None, process.stderr.read()
            colours = screen.screenshot(region=(300, 20, 900, 60)).getcolors(1 << 16)
            return any(colour == HINT and count > 500 for count, colour in colours)

        eventually(hint_shows)
        yield process


def drag(screen, start, end):
    screen.drag_to(end, start=start, duration=0)


@pytest.mark.parametrize(
    "desktop", ["bare", "openbox", "two monitors", "openbox, two monitors"], indirect=True
)
def test_the_crop_is_exact_and_escape_cancels(desktop):
    stage, screen = desktop
    stage.show("noise", Image.fromarray(NOISE), 450, 200)
    with snipping(screen, "out.png") as process:
        stage.hide("noise")  # the screen is frozen, so this makes no difference
        drag(screen, (470, 230), (700, 380))
        result = finished(process)
    assert (result.status, result.out) == (0, 'autoseg.find_and_click("out.png")\n')
    assert "470,230,230,150" in result.err and "warning" not in result.err
    assert (read("out.png") == NOISE[30:180, 20:250]).all()

    with snipping(screen, "other.png") as process:
        screen.press("esc")
        result = finished(process)
    assert (result.status, result.out, os.listdir()) == (1, "", ["out.png"])
    assert stage.received("down") == stage.received("key") == []
    eventually(lambda: screen.pixel(900, 500) == WHITE)


@pytest.mark.parametrize("desktop", ["two monitors"], indirect=True)
def test_one_monitor_up_to_its_last_pixel(desktop):
    stage, screen = desktop
    stage.show("noise", Image.fromarray(NOISE), 980, 600)
    with snipping(screen, "out.png", "--monitor", "0") as process:
        assert screen.pixel(300, 300) == WHITE
        drag(screen, (1000, 700), (1279, 799))
        assert finished(process).status == 0
    assert (read("out.png") == NOISE[100:, 20:]).all()


@pytest.mark.parametrize(("start", "end"), [((410, 240), (300, 200)), ((300, 240), (410, 200))])
def test_a_reversed_drag_after_a_stray_click(stage, screen, start, end):
    stage.show("save", SAVE, 300, 200)
    with snipping(screen, "out.png") as process:
        screen.click(500, 500)
        drag(screen, start, end)
        assert finished(process).status == 0
    assert (read("out.png") == SAVE).all()


def test_warnings(stage, screen):
    stage.show("one", SAVE, 300, 200)
    stage.show("two", SAVE, 300, 400)
    with snipping(screen, "twice.png") as process:
        drag(screen, (300, 400), (410, 440))
        result = finished(process)
    assert result.status == 0 and "flat" not in result.err
    assert "matches in 2 places" in result.err and "(355, 220)" in result.err
    region = ast.literal_eval(re.search(r"region=(\(.*?\))", result.err)[1])
    eventually(lambda: screen.pixel(900, 500) == WHITE)
    assert eventually(lambda: screen.find("twice.png", region=region, unique=True)).top == 400

    stage.show("faint", Image.fromarray(NOISE // 64 + 200), 300, 200)
    with snipping(screen, "flat.png") as process:
        drag(screen, (320, 220), (400, 260))
        result = finished(process)
    assert result.status == 0 and "nearly flat" in result.err


@pytest.mark.x11  # for a name that only Linux allows
def test_the_printed_line_clicks_it(stage, screen):
    stage.show("save", SAVE, 300, 200)
    name = os.fsdecode('it\'s "a"\\new\né{x}'.encode() + b"\xff.png")
    with snipping(screen, name, variables={"PYTHONIOENCODING": "ascii"}) as process:
        drag(screen, (300, 200), (410, 240))
        line = finished(process).out
    exec(line, {"autoseg": type("Library", (), {"find_and_click": screen.find_and_click})})
    assert stage.clicks(1) == [(355, 220)]


@pytest.mark.parametrize("name", ["a.png", "it's.png", 'a"b.png', "'\".png", "a\tb\u2028é.png"])
def test_any_name_is_valid_python(name):
    assert ast.literal_eval(_literal(Path(name))) == name


@pytest.mark.parametrize("answer", ["y", "n", "", "--force"])
@posix
def test_a_file_is_replaced_only_when_asked(stage, screen, answer):
    stage.show("save", SAVE, 300, 200)
    COIN.save("out.png")
    keyboard, terminal = os.openpty()
    os.write(keyboard, f"{answer}\n".encode())
    options = {"stdin": terminal, "stderr": terminal}
    words = ["out.png", *([answer] if answer == "--force" else [])]
    if answer in ("n", ""):
        assert command("snip", *words, **options).status == 2
        assert (read("out.png") == COIN).all()
    else:
        with snipping(screen, *words, **options) as process:
            drag(screen, (300, 200), (410, 240))
            assert finished(process).status == 0
        assert (read("out.png") == SAVE).all()
    assert (b"Replace it?" in os.read(keyboard, 4096)) == (answer != "--force")
    os.close(keyboard)
    os.close(terminal)


@pytest.mark.parametrize("mishap", ["name taken", "folder removed"])
def test_the_drag_outlives_a_late_refusal(stage, screen, folder, mishap):
    stage.show("save", SAVE, 300, 200)
    os.mkdir("images")
    with snipping(screen, "images/out.png", variables={"TMPDIR": str(folder)}) as process:
        COIN.save("images/out.png") if mishap == "name taken" else os.rmdir("images")
        drag(screen, (300, 200), (410, 240))
        result = finished(process)
    assert result.status == 2 and f"cannot write {str(Path('images/out.png'))!r}" in result.err
    assert (read(result.out.split('"')[1]) == SAVE).all()
    assert mishap != "name taken" or (read("images/out.png") == COIN).all()


@pytest.mark.parametrize("ending", ["right click", "SIGINT", "SIGKILL"])
def test_the_overlay_never_stays_behind(stage, screen, folder, ending):
    if sys.platform == "win32" and ending != "right click":
        pytest.skip("needs POSIX signals")
    with snipping(screen, "out.png", variables={"TMPDIR": str(folder)}) as process:
        if ending == "right click":
            screen.right_click()
        else:
            process.send_signal(getattr(signal, ending))
        assert finished(process).status == -getattr(signal, ending, -1)
    eventually(lambda: screen.pixel(900, 500) == WHITE)
    assert not os.path.exists("out.png") and stage.received("up") == []


@pytest.mark.skipif(sys.platform == "win32", reason="may reach the real desktop")
def test_only_snip_and_demo_need_tkinter(capsys, folder, monkeypatch):
    (folder / "tkinter.py").write_text("raise ImportError('no Tk here')")
    monkeypatch.setenv("PYTHONPATH", str(folder))
    for line in "snip out.png", "demo":
        result = cli(capsys, line)
        assert result.status == 2 and "needs tkinter" in result.err and "python3-tk" in result.err
    SAVE.save("save.png")
    assert command("find", "save.png", "--in", "save.png").status == 0


@pytest.mark.parametrize("desktop", ["bare"], indirect=True)
def test_a_sprite_is_saved_without_its_background(desktop, folder):
    stage, screen = desktop
    stage.show("scene", scene("#4c7838", (creature(), 40, 30), size=(200, 120)), 100, 200)
    with snipping(screen, "hero.png", "--sprite") as process:
        drag(screen, (136, 226), (184, 274))
        status, output, errors = vars(finished(process)).values()
    assert (status, output) == (0, 'autoseg.find_and_click(autoseg.Sprite("hero.png"))\n')
    saved = Image.open(folder / "hero.png")
    assert saved.getpixel((1, 1))[3] == 0 and saved.getpixel((24, 24))[3] == 255
    assert "..##" in errors.replace("+", "") and "matches in 1 place" in errors
    assert Image.open(re.search(r"as (\S+) shows", errors)[1]).width > 2 * saved.width
    assert autoseg.locate(autoseg.Sprite("hero.png"), scene(photo(), (creature(), 90, 50)))


@pytest.mark.parametrize("desktop", ["bare"], indirect=True)
def test_a_remote_screen_is_cut_on_the_local_one(desktop):
    _, screen = desktop
    with (
        contextlib.closing(FakeVnc(pixels := noise(2, 800, 1280, 3))) as server,
        snipping(screen, "far.png", "--display", server.url) as process,
    ):
        drag(screen, (100, 200), (140, 230))
        assert finished(process).status == 0
    assert Image.open("far.png").tobytes() == pixels[200:230, 100:140].tobytes()
    assert not server.pointers


def test_a_sprite_needs_a_format_with_transparency(capsys):
    result = cli(capsys, "snip hero.bmp --sprite")
    assert result.status == 2 and "transparency" in result.err
