"""The text that the server says has been copied: in Latin-1, or by an extension in UTF-8."""

import struct
import zlib

from .wire import Malformed, Wire

EXTENDED = 0xC0A1E5CE - (1 << 32)
_CLIENT_CUT_TEXT = 6
_TEXT, _CAPS, _REQUEST, _NOTIFY, _PROVIDE = 1, 1 << 24, 1 << 25, 1 << 27, 1 << 28
_MOST_BYTES = 16 << 20


class Clipboard:
    def __init__(self) -> None:
        self.text: str | None = None
        self.copies = 0
        self.is_due = False
        """Whether its text has been asked for, and has yet to come."""

    def receive(self, wire: Wire) -> None:
        """A ServerCutText message, after its first byte."""
        if abs(length := wire.number("3xi")) > _MOST_BYTES or -4 < length < 0:
            raise Malformed(f"a clipboard of an absurd size, {abs(length):,} bytes")
        data = wire.read(abs(length))
        if length >= 0:
            self._copied(data.decode("latin-1"))
            return
        flags = int.from_bytes(data[:4])
        if flags & _CAPS:
            _send(wire, _CAPS | _REQUEST | _NOTIFY | _PROVIDE | _TEXT, bytes(4))
        elif flags & _NOTIFY and flags & _TEXT:
            _send(wire, _REQUEST | _TEXT)
            self.is_due = True
        elif flags & _NOTIFY:
            self._copied("")
        elif flags & _PROVIDE and flags & _TEXT:
            try:
                inflated = zlib.decompressobj().decompress(data[4:], _MOST_BYTES)
            except zlib.error:
                raise Malformed("a clipboard that cannot be inflated") from None
            if len(inflated) < 4 + (size := int.from_bytes(inflated[:4])):
                raise Malformed(f"a clipboard that is not of its size, {size:,} bytes")
            text = inflated[4 : 4 + size].decode(errors="replace")
            self._copied(text.removesuffix("\0").replace("\r\n", "\n"))

    def _copied(self, text: str) -> None:
        self.text, self.copies, self.is_due = text, self.copies + 1, False


def _send(wire: Wire, flags: int, more: bytes = b"") -> None:
    wire.send(struct.pack(">B3xiI", _CLIENT_CUT_TEXT, -4 - len(more), flags) + more)
