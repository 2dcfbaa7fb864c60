"""Input's connection: cookies, servers that come and go, and a script's own PyAutoGUI."""

import contextlib
import socket
import struct
from concurrent.futures import ThreadPoolExecutor

import pytest

import autoseg
from tests.support.stage import Stage
from tests.support.x_servers import xvfb

pytestmark = [
    pytest.mark.x11,
    pytest.mark.filterwarnings("error::ResourceWarning"),
    pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning"),
]
LOCAL, ANY_HOST = 256, 65535
SECRET, WRONG = bytes(range(200, 216)), bytes(16)


def entry(family, host, number, secret=SECRET):
    """One record of an Xauthority file."""
    fields = host.encode(), number.encode(), b"MIT-MAGIC-COOKIE-1", secret
    return struct.pack(">H", family) + b"".join(struct.pack(">H", len(f)) + f for f in fields)


@pytest.fixture(scope="module")
def locked_server(tmp_path_factory):
    accepted = tmp_path_factory.mktemp("server") / "cookies"
    accepted.write_bytes(entry(ANY_HOST, "", ""))
    with xvfb("-auth", accepted) as server:
        yield server.name


@pytest.fixture
def cookies(locked_server, tmp_path, monkeypatch):
    monkeypatch.setenv("DISPLAY", locked_server)
    monkeypatch.setenv("XAUTHORITY", str(tmp_path / "cookies"))
    return tmp_path / "cookies"


@pytest.mark.parametrize("kind", ["plain", "any display", "any host", "among others", "cut short"])
def test_input_takes_every_cookie_that_capture_takes(cookies, locked_server, kind, capfd):
    host, number = socket.gethostname(), locked_server[1:]
    plain = entry(LOCAL, host, number)
    others = entry(LOCAL, host, "1", WRONG) + entry(LOCAL, "elsewhere", number, WRONG)
    contents = {
        "plain": plain,
        "any display": entry(LOCAL, host, ""),
        "any host": entry(ANY_HOST, "", number),
        "among others": others + plain,
        "cut short": plain + others[:-5],
    }
    cookies.write_bytes(contents[kind])
    with autoseg.Screen() as screen:
        screen.move_to(5, len(kind))
        assert (screen.position(), screen.size()) == ((5, len(kind)), (1280, 800))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("kind", ["missing", "a folder", "empty", "garbage", "wrong"])
def test_a_cookie_that_cannot_be_used_says_what_to_do(cookies, kind):
    cookies.write_bytes(entry(ANY_HOST, "", ""))
    with autoseg.Screen(fail_safe=False) as screen:
        screen.screenshot()
        cookies.unlink()
        if kind == "a folder":
            cookies.mkdir()
        elif kind != "missing":
            wrong = entry(ANY_HOST, "", "", WRONG)
            cookies.write_bytes({"empty": b"", "garbage": b"\xff" * 99, "wrong": wrong}[kind])
        with pytest.raises(autoseg.DisplayError, match=r"wants a cookie.*XAUTHORITY.*xhost"):
            screen.click(5, 5)
    with autoseg.Screen() as screen, pytest.raises(autoseg.DisplayError, match="XAUTHORITY"):
        screen.click(5, 5)


def test_a_server_without_xtest_can_only_be_looked_at():
    with xvfb("-extension", "XTEST") as server, autoseg.Screen(display=server.name) as screen:
        screen.wait_stable(duration=0.05)
        with pytest.raises(autoseg.DisplayError, match=r"\+extension XTEST"):
            screen.click(5, 5)


@pytest.mark.parametrize("spelling", ["unix{}", "{}.0"])
def test_other_spellings_of_a_display(stage, display, spelling):
    with autoseg.Screen(display=spelling.format(display)) as screen:
        screen.click(30, 40)
    assert stage.clicks(1) == [(30, 40)]


def test_a_server_that_only_its_abstract_socket_reaches():
    with xvfb("-nolisten", "unix") as server, autoseg.Screen(display=server.name) as screen:
        screen.move_to(30, 40)
        assert screen.position() == (30, 40)


