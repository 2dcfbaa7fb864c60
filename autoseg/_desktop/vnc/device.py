"""A VNC server as a `Device`. It connects on first use, and again after a failure."""

import contextlib
import os
import threading
import time
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import DisplayError
from ..._base.geometry import Point
from ..device import Device
from ..keysyms import SHIFT
from . import keys
from .address import Address
from .session import Session
from .wire import Broken, Refused, Wire

_BUTTONS = {"left": 1, "middle": 2, "right": 4, "back": 128}
_WHEEL_UP, _WHEEL_DOWN, _WHEEL_LEFT, _WHEEL_RIGHT = 8, 16, 32, 64
_SHIFTS = {"shift", "shiftright"}
# Seconds after each event. QEMU's keyboard overflows without, and other servers are given a little.
_QEMU_PAUSE, _USUAL_PAUSE = 0.01, 0.001
_TRUSTED = 1.0  # seconds after its last answer, for which a server is sent input without a check
_SEARCH_SECONDS, _LONGEST_LAG = 0.005, 0.1
_CLIPBOARD_SECONDS = 1.0


class VncDevice(Device):
    def __init__(self, address: Address) -> None:
        self._address = address
        self._pointer: Point | None = None  # which outlasts a connection
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._lock, self._process = threading.RLock(), os.getpid()
        self._session: Session | None = None
        self._held: set[str] = set()
        self._has_unconfirmed_input = False

    def __repr__(self) -> str:
        return f"<the device {self._address}>"

    @contextlib.contextmanager
    def _connected(self) -> Iterator[Session]:
        if self._process != os.getpid():  # the connection is the parent's
            self._start_afresh()
        with self._lock, contextlib.ExitStack() as failing:
            try:
                if self._session is None:
                    failing.callback((wire := Wire(self._address)).close)
                    self._session = Session(wire, self._address)
                failing.callback(self._disconnect)  # Ctrl-C can come in the middle of a message too
                yield self._session
            except Broken as error:
                if isinstance(error, Refused):
                    keys.forget(self._address)
                raise DisplayError(f"the VNC server {self._address} {error}.") from None
            except (DisplayError, ValueError):  # a refusal of ours, between two messages
                failing.pop_all()
                raise
            failing.pop_all()

    def _disconnect(self) -> None:
        """The server releases what was held."""
        if self._session:
            self._session.wire.close()
        self._session, self._held, self._has_unconfirmed_input = None, set(), False

    @contextlib.contextmanager
    def _sending(self) -> Iterator[Session]:
        """Sending succeeds even to a server that has died, so it must have answered lately."""
        if self._address.view_only:
            raise DisplayError(f"{self._address} was opened with view_only, so it takes no input")
        with self._connected() as session:
            if time.monotonic() - session.synced_at > _TRUSTED:
                session.sync()
            session.drain()
            self._has_unconfirmed_input = True
            yield session

    def _pause(self, session: Session) -> None:
        pause = self._address.key_pause
        time.sleep((_QEMU_PAUSE if session.is_qemu else _USUAL_PAUSE) if pause is None else pause)

    # Looking

    def grab(self) -> NDArray[np.uint8]:
        with self._connected() as session:
            session.refresh()
            self._still, self._has_unconfirmed_input = session.frame.still(), False
            return self._still.pixels

    def _await_change(self, seconds: float) -> None:
        if session := self._session:
            session.wire.sleep(seconds)

    def _lag(self) -> float:
        """Asking again, just after a quick search, would make the click late by as much again."""
        session = self._session
        return min(session.answer_seconds + _SEARCH_SECONDS, _LONGEST_LAG) if session else 0

    # The pointer

    @contextlib.contextmanager
    def _pointing(self) -> Iterator[Session]:
        with self._sending() as session:
            if session.is_relative:
                raise DisplayError(
                    f"the guest of {self._address} has only a relative mouse, which cannot be put "
                    "on a place. Start QEMU with `-usb -device usb-tablet`, and give the guest a "
                    "driver for it."
                )
            yield session
            session.point()
            if session.is_qemu:
                self._pause(session)

    def move(self, x: int, y: int) -> None:
        with self._pointing() as session:
            session.pointer = self._pointer = Point(x, y)

    def button(self, name: str, down: bool) -> None:
        if name not in _BUTTONS:
            raise ValueError(f"VNC has no {name!r} button")
        self._switch(_BUTTONS[name], down)

    def _switch(self, mask: int, down: bool) -> None:
        if down or self._session:
            with self._pointing() as session:
                session.pointer = self._pointer or session.pointer
                session.buttons = session.buttons | mask if down else session.buttons & ~mask

    def scroll(self, dx: int, dy: int) -> None:
        vertical = [_WHEEL_UP if dy > 0 else _WHEEL_DOWN] * abs(dy)
        for mask in vertical + [_WHEEL_RIGHT if dx > 0 else _WHEEL_LEFT] * abs(dx):
            self._switch(mask, True)
            self._switch(mask, False)

    # The keyboard

    def _check_key(self, key: str) -> None:
        with self._sending() as session:
            if len(key) == 1:
                keys.reserve(session, self._address, key)
            else:
                keys.check_name(session, key)

    def _check_text(self, text: str) -> None:
        with self._sending() as session:
            keys.reserve(session, self._address, text)

    def key(self, name: str, down: bool) -> None:
        if down or self._session:
            with self._sending() as session:
                self._strike(session, name, [down])
                (self._held.add if down else self._held.discard)(name)

    def write(self, text: str) -> None:
        with self._sending() as session:
            for character in text:
                session.drain()
                self._strike(session, character, [True, False])
            session.sync()

    def _strike(self, session: Session, key: str, ways: list[bool]) -> None:
        events = [(keys.keysym_of(key), down) for down in ways]
        if keys.needs_shift(key) and not self._held & _SHIFTS:
            events = [(SHIFT, True), *events, (SHIFT, False)]
        for keysym, down in events:
            session.key(keysym, down)
            self._pause(session)

    def _copies(self) -> int | None:
        with self._connected() as session:
            session.drain()
            return session.clipboard.copies

    def _clipboard(self) -> str:
        with self._connected() as session:
            session.sync()
            deadline = time.monotonic() + _CLIPBOARD_SECONDS
            while session.clipboard.is_due and (left := deadline - time.monotonic()) > 0:
                session.wire.sleep(left)
                session.drain()
            if session.clipboard.text is None or session.clipboard.is_due:
                raise DisplayError(
                    f"{self._address} has not sent its clipboard. A server tells only of what is "
                    "copied while a client is connected, and not every one does."
                )
            return session.clipboard.text

    def close(self) -> None:
        """A socket that closes with data unread makes the server drop the last input."""
        if self._session and self._process == os.getpid():
            with contextlib.suppress(DisplayError), self._connected() as session:
                if self._has_unconfirmed_input:
                    session.sync()
            self._disconnect()
