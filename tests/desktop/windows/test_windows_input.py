"""The Windows back end, against a fake of user32. None of this touches a real desktop."""

import os

import pytest

from autoseg import DisplayError, FailSafeError
from autoseg._base.geometry import Point
from autoseg._desktop.keys import NAMES
from autoseg._desktop.windows.dpi import become_dpi_aware
from autoseg._desktop.windows.input import WindowsBackend
from tests.support.fake_systems import TEXT, chord, numbered, pyautogui_on, screen_on
from tests.support.fake_windows import (
    ALT,
    CTRL,
    HANDLES,
    HIGH,
    LAYOUTS,
    PROCESS,
    SHIFT,
    FakeWindows,
)


@pytest.fixture
def windows(monkeypatch):
    system = FakeWindows()
    system.install(monkeypatch)
    yield system
    assert not system.open_handles


def new_backend():
    return WindowsBackend(pyautogui_on("win32"))


@pytest.fixture
def backend(windows):
    become_dpi_aware()
    return new_backend()


def test_the_process_is_aware_of_each_monitors_scale(windows, backend):
    assert windows.process_awareness == -4


def test_pixels_are_physical_even_if_pyautogui_was_imported_first(windows):
    backend = new_backend()
    become_dpi_aware()
    backend.move(Point(-1001, 333))
    assert windows.cursor == backend.position() == (-1001, 333)
    assert windows.process_awareness == windows.thread_awareness == -2


@pytest.mark.parametrize("desktop", [(-2560, -360, 4480, 1440), (0, 0, 1366, 768)])
def test_the_move_event_lands_on_every_column_and_row(windows, backend, desktop):
    left, top, width, height = windows.desktop = desktop
    points = [Point(left + step, top + step % height) for step in range(width)]
    for point in points:
        backend.move(point)
    assert windows.mouse == [("move", point) for point in points]


def test_a_move_is_exact_if_windows_rounds_another_way(windows, backend):
    windows.rounding_error = -1
    backend.move(Point(-7, 9))
    assert windows.cursor == (-7, 9)


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("button", ["left", "middle", "right", "back", "forward"])
def test_every_button_drags(windows, backend, button, swapped):
    windows.swapped = swapped
    backend.button(button, True)
    backend.move(Point(-5, -6))
    backend.button(button, False)
    assert windows.mouse == [
        (f"{button} down", (100, 100)),
        ("drag", (-5, -6)),
        (f"{button} up", (-5, -6)),
    ]


def test_what_went_down_comes_up_after_the_settings_change(windows, backend):
    windows.layout = "de"
    backend.button("left", True)
    backend.key("?", True)
    windows.swapped, windows.layout = True, "us"
    backend.button("left", False)
    backend.key("?", False)
    assert not windows.buttons and not windows.keys


def test_scrolling_is_in_notches_on_both_axes(windows, backend):
    for notches in (0, 2), (0, -1), (1, 0), (-2, 0), (0, 0):
        backend.scroll(*notches)
    assert windows.mouse[:3] == [("wheel", delta) for delta in (120, 120, -120)]
    assert windows.mouse[3:] == [("horizontal wheel", delta) for delta in (120, -120, -120)]


