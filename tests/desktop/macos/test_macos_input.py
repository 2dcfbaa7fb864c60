"""The macOS back end, against a fake of Quartz and Carbon. None of this touches a real desktop."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from autoseg import DisplayError, FailSafeError
from autoseg._base.geometry import Point
from autoseg._desktop.keys import NAMES
from autoseg._desktop.macos import key_layout as macos_layout
from autoseg._desktop.macos.input import MacBackend
from tests.support.fake_macos import BUTTONS, LAYOUTS, FakeMac
from tests.support.fake_systems import TEXT, chord, numbered, pyautogui_on, screen_on
from tests.support.stage import eventually


@pytest.fixture
def mac(monkeypatch):
    system = FakeMac()
    system.install(monkeypatch)
    yield system
    assert system.retained == 0


@pytest.fixture
def backend(mac):
    return MacBackend(pyautogui_on("darwin"))


@pytest.fixture
def clock(monkeypatch):
    """Time stands still, until a test changes the one number in this list."""
    now = [time.monotonic()]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    return now


def test_a_position_is_the_point_that_holds_the_pointer(mac, backend):
    mac.cursor = (-0.5, 30.9)
    assert backend.position() == (-1, 30)


def test_input_follows_a_move_that_the_system_has_yet_to_report(mac, backend, clock):
    mac.lagging = True
    backend.move(Point(-300, 40))
    backend.move(Point(-200, 50))
    assert backend.position() == (-200, 50)
    mac.cursor = (-300, 40)
    backend.button("left", True)
    backend.scroll(0, 1)
    assert mac.mouse[-1].place == mac.wheel[-1].place == (-200, 50)


def test_the_users_own_moves_are_seen(mac, backend, clock):
    backend.move(Point(300, 40))
    mac.cursor = (0, 0)
    assert backend.position() == (0, 0)
    mac.cursor = (100, 100)  # where it started
    clock[0] += 1
    assert backend.position() == (100, 100)


def test_a_triple_click_counts_its_clicks(mac, backend):
    for count in 1, 2, 3:
        backend.button("left", True, count)
        backend.button("left", False)
    assert [event.clicks for event in mac.mouse] == [1, 1, 2, 2, 3, 3]


@pytest.mark.parametrize("button", BUTTONS)
def test_every_button_drags(mac, backend, button):
    backend.button(button, True)
    backend.move(Point(90, 130))
    backend.button(button, False)
    backend.move(Point(91, 130))
    assert [(event.what, event.place, event.delta) for event in mac.mouse] == [
        (f"{button} down", (100, 100), (0, 0)),
        (f"{button} drag", (90, 130), (-10, 30)),
        (f"{button} up", (90, 130), (0, 0)),
        ("move", (91, 130), (1, 0)),
    ]


def test_scrolling_is_in_lines_on_both_axes(mac, backend):
    for notches in (0, 2), (1, -1), (-1, 0), (0, 0):
        backend.scroll(*notches)
    assert [(e.right, e.up) for e in mac.wheel] == [(0, 1), (0, 1), (0, -1), (1, 0), (-1, 0)]


def test_the_mouse_carries_the_held_modifiers(mac, backend):
    for key in "command", "shift", "shiftright":
        backend.key(key, True)
    backend.key("shift", False)
    backend.button("left", True)
    backend.scroll(0, 1)
    assert mac.mouse[-1].held == mac.wheel[-1].held == mac.modifiers == {"command", "shift"}
    backend.key("shiftright", False)
    backend.key("command", False)
    backend.button("left", False)
    assert mac.mouse[-1].held == mac.modifiers == set()


def test_text_is_exact_with_caps_lock_on_and_needs_no_layout(mac, backend):
    mac.layout, mac.caps_lock = "ru", True
    backend.write(TEXT)
    assert (mac.text, mac.keys, mac.layout_reads) == (TEXT, set(), 0)


def test_hotkeys_follow_each_switch_of_layout(mac, backend):
    for mac.layout in [*LAYOUTS, "us"]:
        mac.shortcuts.clear()
        for letter in "acqz":
            chord(backend, "command", letter)
        assert mac.shortcuts == [({"command"}, letter) for letter in "acqz"], mac.layout
    assert (mac.keys, mac.modifiers, mac.layout_reads) == (set(), set(), len(LAYOUTS))


@pytest.mark.parametrize(
    ("layout", "key", "code"), [("ru", "c", 8), ("ru", "[", 33), ("ru", "я", 6), ("fr", "1", 18)]
)
def test_shortcuts_keep_their_places_and_gain_no_shift(mac, backend, layout, key, code):
    mac.layout = layout
    chord(backend, "ctrl", key)
    assert mac.key_downs[-1] == (code, {"ctrl"})


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_pressed_character_is_that_character(mac, backend, layout):
    mac.layout = layout
    for character in "1!?@[çéЯ😀":
        chord(backend, character)
    assert (mac.text, mac.keys, mac.modifiers) == ("1!?@[çéЯ😀", set(), set())


def test_what_went_down_comes_up_after_a_switch_of_layout(mac, backend):
    backend.key("z", True)
    mac.layout = "de"
    backend.key("z", False)
    assert not mac.keys


def test_a_shortcut_that_the_layout_lacks_is_an_error(mac, backend):
    backend.key("command", True)
    with pytest.raises(DisplayError, match="layout has no 'ж' key"):
        backend.key("ж", True)
    assert mac.text == ""


def test_arrows_carry_the_flags_that_system_shortcuts_need(mac, backend):
    chord(backend, "ctrl", "left")
    chord(backend, "enter")
    assert mac.key_downs[1:] == [(0x7B, {"ctrl", "fn", "pad"}), (0x24, set())]


def test_a_layout_that_cannot_be_read_is_an_error(mac, backend):
    mac.layout = "without a table"
    with pytest.raises(DisplayError, match="keyboard layout: the layout has no Unicode table"):
        backend.key("a", True)


def test_a_frozen_program_reads_the_layout_only_on_its_main_thread(mac, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    with ThreadPoolExecutor(1) as pool, pytest.raises(OSError, match="main thread"):
        pool.submit(macos_layout.read_layout).result()
    mac.install_carbon(monkeypatch)
    monkeypatch.setattr(macos_layout, "c_void_p", macos_layout.ctypes.c_void_p)
    assert (macos_layout.read_layout()[0]["z"], mac.layout_reads) == (6, 0)


def test_the_reader_runs_as_a_real_process():
    if sys.platform == "darwin":
        assert len(macos_layout.read_layout()[0]) > 40
    else:
        with pytest.raises(OSError, match="Carbon"):
            macos_layout.read_layout()


@pytest.mark.parametrize(
    "act",
    [
        lambda backend: backend.move(Point(1, 1)),
        lambda backend: backend.button("left", True),
        lambda backend: backend.scroll(0, 1),
        lambda backend: backend.key("volumeup", True),
        lambda backend: backend.key("command", True),
        lambda backend: backend.write("secret"),
    ],
)
def test_a_missing_permission_is_an_error_until_it_is_given(mac, backend, act):
    mac.permitted = False
    with pytest.raises(DisplayError, match="Privacy & Security > Accessibility") as raised:
        act(backend)
    assert "secret" not in str(raised.value)
    assert (mac.prompts, backend.position()) == (1, (100, 100))
    mac.permitted = True
    backend.move(Point(5, 5))
    assert [(event.what, event.held) for event in mac.mouse] == [("move", set())]


def test_a_session_without_a_screen_is_an_error(mac, backend):
    mac.logged_in = False
    with pytest.raises(DisplayError, match="window server"):
        backend.position()


KEY_CODES = numbered(  # from Events.h
    {
        0x24: "enter",
        0x30: "tab space - backspace - esc winright command shift - option ctrl shiftright",
        0x37: "win shiftleft - alt ctrlleft - altright",
        0x3A: "altleft - - optionright ctrlright fn f17 decimal - multiply - add - clear",
        0x4B: "divide - - subtract f18 f19 - num0 num1 num2 num3 num4 num5 num6 num7 f20 num8 num9",
        0x5D: "yen - - f5 f6 f7 f3 f8 f9 - f11 kana f13 f16 f14 - f10 apps f12 - f15 help home",
        0x74: "pageup delete f4 end f2 pagedown f1 left right down up",
    }
) | {"winleft": 0x37, "optionleft": 0x3A}
MEDIA_KEYS = numbered(
    {0: "volumeup volumedown", 7: "volumemute", 16: "playpause nexttrack prevtrack"}
)


def test_every_name_is_the_right_key_or_is_refused(mac, backend):
    for name in NAMES - KEY_CODES.keys() - MEDIA_KEYS.keys():
        with pytest.raises(ValueError, match=f"macOS has no '{name}' key"):
            backend.check_key(name)
    for name, code in KEY_CODES.items():
        chord(backend, name)
        assert (mac.key_downs.pop()[0], mac.keys, mac.modifiers) == (code, set(), set()), name
    for name, code in MEDIA_KEYS.items():
        chord(backend, name)
        assert mac.media[-2:] == [(code, "down"), (code, "up")], name


def test_a_script_through_screen_while_the_system_lags(mac):
    mac.layout, mac.lagging = "fr", True
    with screen_on("darwin") as screen:
        screen.double_click(-2000, -300)
        clicks = [(event.place, event.clicks) for event in mac.mouse if event.what != "move"]
        mac.cursor, mac.lagging = (-2000, -300), False
        screen.drag_to(500, 600)
        screen.hotkey("cmd", "A")
        with screen.hold("shift"):
            screen.write("Ünï 😀\n")
        screen.key_down("ctrl")
    assert clicks == [((-2000, -300), count) for count in (1, 1, 2, 2)]
    assert sum(event.what == "left drag" for event in mac.mouse) > 5
    assert (mac.mouse[-1].what, mac.mouse[-1].place) == ("left up", (500, 600))
    assert (mac.text, mac.shortcuts) == ("Ünï 😀", [({"command"}, "a")])
    assert (0x24, set()) in mac.key_downs
    assert not mac.keys and not mac.modifiers


def test_the_fail_safe_leaves_nothing_down(mac):
    with screen_on("darwin") as screen:
        screen.key_down("shift")
        screen.mouse_down(300, 300)
        mac.cursor = (1919.98, 0.0)
        with pytest.raises(FailSafeError):
            screen.press("a")
        assert (mac.mouse[-1].what, mac.modifiers, mac.text) == ("left up", set(), "")


def test_a_wait_watches_the_corners_without_the_accessibility_permission(mac):
    mac.permitted = False
    with screen_on("darwin") as screen:
        mac.logged_in = False
        screen._poller.pause(0)
        mac.logged_in, mac.cursor = True, (-2559.6, -360.0)
        with pytest.raises(FailSafeError, match=r"\(-2560, -360\)"):
            screen._poller.pause(0)
    assert mac.prompts == 0


def test_a_press_its_drags_and_its_release_share_a_number_above_the_systems(mac, backend):
    for button in "left", "right", "left":
        backend.button(button, True)
        backend.move(Point(5, 6))
        backend.button(button, False)
    backend.move(Point(7, 8))
    assert [event.number for event in mac.mouse] == [735] * 3 + [736] * 3 + [737] * 3 + [0]


def test_a_modifier_that_the_user_holds_stops_text(mac, monkeypatch):
    monkeypatch.setattr("autoseg._desktop.controller._LETTING_GO", 0.05)
    with screen_on("darwin") as screen:
        mac.users_flags = 0x10000  # Caps Lock, which changes nothing
        screen.write("a")
        mac.users_flags = 0x100008  # Command
        with pytest.raises(DisplayError, match="held down"):
            screen.write("q")
    assert mac.text == "a"


def test_the_permission_before_macos_11(mac, backend, monkeypatch):
    monkeypatch.delattr(FakeMac, "CGPreflightPostEventAccess")
    monkeypatch.delattr(FakeMac, "CGRequestPostEventAccess")
    answers = iter([False, True])
    api = SimpleNamespace(call=SimpleNamespace(AXIsProcessTrusted=lambda: next(answers)))
    monkeypatch.setattr("autoseg._desktop.macos.input.MacApi", lambda: api)
    with pytest.raises(DisplayError, match="Accessibility"):
        backend.write("a")
    backend.write("b")
    assert mac.text == "b"


def test_the_stop_key(mac):
    with screen_on("darwin", stop_key="esc") as screen:
        screen.press("esc")
        screen.key_down("shift")
        eventually(lambda: not screen._connection._stop_key._is_own())
        mac.users_keys.add(53)
        with pytest.raises(FailSafeError, match="stop key"):
            screen.move_to(500, 500, duration=30)
        assert not mac.modifiers


def test_a_stop_key_needs_the_permission_to_listen(mac):
    mac.may_listen = False
    with pytest.raises(DisplayError, match="Input Monitoring"), screen_on("darwin", stop_key="f12"):
        pass
