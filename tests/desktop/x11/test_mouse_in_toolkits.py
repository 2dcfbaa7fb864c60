"""Clicks, drags and the wheel, as Tk, GTK and Chromium take them under a window manager."""

import itertools

import pytest

import autoseg
from tests.support.editors import stalled

pytestmark = pytest.mark.x11


@pytest.fixture
def mouse(program):
    with autoseg.Screen() as screen:
        yield screen


@pytest.fixture(scope="module")
def spots(program):
    """Points of the red box, so far apart that two clicks on them make no double click."""
    box = program.place("source")
    return itertools.cycle([(box.left + x, box.top + y) for x in (20, 60, 100) for y in (20, 60)])


def test_every_button(program, mouse, spots):
    names = ["left", "middle", "right", "back", "forward"]
    for name in names:
        mouse.click(next(spots), button=name)
    mouse.right_click(next(spots))
    mouse.middle_click(next(spots))
    assert program.mouse(7) == [*names, "right", "middle"]


@pytest.mark.parametrize("timing", [{}, {"press_time": 0.02, "duration": 0.05}], ids=str)
def test_a_double_click(program, mouse, spots, timing):
    mouse.double_click(next(spots), **timing)
    assert program.mouse(3) == ["left", "left", "double"]


def test_no_click_of_a_quick_series_is_lost(program, mouse, spots):
    for _ in range(200):
        mouse.double_click(next(spots))
    mouse.middle_click(next(spots))
    reports = list(iter(lambda: program.mouse(1)[0], "middle"))
    assert reports.count("left") == 400


def test_notches_in_each_direction(program, mouse, spots):
    mouse.move_to(next(spots))
    for way, dy, dx in ("up", 3, 0), ("down", -1, 0), ("right", 0, 2), ("left", 0, -4):
        mouse.scroll(dy=dy, dx=dx)
        assert program.mouse(abs(dy + dx)) == [f"wheel {way}"] * abs(dy + dx)
    mouse.right_click()
    assert program.mouse(1) == ["right"]


@pytest.mark.parametrize("timing", [{}, {"duration": 0}], ids=str)
def test_drag_and_drop(program, mouse, spots, timing):
    mouse.drag_to(program.place("target"), start=next(spots), **timing)
    assert program.mouse(2) == ["left", "drop"]


def test_a_relative_drag(program, mouse, spots):
    (x, y), end = next(spots), program.place("target").center
    mouse.move_to(x, y)
    mouse.drag_by(end.x - x, end.y - y)
    assert program.mouse(2) == ["left", "drop"]


def test_a_drag_by_way_of_another_place(program, mouse, spots):
    target = program.place("target")
    mouse.mouse_down(next(spots))
    mouse.move_by(0, 70, duration=0.1)
    mouse.drag_to(target)
    assert program.mouse(2) == ["left", "drop"]


def test_a_drag_that_the_window_manager_holds_up(program, mouse, spots):
    target = program.place("target")
    with stalled(program.manager, 1.2):
        mouse.drag_to(target, start=next(spots))
    assert program.mouse(2) == ["left", "drop"]


def test_a_drag_to_a_program_that_is_busy(program, mouse, spots):
    target = program.place("target")
    with stalled(program.process, 0.8):
        mouse.drag_to(target, start=next(spots))
    assert program.mouse(2) == ["left", "drop"]
