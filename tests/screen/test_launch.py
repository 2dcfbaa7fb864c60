"""`launch`, window managers, `window=`, the clipboard, and targets as places."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import autoseg
from autoseg import Color
from tests.support.canvas import Canvas
from tests.support.recording import variables
from tests.support.samples import button
from tests.support.stage import PATIENCE, eventually, python_with_tk
from tests.support.x_servers import need

RED, BLUE = Color("#ff0000"), Color("#0000ff")


def window(colour="red", place="+40+40", more=""):
    source = f"""import os, subprocess, sys, tkinter as tk
root = tk.Tk(); root.title({colour!r}); root.geometry('200x120{place}'); root['bg'] = {colour!r}
{more}
root.mainloop()"""
    return python_with_tk(), "-c", source


def is_running(process):
    stat = Path(f"/proc/{process}/stat")
    try:
        return ") Z" not in stat.read_text()
    except OSError:
        return False


@pytest.fixture
def managed():
    need("openbox")
    with autoseg.VirtualDisplay((800, 600), window_manager="openbox --sm-disable"):
        yield


@pytest.mark.x11
def test_each_screen_sees_its_own_program_and_its_dialogs(managed):
    dialog = "top = tk.Toplevel(bg='#00ff00'); top.title('More'); top.geometry('90x90+600+400')"
    with (
        autoseg.launch(window(more=dialog), timeout=PATIENCE) as red,
        autoseg.launch(window("blue", "+300+200"), timeout=PATIENCE) as blue,
        autoseg.Screen(timeout=PATIENCE) as whole,
    ):
        assert blue.wait(BLUE) and red.wait(RED) and red.wait(Color("#00ff00"))
        assert red.find(BLUE) is None and blue.find(RED) is None  # though it lies in between
        assert red.find(RED, window="More") is None
        assert whole.find(BLUE, window="blue") and whole.find(BLUE, window="red") is None
        assert whole.screenshot(window="More").size == (90, 90)


@pytest.mark.x11
def test_a_crash_ends_the_wait_with_its_status_and_last_words(managed):
    crash = "root.bind('<1>', lambda _: (print('out of tea', file=sys.stderr), os._exit(3)))"
    with autoseg.launch(window(more=crash), timeout=10 * PATIENCE) as app:
        app.click(RED)
        with pytest.raises(autoseg.DisplayError, match=r"(?s)status 3\..*out of tea"):
            app.wait(BLUE)


@pytest.mark.x11
def test_a_program_that_cannot_start_says_why(display):
    for error, words, command, options in [
        (autoseg.DisplayError, "cannot start", "no-such-program", {}),
        (
            autoseg.DisplayError,
            "(?s)status 1.*broken",
            [sys.executable, "-c", "exit('broken')"],
            {},
        ),
        (autoseg.WaitTimeoutError, "opened no window", "sleep 60", {"timeout": 0.2}),
        (ValueError, "name of a program", [], {}),
        (TypeError, "list of strings", ["sleep", 60], {}),
    ]:
        with pytest.raises(error, match=words), autoseg.launch(command, **options):
            pytest.fail("the block began")
    with pytest.raises(autoseg.DisplayError, match="no-such-manager"):
        autoseg.VirtualDisplay((200, 200), window_manager="no-such-manager")


@pytest.mark.x11
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_nothing_is_left_running(ending, managed):
    is_apart = ending == signal.SIGINT  # after a kill, only the program's own group can be reached
    child = (
        f"print(os.getpid(), subprocess.Popen(['sleep', '600'], start_new_session={is_apart}).pid"
    )
    script = f"""import autoseg, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
with autoseg.launch({window(more=f"{child}, flush=True)")!r}) as app:
    print('ready', flush=True)
    app.wait(autoseg.Color('blue'), timeout=600)"""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], env=variables(), **options) as runner:
        lines = sorted(runner.stdout.readline() for _ in range(2))
        processes = list(map(int, lines[0].split()))
        assert len(processes) == 2 and all(map(is_running, processes))
        os.kill(runner.pid, ending)
        eventually(lambda: not any(map(is_running, processes)))


@pytest.mark.x11
def test_the_clipboard(managed):
    copy = "root.bind('<1>', lambda _: root.clipboard_append('Zoë 東京'))"
    with autoseg.launch(window(more=copy), timeout=PATIENCE) as app:
        assert app.clipboard() == ""
        app.click(RED)
        assert eventually(app.clipboard) == "Zoë 東京"


def test_a_target_is_a_place_that_is_waited_for():
    canvas, save, bin_ = Canvas(), button("Save"), button("Bin", "#a02020")
    canvas.after_the_next_grab((save, 100, 100), (bin_, 400, 200))
    with autoseg.Screen(device=canvas, timeout=PATIENCE) as screen:
        screen.click(save)
        screen.scroll(1, at=bin_)
        assert canvas.pointer == (455, 220)
        screen.drag_to(bin_, start=save, duration=0, confidence=0.95)
        assert canvas.clicks == [(155, 120)] * 2 and canvas.pointer == (455, 220)
        with pytest.raises(autoseg.ImageNotFoundError):
            screen.double_click(save, region=(300, 0, 300, 300), timeout=0)
    assert len(canvas.clicks) == 2
