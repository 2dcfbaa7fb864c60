"""The mouse's events, as a real window received them."""

import itertools
import math
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import autoseg
from tests.support.stage import eventually
from tests.support.user import held, pointer_stays
from tests.support.x_servers import run

TICK = 0.017 if sys.platform == "win32" else 0.002  # of the clock that stamps events


@pytest.fixture(autouse=True)
def from_a_known_place(stage, screen):
    screen.move_to(100, 100)
    stage.take()


def buttons(stage):
    return [(e["kind"], e["button"], e["x"], e["y"]) for e in stage.take("down", "up")]


def gaps(events):
    return [later["time"] - earlier["time"] for earlier, later in itertools.pairwise(events)]


def test_each_form_of_a_place(stage, screen):
    screen.click(10, 20)
    screen.click((30.0, 40.0))
    screen.click(autoseg.Region(100, 200, 50, 20))
    screen.click([100, 300, 50, 20])
    screen.move_by(-25, 5)
    screen.click()
    assert stage.clicks(5) == [(10, 20), (30, 40), (125, 210), (125, 310), (100, 315)]


def test_down_and_up_at_two_places(stage, screen):
    screen.mouse_down(200, 300, button="right")
    screen.mouse_down(button="RIGHT")
    assert held() == (0, 1)
    screen.mouse_up(250, 350, button="secondary")
    assert buttons(stage) == [("down", 3, 200, 300), ("up", 3, 250, 350)]


def test_left_is_the_main_button_of_a_left_handed_user(stage, screen):
    run("xmodmap", "-e", "pointer = 3 2 1")
    try:
        screen.click()
        screen.right_click()
    finally:
        run("xmodmap", "-e", "pointer = default")
    assert [event["button"] for event in stage.take("down")] == [1, 3]


@pytest.mark.parametrize("duration", [0.05, 0.6])
@pytest.mark.parametrize("call", ["move_to", "move_by"])
def test_a_move_is_straight_and_lasts_its_duration(stage, screen, call, duration):
    arguments = (900, 500) if call == "move_to" else (800, 400)
    began = time.monotonic()
    getattr(screen, call)(*arguments, duration=duration)
    assert time.monotonic() - began >= duration
    path = [(event["x"], event["y"]) for event in stage.take("motion")]
    assert path[-1] == screen.position() == (900, 500)
    assert path == sorted(path)
    assert all(abs((x - 100) - 2 * (y - 100)) <= 2 for x, y in path)
    assert len(path) >= 20 * duration


class Clock:
    """On which each event takes `cost` seconds."""

    def __init__(self, cost):
        self.now, self.cost, self.moves = 0.0, cost, []

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds + 1e-9

    def move(self, point):
        self.moves.append((self.now, point.x))
        self.now += self.cost


@pytest.mark.parametrize(("cost", "steps"), [(0.001, 120), (0.05, 20)])
def test_a_move_keeps_an_even_speed_and_a_slow_system_does_not_stretch_it(
    screen, monkeypatch, cost, steps
):
    clock = Clock(cost)
    monkeypatch.setattr("autoseg._base.clock.time", clock)
    monkeypatch.setattr(screen._connection.controller.backend, "move", clock.move)
    screen.move_to(1100, 100, duration=1)
    assert len(clock.moves) == pytest.approx(steps, abs=1)
    assert all(abs(x - 100 - 1000 * min(when, 1)) <= 10 for when, x in clock.moves)
    assert 1 <= clock.now <= 1.01 + 2 * cost


def test_another_thread_sees_the_pointer_on_its_way(screen):
    with ThreadPoolExecutor() as pool, autoseg.Screen() as other:
        moving = pool.submit(other.move_to, 1100, 100, duration=100)
        assert eventually(lambda: 100 < other.position().x < 1100)
        other.close()
        assert "closed" in str(moving.exception())


def test_a_drag_has_many_steps_with_its_button_down(stage, screen):
    screen.drag_to(500, 400, start=(200, 100), button="middle", duration=0.3)
    events = stage.take("down", "motion", "up")
    first, last = (index for index, event in enumerate(events) if event["kind"] != "motion")
    assert [(events[i]["button"], events[i]["x"]) for i in (first, last)] == [(2, 200), (2, 500)]
    assert events[last]["time"] - events[first]["time"] >= 0.3
    assert last - first > 3  # Tk merges the motions that it reads together


