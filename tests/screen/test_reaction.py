"""Scripts without sleeps, against programs that take their time."""

import contextlib
import os
import queue
import subprocess
import threading

import pytest

import autoseg
from tests.support.samples import PROGRAMS, button
from tests.support.stage import PATIENCE, eventually, python_with_tk
from tests.support.user import push
from tests.support.x_servers import run, running, window_manager, xvfb

pytestmark = pytest.mark.x11
PATIENT = 1.5  # as for a remote desktop


@contextlib.contextmanager
def slow(*arguments):
    """Yields a function that gives the window's next lines."""
    command = python_with_tk(), PROGRAMS / "slow_window.py", *arguments
    with running(*command, stdout=subprocess.PIPE, text=True) as process:
        lines = queue.Queue()
        reader = threading.Thread(
            target=lambda: [lines.put(line.strip()) for line in process.stdout]
        )
        reader.start()
        try:
            assert lines.get(timeout=PATIENCE) == "ready"
            yield lambda count: [lines.get(timeout=PATIENCE) for _ in range(count)]
        finally:
            process.kill()
            reader.join()


@pytest.fixture(params=[{}, {"reaction": PATIENT}], ids=["default", "patient"])
def screen(request):
    with autoseg.VirtualDisplay((800, 600)), autoseg.Screen(**request.param) as opened:
        yield opened


def test_each_box_is_ticked_once(screen):
    with slow("boxes") as said:
        unticked, clicks = screen.screenshot(region=(47, 47, 25, 25)), 0
        while clicks < 10 and (box := screen.find(unticked)):
            screen.click(box)
            clicks += 1
        assert (clicks, said(3)) == (3, ["1 on", "2 on", "3 on"])


def test_none_of_a_run_of_clicks_is_handed_back(screen):
    with slow("boxes"):
        unticked = screen.screenshot(region=(47, 47, 25, 25))
        for box in screen.find_all(unticked):
            screen.click(box)
        assert screen.find_all(unticked) == []


def test_a_click_does_not_land_on_what_a_busy_program_is_about_to_move(screen):
    with slow("busy_then_shifts") as said:
        screen.press("enter")
        screen.find_and_click(autoseg.Color("#e01b24"), timeout=PATIENCE)
        assert said(1) == ["cell"]


@pytest.mark.parametrize("way", ["write", "press"])
def test_a_shortcut_after_enter_finds_the_entry_committed(screen, way):
    with slow("late_commit") as said:
        screen.write("77.5\n" if way == "write" else "77.5")
        if way == "press":
            screen.press("enter")
        screen.hotkey("ctrl", "s")
        assert said(1) == ["saved 77.5"]


def test_a_pixel_and_a_screenshot_show_the_effect_of_a_click(screen):
    with slow("boxes"):
        screen.click(59, 59)
        assert screen.pixel(59, 59) == (0, 0, 255)
        screen.click(59, 99)
        assert screen.screenshot().getpixel((59, 99)) == (0, 0, 255)


def test_a_long_reaction_does_not_outlast_the_fail_safe(screen):
    with slow("keys", "left"):
        white = autoseg.Color("white")
        screen.reaction = 3600
        screen.find_and_click(white)
        push(0, 0)
        for look in lambda: screen.find(white), screen.screenshot:
            with pytest.raises(autoseg.FailSafeError):
                look()


def test_a_click_after_a_scroll_goes_to_where_the_target_comes_to_rest(screen):
    with slow("glide") as said:
        dot = screen.screenshot(region=(96, 396, 29, 29))
        screen.scroll(-1, at=(300, 300))
        assert screen.find_and_click(dot).top == 396 - 31 * 6
        assert said(1) == ["10"]


def test_text_follows_a_focus_that_moves_late(screen):
    with slow("late_focus") as said:
        for _ in range(4):
            screen.click(300, 300)
            screen.write("order 4711\n")
            assert said(1) == ["order 4711"]
            screen.wait_stable(duration=0.1)


@pytest.mark.parametrize("manager", ["openbox", "xfwm4"])
def test_text_after_alt_tab_reaches_the_other_window(screen, manager, tmp_path):
    with (
        window_manager(manager, os.environ["DISPLAY"], tmp_path),
        slow("keys", "left") as left,
        slow("keys", "right") as right,
    ):
        for _ in range(3):
            screen.click(550, 120)
            assert right(1) == ["click"]
            screen.hotkey("alt", "tab")
            screen.write("hello")
            assert left(5) == list("hello")


def test_a_copy_is_on_the_clipboard_when_its_call_returns(screen):
    with slow("late_copy"):
        screen.hotkey("ctrl", "c")
        assert run("xclip", "-o", "-selection", "clipboard") == "copied"


def test_the_pointer_rests_before_a_timed_press(screen):
    with slow("hover") as said:
        for x in 500, 100, 500:
            screen.click(x, 300, press_time=0.2)
        assert said(3) == ["True", "False", "True"]


def test_a_game_that_recentres_the_pointer_turns_by_the_distance(screen):
    with slow("recentre") as said:
        screen.move_by(300, 0, duration=0.5)
        eventually(lambda: screen.position().x == 400)
        screen.click()
        assert 200 <= int(said(1)[0]) <= 300  # the game drops what comes as it recentres


def test_text_waits_for_the_user_to_let_go_or_raises(screen, monkeypatch):
    with slow("keys", "left") as said:
        screen.move_to(100, 100)
        run("xdotool", "keydown", "ctrl")
        with running("xdotool", "sleep", "0.3", "keyup", "ctrl") as finger:
            screen.write("note")
            finger.wait()
        assert said(4) == list("note")
        monkeypatch.setattr("autoseg._desktop.controller._LETTING_GO", 0.1)
        run("xdotool", "keydown", "ctrl")
        with pytest.raises(autoseg.DisplayError, match=r"held down.*Nothing was typed"):
            screen.write("lost")
        run("xdotool", "keyup", "ctrl")
        screen.write("!")
        assert said(1) == ["!"]


def test_a_click_goes_to_the_screen_that_the_display_names(monkeypatch):
    with xvfb("-screen", "1", "800x600x24") as server:
        monkeypatch.setenv("DISPLAY", f"{server.name}.1")
        with slow("keys", "left") as said, autoseg.Screen() as screen:
            screen.click(100, 100)
            assert said(1) == ["click"]


def test_what_blinks_has_not_vanished_until_it_has_settled(stage, display):
    stage.show("spinner", button("Wait"), 100, 100)
    stage.hide("spinner")
    stage.show("spinner", button("Wait"), 100, 100, after=0.3)
    with autoseg.Screen() as screen, pytest.raises(autoseg.WaitTimeoutError, match="still at"):
        screen.wait_vanish(button("Wait"), timeout=0.1, settle=PATIENCE)


def test_no_option_is_accepted_and_ignored(stage, display):
    stage.show("first", button("OK"), 100, 100)
    stage.show("second", button("OK"), 300, 100)
    stage.show("late", button("Late"), 300, 300, after=0.3)
    with autoseg.Screen() as screen:
        assert screen.explain(button("Late"), timeout=PATIENCE).found
        with pytest.raises(autoseg.AmbiguousMatchError):
            screen.wait_vanish(button("OK"), unique=True)
        with pytest.raises(autoseg.AmbiguousMatchError):
            screen.expect(button("OK"), unique=True).to_have_count(2)
        with pytest.warns(UserWarning, match="no effect"):
            screen.find(button("OK"), paper=autoseg.PaperParameters())
        with pytest.raises(ValueError, match="reaction"):
            screen.reaction = -1
