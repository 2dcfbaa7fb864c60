"""The fail-safe, letting go of what is held, secrets, and threads, on a real display."""

import contextlib
import gc
import itertools
import logging
import math
import pkgutil
import random
import re
import signal
import sys
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor

import pytest

import autoseg
from autoseg._base.clock import Clock
from tests.support.editors import tool
from tests.support.samples import button
from tests.support.stage import PATIENCE, eventually
from tests.support.user import held, pointer_stays, push

OK, NO = button("OK"), button("No", "#c4313d")
NOTHING = 0, 0
LACKING = "insert" if sys.platform == "darwin" else "fn"  # a key that this system has not


@pytest.fixture(autouse=True)
def from_the_middle(screen):
    push(400, 400)
    screen.move_to(400, 400)
    yield
    push(400, 400)


@contextlib.contextmanager
def pushing():
    """Into a corner again and again, as a hand does."""
    done = threading.Event()

    def hand():
        while not done.wait(0.05):
            push(0, 0)

    with ThreadPoolExecutor() as pool:
        pool.submit(hand)
        try:
            yield
        finally:
            done.set()


def x11_key_map():
    return tool("xmodmap", "-pke") if sys.platform == "linux" else None


def grip(screen):
    screen.key_down("shift")
    screen.mouse_down()
    assert held() == (1, 1)


@pytest.mark.parametrize("corner", [(0, 0), (1, 0), (0, 1), (1, 1)])
def test_a_corner_stops_every_action_until_the_pointer_leaves(stage, screen, corner):
    corner = tuple(far * (size - 1) for far, size in zip(corner, screen.size(), strict=True))
    push(*corner)
    for action in (
        lambda: screen.click(200, 200),
        lambda: screen.move_by(0, 0),
        lambda: screen.drag_to(200, 200),
        lambda: screen.scroll(1),
        lambda: screen.write("a"),
        lambda: screen.hotkey("ctrl", "a"),
        lambda: screen.key_down("a"),
        autoseg.click,
    ):
        with pytest.raises(autoseg.FailSafeError, match=r"corner.*fail_safe=False"):
            action()
    assert (screen.position(), stage.take("down", "key")) == (corner, [])
    push(0, 1)
    screen.click()
    assert stage.clicks(1) == [(0, 1)]


