"""Looking again and again."""

import math
import time
from collections.abc import Iterator, Sequence

from .._base.errors import WaitTimeoutError
from .._base.geometry import Region
from .._base.options import Settings
from .._matching.history import Snapshot
from .._native import library
from .._search.events import events_between
from .._search.wanted import Item
from .._targets.match import Event, Match, best_of
from .actor import Actor
from .explainer import miss
from .looker import Looker

# The pause between looks is a multiple of a look's own time, which bounds the share of a core
# that waiting takes, within limits that bound the time to react.
_PAUSE_PER_LOOK, _SHORTEST_PAUSE, _LONGEST_PAUSE = 10, 0.008, 0.04
_LONGEST_REST = 0.1  # on a still screen: the fail-safe and `settle` need their turn
_RAISING_SECONDS = 3.0  # the least that a window manager is given, whatever the timeout
_WINDOW_PAUSE, _ASKING_PAUSE = 0.02, 0.5


class Waiter:
    """Every wait has one deadline, set once its templates and the matcher are ready."""

    def __init__(self, looker: Looker, actor: Actor) -> None:
        self.looker, self._desktop, self._pause = looker, looker.desktop, actor.pause

    def moments(self, deadline: float) -> Iterator[bool]:
        """Paces a loop of looks, without end. Yields whether the deadline has come."""
        took = 0.0
        while True:
            started = time.monotonic()
            yield started >= deadline
            now = time.monotonic()
            usual, took = min(took, now - started), now - started  # one slow look costs no pause
            pause = min(max(usual * _PAUSE_PER_LOOK, _SHORTEST_PAUSE), _LONGEST_PAUSE)
            last = math.inf if started >= deadline else deadline
            self._pause(max(min(pause, last - now), 0))
            self._desktop.capture.await_change(
                max(min(now + _LONGEST_REST, last) - time.monotonic(), 0)
            )

    def appear(self, items: Sequence[Item]) -> Match:
        """The best match of any, once it has settled."""
        timeout = max(item.settings.timeout for item in items)
        deadline = time.monotonic() + timeout
        rests: list[tuple[Match, float] | None] = [None] * len(items)  # where, and since when
        may_learn = True  # only at the end: the template's own look may be on its way
        for late in self.moments(deadline):
            now = time.monotonic()
            frame, matches = self.looker.best(items)
            settled, settling = [], False
            for index, (match, rest) in enumerate(zip(matches, rests, strict=True)):
                if match is None:
                    rests[index] = None
                    continue
                if rest is None or rest[0].region != match.region:
                    # A target that has just appeared is given its time; one that moves on is not.
                    settling |= rest is None and now <= deadline + items[index].settings.settle
                    rest = rests[index] = match, now
                else:
                    settling = True
                if now - rest[1] >= items[index].settings.settle:
                    settled.append(match)
            if best := best_of(settled):
                return best
            if late and not settling:
                if not (may_learn and self.looker.learn(frame, items, matches)):
                    break
                may_learn, deadline = False, time.monotonic() + _LONGEST_REST
        raise miss(self._desktop, frame, items, matches, timeout)

    def vanish(self, item: Item) -> None:
        """Return once nothing has matched for `settle` seconds."""
        gone_since = None
        for late in self.moments(time.monotonic() + item.settings.timeout):
            now, (match,) = time.monotonic(), self.looker.best([item])[1]
            gone_since = None if match else gone_since or now
            if gone_since and now - gone_since >= item.settings.settle:
                return
            if match and late:
                raise WaitTimeoutError(
                    f"{item.template.name!r} was still at {tuple(match.center)}, scoring "
                    f"{match.score:.3f}, after {item.settings.timeout:g} s"
                )

    def stable(self, duration: float, settings: Settings) -> None:
        self._desktop.area(settings.region)
        library.load()
        previous, quiet_since = self._next_snapshot(None, settings.region), time.monotonic()
        deadline = quiet_since + settings.timeout
        for late in self.moments(deadline):
            now, snapshot = time.monotonic(), self._next_snapshot(previous, settings.region)
            if snapshot is previous:
                if now - quiet_since >= duration:
                    return
            elif late:
                raise WaitTimeoutError(
                    f"the screen was still changing after {settings.timeout:g} s. A blinking "
                    "cursor or a clock is enough: pass a `region` without it."
                )
            else:
                previous, quiet_since = snapshot, time.monotonic()

    def _next_snapshot(self, previous: Snapshot | None, region: Region | None) -> Snapshot | None:
        area = self._desktop.area(region)
        if area is None:
            return None
        picture = self._desktop.capture.grab(area)
        return previous.followed_by(picture) if previous else Snapshot(picture)

    def events(self, items: Sequence[Item], timeout: float) -> Iterator[Event]:
        before: list[list[Match]] = [[] for _ in items]
        for late in self.moments(time.monotonic() + timeout):
            now = self.looker.every_now(items)
            for old, new in zip(before, now, strict=True):
                yield from events_between(old, new)
            if late:
                return
            before = now

    def in_front(self, timeout: float) -> Region:
        titled = self._desktop.scope.window
        if titled is None:
            raise ValueError("bring_to_front needs a window: make the screen with window='title'")
        deadline, asked, place = time.monotonic() + timeout, None, None
        ask_again = 0.0
        while True:
            late = time.monotonic() >= deadline
            window = titled.find(windows := self._desktop.capture.windows())
            if window and window.handle != asked:
                asked, late = window.handle, False
                windows.activate(asked)
                ask_again = time.monotonic() + _ASKING_PAUSE
                deadline = time.monotonic() + max(min(timeout, 30), _RAISING_SECONDS)
            elif window and window.region and windows.is_active(window.handle):
                if window.region == place or late:  # a restored window glides into place
                    return window.region
                place = window.region
            elif window and time.monotonic() >= ask_again:
                windows.activate(window.handle)  # a window that was opening took the keyboard
                ask_again = time.monotonic() + _ASKING_PAUSE
            if late:
                reason = (
                    f"the system did not let {window.title!r} take the keyboard; click it instead"
                    if window
                    else f"after {timeout:g} s, {titled.why_missing(windows)}"
                )
                raise WaitTimeoutError(f"cannot bring the window to the front: {reason}")
            self._pause(_WINDOW_PAUSE)