def test_a_press_time_holds_each_click_and_parts_it_from_the_next(stage):
    with autoseg.Screen(press_time=0.05) as game:
        game.click()
        game.click()
        assert min(gaps(stage.take("down", "up"))) >= 0.05 - TICK
        game.click(press_time=0.2)
        assert gaps(stage.take("down", "up"))[0] >= 0.2 - TICK
        game.press("a")
        assert gaps(stage.take("key", "key up"))[0] >= 0.05 - TICK


def test_a_game_that_samples_once_a_frame_sees_each_click(stage, screen):
    seen = []
    with ThreadPoolExecutor() as pool:
        clicking = pool.submit(screen.click, clicks=2, press_time=0.4)
        while not clicking.done():
            seen.append(held()[1])
            time.sleep(1 / 30)
    assert [down for down, _ in itertools.groupby([0, *seen, held()[1]])] == [0, 1, 0, 1, 0]


def test_clicks_and_their_interval(stage, screen):
    screen.click(300, 300, clicks=3, interval=0.05)
    presses = stage.take("down")
    assert len(presses) == 3
    assert min(gaps(presses)) >= 0.05 - TICK


def test_scrolling_over_a_place(stage, screen):
    screen.scroll(0)
    screen.scroll(-2, at=(400, 300))
    assert stage.notches(2) == [(-1, 400, 300)] * 2


@pointer_stays
def test_the_last_pixel_is_on_the_desktop_and_the_next_is_not(stage, screen):
    width, height = screen.size()
    for x, y in (width, 5), (5, height), (-1, 5), (5, -1), (65536 + 5, 5), (2**40, 5):
        calls = screen.click, screen.double_click, screen.move_to, screen.mouse_down, screen.drag_to
        for call in calls:
            with pytest.raises(ValueError, match=rf"\({x}, {y}\) lies outside the desktop"):
                call(x, y)
    for call in (
        lambda: screen.move_by(-101, 0),
        lambda: screen.drag_by(0, height),
        lambda: screen.drag_to(width, 5, start=(7, 7)),
        lambda: screen.drag_to(7, 7, start=(width, 5)),
        lambda: screen.scroll(1, at=(width, 5)),
    ):
        with pytest.raises(ValueError, match="outside the desktop"):
            call()
    assert stage.take("down", "motion") == []
    screen.click(width - 1, height - 1)
    assert stage.clicks(1) == [(width - 1, height - 1)]


def test_bad_arguments_send_nothing(stage, screen):
    for error, words, call in [
        (TypeError, "a `find` that missed", lambda: screen.click(None)),
        (autoseg.ImageError, "does not exist", lambda: screen.click("button.png")),
        (TypeError, "is for a place that is a target", lambda: screen.click(5, 5, timeout=1)),
        (TypeError, "a place is", lambda: screen.click(5)),
        (ValueError, "a place is", lambda: screen.click(math.nan, 5)),
        (ValueError, "button must be one of", lambda: screen.click(5, 5, button="centre")),
        (ValueError, "clicks must be", lambda: screen.click(5, 5, clicks=-1)),
        (ValueError, "duration", lambda: screen.move_to(5, 5, duration=-1)),
        (ValueError, "duration", lambda: screen.drag_to(5, 5, duration=math.inf)),
        (ValueError, "press_time", lambda: screen.click(5, 5, press_time=-1)),
        (ValueError, "whole number of notches", lambda: screen.scroll(0.5, at=(5, 5))),
    ]:
        with pytest.raises(error, match=words):
            call()
    assert stage.take("down", "motion") == []


@pytest.mark.x11
def test_the_halves_of_a_double_click_never_share_a_time_stamp(stage, screen, monkeypatch):
    """Chromium would count them as one press, however fast the machine is that sends them."""
    from autoseg._desktop.x11.pointer import BUTTON_PRESS, BUTTON_RELEASE, Pointer

    def at_once(pointer, meaning, down, **_):
        pointer._server.fake_input(BUTTON_PRESS if down else BUTTON_RELEASE, meaning)
        pointer._server.sync()  # as the real one does: the server stamps an event when it reads it

    monkeypatch.setattr(Pointer, "button", at_once)
    for _ in range(20):
        screen.double_click(100, 100)
    eventually(lambda: sum(event["kind"] == "down" for event in stage.events) >= 40)
    assert min(gaps(stage.take("down"))[-39::2]) > 0
