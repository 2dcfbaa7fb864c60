"""Keeping in step with the program: a call that depends on the last action waits for its effect.

No program says when it has finished reacting, so the evidence is the screen. Each wait ends when
that shows the reaction, or else once the action is `seconds` old.
"""

import contextlib
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from .._base.errors import DisplayError
from .._base.geometry import Point, Region
from .._base.picture import Picture
from .._desktop.desktop import Desktop
from .._search.frame import Frame
from .._targets.match import Match

USUAL_SECONDS = 0.25
_PAUSE = 0.008
_QUIET, _AT_REST = 0.08, 0.1  # seconds without a change: of the screen, and of a gliding target
# In multiples of `seconds`: how long a look follows a glide, if it sees its target and if not.
_LONGEST_GLIDE, _LONGEST_EMPTY_GLIDE = 8, 3
_PICTURES_AFTER_KEYS = 8

Result = TypeVar("Result")


class _Shot(NamedTuple):
    picture: Picture
    region: Region


class _Click(NamedTuple):
    time: float
    point: Point


@dataclass
class _Glide:
    time: float
    before: _Shot | None
    places: list[Region] | None = None  # of the last look's matches,
    since: float = 0.0  # and since when


@dataclass
class _Past:
    """The last actions on one display, by any screen."""

    clicks: list[_Click] = field(default_factory=list)  # the last run with no look in between
    has_looked: bool = False
    glide: _Glide | None = None
    focus_moved: tuple[float, _Shot | None] | None = None
    # A picture from before an action shows a reaction that is over by the next call. It costs as
    # much as a click, so only scripts that type pay for it.
    pictures_due: int = 0


_pasts: dict[str | None, _Past] = {}


class Reaction:
    """`pause` is a sleep that the fail-safe can end."""

    def __init__(self, desktop: Desktop, pause: Callable[[float], None]) -> None:
        self.seconds = USUAL_SECONDS
        self._desktop, self._pause = desktop, pause
        self._past = _pasts.setdefault(desktop.display, _Past())

    def _shot(self) -> _Shot | None:
        """Input must work where capture does not."""
        with contextlib.suppress(DisplayError):
            bounds = self._desktop.capture.layout().bounds
            return _Shot(self._desktop.capture.grab(bounds), bounds)
        return None

    # Around actions

    @contextlib.contextmanager
    def moving_focus(self) -> Iterator[None]:
        """Around a click or a hotkey."""
        past, before = self._past, None
        if self.seconds and past.pictures_due:
            past.pictures_due, before = past.pictures_due - 1, self._shot()
        yield
        past.focus_moved = time.monotonic(), before

    def clicked(self, points: Sequence[Point]) -> None:
        """Note a click at these points, or for what lies there."""
        past, now = self._past, time.monotonic()
        recent = [] if past.has_looked else past.clicks
        past.clicks = [click for click in recent[-1000:] if now - click.time < self.seconds]
        past.clicks += (_Click(now, point) for point in points)
        past.has_looked = False

    @contextlib.contextmanager
    def gliding(self) -> Iterator[None]:
        """Around a scroll or a drag."""
        last = self._past.glide
        goes_on = last and last.places is None and time.monotonic() - last.time < self.seconds
        before = last.before if last and goes_on else self._shot() if self.seconds else None
        yield
        self._past.glide = _Glide(time.monotonic(), before)

    @contextlib.contextmanager
    def copying(self) -> Iterator[None]:
        """Around a hotkey that copies. It ends once the clipboard has changed."""
        before = self._copies() if self.seconds else None
        with self.moving_focus():
            yield
        if before is None:
            self.await_redraw()
            return
        deadline = time.monotonic() + self.seconds
        while self._copies() == before and time.monotonic() < deadline:
            self._pause(_PAUSE / 4)
        self._past.focus_moved = None

    def _copies(self) -> int | None:
        with (controller := self._desktop.controller).action(None):
            return controller.backend.copies()

    # Before what depends on them

    def catch_up(self, patience: float) -> None:
        """Wait for the programs to read their input, where they can be asked."""
        with (controller := self._desktop.controller).action(None):
            controller.backend.catch_up(patience)

    def await_redraw(self) -> None:
        """Wait for the effect of the last click or hotkey: a change, and then a quiet screen."""
        past = self._past
        past.pictures_due = _PICTURES_AFTER_KEYS
        if past.focus_moved is None or not self.seconds:
            return
        (then, last), past.focus_moved, changed_at = past.focus_moved, None, None
        deadline = then + self.seconds
        if time.monotonic() >= deadline:
            return
        last = last or self._shot()
        self.catch_up(deadline - time.monotonic())
        while (now := time.monotonic()) < deadline:
            shot = self._shot()
            if shot and last and _differ(last, shot, shot.region):
                last, changed_at = shot, time.monotonic()
            elif changed_at and now - changed_at >= _QUIET:
                return
            self._pause(_PAUSE)

    def look(
        self,
        once: Callable[[], tuple[Frame | None, Result]],
        listed: Callable[[Result], list[Match]],
    ) -> tuple[Frame | None, Result]:
        """Look, and again while the matches may be what the last action is about to change."""
        self._past.has_looked = True
        picture, still_since = None, 0.0
        while True:
            now = time.monotonic()
            frame, result = once()
            if frame is None or not self.seconds:
                return frame, result
            if frame.picture is not picture:
                picture, still_since = frame.picture, now
            places = [match.region for match in listed(result)]
            if not self._were_clicked(places, now) and self._rest(frame, places, now, still_since):
                return frame, result
            time.sleep(_PAUSE)

    def _were_clicked(self, places: list[Region], now: float) -> bool:
        """A change there proves nothing: it may be the hover, or the press."""
        return any(
            place.left <= x < place.right and place.top <= y < place.bottom
            for then, (x, y) in self._past.clicks
            if now - then < self.seconds
            for place in places
        )

    def _rest(self, frame: Frame, places: list[Region], now: float, still_since: float) -> bool:
        """Whether the last scroll or drag is over, as far as these matches go."""
        glide = self._past.glide
        if glide is None:
            return True
        if places != glide.places:
            glide.places, glide.since = places, now
        age, shot = (now - glide.time) / self.seconds, _Shot(frame.picture, frame.region)
        if age < 1 and not (
            glide.before and any(_differ(glide.before, shot, p) for p in places or [frame.region])
        ):
            return False  # it has yet to start
        if now - still_since >= _AT_REST or age >= _LONGEST_GLIDE:
            self._past.glide = None
            return True
        return now - glide.since >= _AT_REST if places else age >= _LONGEST_EMPTY_GLIDE


def _differ(first: _Shot, second: _Shot, region: Region) -> bool:
    if first.picture is second.picture:
        return False
    parts = []
    for picture, shown in first, second:
        area = Frame(picture, shown, lambda _: []).area(region)
        if area is None:
            return True
        parts.append(picture.crop(area).array.view(np.uint32))
    return not np.array_equal(parts[0], parts[1])
