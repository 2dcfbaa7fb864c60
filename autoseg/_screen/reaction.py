"""Keeping in step with the program: a call that depends on the last action waits for its effect.

No program says when it has finished reacting, so the evidence is the screen. Each wait ends when
that shows the reaction, or else once the program has had `seconds` to show one.
"""

import contextlib
import enum
import math
from collections.abc import Iterator, Sequence

from .._base.errors import DisplayError
from .._base.geometry import Point, Region
from .._base.picture import Picture
from .._desktop.seat import Click, Command, Glide, History, Shot
from .polling import Poller, Wait
from .shots import differ

USUAL_SECONDS = 0.25
_QUIET, _AT_REST = 0.08, 0.1  # seconds without a change: of the screen, and of a gliding target
# In multiples of `seconds`: how long a look follows a glide, if it sees its target and if not.
_LONGEST_GLIDE, _LONGEST_EMPTY_GLIDE = 8, 3
_LONGEST_BUSY = 8  # the same, for how long a busy program is waited for
_PICTURES_AFTER_WAITING = 8
_MOST_CLICKS = 1000


class Reaction:
    """One screen's patience. The history that it goes by is that of the display or device."""

    def __init__(self, poller: Poller) -> None:
        self.seconds = USUAL_SECONDS
        self._poller, self._connection = poller, poller.connection
        self._clock = poller.connection.clock

    @property
    def history(self) -> History:
        return self._connection.controller.history

    def _shot(self) -> Shot | None:
        """Input must work where capture does not."""
        with contextlib.suppress(DisplayError):
            bounds = self._connection.capture.layout().bounds
            return Shot(self._connection.capture.grab(bounds), bounds)
        return None

    # Around actions

    @contextlib.contextmanager
    def commanding(self, *, commits: bool = False) -> Iterator[None]:
        """Around a click, a hotkey or a key such as Enter."""
        history, before = self.history, None
        if self.seconds and history.pictures_due:
            history.pictures_due, before = history.pictures_due - 1, self._shot()
        yield
        history.command = Command(self._clock.now(), before, commits)

    def clicked(self, points: Sequence[Point]) -> None:
        """Note a click at these points, or for what lies there."""
        history, now = self.history, self._clock.now()
        recent = [] if history.has_looked else history.clicks[-_MOST_CLICKS:]
        history.clicks = [click for click in recent if now - click.time < self.seconds]
        history.clicks += (Click(now, point) for point in points)
        history.has_looked = False

    @contextlib.contextmanager
    def gliding(self) -> Iterator[None]:
        """Around a scroll or a drag."""
        last = self.history.glide
        goes_on = last and last.places is None and self._clock.now() - last.time < self.seconds
        before = last.before if last and goes_on else self._shot() if self.seconds else None
        yield
        self.history.glide = Glide(self._clock.now(), before)

    @contextlib.contextmanager
    def copying(self) -> Iterator[None]:
        """Around a hotkey that copies. It ends once the clipboard has changed."""
        before = self._copies() if self.seconds else None
        with self.commanding():
            yield
        if before is None:
            self.await_redraw()
            return
        wait = self._poller.wait(self.seconds, is_urgent=True)
        wait.until(wait, lambda _: self._copies() != before)
        self.history.command = None

    def _copies(self) -> int | None:
        with (controller := self._connection.controller).action(None):
            return controller.backend.copies()

    # Before what depends on them

    def catch_up(self, patience: float) -> None:
        """Wait for the programs to read their input, where they can be asked."""
        with (controller := self._connection.controller).action(None):
            controller.backend.catch_up(patience)

    def await_redraw(self, limit: float = math.inf, *, for_shortcut: bool = False) -> None:
        """Wait for the effect of the last command: a change, and then a quiet screen.

        A program enables its shortcuts only once it has dealt with an entry, which need not show.
        So after one, a shortcut waits out the whole time.
        """
        history = self.history
        history.pictures_due = _PICTURES_AFTER_WAITING
        if (command := history.command) is None or not self.seconds:
            return
        if self.age(command.time, self._clock.now()) < 1:
            wait = self._poller.wait(limit - self._clock.now(), is_urgent=True)
            last, changed_at = command.before or self._shot(), math.inf
            self.catch_up(min(self.seconds, USUAL_SECONDS))  # which the fail-safe cannot end
            for now in wait:
                is_busy, shot = self.note_if_busy(), self._shot()
                if shot and last and differ(last, shot, shot.region):
                    last, changed_at = shot, self._clock.now()
                is_quiet = now - changed_at >= _QUIET and not (for_shortcut and command.commits)
                if (is_quiet and not is_busy) or self.age(command.time, now) >= 1:
                    break
                if wait.is_late:
                    return
        if history.command is command:
            history.command = None

    def note_if_busy(self) -> bool:
        """Ask the program under the pointer."""
        controller = self._connection.controller
        if is_busy := controller.is_busy_at(None):
            controller.history.busy_at = self._clock.now()
        return is_busy

    def age(self, then: float, now: float) -> float:
        """Of an action, in multiples of `seconds`. A program's time starts when it is not busy."""
        latest = then + (_LONGEST_BUSY - 1) * self.seconds
        return (now - min(max(then, self.history.busy_at), latest)) / self.seconds

    def await_display(self, limit: float = math.inf) -> None:
        """Before a look at whatever is there: wait for commands, and for plain keys too."""
        self.await_redraw(limit)
        if self.seconds and (history := self.history).has_unread_keys:
            history.has_unread_keys = False
            self.catch_up(min(self.seconds, USUAL_SECONDS))

    def await_idle(self, point: Point, deadline: float) -> None:
        """What a busy program has left on the screen may be about to move."""
        if self.seconds:
            wait = self._poller.wait(deadline - self._clock.now(), is_urgent=True)
            wait.until(wait, lambda _: not self._connection.controller.is_busy_at(point))

    def limit(self, wait: Wait) -> float:
        """When keeping in step must end. A timeout of next to nothing still allows the usual."""
        return max(wait.deadline, wait.started + min(self.seconds, USUAL_SECONDS))


