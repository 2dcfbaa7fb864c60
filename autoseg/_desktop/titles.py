"""Choosing a window by its title, and staying with it."""

import difflib
import math
import re
import time
import unicodedata
from collections.abc import Collection
from typing import Protocol

from .._base.windows import Title, Window, checked_title

_WHOLE = 2  # of `TitledWindow._fit`
_LISTING_PAUSE = 0.05  # seconds between looks for a better title: listing costs as much as a search


class Windows(Protocol):
    """A display's top-level windows. Threads may share it. Every failure is a `DisplayError`."""

    def listed(self) -> list[Window]:
        """Those that have a title, front-most first."""

    def stacked(self) -> list[Window]:
        """All that show, front-most first: menus and untitled ones too, with their processes."""

    def get(self, handle: int) -> Window | None:
        """A window that has been listed, as it is now, or `None` if it has closed."""

    def activate(self, handle: int) -> None:
        """Ask for it to be restored, raised and given the keyboard."""

    def is_active(self, handle: int) -> bool:
        """Whether that has happened. A dialog of its own may stand in for it."""


class TitledWindow:
    """Keeps to the window that it first sees, whatever its title becomes, until that closes.

    One that had only a part of the title gives way to another that has the whole.
    """

    def __init__(self, title: Title) -> None:
        self.title = checked_title(title)
        self._held: tuple[Windows, int] | None = None
        self._has_held = False
        self._listing_due = math.inf  # when to look for a better title again

    def find(self, windows: Windows, among: Collection[int] | None = None) -> Window | None:
        """The window as it is now, or `None` if there is none. `among` limits the handles."""
        held = self._held
        window = windows.get(held[1]) if held and held[0] is windows else None
        if window and time.monotonic() < self._listing_due:
            return window
        listed = (each for each in windows.listed() if among is None or each.handle in among)
        fitting = [each for each in listed if self._fit(each.title)]
        # Of equals, max takes the first, which is the front-most.
        best = max(fitting, key=lambda w: (self._fit(w.title), w.region is not None), default=None)
        is_whole = best and self._fit(best.title) >= _WHOLE
        if window and not (best and is_whole and best.region):
            best, is_whole = window, False
        # A hidden one may be the remains of a program that is about to start anew.
        self._held = (windows, best.handle) if best and (best.region or best is window) else None
        self._has_held |= self._held is not None
        is_final = is_whole or isinstance(self.title, re.Pattern)
        self._listing_due = math.inf if is_final else time.monotonic() + _LISTING_PAUSE
        return best

    def _fit(self, title: str) -> int:
        """3 for the very title, 2 if only letter case differs, 1 for a part of it, else 0."""
        if isinstance(self.title, re.Pattern):
            return int(self.title.search(title) is not None)
        wanted, seen = _folded(self.title), _folded(title)
        return (self.title == title) + (wanted == seen) + (wanted in seen)

    def why_missing(self, windows: Windows) -> str:
        """For an error's message, when `find` finds nothing."""
        reason = f"no window has {self.title!r} in its title"
        if self._has_held:
            reason = f"the window has closed, and now {reason}"
        # Titles name documents and pages, so only near misses go into a message.
        wanted = _folded(self.title if isinstance(self.title, str) else self.title.pattern)
        near = [
            repr(window.title)
            for window in windows.listed()
            if difflib.get_close_matches(wanted, [text := _folded(window.title), *text.split()])
        ]
        return f"{reason} (similar: {', '.join(near[:3])})" if near else reason


def _folded(text: str) -> str:
    """Titles hold no-break spaces and decomposed accents that nobody would type."""
    return unicodedata.normalize("NFKC", text).casefold()