@pytest.mark.parametrize("caps_lock", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_text_is_exact_in_a_program_that_lags(windows, backend, layout, caps_lock):
    windows.layout, windows.caps_lock = layout, caps_lock
    backend.write(TEXT)
    assert (windows.text, windows.keys) == (TEXT, set())


def test_text_goes_by_keys_unless_an_input_method_would_convert_them(windows, backend, monkeypatch):
    backend.write("aB")
    assert [key.virtual_key for key in windows.key_downs] == [0x41, SHIFT, 0x42]
    monkeypatch.setitem(HANDLES, "us", 0x0411)
    backend.write("ka")
    assert (windows.text, len(windows.key_downs)) == ("aBka", 3)


@pytest.mark.parametrize(
    ("layout", "key", "virtual_key", "scan_code"),
    [
        ("us", "z", 0x5A, 0x2C),
        ("de", "z", 0x5A, 0x15),
        ("fr", "a", 0x41, 0x10),
        ("fr", "1", 0x31, 0),
        ("dvorak", "c", 0x43, 0x17),
        ("ru", "c", 0x43, 0x2E),
        ("ru", "я", 0x5A, 0x2C),
        ("ru", "[", 0xDB, 0),
    ],
)
def test_hotkeys_follow_the_foreground_layout(
    windows, backend, layout, key, virtual_key, scan_code
):
    windows.layout = layout
    chord(backend, "ctrl", key)
    assert windows.key_downs[1:] == [(virtual_key, scan_code, {CTRL})]
    assert not windows.keys


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_pressed_character_is_that_character(windows, backend, layout):
    windows.layout = layout
    for character in "1/?@[äéЯ😀":
        chord(backend, character)
    assert windows.text == "1/?@[äéЯ😀"
    assert not windows.keys


def test_a_shifted_character_leaves_a_held_shift_down(windows, backend):
    backend.key("shiftright", True)
    chord(backend, "?")
    assert (windows.text, windows.keys) == ("?", {0xA1})


def test_a_shortcut_that_the_layout_lacks_is_an_error(windows, backend):
    backend.key("ctrl", True)
    with pytest.raises(DisplayError, match="layout has no 'ä' key"):
        backend.key("ä", True)
    assert windows.text == ""


@pytest.mark.parametrize(
    ("key", "virtual_key", "scan_code"),
    [
        ("w", 0x57, 0x11),
        ("enter", 0x0D, 0x1C),
        ("left", 0x25, 0xE04B),
        ("num4", 0x64, 0x4B),
        ("delete", 0x2E, 0xE053),
        ("divide", 0x6F, 0xE035),
        ("shift", SHIFT, 0x2A),
        ("alt", ALT, 0x38),
        ("ctrlright", 0xA3, 0xE01D),
        ("win", 0x5B, 0xE05B),
        ("printscreen", 0x2C, 0xE037),
        ("pause", 0x13, 0x45),
    ],
)
def test_games_get_scan_codes(windows, backend, key, virtual_key, scan_code):
    windows.layout = "ru"
    chord(backend, key)
    assert windows.key_downs == [(virtual_key, scan_code, set())]


PRESSES = [
    lambda backend: backend.button("left", True),
    lambda backend: backend.scroll(0, 1),
    lambda backend: backend.key("enter", True),
    lambda backend: backend.write("secret"),
]


@pytest.mark.parametrize(
    "act", [*PRESSES, WindowsBackend.position, lambda backend: backend.move(Point(1, 1))]
)
def test_a_locked_desktop_is_an_error(windows, backend, act):
    windows.locked = True
    with pytest.raises(DisplayError, match=r"error 5.*unlocked desktop") as raised:
        act(backend)
    assert "secret" not in str(raised.value)


@pytest.mark.parametrize("act", PRESSES)
def test_an_administrators_window_is_an_error_unless_we_are_one(windows, backend, act):
    windows.integrity[PROCESS] = HIGH
    with pytest.raises(DisplayError, match="Run the script as administrator"):
        act(backend)
    windows.integrity[os.getpid()] = HIGH
    act(new_backend())
    assert windows.mouse or windows.key_downs or windows.text


def test_a_program_whose_privileges_are_unknown_gets_the_input(windows, backend):
    del windows.integrity[PROCESS]
    backend.write("hello")
    assert windows.text == "hello"


VIRTUAL_KEYS = numbered(  # from winuser.h
    {
        0x08: "backspace tab - - clear enter - - shift ctrl alt pause capslock kana - junja final",
        0x15: "hangul - - - hanja",
        0x19: "kanji - esc convert nonconvert accept modechange space pageup pagedown end home",
        0x25: "left up right down select print execute printscreen insert delete help",
        0x5B: "winleft winright apps - sleep " + " ".join(f"num{n}" for n in range(10)),
        0x6A: "multiply add separator subtract decimal divide",
        0x70: " ".join(f"f{n}" for n in range(1, 25)),
        0x90: "numlock scrolllock",
        0xA0: "shiftleft shiftright ctrlleft ctrlright altleft altright browserback browserforward",
        0xA8: "browserrefresh browserstop browsersearch browserfavorites browserhome volumemute",
        0xAE: "volumedown volumeup nexttrack prevtrack stop playpause launchmail launchmediaselect",
        0xB6: "launchapp1 launchapp2",
    }
) | {"win": 0x5B}


def test_every_name_is_the_right_key_or_is_refused(windows, backend):
    for name in NAMES - VIRTUAL_KEYS.keys():
        with pytest.raises(ValueError, match=f"Windows has no '{name}' key"):
            backend.check_key(name)
    for name, virtual_key in VIRTUAL_KEYS.items():
        chord(backend, name)
        assert (windows.key_downs.pop().virtual_key, windows.keys) == (virtual_key, set()), name


def test_a_script_through_screen(windows):
    windows.layout = "ru"
    with screen_on("win32") as screen:
        screen.double_click(-2000, -300)
        screen.drag_to(500, 600)
        screen.scroll(dy=-1, dx=1)
        screen.write("Ünï 😀\n")
        screen.hotkey("Control", "S")
        screen.key_down("shift")
    events = [what for what, _ in windows.mouse]
    assert windows.process_awareness == -4
    assert windows.mouse[1:5] == [(f"left {way}", (-2000, -300)) for way in ("down", "up") * 2]
    assert events.count("drag") > 5
    assert windows.mouse[-3:] == [
        ("left up", (500, 600)),
        ("wheel", -120),
        ("horizontal wheel", 120),
    ]
    assert windows.text == "Ünï 😀"
    assert [key.virtual_key for key in windows.key_downs] == [0x0D, CTRL, 0x53, SHIFT]
    assert not windows.keys


def test_a_failed_hotkey_and_the_fail_safe_leave_nothing_down(windows):
    with screen_on("win32") as screen:
        with pytest.raises(DisplayError, match="layout has no"):
            screen.hotkey("ctrl", "ж")
        assert not windows.keys
        screen.mouse_down()
        windows.cursor = (-2560, -360)
        with pytest.raises(FailSafeError):
            screen.press("a")
        assert not windows.buttons and not windows.text


def test_a_wait_watches_the_corners_without_loading_pyautogui(windows):
    with screen_on("win32") as screen:
        screen._poller.pause(0)
        windows.cursor = (1919, 1079)
        with pytest.raises(FailSafeError, match=r"\(1919, 1079\)"):
            screen._poller.pause(0)
        assert screen._connection.controller._backend is None


def test_a_relative_move_is_sent_as_one_and_ends_in_the_exact_place(windows, backend):
    backend.move(Point(300, 200))
    backend.move_by(40, -10)
    assert ("relative", (40, -10)) in windows.mouse
    assert backend.position() == (340, 190)


def test_the_layout_is_that_of_the_focused_control(windows, backend):
    windows.layout, windows.control_has_a_thread = "de", True
    backend.write("z/@")
    assert windows.text == "z/@"


def test_the_stop_key(windows):
    with screen_on("win32", stop_key="f12") as screen:
        screen.key_down("shift")
        windows.keys.add(0x7B)
        with pytest.raises(FailSafeError, match="stop key"):
            screen.move_to(500, 500, duration=30)
        assert windows.keys == {0x7B}
