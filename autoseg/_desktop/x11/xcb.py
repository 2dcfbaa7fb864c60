"""A connection to an X server through libxcb, with requests and replies as plain bytes.

mss needs the same library, so this reaches every server that mss does, with any kind of cookie.
Ctrl-C cannot cut a request in two, because Python hears of it only once the library returns.
"""

import ctypes
import ctypes.util
import functools
import os
import select
import struct
import threading
import weakref
from collections.abc import Iterator
from ctypes import c_char_p, c_int, c_size_t, c_uint, c_uint8, c_void_p
from typing import Any

from ..._base.errors import DisplayError

_CHECKED, _RAW = 1, 2
_CHANGE_WINDOW_ATTRIBUTES, _INTERN_ATOM, _GET_INPUT_FOCUS, _QUERY_EXTENSION = 2, 16, 43, 98
_EVENT_MASK = 1 << 11
_FUNCTIONS: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "xcb_connect": (c_void_p, c_char_p, c_void_p),
    "xcb_connection_has_error": (c_int, c_void_p),
    "xcb_disconnect": (None, c_void_p),
    "xcb_flush": (c_int, c_void_p),
    "xcb_generate_id": (c_uint, c_void_p),
    "xcb_get_file_descriptor": (c_int, c_void_p),
    "xcb_get_setup": (c_void_p, c_void_p),
    "xcb_poll_for_event": (c_void_p, c_void_p),
    "xcb_request_check": (c_void_p, c_void_p, c_uint),
    "xcb_send_request": (c_uint, c_void_p, c_int, c_void_p, c_void_p),
    "xcb_wait_for_reply": (c_void_p, c_void_p, c_uint, c_void_p),
    "free": (None, c_void_p),
}


class Refused(Exception):
    """The server answered a request with an error, as it does for a window that has gone."""


class _Part(ctypes.Structure):  # struct iovec
    _fields_ = (("base", c_char_p), ("length", c_size_t))


class _Request(ctypes.Structure):  # xcb_protocol_request_t
    _fields_ = (("count", c_size_t), ("ext", c_void_p), ("opcode", c_uint8), ("isvoid", c_uint8))


@functools.cache
def _library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL("libxcb.so.1")
    except OSError as error:
        if (path := ctypes.util.find_library("xcb")) is None:
            raise DisplayError(
                "libxcb is not installed. On Debian and Ubuntu: `sudo apt-get install libxcb1 "
                "libxcb-randr0 libxcb-render0 libxcb-shm0 libxcb-xfixes0`."
            ) from error
        library = ctypes.CDLL(path)
    for name, (result, *arguments) in _FUNCTIONS.items():
        # The process's own `free`, which is not libc's when another allocator is preloaded.
        function = getattr(ctypes.CDLL(None) if name == "free" else library, name)
        function.restype, function.argtypes = result, arguments
        setattr(library, name, function)
    return library


