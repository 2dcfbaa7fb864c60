"""One connection to a server, from its first message to its last."""

import struct
import time

from ..._base.geometry import Point, Region
from ..._native import library
from . import clipboard, encodings
from .address import Address
from .framebuffer import Framebuffer
from .security import log_in
from .wire import Malformed, Wire

_SET_PIXEL_FORMAT, _SET_ENCODINGS, _UPDATE_REQUEST, _KEY, _POINTER = 0, 2, 3, 4, 5
_UPDATE, _COLOUR_MAP, _BELL, _CUT_TEXT = range(4)
_DESKTOP_SIZE, _CURSOR, _POINTER_MODE, _CURSOR_POSITION = -223, -239, -257, 0x574D5666
# 32 bits, of which 24 count, little-endian and in true colour: blue, green, red in memory.
_PIXEL_FORMAT = struct.pack(">B3x4B3H3B3x", _SET_PIXEL_FORMAT, 32, 24, 0, 1, *[255] * 3, 16, 8, 0)
_CORNER = Region(0, 0, 1, 1)
_LARGEST_CURSOR = 1024  # pixels a side
# x11vnc times its first answers to a client, and does not look at its screen meanwhile.
_UNTRUSTED_ANSWERS = 5
_SLOW_ANSWER = 0.5  # seconds; a server that has halted may first send what it saw before
_HIDING_SECONDS = 0.25  # for a server to stop painting the cursor


class Session:
    """For one thread at a time. Every failure is `Broken`.

    A request for changes is always outstanding, so that the socket tells when there are any.
    """

    def __init__(self, wire: Wire, address: Address) -> None:
        self.wire, self._may_point = wire, not address.view_only
        log_in(wire, address)
        wire.send(b"\x01")  # other viewers stay connected
        self.frame = Framebuffer(*wire.unpack("HH16x"))
        self.name = wire.text("a name")
        self.clipboard, self._zrle = clipboard.Clipboard(), encodings.Zrle()
        self.pointer: Point | None = None
        self.buttons = 0
        self.is_qemu = self.is_relative = self._paints_cursor = False
        self.synced_at, self.answer_seconds, self._answers = 0.0, 0.0, 0
        is_raw = address.encoding == "raw" or (address.encoding is None and wire.is_local)
        if not is_raw:
            library.load()  # which may take longer than the server is given
            wire.begin()
        # Only one: Raw is allowed anyway, and of two, TigerVNC 1.12 takes the later.
        pixels = encodings.RAW if is_raw else encodings.ZRLE
        kinds = pixels, _DESKTOP_SIZE, _CURSOR, _CURSOR_POSITION, _POINTER_MODE, clipboard.EXTENDED
        wire.send(
            _PIXEL_FORMAT + struct.pack(f">BxH{len(kinds)}i", _SET_ENCODINGS, len(kinds), *kinds)
        )

    def refresh(self) -> None:
        """Return once the frame is whole, is as new as this call, and has no cursor in it."""
        while self._answers < _UNTRUSTED_ANSWERS:
            self.sync()
        self.sync()
        if self.answer_seconds > _SLOW_ANSWER:
            self.sync()
        # TigerVNC paints the cursor unless we have put it there, and says so by an empty shape.
        if self._paints_cursor and self._may_point and not self.is_qemu:
            self.point()
            deadline = time.monotonic() + _HIDING_SECONDS
            while self._paints_cursor and (left := deadline - time.monotonic()) > 0:
                self.wire.sleep(left)
                self.sync()
            self._paints_cursor = False  # or else a program has hidden it

    def sync(self) -> None:
        """A server answers a request for changes only if there are any, so silence proves nothing.

        It must answer one for a certain pixel, and sends its changes no later than that.
        """
        self.drain()
        began, asked, is_answered, is_due = time.monotonic(), self.frame, False, True
        while not (is_answered and self.frame.is_whole):
            if is_due:  # an update uses up all the requests before it
                box = _CORNER if (asked := self.frame).is_whole else asked.bounds
                self.wire.send(_request(asked.bounds, True) + _request(box, False))
            is_due, has_corner = self._receive()
            is_answered = (is_answered or has_corner) and asked is self.frame
        self.wire.send(_request(self.frame.bounds, True))
        self.synced_at, self._answers = time.monotonic(), self._answers + 1
        self.answer_seconds = self.synced_at - began

    def drain(self) -> None:
        """Read what has arrived. It begins an exchange."""
        self.wire.begin()
        while self.wire.has_data():
            self._receive()

    def _receive(self) -> tuple[bool, bool]:
        """One message. Returns whether it was an update, and whether that held the corner."""
        wire = self.wire
        wire.check_time()
        if (kind := wire.number("B")) == _UPDATE:
            corners = [self._rectangle() for _ in range(wire.number("xH"))]
            return True, any(corners)
        if kind == _CUT_TEXT:
            self.clipboard.receive(wire)
        elif kind == _COLOUR_MAP:
            wire.read(6 * wire.number("3xH"))
        elif kind != _BELL:
            raise Malformed(f"a message of the unknown type {kind}")
        return False, False

    def _rectangle(self) -> bool:
        wire = self.wire
        wire.check_time()
        *place, encoding = wire.unpack("4Hi")
        left, top, width, height = box = Region(*place)
        if encoding in (encodings.RAW, encodings.ZRLE):
            self.frame.check(box)
            read = encodings.read_raw if encoding == encodings.RAW else self._zrle.read
            with wire.earning():
                pixels = read(wire, width, height)
            if pixels.size:
                self.frame.paint(box, pixels)
            return bool(pixels.size) and left == top == 0
        if encoding == _DESKTOP_SIZE:
            self.frame = Framebuffer(width, height)
        elif encoding == _CURSOR:
            if max(width, height) > _LARGEST_CURSOR:
                raise Malformed(f"a cursor of an absurd size, {width}×{height}")
            wire.read(height * (4 * width + (width + 7) // 8))
            self._paints_cursor = not width * height
        elif encoding == _CURSOR_POSITION:  # a program has moved it
            self.pointer = Point(left, top)
        elif encoding == _POINTER_MODE:
            self.is_qemu, self.is_relative = True, not left
        else:
            raise Malformed(f"a rectangle in the encoding {encoding}, which was not asked for")
        return False

    def point(self) -> None:
        """Send the pointer's place and buttons. Until it is moved, it counts as in the middle."""
        x, y = self.pointer or self.frame.bounds.center
        self.wire.send(struct.pack(">BBHH", _POINTER, self.buttons, x, y))

    def key(self, keysym: int, down: bool) -> None:
        self.wire.send(struct.pack(">B?2xI", _KEY, down, keysym))


def _request(box: Region, is_incremental: bool) -> bytes:
    return struct.pack(">B?4H", _UPDATE_REQUEST, is_incremental, *box)
