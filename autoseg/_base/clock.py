"""The time by which a screen waits."""

import time


class Clock:
    """Real time."""

    is_real = True

    def now(self) -> float:
        return time.monotonic()

    def sleep(self, seconds: float) -> None:
        if seconds > 0:
            time.sleep(seconds)


class SkippingClock(Clock):
    """Sleeping only puts it forward. Real time counts too, so that slow work still ends a wait."""

    is_real = False

    def __init__(self) -> None:
        self._skipped = 0.0

    def now(self) -> float:
        return time.monotonic() + self._skipped

    def sleep(self, seconds: float) -> None:
        self._skipped += max(seconds, 0)
