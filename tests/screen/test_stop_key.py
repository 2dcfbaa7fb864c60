"""The stop key, pressed on a real X server. The other systems' are tested with their input."""

import math

import pytest

import autoseg
from tests.support.canvas import Canvas
from tests.support.samples import button
from tests.support.stage import eventually
from tests.support.user import held
from tests.support.x_servers import run

pytestmark = pytest.mark.x11


@pytest.mark.parametrize(("name", "keysym"), [("F12", "F12"), ("q", "q"), ("escape", "Escape")])
def test_the_briefest_tap_stops_every_later_call_and_lets_go(stage, name, keysym):
    with autoseg.Screen(stop_key=name, fail_safe=False) as screen:
        screen.mouse_down(50, 50)
        run("xdotool", "key", "--delay", "0", keysym)
        with pytest.raises(autoseg.FailSafeError, match="stop key"):
            screen.wait(button("Never"), timeout=math.inf)
        assert held() == (0, 0)
        for call in screen.snapshot, screen.click, lambda: screen.write("a"):
            with pytest.raises(autoseg.FailSafeError):
                call()


def test_other_keys_and_the_script_s_own_do_not(stage):
    with autoseg.Screen(stop_key="q") as screen, autoseg.Listener() as listener:
        screen.press("q")
        screen.write("Quick")
        run("xdotool", "key", "z")
        eventually(lambda: (heard := listener.get(1)) and heard.name == "z")
        screen.wait_stable(0.1)
        screen.click(50, 50)
    assert stage.clicks() == [(50, 50)]


def test_where_it_cannot_be_heard_making_the_screen_says_so(display):
    with pytest.raises(autoseg.DisplayError, match="stop key"):
        autoseg.Screen(device=Canvas(), stop_key="f12")
    with pytest.raises(autoseg.DisplayError, match="Wayland"):
        autoseg.Screen(display="wayland:/nowhere", stop_key="f12")
    for key, words in ("ctrl", "modifier"), ("f99", "no key"):
        with pytest.raises(ValueError, match=words):
            autoseg.Screen(stop_key=key)
