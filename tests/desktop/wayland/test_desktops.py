"""The same scripts on real sway and GNOME desktops."""

import itertools
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from PIL import Image

import autoseg
from tests.support.samples import button, corner, noise
from tests.support.stage import eventually
from tests.support.wayland_desktops import Gnome, Sway
from tests.support.x_servers import need

pytestmark = pytest.mark.x11
SAVE = button("Save")


@pytest.fixture(scope="module", params=[Sway, Gnome])
def desktop(request):
    with request.param() as started:
        yield started


@pytest.fixture
def screen(desktop):
    with autoseg.Screen(timeout=30, fail_safe=False) as opened:
        opened.move_to(900, 600)
        desktop.show(button("Gone"), 500, 300)  # instead of what the last test showed
        opened.wait_vanish(SAVE)
        opened.fail_safe = True
        desktop.forget()
        yield opened


def place(report):
    return int(report["x"]), int(report["y"])


def test_the_main_job(desktop, screen):
    desktop.show(SAVE, 300, 200)
    assert corner(autoseg.find_and_click(SAVE, timeout=30)) == (300, 200)
    assert place(desktop.received("up")) == (355, 220)
    autoseg.write("Zoë <ß> 東京😀 ~Q\n")
    assert desktop.received("text")["text"] == "Zoë <ß> 東京😀 ~Q"


def test_frames_are_exact_and_a_still_screen_is_not_copied_again(desktop, screen):
    desktop.show(image := Image.fromarray(noise(0, 90, 120, 3)), 40, 50)
    screen.wait(image)
    assert np.array_equal(screen.screenshot(region=(40, 50, 120, 90)), image)
    capture, whole = screen._connection.capture, screen.monitors()[0]
    assert whole == (0, 0, 1280, 720)
    eventually(lambda: capture.grab(whole) is capture.grab(whole))


def test_waits_and_events_follow_the_screen(desktop, screen):
    desktop.show(SAVE, 100, 100)
    screen.wait(SAVE, region=(90, 90, 200, 100))
    events = screen.watch([SAVE], timeout=30)
    assert next(events).kind == "appear"
    desktop.show(SAVE, 500, 300)
    assert corner(next(events).match) == (500, 300)
    desktop.show(button("Gone"), 500, 300)
    screen.wait_vanish(SAVE)
    screen.wait_stable(duration=0.1)


@pytest.mark.parametrize("desktop", [Gnome], indirect=True)
def test_the_end_of_an_animation_is_seen_although_its_frames_were_dropped(desktop, screen):
    screen.screenshot()
    with screen._connection.capture._route._link.paused():  # as if the script got no processor time
        for step in range(25):
            desktop.show(SAVE, 10 * step, 400)
            time.sleep(0.04)
        desktop.show(SAVE, 700, 400)
        time.sleep(0.5)
    assert corner(screen.wait(SAVE, region=(690, 390, 200, 100), timeout=10)) == (700, 400)


@pytest.mark.parametrize("desktop", [Gnome], indirect=True)
def test_no_frame_is_handed_to_a_python_that_is_ending(desktop, screen):
    source = """if True:
        import atexit, os, time

        @atexit.register  # first, so it runs last
        def ending():
            last = stream._painted_at
            time.sleep(1)
            os._exit(stream._painted_at != last)

        import autoseg

        autoseg.screenshot()
        ((stream, _),) = autoseg.default_screen()._connection.capture._route._streams.values()
    """
    with subprocess.Popen([sys.executable, "-c", source]) as script:
        for step in itertools.takewhile(lambda _: script.poll() is None, range(1200)):
            desktop.show(SAVE, step % 500, 400)
            time.sleep(0.05)
    assert script.returncode == 0


def test_buttons_wheel_drag_and_corners(desktop, screen):
    for name, number in ("right", 3), ("middle", 2), ("back", 8):
        screen.click(200, 300, button=name)
        assert desktop.received("up")["button"] == number
    screen.double_click(400, 300)
    assert place(desktop.received("double")) == (400, 300)
    for dy, dx in (1, 0), (-1, 0), (0, 1):
        screen.scroll(dy, dx)
        turn = desktop.received("wheel")
        assert (np.sign(-turn["y"]), np.sign(turn["x"])) == (dy, dx)
    screen.drag_to(700, 500, start=(100, 400))
    assert [place(desktop.received(kind)) for kind in ("down", "up")] == [(100, 400), (700, 500)]
    screen.move_by(-30, 12)
    screen.click()
    assert place(desktop.received("up")) == screen.position() == (670, 512)
    for point in (0, 0), (1279, 719), (1279, 0):
        screen.click(point)
        assert place(desktop.received("up")) == point


