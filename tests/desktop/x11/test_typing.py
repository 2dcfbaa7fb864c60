"""Text and hotkeys, read back from Tk, GTK and Chromium under several layouts."""

import contextlib
import os
import string

import pytest

import autoseg
from autoseg._desktop.x11.server import KEY_PRESS, KEY_RELEASE, Server
from autoseg._desktop.x11.xkb import Xkb
from tests.support.editors import running, stalled, tool
from tests.support.stage import eventually

pytestmark = pytest.mark.x11

ASCII = string.ascii_letters + string.digits + " " + string.punctuation
TEXT = ASCII + "éÉàÀüÜßçÇñÑøØ€£§°µ¿ łŁšŠ ПриветЁё Ωω 日本語 😀 e\u0301"
MANY = "".join(map(chr, range(0x4E00, 0x4E00 + 70))) * 2  # several times the unused keycodes


@pytest.fixture
def keyboard(program):
    tool("setxkbmap", "-layout", "us", "-variant", "", "-option", "")
    with autoseg.Screen() as screen:
        yield screen


def key_map():
    dump = tool("xkbcomp", "-xkb", os.environ["DISPLAY"], "-")
    assert "xkb_symbols" in dump
    return dump


def replace_by_hotkey(screen):
    screen.write("wrong")
    screen.hotkey("Control", "A")


@pytest.mark.parametrize("layout", ["us", "de", "fr", "ru", "us -variant dvorak"])
def test_text_and_hotkeys_arrive_under_each_layout(program, keyboard, layout):
    keyboard.write("x")  # under the layout before the switch
    tool("setxkbmap", "-layout", *layout.split())
    before = key_map()
    replace_by_hotkey(keyboard)
    keyboard.write(TEXT)
    keyboard.press(["A", "1", "z", "num7", "@"])
    assert program.submit(keyboard) == TEXT + "A1z7@"
    assert key_map() == before


def test_caps_lock_changes_nothing_and_stays_on(program, keyboard):
    keyboard.press("capslock")
    try:
        replace_by_hotkey(keyboard)
        keyboard.write(TEXT)
        tool("xdotool", "key", "38")  # the keycode of A
    finally:
        keyboard.press("capslock")
    assert program.submit(keyboard) == TEXT + "A"


def test_each_of_several_loaded_layouts_types_and_stays_active(program, keyboard):
    tool("setxkbmap", "-layout", "us,ru,de", "-option", "grp:sclk_toggle")
    before = key_map()
    for own_letter in "yнz":
        replace_by_hotkey(keyboard)
        keyboard.write(TEXT)
        press_keycode(29)
        assert program.submit(keyboard) == TEXT + own_letter
        press_keycode(78)  # Scroll Lock
    assert key_map() == before


def press_keycode(keycode):
    """As a finger would: xdotool changes the active layout around its key presses."""
    with contextlib.closing(Server(os.environ["DISPLAY"])) as server:
        for kind in KEY_PRESS, KEY_RELEASE:
            server.fake_input(kind, keycode)
        server.sync()


def test_a_stalled_program_still_gets_more_symbols_than_there_are_keycodes(program, keyboard):
    with stalled(program.process, 0.8):
        keyboard.write(MANY)
    assert program.submit(keyboard) == MANY


@pytest.mark.parametrize("interval", [0, 0.001])
def test_a_foreign_alphabet_changes_the_key_map_only_a_few_times(
    program, keyboard, monkeypatch, interval
):
    changes, replace = [], Xkb.replace
    monkeypatch.setattr(Xkb, "replace", lambda *given: changes.append(replace(*given)))
    text = "Καλημέρα κόσμε, hello. " * 4
    keyboard.write(text, interval=interval)
    assert program.submit(keyboard) == text
    assert len(changes) == 2  # each costs a window manager a tenth of a second


def test_held_modifiers_do_not_change_text_and_stay_held(program, keyboard):
    with keyboard.hold("shift"):
        keyboard.write("ab1")
        keyboard.press("c")
    keyboard.write("d")
    assert program.submit(keyboard) == "ab1Cd"


def test_the_clipboard_is_left_alone(program, keyboard, tmp_path):
    (tmp_path / "copied").write_text("kept")
    with running("xclip", "-quiet", "-selection", "clipboard", tmp_path / "copied"):
        eventually(lambda: tool("xclip", "-o", "-selection", "clipboard") == "kept")
        keyboard.write("É日")
        assert program.submit(keyboard) == "É日"
        assert tool("xclip", "-o", "-selection", "clipboard") == "kept"


def test_a_double_click_selects_a_word(program, keyboard):
    field = program.place("field")
    keyboard.write("old rest")
    keyboard.double_click(field.left + 20, field.center.y)
    keyboard.write("new")
    assert program.submit(keyboard) == "new rest"


def test_keys_do_not_overtake_a_click_that_the_window_manager_holds_up(program, keyboard):
    field = program.place("field")
    keyboard.write("rest")
    keyboard.press("home")
    with stalled(program.manager, 2.5):
        keyboard.click(field.right - 20, field.center.y)
        keyboard.write("!")
    assert program.submit(keyboard) == "rest!"


def test_editing_keys(program, keyboard):
    keyboard.write("abcdx\b")
    keyboard.press("Left", presses=2)
    keyboard.press(["backspace", "END"])
    keyboard.hotkey("shift", "left")
    keyboard.write("é-", interval=0.01)
    assert program.submit(keyboard) == "acé-"
