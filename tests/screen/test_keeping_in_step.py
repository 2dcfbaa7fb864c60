"""Which looks wait for the last action, counted in grabs of a device."""

import pytest

import autoseg
from tests.support.canvas import Canvas
from tests.support.samples import button

ONE, TWO = button("One"), button("Two")
FOR_EVER = 3600  # a call that waited this out would hang the test


@pytest.fixture
def canvas():
    (made := Canvas()).show((ONE, 100, 100), (TWO, 300, 100))
    return made


def grabs(canvas, call):
    before = canvas.grabs
    assert call()
    return canvas.grabs - before


def test_only_a_look_that_depends_on_the_click_waits(canvas):
    with autoseg.Screen(device=canvas, reaction=FOR_EVER) as screen:
        for clicked, other in (ONE, TWO), (TWO, ONE):
            screen.find_and_click(clicked)
            assert grabs(canvas, lambda other=other: screen.find(other)) == 1
        screen.reaction = 0
        assert grabs(canvas, lambda: screen.find(TWO)) == 1
        screen.reaction, due = FOR_EVER, canvas.grabs + 5
        canvas.on_grab = lambda number: number == due and canvas.show()
        assert (screen.find(TWO), canvas.grabs) == (None, due)


def test_the_history_belongs_to_the_device(canvas):
    (other := Canvas()).show((ONE, 100, 100))
    with autoseg.Screen(device=canvas) as clicking:
        clicking.find_and_click(ONE)
        with autoseg.Screen(device=other, reaction=FOR_EVER) as apart:
            assert apart.find(ONE)
        with autoseg.Screen(device=canvas, reaction=FOR_EVER) as same:
            canvas.after_the_next_grab()
            assert same.find(ONE) is None


def test_a_long_reaction_does_not_outlast_a_timeout(canvas):
    with autoseg.Screen(device=canvas, reaction=FOR_EVER, timeout=0.1) as screen:
        screen.find_and_click(ONE)
        assert screen.wait(ONE) and screen.expect(ONE).to_have_count(1)
        with pytest.raises(autoseg.WaitTimeoutError, match="still at"):
            screen.wait_vanish(ONE)
        screen.scroll(1)
        assert screen.wait(TWO)


def test_what_still_glides_at_the_timeout_is_not_clicked(canvas):
    with autoseg.Screen(device=canvas, reaction=FOR_EVER) as screen:
        screen.find(ONE)
        screen.scroll(-1)
        canvas.on_grab = lambda number: canvas.show((ONE, 100, number % 300))
        with pytest.raises(autoseg.ImageNotFoundError, match="has not stopped moving"):
            screen.find_and_click(ONE, timeout=2)
    assert canvas.clicks == []


def test_the_constructor_of_the_first_release(canvas):
    with autoseg.Screen(device=canvas) as screen:
        assert autoseg.Expectation(screen, ONE, {"timeout": 0}).to_be_visible().left == 100
        autoseg.Expectation(screen=screen, template=button("Three"), options={}).to_be_hidden()