LONG_CALLS = {
    "wait": lambda screen: screen.wait(NO, timeout=PATIENCE),
    "find_and_click": lambda screen: screen.find_and_click(NO, timeout=PATIENCE),
    "wait_vanish": lambda screen: screen.wait_vanish(OK, timeout=PATIENCE),
    "wait_stable": lambda screen: screen.wait_stable(duration=PATIENCE),
    "watch": lambda screen: list(screen.watch([OK], timeout=PATIENCE)),
    "move": lambda screen: screen.move_to(900, 700, duration=PATIENCE),
    "drag": lambda screen: screen.drag_to(900, 700, duration=PATIENCE),
    "click": lambda screen: screen.right_click(press_time=PATIENCE),
    "scroll": lambda screen: screen.scroll(4000),
    "press": lambda screen: screen.press("a", presses=2, interval=PATIENCE),
    "write": lambda screen: screen.write("ж" * 2000, interval=0.01),
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_a_corner_stops_a_long_call_and_releases_all(stage, screen, name):
    stage.show("ok", OK, 100, 100)
    screen.find(OK)
    key_map = x11_key_map()
    with autoseg.Screen() as other:
        other.key_down("ctrl")
        screen.mouse_down()
        with pushing(), pytest.raises(autoseg.FailSafeError):
            LONG_CALLS[name](screen)
        assert (held(), x11_key_map()) == (NOTHING, key_map)


def test_a_script_that_only_waits_can_be_stopped(run_script):
    script = """
        import autoseg, tests.support.user
        screen = autoseg.Screen()
        tests.support.user.push(0, 0)
        screen.wait_stable(duration=20)
    """
    assert "FailSafeError" in run_script(script, status=1).stderr


@pointer_stays
def test_a_push_before_the_script_starts_stops_it_too(stage, run_script):
    push(0, 0)
    assert "FailSafeError" in run_script("import autoseg; autoseg.click(50, 60)", status=1).stderr
    assert stage.clicks() == []


def test_our_own_way_into_a_corner_is_no_push(stage, screen):
    right, bottom = (size - 1 for size in screen.size())
    screen.click(0, 0)
    with autoseg.Screen() as other:
        other.wait_stable(duration=0.05)
        other.move_to(right, 0, duration=0.1)
    screen.drag_to(right, bottom, duration=0)
    screen.move_by(-right, 0)
    screen.click()
    assert stage.clicks(3) == [(0, 0), (right, bottom), (0, bottom)]
    push(0, 0)
    with pytest.raises(autoseg.FailSafeError):
        screen.click()


def test_the_fail_safe_can_be_turned_off(stage, screen):
    push(0, 0)
    with autoseg.Screen(fail_safe=False) as fearless:
        fearless.wait_stable(duration=0.05)
        fearless.click()
    screen.fail_safe = False
    screen.click(5, 6)
    assert stage.clicks(2) == [(0, 0), (5, 6)]


def test_releasing_works_in_a_corner(screen):
    grip(screen)
    push(0, 0)
    screen.key_up("shift")
    screen.mouse_up()
    assert held() == NOTHING


def test_release_all_and_close_let_go_of_their_own_screens_keys(screen):
    with autoseg.Screen() as other:
        other.key_down("ctrl")
        autoseg.key_down("alt")
        screen.key_down("ж" if sys.platform == "linux" else "z")
        screen.mouse_down(button="right")
        assert held() == (3, 1)
        screen.release_all()
        assert held() == (2, 0)
        autoseg.release_all()
        assert held() == (1, 0)
    assert held() == NOTHING


def test_an_exception_ends_a_hold_and_a_screens_block(screen):
    screen.key_down("ctrl")
    with pytest.raises(ZeroDivisionError), screen.hold("ctrl", "alt", "a"):
        assert held() == (3, 0)
        raise ZeroDivisionError
    assert held() == (1, 0)
    with pytest.raises(autoseg.ImageNotFoundError), screen:
        screen.mouse_down()
        screen.wait(NO, timeout=0)
    assert held() == NOTHING


def test_a_refused_call_lets_go_of_nothing(screen):
    grip(screen)
    for call in lambda: screen.move_to(-5, 5), lambda: screen.press(LACKING):
        with pytest.raises(ValueError):
            call()
    assert held() == (1, 1)


GRIP = """
import gc, multiprocessing, os, signal, sys, threading, autoseg
def grip(screen=autoseg):
    screen.key_down("shift")
    screen.mouse_down()
def interrupt():
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
"""
ENDINGS = {
    "the last line": ("grip()", 0),
    "sys.exit": ("grip(); sys.exit(3)", 3),
    "an exception": ("grip(); 1 / 0", 1),
    "a dropped screen": ("grip(autoseg.Screen()); gc.collect()", 0),
    "Ctrl-C in the script": ("grip(); interrupt(); threading.Event().wait()", -signal.SIGINT),
    "Ctrl-C in an action": (
        "grip(); interrupt(); autoseg.move_by(9, 9, duration=99)",
        -signal.SIGINT,
    ),
    "a busy daemon thread": (
        "grip(); threading.Thread(target=lambda: autoseg.scroll(10**6), daemon=True).start()",
        0,
    ),
    "a forked worker": ("multiprocessing.get_context('fork').Process(target=grip).start()", 0),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_nothing_stays_down_after_a_script(stage, run_script, ending):
    if sys.platform == "win32" and ("Ctrl-C" in ending or "fork" in ending):
        pytest.skip("needs POSIX signals and fork")
    result = run_script(GRIP + ENDINGS[ending][0], ENDINGS[ending][1])
    assert "DisplayError" not in result.stderr
    assert stage.received("key", 1)[0]["key"] == "Shift_L"
    assert stage.clicks(1)
    assert held() == NOTHING


@contextlib.contextmanager
def ctrl_c(after):
    if not hasattr(signal, "SIGALRM"):
        pytest.skip("needs POSIX signals")
    usual = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, after, PATIENCE)  # a finalizer can swallow one
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, usual)


def test_ctrl_c_between_two_looks_lets_go(screen, monkeypatch):
    grip(screen)
    monkeypatch.setattr(Clock, "sleep", lambda *_: signal.raise_signal(signal.SIGALRM))
    with ctrl_c(after=0):
        screen.wait(NO, timeout=math.inf)
    assert held() == NOTHING


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_at_any_moment_leaves_nothing_down_and_the_screen_usable(stage, screen):
    moments, key_map = random.Random(5), tool("xmodmap", "-pke")
    for _ in range(60):
        with ctrl_c(moments.uniform(0.001, 0.04)):
            while True:
                screen.hotkey("ctrl", "shift", "a")
                screen.write("Aжb")
                screen.double_click(300, 300)
                screen.scroll(1)
        assert held() == NOTHING
    gc.collect()  # any socket that an interrupt left half open
    screen.click(20, 30)
    eventually(lambda: stage.clicks()[-1] == (20, 30))
    assert tool("xmodmap", "-pke") == key_map


