"""Noticing that something has been copied. What it is, is never read."""

from .xcb import Xcb

_QUERY_VERSION, _SELECT_SELECTION_INPUT, _NEW_OWNER = 0, 2, 1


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
