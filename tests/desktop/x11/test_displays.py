"""Monitors, changes of resolution, and displays that cannot be used, on real X servers."""

import gc
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

import autoseg
from autoseg._base.options import Where
from autoseg._desktop.x11.xcb import Xcb
from tests.support.samples import button, corner, why_hidden
from tests.support.stage import Stage, eventually
from tests.support.user import push
from tests.support.x_servers import run, running, xvfb

pytestmark = pytest.mark.x11
OK = button("OK")
LEFT, RIGHT = (0, 0, 600, 500), (600, 0, 680, 800)


@pytest.fixture
def server(monkeypatch):
    with xvfb() as process:
        monkeypatch.setenv("DISPLAY", process.name)
        yield process


@pytest.fixture
def stage(server):
    with Stage() as window:
        yield window


def split():
    run("xrandr", "--setmonitor", "left", "600/1x500/1+0+0", "screen")
    run("xrandr", "--setmonitor", "*right", "680/1x800/1+600+0", "none")


def resize(width, height):
    mode = f"{width}x{height}"
    if f" {mode} " not in run("xrandr"):
        timings = [str(n) for n in (60, *[width] * 4, *[height] * 4)]
        run("xrandr", "--newmode", mode, *timings)
        run("xrandr", "--addmode", "screen", mode)
    run("xrandr", "--output", "screen", "--mode", mode)


def descriptors():
    gc.collect()
    return len(os.listdir("/proc/self/fd"))


def test_each_monitor_is_searched_alone_in_desktop_coordinates(stage):
    stage.show("left", OK, 100, 100)
    stage.show("right", OK, 900, 600)
    with autoseg.Screen() as whole:
        assert whole.monitors() == [(0, 0, 1280, 800)]
        split()
        assert whole.monitors() == [RIGHT, LEFT]  # the primary first
    for monitor, place in (0, (900, 600)), (1, (100, 100)), (-1, (100, 100)), (RIGHT, (900, 600)):
        with autoseg.Screen(monitor=monitor) as screen:
            assert list(map(corner, screen.find_all(OK))) == [place]
    with autoseg.Screen(monitor=0) as screen:
        assert screen.screenshot().size == RIGHT[2:]
        assert screen.screenshot(region=(500, 0, 300, 100)).size == (200, 100)
        assert screen.find_and_click(OK).center == stage.clicks(1)[0] == (955, 620)
        with pytest.raises(ValueError, match=r"outside monitor 0.*desktop coordinates"):
            screen.find(OK, region=(0, 0, 300, 300))


def test_the_mouse_reaches_every_monitor_and_no_gap(stage):
    split()
    with autoseg.Screen(monitor=1) as screen:
        screen.click(100, 400)
        screen.click(700, 790, duration=0.2)
        path = [(event["x"], event["y"]) for event in stage.take("motion")]
        assert not [(x, y) for x, y in path if x < 600 and y >= 500]
        with pytest.raises(ValueError, match=r"outside the desktop.*width=680.*width=600"):
            screen.click(100, 600)
        push(600, 0)  # where the monitors meet is no corner
        screen.click()
        assert stage.clicks(3) == [(100, 400), (700, 790), (600, 0)]
        push(0, 499)
        with pytest.raises(autoseg.FailSafeError):
            screen.click()


def test_the_mouse_follows_a_new_resolution(stage):
    with autoseg.Screen() as screen:
        screen.click(1000, 700)
        resize(640, 480)  # which puts the pointer in the new corner
        screen.click(20, 30)
        with pytest.raises(ValueError, match="outside the desktop"):
            screen.click(1000, 700)
        resize(1280, 800)
        screen.click(1200, 750)
    assert stage.clicks(3) == [(1000, 700), (20, 30), (1200, 750)]


def test_what_lies_between_monitors_is_not_found(stage):
    split()
    stage.show("unseen", OK, 100, 600)
    with autoseg.Screen() as screen:
        assert screen.find(OK) is None
        shot = screen.screenshot()
        assert [shot.getpixel((599, y)) for y in (499, 500)] == [(255, 255, 255), (0, 0, 0)]
        with pytest.raises(ValueError, match="outside the desktop"):
            screen.pixel(100, 600)


