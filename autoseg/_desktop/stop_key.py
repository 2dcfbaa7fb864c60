"""A key with which the user stops the script."""

import math
import os
import threading
import time
from collections.abc import Callable
from typing import Protocol

from .._base.errors import DisplayError, FailSafeError
from .keys import MODIFIERS, canonical, unshifted
from .seat import Seat, Switch

_POLL_SECONDS = 0.01  # the briefest tap of a finger lasts about three times as long
_ECHO_SECONDS = 0.15  # after the script has sent a key itself, for which it may still be heard


class Ear(Protocol):
    """Hears one key, whichever program has the keyboard."""

    def hears(self, seconds: float) -> bool:
        """Whether it is pressed within this time."""

    def close(self) -> None: ...


class PolledEar:
    """For a system that can be asked whether a key is down."""

    def __init__(self, is_down: Callable[[], bool]) -> None:
        self._is_down = is_down
        self._was_down = is_down()  # as the key that started the script may be

    def hears(self, seconds: float) -> bool:
        time.sleep(seconds)
        was_down, self._was_down = self._was_down, self._is_down()
        return self._was_down and not was_down

    def close(self) -> None:
        return


def stop_key_name(key: object) -> str:
    """Check a caller's `stop_key`."""
    name = unshifted(canonical(key))
    if name in MODIFIERS:
        raise ValueError(f'stop_key must be a key such as "f12", not the modifier {key!r}')
    return name


class StopKey:
    """A thread listens, so that a tap between two calls counts. Once pressed, it stays so."""

    def __init__(self, name: str, ear: Ear, seat: Seat) -> None:
        self._name, self._seat, self._process = name, seat, os.getpid()
        seat.keys_sent_at.setdefault(name, -math.inf)
        self._is_pressed = self._is_closed = False
        self._failure: DisplayError | None = None
        self._thread = threading.Thread(
            target=self._listen, args=[ear], name="autoseg stop key", daemon=True
        )
        self._thread.start()

    def _listen(self, ear: Ear) -> None:
        try:
            while not (self._is_pressed or self._is_closed):
                self._is_pressed = ear.hears(_POLL_SECONDS) and not self._is_own()
        except DisplayError as error:
            self._failure = error
        finally:
            ear.close()

    def _is_own(self) -> bool:
        """No system tells the script's keys from the user's everywhere."""
        sent_at = self._seat.keys_sent_at[self._name]
        return Switch(self._name) in self._seat.held or time.monotonic() - sent_at < _ECHO_SECONDS

    def check(self) -> None:
        """Raise if the script must stop. It must not go on unstoppable either."""
        if self._is_pressed:
            raise FailSafeError(
                f"stopped, because the stop key {self._name!r} was pressed. This screen stays "
                "stopped: to go on, make a new one."
            )
        if self._failure:
            raise DisplayError(f"the stop key can no longer be heard: {self._failure}")

    def close(self) -> None:
        self._is_closed = True
        if self._process == os.getpid():
            self._thread.join()
