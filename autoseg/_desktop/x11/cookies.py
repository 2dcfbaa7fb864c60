"""The cookie that an X server wants.

Xlib's own search needs a file, prints warnings, and passes over entries for any host or display.
"""

import os
import socket
from collections.abc import Iterator
from pathlib import Path

_SCHEME = b"MIT-MAGIC-COOKIE-1"
_INTERNET, _INTERNET_6, _LOCAL, _ANY_HOST = 0, 6, 256, 65535  # an entry's address family


def _file() -> str:
    return os.environ.get("XAUTHORITY") or os.path.expanduser("~/.Xauthority")


def _entries() -> Iterator[tuple[int, list[bytes]]]:
    """Each is a family and four counted strings. One that is cut short ends the file."""
    try:
        data, at = Path(_file()).read_bytes(), 0
    except OSError:
        return
    while True:
        family, fields, at = int.from_bytes(data[at : at + 2]), [], at + 2
        for _ in range(4):
            start, at = at + 2, at + 2 + int.from_bytes(data[at : at + 2])
            fields.append(data[start:at])
        if at > len(data):
            return
        yield family, fields


def cookie(connection: socket.socket, number: int) -> tuple[bytes, bytes]:
    """The scheme and the secret for a display, or two empty strings."""
    hosts, peer = [], None
    if connection.family in (socket.AF_INET, socket.AF_INET6):
        peer = connection.getpeername()[0].partition("%")[0]
        kind = _INTERNET if connection.family == socket.AF_INET else _INTERNET_6
        hosts.append((kind, socket.inet_pton(connection.family, peer)))
    if peer in (None, "127.0.0.1", "::1"):  # ssh files a forwarded display's cookie as local
        hosts.append((_LOCAL, socket.gethostname().encode()))
    for family, (address, display, scheme, secret) in _entries():
        our_host = family == _ANY_HOST or (family, address) in hosts
        if our_host and display in (b"", b"%d" % number) and scheme == _SCHEME:
            return scheme, secret
    return b"", b""


def refusal(name: str, error: Exception) -> str:
    """What to tell the user when connecting has failed."""
    reason = str(getattr(error, "msg", error))
    if "auth" not in reason.lower() and "cookie" not in reason.lower():
        return f"cannot send input to the display {name!r}: {reason}. Check that it is running."
    return (
        f"cannot send input: the X server {name!r} wants a cookie, and {_file()} has no "
        f"{_SCHEME.decode()} for it that can be read and is accepted. Set XAUTHORITY to the "
        f"session's cookie file, add one with `xauth add {name} . <cookie>`, or run "
        "`xhost +si:localuser:$USER` in the session."
    )