@pytest.mark.parametrize("step", ["pointer.Pointer.button", "xkb.Xkb.lock", "xkb.Xkb.replace"])
def test_ctrl_c_just_as_something_is_undone(stage, screen, monkeypatch, step):
    name, key_map = f"autoseg._desktop.x11.{step}", tool("xmodmap", "-pke")
    usual, calls = pkgutil.resolve_name(name), itertools.count(1)

    def interrupted_the_second_time(*arguments):
        if next(calls) == 2:
            raise KeyboardInterrupt
        usual(*arguments)

    screen.press("capslock")
    monkeypatch.setattr(name, interrupted_the_second_time)
    try:
        with pytest.raises(KeyboardInterrupt):
            screen.scroll(1)
            screen.write("ж")
        assert (held(), tool("xmodmap", "-pke")) == (NOTHING, key_map)
        assert re.search(r"Caps Lock: +on", tool("xset", "q"))
    finally:
        screen.press("capslock")


def test_an_unknown_key_is_refused_before_any_is_pressed(stage, screen):
    for call, words in [
        (lambda: screen.hotkey("ctrl", "entr"), "Did you mean 'enter'"),
        (lambda: screen.press(["a", "pagedwn"]), "Did you mean 'pagedown'"),
        (lambda: screen.hold("shift", "contrl").__enter__(), "Did you mean 'ctrl'"),
        (lambda: screen.press("ctrl+c"), r"hotkey\('ctrl', 'c'\)"),
        (lambda: screen.key_down(""), "no key"),
        (lambda: screen.hotkey("ctrl", LACKING), f"has no '{LACKING}' key"),
    ]:
        with pytest.raises(ValueError, match=words):
            call()
    assert stage.take("key") == []


def test_typed_text_is_in_no_error_and_no_log(stage, screen, caplog, capfd):
    secret, errors = "hunter2ж" if sys.platform == "linux" else "hunter2", []
    caplog.set_level(logging.DEBUG)
    screen.write(secret)
    for call in (
        lambda: screen.write(secret + "\0"),
        lambda: screen.write(secret.encode()),
        lambda: screen.write([secret]),
        lambda: screen.write(secret, interval=-1),
        lambda: screen.press(secret),
        lambda: (push(0, 0), screen.write(secret)),
        lambda: (screen.close(), screen.write(secret)),
    ):
        with pytest.raises((ValueError, TypeError, autoseg.AutosegError)) as caught:
            call()
        errors += traceback.format_exception(caught.value)
    assert "hunter" not in "".join([*errors, caplog.text, *capfd.readouterr()])
    assert len(stage.received("key", len(secret))) == len(secret)


def test_actions_of_several_threads_and_screens_stay_whole(stage, screen):
    def work(index):
        with autoseg.Screen() as own:
            acting = own if index % 2 else screen
            for _ in range(5):
                acting.write("abcd"[index] * 40)
                acting.double_click(100 + index, 100, duration=0.01)
                acting.hotkey("ctrl", "abcd"[index], interval=0.002)
                acting.position()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4), timeout=60))
    heard = "".join(e.get("key") or str(e["x"] - 100) for e in stage.take("key", "down", "up"))
    for index, letter in enumerate("abcd"):
        for whole in f"Control_L{letter}", letter * 40, str(index) * 4:
            assert heard.count(whole) == 5
            heard = heard.replace(whole, " ")
    assert heard.strip() == ""


def test_a_thread_acts_while_others_hold_a_key_wait_and_act_without_rest(stage, screen):
    def restless():
        while True:
            screen.move_to(500, 500, duration=0.01)

    with ThreadPoolExecutor() as pool, screen, screen.hold("shift"):
        others = [pool.submit(restless), pool.submit(screen.wait, NO, timeout=math.inf)]
        for x in range(10, 20):
            pool.submit(screen.click, x, 50).result(PATIENCE)
    assert all("closed" in str(other.exception()) for other in others)
    assert stage.clicks(10) == [(x, 50) for x in range(10, 20)]


def test_another_script_can_release_what_a_killed_one_held(screen, run_script):
    run_script(GRIP + "grip(); os._exit(0)")
    assert held() == (1, 1)
    screen.key_up("shift")
    screen.mouse_up()
    assert held() == NOTHING