class Standing(enum.Enum):
    """Of a look, toward the last action."""

    IN_STEP = enum.auto()
    TOO_EARLY = enum.auto()
    STILL_MOVING = enum.auto()
    """The time is up, and its matches glide on."""


class Follower:
    """Judges the looks of one wait, one after another."""

    def __init__(self, reaction: Reaction, wait: Wait) -> None:
        self._history, self._seconds = reaction.history, reaction.seconds
        self._reaction, self._limit = reaction, reaction.limit(wait)
        self._picture: Picture | None = None
        self._still_since = 0.0
        self._history.has_looked = True

    def standing(self, shot: Shot, places: list[Region], now: float) -> Standing:
        """`places` are those of the look's matches."""
        if not self._seconds:
            return Standing.IN_STEP
        if shot.picture is not self._picture:
            self._picture, self._still_since = shot.picture, now
        if now < self._limit and self._were_clicked(places, now):
            self._reaction.note_if_busy()
            return Standing.TOO_EARLY
        if (glide := self._history.glide) is None or self._is_over(glide, shot, places, now):
            return Standing.IN_STEP
        if now < self._limit:
            self._reaction.note_if_busy()
            return Standing.TOO_EARLY
        if not glide.has_moved:
            return Standing.IN_STEP
        return Standing.STILL_MOVING if glide.since > self._limit else Standing.TOO_EARLY

    def _were_clicked(self, places: list[Region], now: float) -> bool:
        """A change there proves nothing: it may be the hover, or the press."""
        return any(
            place.left <= x < place.right
            and place.top <= y < place.bottom
            and self._reaction.age(then, now) < 1
            for then, (x, y) in self._history.clicks
            if now - then < _LONGEST_BUSY * self._seconds
            for place in places
        )

    def _is_over(self, glide: Glide, shot: Shot, places: list[Region], now: float) -> bool:
        """Whether the last scroll or drag is, as far as these matches go."""
        if places != glide.places:
            glide.has_moved = bool(places) and glide.places is not None
            glide.places, glide.since = places, now
        glide.has_moved &= now - glide.since < _AT_REST
        age, before = self._reaction.age(glide.time, now), glide.before
        if age < 1 and not (
            before and any(differ(before, shot, p) for p in places or [shot.region])
        ):
            return False  # it has yet to start
        if now - self._still_since >= _AT_REST or age >= _LONGEST_GLIDE:
            self._history.glide = None
            return True
        return now - glide.since >= _AT_REST if places else age >= _LONGEST_EMPTY_GLIDE