@pytest.mark.parametrize("monitor", [1, -2, (0, 0, 5, 5)])
def test_a_monitor_that_does_not_exist(display, monitor):
    with (
        autoseg.Screen(monitor=monitor) as screen,
        pytest.raises(ValueError, match=r"no monitor.*0 is"),
    ):
        screen.find(OK)


@pytest.mark.parametrize("monitor", ["0", 1.0, True])
def test_a_monitor_of_the_wrong_type(monitor):
    with pytest.raises(TypeError, match="index into monitors"):
        autoseg.Screen(monitor=monitor)


def test_an_unplugged_monitor_shows_nothing_until_it_returns(stage):
    split()
    stage.show("ok", OK, 100, 100)
    with autoseg.Screen(monitor=1) as screen:
        assert screen.find(OK)
        run("xrandr", "--delmonitor", "right")
        assert screen.find(OK) is None
        assert "no monitor 1" in why_hidden(screen)
        run("xrandr", "--setmonitor", "*right", "680/1x800/1+600+0", "none")
        assert screen.find(OK)


def test_the_next_call_sees_a_new_resolution(stage):
    resize(640, 480)
    with autoseg.Screen() as screen:
        assert screen.screenshot().size == (640, 480)
        for _ in range(3):
            resize(1280, 800)
            stage.show("ok", OK, 1000, 700)
            assert corner(screen.find(OK)) == (1000, 700)
            resize(640, 480)
            assert screen.find(OK) is None
            assert screen.size() == (640, 480)


def test_a_resize_between_choosing_an_area_and_grabbing_it(stage):
    with autoseg.Screen() as screen:
        screen.screenshot()
        area = screen._connection.area(Where())
        resize(640, 480)
        shot = screen._connection.capture.grab(area).image()
    assert shot.size == (1280, 800)
    assert shot.getbbox() == (0, 0, 640, 480)


@pytest.mark.parametrize("region", [None, (900, 600, 300, 200)])
def test_a_wait_outlasts_resizes(stage, region):
    with autoseg.Screen(region=region) as screen, ThreadPoolExecutor() as pool:
        assert screen.find(OK) is None
        waiting = pool.submit(screen.wait, OK, timeout=60)
        for size in [(640, 480), (800, 600), (1280, 800)] * 4:
            resize(*size)
        stage.show("ok", OK, 1000, 700)
        assert corner(waiting.result()) == (1000, 700)


def test_an_unchanged_layout_costs_no_request(display, monkeypatch):
    with autoseg.Screen() as screen:
        size = screen.screenshot().size
        with monkeypatch.context() as patch:  # closing may have to ask it
            patch.setattr(Xcb, "_send", lambda *_, **__: pytest.fail("asked the server"))
            assert screen.size() == size


def test_a_server_without_randr_and_its_second_screen():
    with xvfb("-screen", "1", "320x200x24", "-extension", "RANDR") as server:
        for suffix, size in ("", (1280, 800)), (".1", (320, 200)):
            with autoseg.Screen(display=server.name + suffix) as screen:
                assert screen.screenshot().size == size


@pytest.mark.filterwarnings("error::ResourceWarning")
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_dead_server_fails_every_call_and_leaks_nothing(server):
    autoseg.locate(OK, OK)
    before = descriptors()
    screens = [autoseg.Screen(), autoseg.Screen(window="any")]
    with ThreadPoolExecutor() as pool:
        assert [screen.find(OK) for screen in screens] == [None, None]
        waits = [pool.submit(screen.wait, OK, timeout=60) for screen in screens * 2]
        server.terminate()
        server.wait()
        for wait in waits:
            assert isinstance(wait.exception(), autoseg.DisplayError)
    for screen in screens * 2:
        for call in screen.monitors, screen.size, screen.screenshot, screen.wait_stable:
            with pytest.raises(autoseg.DisplayError, match="X server has stopped"):
                call()
        for call in screen.position, screen.click:
            # A wait may have had the time to connect for input, to watch the fail-safe.
            with pytest.raises(autoseg.DisplayError, match=r"cannot send input|has stopped"):
                call()
    with pytest.raises(autoseg.DisplayError, match="X server has stopped"):
        screens[1].bring_to_front()
    for screen in screens:
        screen.close()
    assert descriptors() <= before


