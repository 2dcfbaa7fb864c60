"""Noticing that something has been copied, and reading it when a script asks."""

import struct
import time

from ..._base.errors import DisplayError
from .server import PROPERTY_NOTIFY, SELECTION_NOTIFY, Server, kind_of
from .xcb import Xcb

_QUERY_VERSION, _SELECT_SELECTION_INPUT, _NEW_OWNER = 0, 2, 1
_GET_PROPERTY, _CONVERT_SELECTION, _NEW_VALUE, _ALL_WORDS = 20, 24, 0, 1 << 28
_PATIENCE = 5.0  # seconds, for each answer of the program that owns it


class Copies:
    """Counts the times that a program takes the clipboard, as it does for each copy."""

    def __init__(self, display: str) -> None:
        self._server = server = Xcb(display)
        self._count, self._code = 0, None
        if xfixes := server.extension("XFIXES"):
            server.ask(xfixes, _QUERY_VERSION, "II", 2, 0)
            clipboard = server.atom("CLIPBOARD")
            server.tell(xfixes, _SELECT_SELECTION_INPUT, "III", server.root, clipboard, _NEW_OWNER)
            self._code = server.first_event("XFIXES")

    def count(self) -> int | None:
        self._count += sum(event[0] == self._code for event in self._server.take_events())
        return None if self._code is None else self._count

    def close(self) -> None:
        self._server.close()


def read_clipboard(server: Server) -> str:
    """The program that owns it writes it to a property of ours, in parts if it is long."""
    place = server.atom("_AUTOSEG_CLIPBOARD")
    with server.inbox() as inbox:

        def take() -> tuple[int, bytes]:
            reply = server.ask(_GET_PROPERTY, True, "5I", inbox, place, 0, 0, _ALL_WORDS)
            bits, kind, count = struct.unpack_from("=xB6xI4xI", reply)
            return kind, reply[32 : 32 + count * bits // 8]

        for form, encoding in ("UTF8_STRING", "utf-8"), ("STRING", "latin-1"):
            asked = inbox, server.atom("CLIPBOARD"), server.atom(form), place, 0
            server.tell(_CONVERT_SELECTION, 0, "5I", *asked)
            _await(server, SELECTION_NOTIFY, 8, inbox)
            kind, data = take()
            if kind == server.atom("INCR"):
                data, part = b"", b" "
                while part:
                    _await(server, PROPERTY_NOTIFY, 4, inbox)
                    kind, part = take()
                    data += part
            if kind in (server.atom("UTF8_STRING"), server.atom("STRING")):
                return data.decode(encoding, "replace")
    return ""


def _await(server: Server, kind: int, offset: int, inbox: int) -> None:
    """An event whose window, at this offset, is the inbox. That of a deletion does not count."""
    deadline, window = time.monotonic() + _PATIENCE, struct.pack("=I", inbox)
    while (left := deadline - time.monotonic()) > 0:
        for event in server.take_events():
            is_deletion = kind == PROPERTY_NOTIFY and event[16] != _NEW_VALUE
            if kind_of(event) == kind and event.startswith(window, offset) and not is_deletion:
                return
        server.sleep(left)
    raise DisplayError(f"the program that holds the clipboard gave no answer in {_PATIENCE:g} s")
