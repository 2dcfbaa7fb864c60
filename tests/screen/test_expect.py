"""Assertions that wait."""

import pytest

import autoseg
from tests.support.samples import button, corner, faded

OK = autoseg.Template(button("OK"), name="ok.png")


def test_each_waits_for_the_screen(stage, screen):
    expectation = screen.expect(OK, timeout=20)
    stage.show(1, OK.image(), 100, 100, after=0.1)
    assert corner(expectation.to_be_visible()) == (100, 100)
    stage.show(2, OK.image(), 300, 100, after=0.1)
    assert list(map(corner, expectation.to_have_count(2))) == [(100, 100), (300, 100)]
    stage.hide(1, after=0.1)
    stage.hide(2, after=0.2)
    expectation.to_be_hidden()
    assert screen.find(OK) is None


def test_each_fails_with_what_it_saw(stage, screen):
    expectation = screen.expect(OK, timeout=0)
    stage.show(1, faded(OK.image()), 100, 100)
    with pytest.raises(AssertionError, match=r"'ok.png' to be visible within 0 s\n.*greyed out"):
        expectation.to_be_visible()
    with pytest.raises(AssertionError, match=r"to be in 1 place within 0 s\n.*greyed out"):
        expectation.to_have_count(1)
    stage.show(2, OK.image(), 300, 100)
    with pytest.raises(AssertionError, match=r"hidden .* it is in 1 place: \(355, 120\)"):
        expectation.to_be_hidden()
    with pytest.raises(AssertionError, match=r"in 3 places .* it is in 1 place"):
        expectation.to_have_count(3)


def test_a_count_that_is_only_passing_by_does_not_settle(stage, screen):
    stage.show(1, OK.image(), 100, 100)
    stage.show(2, OK.image(), 300, 100, after=0.3)
    with pytest.raises(AssertionError, match="it is in 2 places"):
        screen.expect(OK, timeout=0, settle=20).to_have_count(1)


def test_on_the_default_screen(stage):
    stage.show(1, OK.image(), 100, 100)
    assert corner(autoseg.expect(OK).to_be_visible()) == (100, 100)


def test_misuse_cannot_pass(screen):
    with pytest.raises(TypeError, match="checks nothing"):
        assert screen.expect(OK)
    with pytest.raises(autoseg.ImageError, match="does not exist"):
        screen.expect("misspelt.png").to_be_hidden()
    with pytest.raises(ValueError, match="count"):
        screen.expect(OK).to_have_count(-1)