def test_a_new_server_under_the_old_name(server):
    assert autoseg.screenshot().size == (1280, 800)
    server.terminate()
    server.wait()
    with xvfb(screen="1400x900x24", name=server.name):
        assert autoseg.screenshot().size == (1400, 900)


def test_a_screen_that_is_dropped_lets_go(display):
    autoseg.locate(OK, OK)
    before = descriptors()
    for _ in range(5):
        autoseg.Screen().screenshot()
        autoseg.Screen(window="any").find(OK)
    assert descriptors() <= before


def test_closing_while_other_threads_look(display):
    screen, looks = autoseg.Screen(), []

    def look():
        while True:
            looks.append(screen.pixel(5, 5))

    with ThreadPoolExecutor() as pool:
        threads = [pool.submit(look) for _ in range(4)]
        eventually(lambda: len(looks) > 200)
        screen.close()
        assert all("closed" in str(thread.exception()) for thread in threads)


def test_a_forked_child_leaves_its_parent_connected(display, run_script):
    run_script("""
        import gc, os, sys
        import autoseg

        used, closed, untouched = screens = [autoseg.Screen() for _ in range(3)]
        sizes = [screen.screenshot().size for screen in screens]
        def connections():
            captures = [screen._connection.capture for screen in screens]
            return [(c._damage, c._whole._display, c._whole._mss) for c in captures]
        links = connections()
        if os.fork() == 0:
            del links
            assert used.screenshot().size == sizes[0]
            used.close()
            closed.close()
            del screens, untouched
            gc.collect()
            sys.exit()
        assert os.wait()[1] == 0
        assert [screen.screenshot().size for screen in screens] == sizes
        assert connections() == links
    """)


@pytest.mark.parametrize("depth", [8, 16, 30])
def test_an_unsupported_depth(depth):
    with xvfb(screen=f"320x200x{depth}") as server, autoseg.Screen(display=server.name) as screen:
        before = screen.size() and descriptors()
        with pytest.raises(autoseg.DisplayError, match=rf"depth of {depth} bits.*x24"):
            screen.screenshot()
        assert descriptors() <= before


@pytest.mark.parametrize("variable", ["WAYLAND_DISPLAY", "XDG_SESSION_TYPE"])
def test_a_wayland_session_allows_only_a_real_x_server(shared_xvfb, monkeypatch, variable):
    monkeypatch.setenv(variable, "wayland")
    with pytest.raises(autoseg.DisplayError, match=r"cannot reach the Wayland.*autoseg virtual"):
        autoseg.Screen().screenshot()
    with autoseg.Screen(display=shared_xvfb.name) as screen:
        assert screen.screenshot().size == screen.size()


@pytest.mark.parametrize("sign", ["extension", "output"])
def test_xwayland_is_refused_for_capture_and_for_input(display, monkeypatch, sign):
    ask = Xcb.ask

    def as_xwayland(self, opcode, detail, layout="", *values):
        reply = ask(self, opcode, detail, layout, *values)
        if sign == "output":
            return reply.replace(b"screen", b"XWAYLAND0")
        return reply[:8] + b"\x01\xc8" + reply[10:] if b"XWAYLAND" in values else reply

    monkeypatch.setattr(Xcb, "ask", as_xwayland)
    with autoseg.Screen() as screen:
        for call in screen.screenshot, screen.position:
            with pytest.raises(autoseg.DisplayError, match=r"is Xwayland.*WAYLAND_DISPLAY"):
                call()


def test_a_virtual_display_keeps_programs_off_a_wayland_desktop(monkeypatch):
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-test")
    monkeypatch.setenv("GDK_BACKEND", "wayland")
    before = dict(os.environ)
    with autoseg.VirtualDisplay((640, 480)), running("zenity", "--info", "--title", "Greeting"):
        assert "WAYLAND_DISPLAY" not in os.environ
        with autoseg.Screen(window="Greeting") as screen:
            assert screen.bring_to_front(timeout=30)[2:] == screen.screenshot().size
    assert os.environ == before
