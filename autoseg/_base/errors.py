"""The errors that autoseg raises. A bad argument is a plain `ValueError` or `TypeError`."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

Remedy: TypeAlias = Literal[
    "narrow", "widen", "image", "virtual display", "no fail-safe", "bring to front"
]
"""A way out that Python, the command line and other front ends each word in their own terms."""

_IN_PYTHON: dict[Remedy, str] = {
    "narrow": "Narrow the search with `region`.",
    "widen": "Widen `region`.",
    "image": "`autoseg.locate` searches images without a display.",
    "virtual display": "`autoseg.VirtualDisplay` starts a virtual one.",
    "no fail-safe": (
        "`Screen(fail_safe=False)` or `autoseg.default_screen().fail_safe = False` turns this off."
    ),
    "bring to front": "`bring_to_front()` restores it.",
}


class Trouble(NamedTuple):
    """A clause for a message, and the remedies that go with it."""

    cause: str
    remedies: tuple[Remedy, ...] = ()


def in_python(cause: str, remedies: Iterable[Remedy]) -> str:
    """A message for the writer of a script."""
    return " ".join([cause, *(_IN_PYTHON[remedy] for remedy in remedies)])


class AutosegError(Exception):
    """The base of every error of this library.

    `cause` says what went wrong, in words that name no call or option. `remedies` names the ways
    out that need one. `str()` gives both, in terms of Python.
    """

    remedies: tuple[Remedy, ...] = ()

    def __init__(self, *args: object, remedies: Iterable[Remedy] = ()) -> None:
        super().__init__(*args)
        self.remedies = tuple(remedies)

    @property
    def cause(self) -> str:
        return super().__str__()

    def __str__(self) -> str:
        return in_python(self.cause, self.remedies)


class WaitTimeoutError(AutosegError, TimeoutError):
    """What a call waited for did not happen in time."""


class ImageError(AutosegError):
    """An image cannot be read, or cannot serve as a template."""


class DisplayError(AutosegError):
    """The screen cannot be captured, or input cannot be sent to it."""


class FailSafeError(AutosegError):
    """The user pushed the pointer into a corner of the screen to stop the script."""
