"""What `autoseg.compat` does that PyAutoGUI does not, and what cannot be run beside it."""

import pickle

import pytest

import autoseg
import autoseg.compat as gui
from autoseg.compat import _mouse
from tests.support.samples import PROGRAMS, button
from tests.support.stage import eventually, python_with_tk
from tests.support.x_servers import running

OK = button("OK")


@pytest.fixture
def window(stage, screen, monkeypatch, tmp_path):
    monkeypatch.setattr(gui, "PAUSE", 0)
    monkeypatch.chdir(tmp_path)
    screen.fail_safe = False
    screen.move_to(600, 500)
    yield stage
    screen.move_to(600, 500)


def keys(window, count):
    return [event["key"] for event in window.received("key", count)]


def test_images_are_searched_with_no_display_and_no_pyautogui(run_script, tmp_path):
    OK.save(tmp_path / "ok.png")
    script = """
        import pathlib, sys
        import autoseg.compat as pyautogui
        assert not {"pyautogui", "pyscreeze", "cv2", "tkinter", "Xlib"} & sys.modules.keys()
        from autoseg.compat import *
        print(locate(pathlib.Path("ok.png"), "ok.png"), easeInQuad(0.5), alert.__module__[:8])
    """
    assert run_script(script).stdout == "Box(left=0, top=0, width=110, height=40) 0.25 pymsgbox\n"


def test_a_script_that_also_imports_pyscreeze(run_script, tmp_path):
    OK.save(tmp_path / "ok.png")
    button("Cancel", "red").save(tmp_path / "other.png")
    script = """
        import pickle, pyscreeze
        import autoseg.compat as pyautogui
        for caught in pyscreeze.ImageNotFoundException, pyautogui.ImageNotFoundException:
            try:
                list(pyautogui.locateAll("ok.png", "other.png"))
            except caught as error:
                print(type(pickle.loads(pickle.dumps(error))).__name__)
        pyscreeze.USE_IMAGE_NOT_FOUND_EXCEPTION = False
        print(pyautogui.locate("ok.png", "other.png"))
    """
    assert run_script(script).stdout.split() == [*["ImageNotFoundException"] * 2, "None"]


def test_boxes_can_be_pickled():
    box = gui.locate(OK, OK)
    assert pickle.loads(pickle.dumps(box)) == box == (0, 0, 110, 40)


def test_min_search_time_waits(window):
    window.show("ok", OK, 50, 60, after=0.3)
    assert gui.locateOnScreen(OK, 20) == (50, 60, 110, 40)


def test_a_missed_picture_is_never_clicked(window, monkeypatch):
    OK.save("ok.png")
    monkeypatch.setattr("autoseg.compat.USE_IMAGE_NOT_FOUND_EXCEPTION", False)
    with pytest.raises(gui.ImageNotFoundException, match=r"ok\.png"):
        gui.click("ok.png")
    assert window.clicks() == []


def test_a_missing_offset_is_zero(window):
    gui.move(None, 10)
    gui.move(5)
    assert gui.position() == (605, 510)


def test_a_move_follows_its_tween(window):
    seen = []
    gui.moveTo(200, 500, 0.26, lambda share: seen.append(gui.position().x) or share**2)
    assert (seen, gui.position()) == ([600, 584, 536, 456], (200, 500))


def test_a_push_into_the_corner_stops_a_drag_and_releases_everything(window, screen):
    def push(share):
        if share > 0.3:
            screen.move_to(0, 0)
            gui.failSafeCheck()
        return share

    gui.keyDown("shift")
    with pytest.raises(gui.FailSafeException) as caught:
        gui.dragTo(900, 700, 0.3, push)
    assert isinstance(caught.value, autoseg.FailSafeError)
    assert window.clicks(1) == [(0, 0)]
    screen.move_to(600, 500)
    gui.press("a")
    assert keys(window, 2) == ["Shift_L", "a"]


@pytest.mark.x11  # under Wine, Tk adds a key event of its own to this text
def test_text_is_typed_as_it_is(window):
    gui.write("<é")
    assert window.text(2) == "<é"


def test_an_unknown_key_warns_at_the_script_s_line(window):
    with pytest.warns(UserWarning, match="Did you mean 'enter'") as caught, gui.hold("entr"):
        gui.press(["entr", "a"])
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert keys(window, 1) == ["a"]


def test_windows_scroll_units_add_up_to_notches(window, monkeypatch):
    monkeypatch.setattr(_mouse, "_UNITS_PER_NOTCH", 120)
    for units in -300, -30, -30, 120:
        gui.scroll(units)
    assert [way for way, _, _ in window.notches(4)] == [-1, -1, -1, 1]


def test_logged_screenshots_are_limited_and_hide_the_text(window, monkeypatch, tmp_path):
    monkeypatch.setattr(gui, "LOG_SCREENSHOTS", True)
    monkeypatch.setattr(gui, "LOG_SCREENSHOTS_LIMIT", 2)
    gui.click()
    gui.write("../secret")
    gui.scroll(1)
    names = [path.name.split("_")[-1] for path in sorted(tmp_path.iterdir())]
    assert names == ["write.png", "scroll.png"]


def test_locate_on_window(display, tmp_path):
    OK.save(picture := tmp_path / "ok.png")
    with pytest.raises(gui.PyAutoGUIException, match="Ledger"):
        gui.locateOnWindow(picture, "Ledger")
    program = PROGRAMS / "titled_window.py"
    command = python_with_tk(), program, "My Ledger", "300x200+400+300", picture

    def found():
        try:
            return gui.locateOnWindow(picture, "Ledger")
        except gui.PyAutoGUIException:
            return None

    with running(*command, stdin=-1):
        assert eventually(found)[2:] == OK.size


@pytest.mark.x11
def test_it_follows_display():
    for size in (320, 200), (400, 300):
        with autoseg.VirtualDisplay(size):
            assert gui.size() == gui.screenshot().size == size
            assert f"width={size[0]}" in gui.printInfo(dontPrint=True)
