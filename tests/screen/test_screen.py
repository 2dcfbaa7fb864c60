"""Looking and clicking, asserted by what a real window showed and received."""

import math
import sys

import numpy as np
import pytest
from PIL import Image

import autoseg
from tests.support.samples import DISPLAY_SIZE, button, corner, faded
from tests.support.user import pointer_stays

OK, NO, HELP = button("OK"), button("No", "#c4313d", (110, 30)), button("Help", "#1d7d46", (70, 70))


def test_find_and_click_from_a_file(stage, tmp_path):
    OK.save(tmp_path / "button.png")
    stage.show("disabled", faded(OK), 20, 20)
    stage.show("ok", OK, 701, 433, after=0.2)
    match = autoseg.find_and_click(tmp_path / "button.png")
    assert stage.clicks(1) == [match.center] == [(756, 453)]


def test_an_offset_and_another_button(stage, screen):
    stage.show("ok", OK, 100, 100)
    screen.find_and_click(OK, offset=(200, -10), button="right")
    assert stage.received("down", 1) == [{"kind": "down", "button": 3, "x": 355, "y": 110}]


def test_find_and_move_does_not_click(stage, screen):
    stage.show("ok", OK, 300, 200)
    assert screen.find_and_move(OK).center == screen.position() == (355, 220)
    assert stage.clicks() == []


@pointer_stays
def test_a_miss_neither_moves_nor_clicks(stage, screen):
    screen.move_to(50, 60)
    with pytest.raises(autoseg.ImageNotFoundError):
        screen.find_and_click(OK, timeout=0.1)
    assert (screen.position(), stage.clicks()) == ((50, 60), [])


def test_a_named_key(stage, screen):
    screen.move_to(50, 60)
    screen.press("enter")
    assert [event["key"] for event in stage.received("key", 1)] == ["Return"]


def test_several_templates_in_one_frame(stage, screen):
    for name, (image, x, y) in enumerate([(NO, 900, 20), (OK, 10, 500), (OK, 600, 500)]):
        stage.show(name, image, x, y)
    no, right_ok = autoseg.Template(NO), autoseg.Template(OK, region=(500, 400, 400, 300))
    found = screen.find_each([OK, HELP, no, right_ok])
    assert list(map(corner, found)) == [(10, 500), None, (900, 20), (600, 500)]
    assert screen.find_any([HELP, OK, no]).template is no
    assert screen.wait_any([HELP, no]).template is no
    assert screen.find_any([HELP]) is screen.find_any([]) is None
    assert list(map(corner, screen.find_all(OK))) == [(10, 500), (600, 500)]


@pytest.mark.parametrize("one", ["ok.png", OK, np.array(OK)], ids=["path", "image", "array"])
def test_one_template_where_a_list_belongs(screen, one):
    with pytest.raises(TypeError, match="list of templates"):
        screen.find_any(one)


def test_the_call_beats_the_template_which_beats_the_screen(stage):
    for x in 0, 400, 800:
        stage.show(x, OK, x + 10, 50)
    template = autoseg.Template(OK, region=(400, 0, 300, 200))
    with autoseg.Screen(region=(800, -100, 9000, 300)) as screen:
        assert corner(screen.find(OK)) == (810, 50)
        assert corner(screen.find(template)) == (410, 50)
        assert corner(screen.find(template, region=(0, 0, 300, 200))) == (10, 50)


def test_a_template_larger_than_the_region_is_a_miss(screen):
    assert screen.find(OK, region=(0, 0, 20, 20)) is None
    assert screen.find_all(OK, region=(0, 0, 20, 20)) == []


def test_a_region_off_the_desktop_is_an_error(screen):
    with pytest.raises(ValueError, match="outside the desktop"):
        screen.wait_vanish(OK, region=(5000, 0, 200, 200))


def test_waiting_to_vanish(stage, screen):
    stage.show("ok", OK, 100, 100)
    with pytest.raises(autoseg.WaitTimeoutError, match=r"still at \(155, 120\)") as caught:
        screen.wait_vanish(OK, timeout=0)
    assert isinstance(caught.value, TimeoutError)
    stage.hide("ok", after=0.2)
    screen.wait_vanish(OK, timeout=math.inf)
    assert screen.find(OK) is None


def test_settle_holds_until_the_target_stops(stage, screen):
    stage.show("ok", OK, 100, 100)
    stage.slide("ok", 10, 40)
    screen.find_and_click(OK, settle=0.5, timeout=20)
    assert stage.clicks(1) == [(555, 120)]


def test_a_still_target_settles_even_with_no_timeout(stage, screen):
    stage.show("ok", OK, 100, 100)
    assert corner(screen.wait(OK, settle=0.1, timeout=0)) == (100, 100)


def test_wait_stable(stage, screen):
    stage.show("ok", OK, 100, 100)
    stage.slide("ok", 5, 100)
    screen.wait_stable(region=(0, 300, 500, 200), duration=0.05, timeout=0)
    with pytest.raises(autoseg.WaitTimeoutError, match="still changing"):
        screen.wait_stable(duration=5, timeout=0.1)
    screen.wait_stable(duration=0.5, timeout=20)
    assert corner(screen.find(OK)) == (600, 100)


def test_watch(stage, screen):
    ok, no = autoseg.Template(OK), autoseg.Template(NO)
    stage.show("first", OK, 100, 100)
    events = screen.watch([ok, no], timeout=20)

    def next_event():
        event = next(events)
        return event.kind, event.template, corner(event.match), corner(event.previous)

    assert next_event() == ("appear", ok, (100, 100), None)
    stage.show("second", OK, 500, 100)
    assert next_event() == ("appear", ok, (500, 100), None)
    stage.move("second", 520, 140)
    assert next_event() == ("move", ok, (520, 140), (500, 100))
    stage.show("first", NO, 100, 100)
    assert next_event() == ("vanish", ok, (100, 100), None)
    assert next_event() == ("appear", no, (100, 100), None)
    assert [event.kind for event in screen.watch([no], timeout=0.1)] == ["appear"]


def test_pixels_and_sizes(stage, screen, tmp_path):
    stage.show("no", NO, 200, 100)
    shot = screen.screenshot(tmp_path / "shot.png", region=(200, 100, *NO.size))
    assert shot.mode == "RGB"
    assert shot.tobytes() == NO.tobytes() == Image.open(tmp_path / "shot.png").tobytes()
    assert screen.pixel(210, 110) == (0xC4, 0x31, 0x3D)
    assert screen.size() == screen.screenshot().size
    if sys.platform == "linux":
        assert screen.monitors() == [(0, 0, *DISPLAY_SIZE)]
    with pytest.raises(ValueError, match="outside the desktop"):
        screen.pixel(-1, 0)


def test_an_mss_screenshot_as_image_and_as_template(stage):
    import mss

    stage.show("no", NO, 200, 100)
    with mss.MSS() as capture:
        whole, part = capture.grab(capture.monitors[0]), capture.grab((200, 100, 310, 130))
    for image in whole, np.asarray(whole)[..., 2::-1]:
        assert (
            corner(autoseg.locate(NO, image)) == corner(autoseg.locate(part, image)) == (200, 100)
        )


def test_a_closed_screen_says_so(screen):
    screen.close()
    with pytest.raises(autoseg.DisplayError, match="closed"):
        screen.find(OK)