def test_each_screen_acts_on_its_own_display(stage, screen):
    with autoseg.VirtualDisplay((320, 200)), Stage() as other_stage:
        autoseg.click(10, 20)
        screen.click(900, 700)
        assert other_stage.clicks(1) == [(10, 20)]
    autoseg.click(30, 40)
    assert stage.clicks(2) == [(900, 700), (30, 40)]


@pytest.mark.parametrize("tried_meanwhile", [False, True])
@pytest.mark.parametrize("kind", ["default", "own"])
def test_input_goes_on_when_a_new_server_takes_the_name(monkeypatch, kind, tried_meanwhile):
    with contextlib.ExitStack() as stack:
        first = stack.enter_context(xvfb())
        monkeypatch.setenv("DISPLAY", first.name)
        screen = autoseg if kind == "default" else stack.enter_context(autoseg.Screen())
        screen.click(5, 5)
        screen.key_down("shift")
        first.terminate()
        first.wait()
        if tried_meanwhile:
            with pytest.raises(autoseg.DisplayError):
                screen.write("a")
        stack.enter_context(xvfb(screen="1400x900x24", name=first.name))
        with Stage() as stage:
            screen.click(1390, 890)
            screen.write("a")
            screen.key_down("shift")
            assert stage.clicks(1) == [(1390, 890)]
            assert [event["key"] for event in stage.received("key", 2)] == ["a", "Shift_L"]


@pytest.mark.parametrize("action", ["drag", "write"])
def test_a_server_that_dies_amid_an_action(monkeypatch, action):
    with xvfb() as server, ThreadPoolExecutor() as pool:
        monkeypatch.setenv("DISPLAY", server.name)
        with autoseg.Screen() as screen, Stage() as stage:
            if action == "drag":
                acting = pool.submit(screen.drag_to, 9, 9, duration=60)
                stage.received("down", 1)
            else:
                acting = pool.submit(screen.write, "жb" * 10_000, interval=0.005)
                stage.received("key", 1)
            queued = pool.submit(screen.click, 5, 5)
            server.terminate()
            for call in acting, queued:
                assert isinstance(call.exception(20), autoseg.DisplayError)


@pytest.mark.parametrize("when", ["before", "after"])
def test_a_script_that_uses_pyautogui_too(stage, run_script, tmp_path, when):
    (tmp_path / "cookies").touch()  # PyAutoGUI's import needs the file
    theirs = "import pyautogui; pyautogui.PAUSE = 0.01; pyautogui.click(10, 20)"
    ours = "import autoseg; autoseg.click(30, 40); autoseg.write('é')"
    script = f"""
        {theirs if when == "before" else ours}
        {ours if when == "before" else theirs}
        pyautogui.click(50, 60)
        autoseg.click()
        assert pyautogui.position() == autoseg.position()
        autoseg.default_screen().close()
        pyautogui.press("a")
        assert (pyautogui.PAUSE, pyautogui.FAILSAFE) == (0.01, True)
        assert 8 not in pyautogui.platformModule.BUTTON_NAME_MAPPING
    """
    run_script(script, XAUTHORITY=tmp_path / "cookies")
    first = [(10, 20), (30, 40)][:: 1 if when == "before" else -1]
    assert stage.clicks(4) == [*first, (50, 60), (50, 60)]
    assert [event["key"] for event in stage.received("key", 2)] == ["eacute", "a"]


def test_every_action_works_without_tkinter(stage, run_script):
    result = run_script("""
        import sys
        sys.modules["tkinter"] = sys.modules["_tkinter"] = None
        import autoseg
        autoseg.drag_to(50, 60, start=(10, 10))
        autoseg.scroll(1)
        autoseg.write("é")
        assert not {"pyautogui", "mouseinfo", "pymsgbox"} & sys.modules.keys()
    """)
    assert (result.stdout, result.stderr) == ("", "")
    assert stage.clicks(2) == [(50, 60)] * 2
    assert stage.received("key", 1)[0]["key"] == "eacute"
