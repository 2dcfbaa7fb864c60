"""`Snapshot`, of an image and of a screen."""

import numpy as np
import pytest

import autoseg
from autoseg import Snapshot, Sprite, Text
from tests.support.canvas import Canvas
from tests.support.games import creature
from tests.support.samples import button, label, page

SAVE, OPEN = button("Save"), button("Open")


def test_it_looks_as_a_screen_does():
    shot = Snapshot(page((SAVE, 10, 20), (SAVE, 200, 20)))
    assert [m.left for m in shot.find_all(SAVE)] == [10, 200]
    assert [bool(m) for m in shot.find_each([OPEN, SAVE])] == [False, True]
    assert shot.find_any([OPEN, SAVE], region=(150, 0, 300, 90)).left == 200
    assert shot.explain(SAVE, region=(0, 200, 300, 90)).cause == "outside region"
    assert shot.pixel(0, 0) == (255, 255, 255) and shot.size() == (640, 400)
    assert shot.screenshot(region=(10, 20, 110, 40)).tobytes() == SAVE.tobytes()
    assert autoseg.locate(SAVE, shot).left == 10
    for call in lambda: shot.pixel(640, 0), lambda: shot.find(SAVE, window="a"):
        with pytest.raises(ValueError, match="image"):
            call()


def test_its_array_is_a_view_that_cannot_be_written():
    pixels = np.array(page())
    array = Snapshot(pixels).array
    assert np.shares_memory(array, pixels) and not array.flags.writeable and pixels.flags.writeable


def test_a_search_is_not_made_twice(monkeypatch):
    shot, template = Snapshot(page((SAVE, 10, 20))), autoseg.Template(SAVE)
    first = shot.find(template)
    monkeypatch.setattr("autoseg._matching.history.search", None)
    assert shot.find(template) == first


def test_it_reads(models_folder):
    shot = Snapshot(page((label("Total 12"), 30, 40)))
    assert shot.read_text() == "Total 12" and shot.find(Text("Total 12"))


def test_that_of_a_screen_stays_still_and_has_its_places_and_options():
    canvas = Canvas()
    canvas.show((SAVE, 300, 200), (creature().convert("RGB"), 500, 200))
    with autoseg.Screen(device=canvas, unique=True) as screen:
        shot = screen.snapshot((250, 150, 350, 200))
        canvas.show((SAVE, 0, 0), (SAVE, 300, 300))
        with pytest.raises(autoseg.AmbiguousMatchError):
            screen.snapshot().find(SAVE)
        match = shot.find(SAVE)
        assert match.region == (300, 200, 110, 40)
        assert shot.find(Sprite(creature())).region == (500, 200, 40, 40)
        assert shot.array.shape == (200, 350, 3)
        assert tuple(shot.array[55, 60]) == shot.pixel(310, 205) == SAVE.getpixel((10, 5))
        canvas.show()
        with pytest.warns(UserWarning, match="no longer"):
            screen.click(match)
    assert not canvas.clicks and shot.find(SAVE)


def test_that_of_a_desktop_is_in_rgb(stage, screen):
    stage.show("save", SAVE, 100, 100)
    assert np.array_equal(screen.snapshot((100, 100, 110, 40)).array, SAVE)
