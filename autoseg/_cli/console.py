"""What commands say: results on stdout, everything else on stderr, and an exit status."""

import errno
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any, TextIO

YES, NO, ERROR = 0, 1, 2

_REMEDIES = {  # those that the command line has a way to follow
    "narrow": "Narrow the search with --region.",
    "widen": "Widen --region.",
    "image": "`autoseg find --in IMAGE` searches images without a display.",
    "no fail-safe": "--no-fail-safe turns this off.",
}


def say(text: str, end: str = "\n") -> bool:
    """Print a result. Returns whether anything still reads: a closed pipe is no error."""
    return _write(sys.stdout, text + end)


def complain(text: str) -> None:
    """Print a remark, a warning or an error."""
    _write(sys.stderr, f"autoseg: {text}\n")


def flush() -> None:
    """Deliver what others have printed, so that Python has nothing to fail on as it exits."""
    try:
        say("", end="")
    except OSError as error:
        complain(f"error: {error}")


def _write(stream: TextIO | None, text: str) -> bool:
    if stream is None:
        return False
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # Windows reports a closed pipe as an invalid argument.
        closed = isinstance(error, BrokenPipeError) or (
            sys.platform == "win32" and error.errno == errno.EINVAL
        )
        if stream is sys.stdout and not closed:
            raise
        return False
    return True


def with_remedies(cause: str, remedies: Iterable[str]) -> str:
    """A cause, and its remedies in terms of the command line."""
    return " ".join([cause, *(_REMEDIES[name] for name in remedies if name in _REMEDIES)])


def worded(error: Exception) -> str:
    """Any error, in terms of the command line."""
    if hasattr(error, "cause") and hasattr(error, "remedies"):
        reasons = (each.reason for each in getattr(error, "explanations", ()))
        return with_remedies(" ".join([error.cause, *reasons]), error.remedies)
    return str(error) or repr(error)


def as_flags(options: Mapping[str, Any]) -> str:
    """The flags that give these search options."""
    flags = []
    for name, value in options.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            flags.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            flags.append(f"--{flag} {listed(value) if isinstance(value, tuple) else value}")
    return " ".join(flags)


def listed(numbers: tuple[float, ...]) -> str:
    """A point or a region, as the flags take it."""
    return ",".join(map(str, numbers))
