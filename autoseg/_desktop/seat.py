"""What all the screens of one display or device share: its pointer, its keys and its past."""

import os
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._base.geometry import Point, Region
from .._base.picture import Picture
from .backend import Backend, Button
from .fail_safe import FailSafe


class Switch(NamedTuple):
    """A key or a mouse button."""

    key: str = ""
    button: Button | None = None


class Shot(NamedTuple):
    """A picture, and the part of the desktop that it shows."""

    picture: Picture
    region: Region


class Click(NamedTuple):
    time: float
    point: Point


class Command(NamedTuple):
    """A click, a hotkey or a key such as Enter: input that may open something or move the focus."""

    time: float
    before: Shot | None
    commits: bool = False
    """Whether it ends an entry, which programs go on to act on after they have drawn it."""


@dataclass
class Glide:
    """A scroll or a drag."""

    time: float
    before: Shot | None
    places: list[Region] | None = None
    """Of the last look's matches."""
    since: float = 0.0
    """When they were first seen there."""
    has_moved: bool = False


@dataclass
class History:
    """The last input, to which a program may still be reacting."""

    acted_at: float = 0.0
    busy_at: float = 0.0
    """When the program under the pointer was last found too busy to read its input."""
    clicks: list[Click] = field(default_factory=list)
    """The last run of them with no look in between."""
    has_looked: bool = False
    glide: Glide | None = None
    command: Command | None = None
    has_unread_keys: bool = False
    pictures_due: int = 0
    """A picture from before a command shows a reaction that is over by the next call. It costs as
    much as a click, so only scripts that have lately had to wait for one pay for it."""


class _Onlooker:
    """A second connection, which only asks where the pointer is while the first is busy."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._backend: Backend | None = None

    def position(self, connect: Callable[[], Backend]) -> Point:
        with self._lock:
            backend, self._backend = self._backend or connect(), None
            point = backend.position()
            self._backend = backend  # kept only while it works
            return point

    def close(self) -> None:
        with self._lock:
            if self._backend is not None:
                self._backend.close()
                self._backend = None


class Seat:
    def __init__(self, server: Hashable) -> None:
        self.server = server
        self.lock = threading.RLock()
        self.fail_safe, self.history, self.onlooker = FailSafe(), History(), _Onlooker()
        self.moved_at, self.keys_stay_down = 0.0, False
        self.keys_sent_at: dict[str, float] = {}
        """For each stop key, when the script last sent it."""
        self.held: dict[Switch, Any] = {}
        """Each with its controller, which must live on to release it at exit."""


_seats: dict[Hashable, Seat] = {}
_lock = threading.RLock()


def seat_of(name: Hashable, server: Hashable) -> Seat:
    """A new server under an old name starts afresh."""
    with _lock:
        if name not in _seats or server not in (None, _seats[name].server):
            _seats[name] = Seat(server)
        return _seats[name]


def forget_seat(name: Hashable) -> None:
    _seats.pop(name, None)


def _forget_parent() -> None:
    global _lock
    _lock = threading.RLock()
    for name, inherited in list(_seats.items()):
        _seats[name] = Seat(inherited.server)
        _seats[name].fail_safe = inherited.fail_safe


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_parent)
