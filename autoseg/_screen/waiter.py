"""What the calls that wait are waiting for."""

import math
from collections.abc import Callable, Iterator, Sequence

from .._base.errors import WaitTimeoutError
from .._base.geometry import Region
from .._base.options import Settings, Where
from .._desktop.seat import Shot
from .._search.events import events_between
from .._search.wanted import Item
from .._targets.match import Event, Match, best_of
from .explainer import miss
from .observer import Observer, best, every
from .polling import LONGEST_REST, Poller, Wait
from .shots import changed_share

# Seconds that a window manager is given to raise a window, whatever the timeout.
_RAISING_SECONDS, _LONGEST_RAISING = 3.0, 30.0
_ASKING_PAUSE, _WINDOW_REST = 0.5, 0.08  # a restored window glides into place


class _Rest:
    """Where a match or a window is, and since when."""

    def __init__(self, settle: float) -> None:
        self._settle, self._since = settle, math.inf
        self._place: Region | None = None
        self.is_settling = False
        """Whether it deserves time beyond the deadline: it has stopped, or just appeared."""

    def has_settled(self, place: Region | None, wait: Wait) -> bool:
        before, self._place = self._place, place
        if self._place != before:
            self._since = wait.now if place else math.inf
        is_new = before is None and wait.now <= wait.deadline + self._settle
        has_settled = wait.now - self._since >= self._settle
        self.is_settling = bool(place) and not has_settled and (is_new or self._place == before)
        return has_settled


class Waiter:
    """Every wait has one deadline, set once its templates and the matcher are ready."""

    def __init__(self, observer: Observer, poller: Poller) -> None:
        self._observer, self._poller, self._connection = observer, poller, poller.connection

    def begin(self, items: Sequence[Item]) -> Wait:
        return self._poller.wait(max(item.settings.timeout for item in items))

    def appear(
        self,
        items: Sequence[Item],
        wait: Wait | None = None,
        use: Callable[[Match], Match | None] = lambda match: match,
    ) -> Match:
        """The best match of any, once it has settled and `use` does not turn it down."""
        wait = wait or self.begin(items)
        rests = [_Rest(item.settings.settle) for item in items]
        may_learn = may_retry = True
        for sight in self._observer.sights(wait, items, best):
            matches = sight.firsts
            settled = [
                m
                for m, rest in zip(matches, rests, strict=True)
                if rest.has_settled(m.region if m else None, wait)
            ]
            if not sight.is_moving and (match := best_of(settled)):
                if used := use(match):
                    return used
                if match.enabled is not False:
                    wait.hurry()
                if may_retry and wait.is_late:  # the miss should tell what is there instead
                    may_retry = False
                    continue
            if wait.is_late and not any(rest.is_settling for rest in rests):
                # Only at the end: the template's own look may have been on its way.
                if not (may_learn and self._observer.learn(items, sight)):
                    break
                may_learn, wait.deadline = False, self._connection.clock.now() + LONGEST_REST
        raise miss(self._connection, sight.frame, items, matches, f" within {wait.timeout:g} s")

    def vanish(self, item: Item) -> None:
        """Return once nothing has matched for `settle` seconds."""
        wait = self.begin([item])
        matches = (sight.firsts[0] for sight in self._observer.sights(wait, [item], best))
        if match := wait.until(matches, lambda each: each is None, item.settings.settle)[1]:
            raise WaitTimeoutError(
                f"{item.template.name!r} was still at {tuple(match.center)}, scoring "
                f"{match.score:.3f}, after {wait.timeout:g} s"
            )

    def stable(self, duration: float, tolerance: float, settings: Settings) -> None:
        self._connection.area(settings.where)
        wait, least = self._poller.wait(settings.timeout), 1.0
        changes = self._changes(wait, settings.where, tolerance)

        def is_slight(change: float) -> bool:
            nonlocal least
            least = min(least, change) if change > tolerance else least
            return change <= tolerance

        if not wait.until(changes, is_slight, duration)[0]:
            raise WaitTimeoutError(
                f"the screen was still changing after {settings.timeout:g} s, by {least:.2%} of "
                "its pixels or more. A blinking cursor or a clock is enough: pass a `region` "
                "without it, or a `tolerance`."
            )

    def _changes(self, wait: Wait, where: Where, tolerance: float) -> Iterator[float]:
        """For each look, the share of pixels that differ from when the stillness began.

        Compared with the last look instead, a slow slide would pass for rest.
        """
        first: Shot | None = None
        for count, _ in enumerate(wait):
            shot = self._connection.view(lambda: self._connection.area(where))
            change = changed_share(first, shot) if count else 0
            first = shot if change > tolerance or not count else first
            yield change

    def events(self, items: Sequence[Item], timeout: float) -> Iterator[Event]:
        before: list[list[Match]] = [[] for _ in items]
        for _ in (wait := self._poller.wait(timeout)):
            now = self._observer.look(items, every()).matches
            for old, new in zip(before, now, strict=True):
                yield from events_between(old, new)
            if wait.is_late:
                return
            before = now

    def in_front(self, settings: Settings) -> Region:
        timeout, title = settings.timeout, settings.window
        scope, capture = self._connection.scope, self._connection.capture
        if title is None and scope.window is None and scope.program is None:
            raise ValueError(
                "bring_to_front needs a window: give it, or the screen, window='title'"
            )
        asked, ask_again, rest = None, 0.0, _Rest(_WINDOW_REST)
        for now in (wait := self._poller.wait(timeout)):
            window, windows = scope.find_window(capture, title), capture.windows()
            if window and window.handle != asked:
                windows.activate(asked := window.handle)
                ask_again = now + _ASKING_PAUSE
                wait.deadline = now + max(min(timeout, _LONGEST_RAISING), _RAISING_SECONDS)
            elif window and window.region and windows.is_active(window.handle):
                if rest.has_settled(window.region, wait) or wait.is_late:
                    return window.region
            elif window and now >= ask_again:
                windows.activate(window.handle)  # a window that was opening took the keyboard
                ask_again = now + _ASKING_PAUSE
            if wait.is_late:
                break
        why = self._connection.why_nothing_shows
        reason = (
            f"the system did not let {window.title!r} take the keyboard; click it instead"
            if window
            else f"after {timeout:g} s, {why(Where(window=title)).cause}"
        )
        raise WaitTimeoutError(f"cannot bring the window to the front: {reason}")
