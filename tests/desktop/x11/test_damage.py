"""Capturing only what the server says has changed, and not believing a server that is wrong."""

import contextlib
import os
import random
import signal
import subprocess
import time

import numpy as np
import pytest

from autoseg import Region
from autoseg._desktop.with_mss import MssCapture
from autoseg._desktop.x11 import damage
from autoseg._desktop.x11.capture import X11Display
from tests.support.samples import button
from tests.support.stage import Stage, eventually
from tests.support.x_servers import running, xvfb

pytestmark = pytest.mark.x11
WHOLE, PART = Region(0, 0, 1280, 800), Region(200, 100, 500, 400)


class Counted(MssCapture):
    pixels = 0

    def grab(self, region):
        self.pixels += region.width * region.height
        return super().grab(region)


@contextlib.contextmanager
def capturing(monkeypatch, *options):
    """Yields the capture under test, and the one below it. No audit hides a fault."""
    monkeypatch.setattr(damage, "_AUDIT_SECONDS", 1000)
    with xvfb(*options) as server:
        monkeypatch.setenv("DISPLAY", server.name)
        whole = Counted(lambda: X11Display(server.name))
        with contextlib.closing(damage.DamageCapture(whole, server.name)) as patched:
            yield patched, whole


def agree(patched, whole, region=WHOLE):
    """Whether it gives the true picture, once that has come to rest."""

    def at_rest():
        before, ours, after = (each.grab(region).array for each in (whole, patched, whole))
        return np.array_equal(before, after) and [np.array_equal(ours, after)]

    return eventually(at_rest)[0]


def test_only_what_was_drawn_on_is_captured(monkeypatch):
    with capturing(monkeypatch) as (patched, whole), Stage() as stage:
        stage.show("first", button("OK"), 20, 20)
        first, part = patched.grab(WHOLE), patched.grab(PART)
        copy, whole.pixels = first.array.copy(), 0
        assert patched.grab(WHOLE) is first
        assert whole.pixels == 0
        stage.show("second", button("Save"), 900, 600)
        assert patched.grab(PART) is part
        assert np.array_equal(patched.grab(WHOLE).rgb()[600:640, 900:1010], button("Save"))
        assert whole.pixels < 100_000
        assert np.array_equal(first.array, copy)


@pytest.mark.parametrize("compositor", [(), ("picom", "--backend", "xrender")], ids=str)
def test_no_change_is_missed(monkeypatch, compositor):
    dice, seen = random.Random(4), set()
    with contextlib.ExitStack() as stack:
        patched, whole = stack.enter_context(capturing(monkeypatch))
        if compositor:
            stack.enter_context(running(*compositor, "--config", os.devnull))
        stage = stack.enter_context(Stage())
        for step in range(40):
            place = dice.randrange(1200), dice.randrange(760)
            stage.show(f"button {step}", button(str(step)), *place)
            time.sleep(0.02)
            assert agree(patched, whole, PART if step % 3 else WHOLE)
            seen.add(hash(patched.grab(WHOLE).array.tobytes()))
    assert len(seen) > 10


def test_no_frame_of_an_opengl_program_is_missed(monkeypatch):
    with (
        capturing(monkeypatch) as (patched, whole),
        running("glxgears", stdout=subprocess.DEVNULL) as gears,
    ):
        eventually(lambda: patched.grab(WHOLE).array[..., 2].max() > 100)
        seen = set()
        for _ in range(10):
            gears.send_signal(signal.SIGSTOP)
            try:
                time.sleep(0.05)
                assert agree(patched, whole)
                seen.add(hash(patched.grab(WHOLE).array.tobytes()))
            finally:
                gears.send_signal(signal.SIGCONT)
            time.sleep(0.05)
    assert len(seen) > 2


def test_a_server_that_does_not_tell_is_captured_whole(monkeypatch):
    with capturing(monkeypatch, "-extension", "DAMAGE") as (patched, whole), Stage() as stage:
        patched.grab(WHOLE)
        stage.show("button", button("OK"), 300, 200)
        assert agree(patched, whole)


def test_a_server_that_keeps_a_change_to_itself_is_not_believed_again(monkeypatch):
    with capturing(monkeypatch) as (patched, whole), Stage() as stage:
        monkeypatch.setattr(damage.Damage, "take", lambda _: [])
        patched.grab(WHOLE)
        stage.show("first", button("OK"), 300, 200)
        assert not agree(patched, whole)
        with monkeypatch.context() as due:
            due.setattr(damage, "_AUDIT_SECONDS", 0)
            assert agree(patched, whole)
        stage.show("second", button("Save"), 500, 200)
        assert agree(patched, whole)
