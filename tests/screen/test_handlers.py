"""`on`, and `wait_stable` with a tolerance. The screens skip time, so nothing here is timed."""

import itertools

import pytest
from PIL import Image

import autoseg
from autoseg._base.clock import SkippingClock
from tests.support.canvas import Canvas
from tests.support.samples import button

PLAY, ADVERT, CLOSE = button("Play"), button("Buy now", "#d02020"), button("Close", "#555555")
POP_UP = (ADVERT, 100, 100), (CLOSE, 100, 200)


@pytest.fixture
def canvas():
    canvas = Canvas()
    canvas._clock = SkippingClock()
    return canvas


@pytest.fixture
def screen(canvas):
    with autoseg.Screen(device=canvas) as screen:
        yield screen


@pytest.mark.parametrize("place", [PLAY, (355, 120)], ids=["target", "point"])
def test_a_pop_up_is_closed_first_and_once_though_it_fades_slowly(canvas, screen, place):
    def close(match):
        assert match.region == (100, 100, 110, 40)
        screen.find_and_click(CLOSE)
        due = canvas.grabs + 5
        canvas.on_grab = lambda number: number == due and canvas.show((PLAY, 300, 100))

    canvas.show(*POP_UP, (PLAY, 300, 100))
    with screen.on(ADVERT, close):
        screen.click(place)
        screen.wait(PLAY)
    assert canvas.clicks == [(155, 220), (355, 120)]


def test_one_that_turns_up_during_a_wait(canvas, screen):
    canvas.on_grab = lambda number: number == 9 and canvas.show(*POP_UP)
    with screen.on(ADVERT, lambda _: canvas.show((PLAY, 300, 100))):
        assert screen.wait(PLAY)


def test_it_is_in_force_until_its_block_ends_and_not_for_a_single_look(canvas, screen):
    canvas.show(*POP_UP)
    calls = []
    handler = screen.on(ADVERT, calls.append)
    screen.find(CLOSE), screen.screenshot(), screen.snapshot()
    assert not calls
    with handler:
        screen.wait(CLOSE, timeout=0)
    screen.click(CLOSE)
    assert len(calls) == 1


def test_a_handler_that_never_succeeds_cannot_starve_the_timeout(canvas, screen):
    canvas.show(*POP_UP)
    calls = []

    def in_vain(match):
        calls.append(match)
        screen.click(match, duration=2)

    with screen.on(ADVERT, in_vain), pytest.raises(autoseg.ImageNotFoundError):
        screen.wait(PLAY, timeout=5)
    assert 1 <= len(calls) <= 3


def test_its_error_reaches_the_script_and_it_goes_on_working(canvas, screen):
    canvas.show(*POP_UP)
    with screen.on(ADVERT, lambda _: 1 / 0):
        for _ in range(2):
            with pytest.raises(ZeroDivisionError):
                screen.click(5, 5)
    assert not canvas.clicks
    with pytest.raises(TypeError, match="function"):
        screen.on(ADVERT, "close")


def test_a_sparkle_is_within_the_tolerance(canvas, screen):
    sparkle = Image.new("RGB", (20, 20), "gold")
    canvas.on_grab = lambda number: canvas.show((sparkle, number * 37 % 600, 50))
    screen.wait_stable(tolerance=0.004)
    with pytest.raises(autoseg.WaitTimeoutError, match=r"by 0\.31%.*`tolerance`"):
        screen.wait_stable(tolerance=0.002)
    with pytest.raises(ValueError, match=r"Did you mean 0\.05"):
        screen.wait_stable(tolerance=5)


def test_a_slow_slide_is_not(canvas, screen):
    panel, places = Image.new("RGB", (50, 400), "navy"), itertools.cycle(range(590))
    canvas.on_grab = lambda _: canvas.show((panel, next(places), 0))
    with pytest.raises(autoseg.WaitTimeoutError):
        screen.wait_stable(tolerance=0.01, timeout=2)
