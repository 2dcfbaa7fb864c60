"""`Replay`: a bot on saved frames."""

import math
import time

import pytest

import autoseg
from autoseg import Replay
from tests.support.samples import button, page

SAVE = button("Save")


@pytest.fixture
def no_sleep(monkeypatch):
    autoseg.warm_up()
    monkeypatch.setattr(time, "sleep", None)


def test_a_folder_plays_in_the_order_of_its_names(tmp_path):
    for number in 2, 10, 1:
        page((SAVE, number, 0)).save(tmp_path / f"frame{number}.png")
    (tmp_path / "notes.txt").touch()
    with autoseg.Screen(device=(replay := Replay(tmp_path))) as screen:
        seen = [(screen.find(SAVE).left, replay.advance()) for _ in range(4)]
    assert seen == [(1, True), (2, True), (10, False), (10, False)]


def test_actions_list_the_input(no_sleep):
    with autoseg.Screen(device=(replay := Replay([page((SAVE, 100, 50))]))) as screen:
        screen.find_and_click(SAVE, press_time=30)
        screen.write("a\n")
        screen.scroll(-1)
    assert replay.actions == [
        ("move", 155, 70),
        ("button", "left", True),
        ("button", "left", False),
        ("write", "a"),
        ("key", "enter", True),
        ("key", "enter", False),
        ("scroll", 0, -1),
    ]


def test_no_call_sleeps(no_sleep):
    with autoseg.Screen(device=Replay([page((SAVE, 100, 50))]), timeout=3600) as screen:
        screen.wait_stable(600)
        screen.find_and_click(SAVE, settle=100)
        screen.drag_to(10, 10, duration=5)
        screen.hotkey("ctrl", "c")
        assert len(list(screen.watch([SAVE], timeout=3600))) == 1
        with pytest.raises(autoseg.ImageNotFoundError, match="3600 s"):
            screen.wait(button("Open"))
        with pytest.raises(autoseg.WaitTimeoutError, match="does not advance"):
            screen.wait_vanish(SAVE, timeout=math.inf)


def test_a_subclass_can_advance_at_each_click(no_sleep):
    class Clicked(Replay):
        def button(self, name, down):
            down or self.advance()

    with autoseg.Screen(device=Clicked([page((SAVE, 0, 0)), page(size=(300, 200))])) as screen:
        screen.find_and_click(SAVE)
        screen.wait_vanish(SAVE)
        assert screen.size() == (300, 200)


def test_bad_frames(tmp_path):
    for error, words, frames in [
        (autoseg.ImageError, "no image files", tmp_path),
        (autoseg.ImageError, "no folder", tmp_path / "gone"),
        (ValueError, "at least one", []),
        (TypeError, "list of images", page()),
    ]:
        with pytest.raises(error, match=words):
            Replay(frames)
