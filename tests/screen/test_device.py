"""A screen over pixels and input that the user supplies."""

import dataclasses
import gc
import io
import weakref

import numpy as np
import pytest
from PIL import Image

import autoseg
from tests.support.canvas import Canvas
from tests.support.samples import button, corner
from tests.support.user import held, push

OK = button("OK")


@dataclasses.dataclass(frozen=True, slots=True)
class Still(autoseg.Device):
    image: object

    def grab(self):
        return self.image


def scene():
    image = Image.new("RGB", (300, 200), "white")
    image.paste(OK, (40, 60))
    return image


def encoded(image):
    image.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


@pytest.mark.parametrize(
    "form",
    [
        lambda image: image,
        lambda image: image.convert("RGBA"),
        np.asarray,
        lambda image: np.ascontiguousarray(np.asarray(image)[..., ::-1])[..., ::-1],
        encoded,
    ],
)
def test_a_grab_may_be_any_image(form):
    with autoseg.Screen(device=Still(form(scene()))) as screen:
        assert corner(screen.wait(OK)) == (40, 60)
        assert screen.screenshot().tobytes() == scene().tobytes()
        assert screen.pixel(50, 70) == OK.getpixel((10, 10))
        assert (screen.size(), screen.monitors()) == ((300, 200), [(0, 0, 300, 200)])


def test_a_grey_frame():
    with autoseg.Screen(device=Still(scene().convert("L"))) as screen:
        assert corner(screen.find(OK.convert("L"))) == (40, 60)


def test_all_input_reaches_the_device():
    (canvas := Canvas()).show((OK, 100, 100))
    with autoseg.Screen(device=canvas, reaction=0) as screen:
        assert screen.position() == (320, 200)
        screen.find_and_click(OK, button="right")
        screen.move_by(5, -5)
        screen.scroll(-2)
        screen.write("Zoë\n")
        screen.hotkey("Control", "S")
    assert canvas.sent == [
        ("move", 155, 120),
        *(("button", "right", down) for down in (True, False)),
        ("move", 160, 115),
        *[("scroll", 0, -1)] * 2,
        ("write", "Zoë"),
        *(("key", "enter", down) for down in (True, False)),
        *(("key", key, True) for key in ("ctrl", "s")),
        *(("key", key, False) for key in ("s", "ctrl")),
    ]


def test_a_reused_buffer_and_a_new_size_are_seen_by_the_next_look():
    canvas = Canvas((300, 200))
    with autoseg.Screen(device=canvas) as screen:
        assert screen.find(OK) is None
        canvas.show((OK, 10, 20))
        assert corner(screen.find(OK)) == (10, 20)
        for size, look in [
            ((900, 700), lambda: corner(screen.find(OK)) == (750, 600)),
            ((1000, 900), lambda: screen.find(OK, region=(840, 790, 150, 100))),
            ((200, 100), lambda: screen.screenshot().size == (200, 100)),
            ((400, 300), lambda: screen.click(390, 290) is None),
            ((500, 400), lambda: screen.pixel(360, 310) == OK.getpixel((10, 10))),
        ]:
            canvas.pixels = Canvas(size).pixels
            canvas.show((OK, size[0] - 150, size[1] - 100))
            assert look()


@pytest.mark.parametrize(
    ("method", "call"),
    [
        ("move", lambda screen: screen.click(5, 5)),
        ("button", lambda screen: screen.click()),
        ("scroll", lambda screen: screen.scroll(1)),
        ("key", lambda screen: screen.hotkey("ctrl", "a")),
        ("write", lambda screen: screen.write("a")),
    ],
)
def test_a_missing_method_is_named(method, call):
    with autoseg.Screen(device=Still(scene())) as screen:
        with pytest.raises(autoseg.DisplayError, match=f"Still has no `{method}`"):
            call(screen)
        assert screen.find(OK)


def test_text_is_not_typed_in_part():
    class Typewriter(Canvas):
        key = autoseg.Device.key

    with autoseg.Screen(device=(device := Typewriter())) as screen:
        with pytest.raises(autoseg.DisplayError, match="no `key`"):
            screen.write("name\n")
        assert device.sent == []


def test_mistakes():
    for device in Canvas, object():
        with pytest.raises(TypeError, match="subclass of Device"):
            autoseg.Screen(device=device)
    with pytest.raises(ValueError, match="not both"):
        autoseg.Screen(device=Canvas(), display=":1")
    for screen, words in [
        (autoseg.Screen(device=autoseg.Device()), "no `grab`"),
        (autoseg.Screen(device=Still(None)), r"Still.grab\(\) gave no usable image"),
        (autoseg.Screen(device=Canvas(), window="Notes"), "no windows"),
    ]:
        with pytest.raises(autoseg.DisplayError, match=words):
            screen.find(OK)


def test_screens_on_one_device_share_its_state_and_the_last_closes_it():
    canvas, other = Canvas(), Canvas()
    with autoseg.Screen(device=canvas) as first, autoseg.Screen(device=other) as apart:
        with autoseg.Screen(device=canvas) as second:
            first.move_to(7, 8)
            first.key_down("shift")
            second.key_down("shift")
            apart.key_down("shift")
            assert (second.position(), apart.position()) == ((7, 8), (320, 200))
        assert (canvas.sent[1:], canvas.closings) == ([("key", "shift", True)], 0)
    first.close()
    assert canvas.sent[1:] == other.sent == [("key", "shift", True), ("key", "shift", False)]
    assert canvas.closings == other.closings == 1


def test_a_device_that_fails_lets_go_and_is_closed():
    class Unplugged(Canvas):
        def button(self, name, down):
            raise ConnectionError("unplugged")

    device = Unplugged()
    with pytest.raises(ConnectionError), autoseg.Screen(device=device) as screen:
        screen.key_down("ctrl")
        screen.click(5, 5)
    assert (device.sent[-1], device.closings) == (("key", "ctrl", False), 1)


def test_nothing_keeps_a_device_alive():
    with autoseg.Screen(device=(canvas := Canvas())) as screen:
        screen.click(5, 5)
        screen.find(OK)
    gone = weakref.ref(canvas)
    del canvas, screen
    gc.collect()
    assert gone() is None


def test_the_local_desktop_is_left_alone(stage, screen):
    (canvas := Canvas()).show((OK, 0, 0))
    push(0, 0)
    with autoseg.Screen(device=canvas) as remote, autoseg.Trace():
        remote.find_and_click(OK)
        remote.key_down("shift")
        remote.write("a")
        remote.drag_to(0, 0)
        assert (held(), stage.take("down", "key")) == ((0, 0), [])
    assert canvas.clicks == [(55, 20)] * 2
