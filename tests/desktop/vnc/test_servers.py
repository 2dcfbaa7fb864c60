"""Real TigerVNC and x11vnc. The screen under test has no local display: only the stage has."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image

import autoseg
from autoseg import DisplayError
from autoseg._desktop.vnc import encodings, keys, wire
from tests.support.editors import opened
from tests.support.samples import button, noise, screenshot
from tests.support.stage import Stage, eventually
from tests.support.vnc_servers import PASSWORD, certificate, password_file, tigervnc, x11vnc
from tests.support.x_servers import run
from tests.test_pytest_plugin import run_pytest

pytestmark = pytest.mark.x11
SAVE = button("Save")
both = pytest.mark.parametrize("start", [tigervnc, x11vnc])


@pytest.fixture(autouse=True)
def no_local_display(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setattr(keys, "_bound", {})


@contextlib.contextmanager
def on(server):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DISPLAY", server.display)
        yield


@contextlib.contextmanager
def staged(server):
    with contextlib.ExitStack() as stack:
        with on(server):
            stage = stack.enter_context(Stage())
        stage.show("save", SAVE, 300, 200)
        yield stage


@both
@pytest.mark.parametrize("encoding", ["raw", "zrle"])
def test_the_frame_is_the_server_s_own_with_no_cursor(start, encoding, monkeypatch):
    monkeypatch.setattr(encodings, {"raw": "decoded", "zrle": "read_raw"}[encoding], None)
    with start() as server, staged(server) as stage, autoseg.Screen(display=server.display) as own:
        stage.show("paint", Image.fromarray(screenshot("paint.png")[:700, :1100]), 0, 0)
        with autoseg.Screen(display=f"{server.url}?encoding={encoding}") as remote:
            for turn in range(3):
                if turn:
                    stage.show(
                        f"noise{turn}", Image.fromarray(noise(turn, 90, 70, 3)), 99 * turn, 77
                    )
                true = np.asarray(own.screenshot())
                eventually(lambda true=true: np.array_equal(remote.snapshot().array, true))
                with on(server):
                    run("xdotool", "mousemove", "500", str(300 + 50 * turn))


@both
def test_clicks_drags_and_the_wheel(start):
    with start() as server, staged(server) as stage, autoseg.Screen(display=server.url) as remote:
        remote.find_and_click(SAVE)
        remote.right_click(10, 20)
        remote.drag_to(90, 80, start=(30, 40), duration=0)
        remote.scroll(-2)
        downs = [(x["button"], x["x"], x["y"]) for x in stage.received("down", 3)[:3]]
        assert downs == [(1, 355, 220), (3, 10, 20), (1, 30, 40)]
        assert [(x["x"], x["y"]) for x in stage.received("up", 3)[2:3]] == [(90, 80)]


@both
def test_text_arrives_or_is_refused_whole(start, tmp_path):
    text = "Hello, _World_: (1+2)! Zoë Ж日"
    with (
        start() as server,
        on(server),
        opened("gtk", tmp_path) as editor,
        autoseg.Screen(display=server.url) as remote,
    ):
        remote.click(editor.place("field"))
        remote.write(text)
        with pytest.raises(DisplayError, match="Nothing was typed"):
            remote.write("a" + "".join(map(chr, range(0x4E00, 0x4E3C))))
        if start is tigervnc:
            remote.hotkey("ctrl", "a")
            remote.hotkey("ctrl", "c")
            assert remote.clipboard() == text
        assert editor.submit(remote) == text


def test_x11vnc_is_not_believed_while_it_times_a_new_client():
    with (
        x11vnc(times_clients=True) as server,
        staged(server) as stage,
        autoseg.Screen(display=server.url) as remote,
    ):
        assert remote.wait(SAVE)
        stage.move("save", 500, 200)
        time.sleep(1)  # x11vnc polls its screen; what is tested is that it does so at all
        assert remote.find(SAVE).left == 500


def test_a_resize_is_followed():
    with tigervnc() as server, staged(server), autoseg.Screen(display=server.url) as remote:
        assert remote.size() == (1280, 800)
        for size in (640, 480), (1920, 1080):
            run("xrandr", "--display", server.display, "-s", f"{size[0]}x{size[1]}")
            assert remote.wait(SAVE).center == (355, 220)
            eventually(lambda size=size: remote.screenshot().size == size)


@both
def test_a_password(start, tmp_path, monkeypatch):
    file = password_file(tmp_path)
    started = (
        tigervnc("-PasswordFile", file, security="VncAuth")
        if start is tigervnc
        else x11vnc("-rfbauth", file)
    )
    with started as server, staged(server), autoseg.Trace(tmp_path / "trace.html"):
        with autoseg.Screen(display=server.url, password="hunter22") as wrong:
            with pytest.raises(DisplayError, match="refused the password") as failure:
                wrong.find(SAVE)
            device = wrong._connection.driver._device
            shown = [repr(failure.value), repr(wrong), repr(device), repr(vars(device))]
        with pytest.raises(DisplayError, match="AUTOSEG_VNC_PASSWORD"):
            autoseg.Screen(display=server.url).find(SAVE)
        monkeypatch.setenv("AUTOSEG_VNC_PASSWORD", PASSWORD)
        with autoseg.Screen(display=server.url) as remote:
            assert remote.wait(SAVE)
    shown.append((tmp_path / "trace.html").read_text("utf-8"))
    assert not any("hunter22" in each or PASSWORD in each for each in shown)


def fails(url, words):
    with (
        pytest.raises(DisplayError, match=words),
        autoseg.Screen(display=url, password=PASSWORD) as remote,
    ):
        remote.screenshot()


@pytest.mark.parametrize("security", ["X509Vnc", "X509None", "VncAuth,TLSVnc,X509Vnc"])
def test_a_certificate_is_verified(tmp_path, security):
    (own, key), (other, _) = certificate(tmp_path), certificate(tmp_path, "other")
    files = "-X509Cert", own, "-X509Key", key, "-PasswordFile", password_file(tmp_path)
    with tigervnc(*files, security=security) as server, staged(server) as stage:
        fails(server.url, "certificate that cannot be verified")
        fails(f"{server.url}?ca={other}", "cannot be verified")
        fails(f"{server.url}?ca={own}".replace("127.0.0.1", "localhost"), "Hostname mismatch")
        fails(f"{server.url}?ca={tmp_path}/none", "holds no certificate")
        for count, option in enumerate([f"ca={own}", "verify=no"], 1):
            with autoseg.Screen(display=f"{server.url}?{option}", password=PASSWORD) as remote:
                remote.find_and_click(SAVE)
            assert stage.clicks(count)[-1] == (355, 220)


@pytest.mark.parametrize("security", ["TLSVnc", "TLSVnc,VncAuth"])
def test_encryption_without_a_certificate(tmp_path, security):
    with tigervnc("-PasswordFile", password_file(tmp_path), security=security) as server:
        fails(f"{server.url}?ca={certificate(tmp_path)[0]}", "offers no certificate")
        if security == "TLSVnc":
            fails(server.url, "verify=no")
        for option in ["?verify=no", ""][: security.count(",") + 1]:
            with autoseg.Screen(display=server.url + option, password=PASSWORD) as remote:
                assert remote.size() == (1280, 800)


def test_a_server_that_stalls_dies_and_comes_back(monkeypatch):
    with tigervnc() as server, autoseg.Screen(display=server.url) as remote:
        assert remote.find(SAVE) is None
        server.process.send_signal(signal.SIGSTOP)
        try:
            with monkeypatch.context() as patch, pytest.raises(DisplayError, match="stalled"):
                patch.setattr(wire, "PATIENCE", 0.3)
                remote.find(SAVE)
        finally:
            server.process.send_signal(signal.SIGCONT)
        remote.mouse_down(5, 5)
        with ThreadPoolExecutor() as pool:
            waiting = pool.submit(remote.wait, SAVE, timeout=60)
            server.process.terminate()
            server.process.wait()
            assert "closed the connection" in str(waiting.exception())
        with pytest.raises(DisplayError, match="refused the connection"):
            remote.click(5, 5)
        port = int(server.url.rpartition(":")[2])
        with tigervnc(size="800x600", port=port) as server, staged(server) as stage:
            remote.find_and_click(SAVE)
            assert stage.clicks(1) == [(355, 220)]


def test_from_the_command_line_pytest_and_robot(tmp_path, monkeypatch):
    SAVE.save(tmp_path / "save.png")
    (tmp_path / "test_it.py").write_text(
        "import autoseg\n"
        "def test_it(screen):\n"
        "    screen.find_and_click('save.png', offset=(1, 0))\n"
        "    autoseg.click(7, 8)\n"
    )
    monkeypatch.setenv("AUTOSEG_VNC_PASSWORD", PASSWORD)
    options = "-PasswordFile", password_file(tmp_path)
    with tigervnc(*options, security="VncAuth") as server, staged(server) as stage:
        (tmp_path / "it.robot").write_text(
            f"*** Settings ***\nLibrary    autoseg.robot    display={server.url}?encoding=zrle\n"
            "*** Test Cases ***\nIt\n    Find And Click    save.png    offset=2,0\n"
        )
        for words in (
            ["autoseg", "click", "save.png", "--display", server.url],
            ["robot", "it.robot"],
        ):
            subprocess.run([sys.executable, "-m", *words], cwd=tmp_path, env=os.environ, check=True)
        assert "1 passed" in run_pytest(tmp_path, "--autoseg-display", server.url)
        assert stage.clicks(4) == [(355, 220), (357, 220), (356, 220), (7, 8)]


def test_the_extras_stay_out_of_a_plain_import():
    script = "import autoseg, sys; autoseg.Screen; print(*sys.modules)"
    assert not {"ssl", "mcp", "cryptography"} & {*run(sys.executable, "-c", script).split()}