class Xcb:
    """Threads may share it. Once it is closed, or the server has gone, calls raise at once."""

    def __init__(self, display: str) -> None:
        self.display, self._xcb, self._lock = display, _library(), threading.Lock()
        self._atoms: dict[str, int] = {}
        screen = c_int()
        self._link = self._xcb.xcb_connect(os.fsencode(display), ctypes.byref(screen))
        self._disconnect = weakref.finalize(self, _disconnect, self._link, os.getpid())
        self._disconnect.atexit = False  # a daemon thread may still be asking
        if self._xcb.xcb_connection_has_error(self._link):
            self.close()
            raise DisplayError(
                f"cannot open the display {display!r}: no X server answers there, or it wants a "
                "cookie. Check DISPLAY, and set XAUTHORITY to the session's cookie file or run "
                "`xhost +si:localuser:$USER` in the session.",
                remedies=["virtual display"],
            )
        self.descriptor: int = self._xcb.xcb_get_file_descriptor(self._link)
        setup = self._xcb.xcb_get_setup(self._link)
        (words,) = struct.unpack("=6xH", ctypes.string_at(setup, 8))
        greeting = ctypes.string_at(setup, 8 + 4 * words)
        self.id_mask: int = struct.unpack_from("=I", greeting, 16)[0]
        """The bits in which the ids of one client's resources differ."""
        self.keycodes = range(greeting[34], greeting[35] + 1)
        screens = list(_screens(greeting))
        self.roots = [root for root, _ in screens]
        self.root, self.depth = screens[screen.value]

    def ask(self, opcode: int, detail: int, layout: str = "", *values: int | bytes) -> bytes:
        """The whole reply to a request. `layout` packs `values`, as in `struct`."""
        with self._lock:
            return self._reply(self._send(opcode, detail, layout, values, replies=True))

    def ask_for_stream(
        self, opcode: int, detail: int, layout: str, *values: int | bytes
    ) -> Iterator[bytes]:
        """The replies to a request that has many. It needs the connection to itself."""
        number = self._send(opcode, detail, layout, values, replies=True)
        while True:
            yield self._reply(number)

    def tell(self, opcode: int, detail: int, layout: str, *values: int | bytes) -> None:
        """Send a request that has no reply, and wait until the server has dealt with it."""
        with self._lock:
            number = self._send(opcode, detail, layout, values)
            self._take(None, self._xcb.xcb_request_check(self._link, number))

    def post(self, opcode: int, detail: int, layout: str, *values: int | bytes) -> None:
        """As `tell`, but it does not wait, and so does not hear of a refusal."""
        with self._lock:
            self._send(opcode, detail, layout, values, flags=_RAW)
            self._xcb.xcb_flush(self._link)

    def sync(self) -> None:
        """Wait until the server has dealt with every request, and its events have arrived."""
        self.ask(_GET_INPUT_FOCUS, 0)

    def _send(
        self,
        opcode: int,
        detail: int,
        layout: str,
        values: tuple[int | bytes, ...],
        *,
        replies: bool = False,
        flags: int = _CHECKED | _RAW,
    ) -> int:
        """Returns the request's number."""
        self._check()
        body = struct.pack(f"={layout}", *values)
        body += bytes(-len(body) % 4)
        data = struct.pack("=BBH", opcode, detail, 1 + len(body) // 4) + body
        # libxcb uses the two entries before the one that it is given.
        parts = (_Part * 3)(_Part(), _Part(), _Part(data, len(data)))
        start = ctypes.byref(parts, 2 * ctypes.sizeof(_Part))
        request = _Request(1, None, opcode, not replies)
        return int(self._xcb.xcb_send_request(self._link, flags, start, ctypes.byref(request)))

    def _reply(self, number: int) -> bytes:
        error = c_void_p()
        reply = self._xcb.xcb_wait_for_reply(self._link, number, ctypes.byref(error))
        return self._take(reply, error.value)

    def _take(self, reply: int | None, error: int | None) -> bytes:
        """Copy a reply or raise an error, and free the library's memory."""
        try:
            self._check()
            if error:
                code, opcode = struct.unpack("=xB8xB", ctypes.string_at(error, 11))
                raise Refused(f"X error {code} for request {opcode}")
            if not reply:
                return b""
            return ctypes.string_at(reply, 32 + 4 * c_uint.from_address(reply + 4).value)
        finally:
            self._xcb.free(reply)
            self._xcb.free(error)

    def _check(self) -> None:
        if not self._disconnect.alive or self._xcb.xcb_connection_has_error(self._link):
            raise DisplayError(
                f"the connection to the display {self.display!r} is lost: its X server has "
                "stopped. Start a display, and make a new Screen on it."
            )

    def select_events(self, window: int, mask: int) -> None:
        """Say which of a window's events this connection wants."""
        self.tell(_CHANGE_WINDOW_ATTRIBUTES, 0, "3I", window, _EVENT_MASK, mask)

    def take_events(self) -> list[bytes]:
        """Those that have arrived. Never waits."""
        with self._lock:
            self._check()
            events = []
            while event := self._xcb.xcb_poll_for_event(self._link):
                events.append(ctypes.string_at(event, 32))
                self._xcb.free(event)
            return events

    def sleep(self, seconds: float) -> None:
        """Until the server sends something. First take the events that came with replies."""
        poller = vars(select)["poll"]()  # which Windows lacks
        poller.register(self.descriptor, vars(select)["POLLIN"])
        poller.poll(1000 * seconds)

    def new_id(self) -> int:
        """A number for a resource that this connection is about to make."""
        with self._lock:
            self._check()
            return int(self._xcb.xcb_generate_id(self._link))

    def atom(self, name: str) -> int:
        """The server's number for a name."""
        if name not in self._atoms:
            (self._atoms[name],) = struct.unpack_from("=I", self._named(_INTERN_ATOM, name), 8)
        return self._atoms[name]

    def extension(self, name: str) -> int | None:
        """The opcode of an extension, or `None` if the server lacks it."""
        present, opcode = self._named(_QUERY_EXTENSION, name)[8:10]
        return opcode if present else None

    def first_event(self, extension: str) -> int:
        """The code of an extension's first kind of event."""
        return self._named(_QUERY_EXTENSION, extension)[10]

    def _named(self, opcode: int, name: str) -> bytes:
        return self.ask(opcode, 0, f"H2x{len(name)}s", len(name), name.encode())

    def close(self) -> None:
        """Safe to call twice."""
        with self._lock:
            self._disconnect()


def _screens(setup: bytes) -> Iterator[tuple[int, int]]:
    """Each screen's root window and depth, from the server's greeting."""
    vendor_length, count, formats = struct.unpack_from("=H2xBB", setup, 24)
    at = 40 + vendor_length + -vendor_length % 4 + 8 * formats
    for _ in range(count):
        root, depth, depths = struct.unpack_from("=I34xBB", setup, at)
        at += 40
        for _ in range(depths):
            at += 8 + 24 * struct.unpack_from("=2xH", setup, at)[0]
        yield root, depth


def _disconnect(link: int, owner: int) -> None:
    if os.getpid() == owner:  # a forked child would shut down its parent's socket
        _library().xcb_disconnect(link)