def test_hotkeys_named_keys_and_many_symbols(desktop, screen):
    screen.write("wrong")
    screen.hotkey("ctrl", "a")
    screen.write(text := "".join(map(chr, range(0x4E00, 0x4E00 + 45))) + "abc")
    screen.press(["left", "backspace", "end", "A", "é", "@", "enter"])
    assert desktop.received("text")["text"] == text[:-2] + "cAé@"


def test_the_fail_safe_stops_the_script_and_lets_go(desktop, screen):
    screen.key_down("shift")
    assert desktop.received("key")["key"] == "Shift_L"
    desktop.push(5000, 5000)
    with pytest.raises(autoseg.FailSafeError):
        screen.wait(button("Never"))
    assert desktop.received("key up")["key"] == "Shift_L"
    desktop.push(-200, -200)
    eventually(lambda: screen.position().x < 1279)
    screen.click(50, 60)
    assert place(desktop.received("up")) == (50, 60)


def test_a_window_is_found_where_the_desktop_tells_of_it(desktop, screen):
    with autoseg.Screen(window="Board") as board:
        if isinstance(desktop, Sway):
            assert board.bring_to_front() == (0, 0, 1280, 720)
        else:
            with pytest.raises(autoseg.DisplayError, match="where its windows are"):
                board.find(SAVE)


def test_a_virtual_display_stays_x11(desktop, screen):
    with autoseg.VirtualDisplay((320, 200)) as display:
        assert autoseg.size() == (320, 200)
        with pytest.MonkeyPatch.context() as patch, autoseg.Screen(display=display.name) as named:
            patch.setenv("WAYLAND_DISPLAY", "wayland-9")  # as under xvfb-run
            assert autoseg.size() == named.size() == (320, 200)
    assert autoseg.size() == (1280, 720)


def test_compat(desktop, screen):
    import autoseg.compat as pyautogui

    desktop.show(SAVE, 600, 100)
    pyautogui.click(pyautogui.locateCenterOnScreen(SAVE, minSearchTime=20))
    assert place(desktop.received("up")) == (655, 120)


def command(*words, **options):
    return subprocess.run(
        [sys.executable, "-m", "autoseg", *words],
        capture_output=True,
        text=True,
        timeout=120,
        **options,
    )


def test_doctor_and_demo(desktop, screen, tmp_path):
    doctor = command("doctor")
    assert doctor.returncode == 0 and "Wayland, monitor 0 is 1280x720" in doctor.stdout, doctor
    demo = command("demo", cwd=tmp_path)
    assert demo.returncode == 0 and "Xvfb" not in demo.stdout, demo.stdout + demo.stderr


def test_snip(desktop, screen, tmp_path):
    desktop.show(SAVE, 300, 200)
    screen.wait(SAVE, region=(290, 190, 200, 100))
    snip = threading.Thread(target=command, args=["snip", tmp_path / "cut.png"])
    snip.start()
    dimmed = SAVE.point(lambda level: round(level * 0.6))
    # Just there, since GNOME zooms a new window in.
    screen.wait(dimmed, region=(300, 200, *SAVE.size), timeout=60, settle=0.5)
    screen.drag_to(410, 240, start=(300, 200))
    snip.join()
    assert np.array_equal(Image.open(tmp_path / "cut.png"), SAVE)


def test_a_launched_program_and_the_clipboard():
    need("wl-copy")
    source = """import gi; gi.require_version('Gtk', '3.0')
from gi.repository import Gtk
window = Gtk.Window(title='Launched', child=Gtk.Entry(text='Zoë')); window.show_all(); Gtk.main()"""
    with Sway() as sway:
        sway.command("fullscreen disable")  # of the test's own window, which would hide it
        with autoseg.launch(["/usr/bin/python3", "-c", source], fail_safe=False, timeout=30) as app:
            assert app.clipboard() == ""
            app.click(app.bring_to_front())
            app.hotkey("ctrl", "a")
            app.hotkey("ctrl", "c")
            assert eventually(app.clipboard) == "Zoë"
    assert app.process.poll() is not None
