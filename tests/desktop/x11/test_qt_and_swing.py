"""Typing and dragging in the toolkits that answer differently, or not at all."""

import time

import pytest

import autoseg
from autoseg._desktop.x11 import focus
from tests.support.editors import editor, stalled

pytestmark = pytest.mark.x11


@pytest.fixture(scope="module", params=["qt", "swing"])
def program(request, tmp_path_factory):
    with editor(request.param, tmp_path_factory.mktemp("editor")) as started:
        started.toolkit = request.param
        yield started


@pytest.fixture
def screen(program):
    with autoseg.Screen() as opened:
        opened.click(program.place("field"))
        yield opened


@pytest.fixture
def unanswered(monkeypatch):
    """The waits that have been in vain."""
    monkeypatch.setattr(focus, "_unanswered", {})
    return focus._unanswered


def test_text_arrives_and_no_long_wait_is_in_vain(program, screen, unanswered):
    screen.write("wrong")
    screen.hotkey("ctrl", "a")
    screen.write(text := "Héllo <ß> € Ёж Ωω 日本")
    assert program.submit(screen) == text
    assert all(seconds < 1 for seconds in unanswered.values())


def test_an_emoji_arrives_or_nothing_is_typed(program, screen):
    if program.toolkit == "swing":
        with pytest.raises(autoseg.DisplayError, match=r"Java.*Nothing was typed"):
            screen.write("é\t😀")
        assert program.submit(screen) == ""
    else:
        screen.write("é😀")
        assert program.submit(screen) == "é😀"


def test_drag_and_drop(program, screen, unanswered):
    source = program.place("source")  # the target's blue is also that of Qt's caret
    screen.drag_to(source.left + 310, source.top + 120, start=source)
    assert program.mouse(2) == ["left", "drop"]
    assert program.toolkit == "swing" or all(seconds < 1 for seconds in unanswered.values())


def test_a_drag_waits_for_a_busy_program(program, screen, unanswered):
    source = program.place("source")
    with stalled(program.process, 0.8):
        screen.drag_to(source.left + 310, source.top + 120, start=source)
    assert program.mouse(2) == ["left", "drop"]


@pytest.mark.parametrize("program", ["qt"], indirect=True)
def test_a_program_that_does_not_answer_is_waited_for_once(
    program, screen, monkeypatch, unanswered
):
    waits = []
    monkeypatch.setattr(focus, "_PATIENCE", 1.0)
    monkeypatch.setattr(
        focus.Server, "sleep", lambda _, wait: time.sleep(waits.append(wait) or wait)
    )
    screen.reaction = 0
    with stalled(program.process, 4):
        for letter in "éüñ":
            screen.write(letter)
    monkeypatch.undo()
    program.submit(screen)
    assert 0.5 < sum(waits) < 1.5
