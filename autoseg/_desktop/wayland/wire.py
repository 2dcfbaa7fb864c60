"""A Wayland connection."""

import array
import contextlib
import mmap
import os
import select
import socket
import struct
import threading
import time
from collections import deque
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, TypeAlias

from ..._base.errors import DisplayError
from . import opcodes as op

Handler: TypeAlias = Callable[[int, bytes], object]
"""Takes an event's number and its arguments."""

_DISPLAY, _PATIENCE = 1, 20.0
XRGB, ARGB = 1, 0

linux: Any = SimpleNamespace(**{**vars(os), **vars(select), **vars(socket)})
"""For the names that a type checker does not see on other systems."""


def unpack(kinds: str, data: bytes) -> list[Any]:
    """An event's first arguments: `u` unsigned, `i` signed, `f` fixed-point and `s` a string."""
    values: list[Any] = []
    at = 0
    for kind in kinds:
        value: Any = struct.unpack_from("=i" if kind in "if" else "=I", data, at)[0]
        at += 4
        if kind == "s":
            text, at = data[at : at + value - 1], at + value + -value % 4
            value = text.decode(errors="replace")
        values.append(value / 256 if kind == "f" else value)
    return values


def _packed(value: int | float | str) -> bytes:
    if isinstance(value, str):
        text = value.encode() + b"\0"
        return struct.pack("=I", len(text)) + text + bytes(-len(text) % 4)
    return struct.pack("=I", (round(value * 256) if isinstance(value, float) else value) % 2**32)


class Wire:
    """Hold `lock` for each exchange. Once the compositor is lost, every call raises."""

    def __init__(self, path: str) -> None:
        self.lock = threading.RLock()
        self.globals: dict[int, tuple[str, int]] = {}
        self.descriptors: deque[int] = deque()
        """Those that came with events. The handler of such an event takes one."""
        self._handlers: dict[int, Handler | None] = {_DISPLAY: self._on_display}
        self._free: list[int] = []
        self._data, self._loss = b"", ""
        self._socket: Any = socket.socket(linux.AF_UNIX)
        self._socket.settimeout(_PATIENCE)
        try:
            self._socket.connect(path)
        except OSError as error:
            self._socket.close()
            raise DisplayError(
                f"cannot reach the Wayland desktop at {path}: {error.strerror}. Check "
                "WAYLAND_DISPLAY and XDG_RUNTIME_DIR, or use `autoseg virtual`.",
                remedies=["virtual display", "image"],
            ) from None
        self._registry = self.create(
            _DISPLAY, op.Display.GET_REGISTRY, ..., handler=self._on_registry
        )
        self.sync()

    def _on_display(self, event: int, data: bytes) -> None:
        if event == op.Display.ON_ERROR:
            raise self._lose(f"it refused a request ({unpack('uus', data)[2]})")
        (deleted,) = unpack("u", data)
        self._handlers[deleted] = None
        self._free.append(deleted)

    def _on_registry(self, event: int, data: bytes) -> None:
        if event == op.Registry.ON_GLOBAL:
            name, interface, version = unpack("usu", data)
            self.globals[name] = interface, version
        else:
            self.globals.pop(unpack("u", data)[0], None)

    def _lose(self, reason: str = "it has stopped") -> DisplayError:
        self._loss = self._loss or reason
        self._socket.close()
        return DisplayError(f"the connection to the Wayland compositor is lost: {self._loss}.")

    def offers(self, interface: str) -> list[int]:
        """The names of the globals of an interface."""
        return [name for name, (offered, _) in self.globals.items() if offered == interface]

    def bind(
        self, interface: str, version: int = 1, handler: Handler | None = None, name: int = 0
    ) -> int:
        if not name and not self.offers(interface):
            raise DisplayError(f"this Wayland desktop lacks the protocol {interface}.")
        name = name or self.offers(interface)[0]
        version = min(version, self.globals[name][1])
        return self.create(
            self._registry, op.Registry.BIND, name, interface, version, ..., handler=handler
        )

    def create(
        self,
        parent: int,
        request: int,
        *arguments: Any,
        handler: Handler | None = None,
        descriptor: int | None = None,
    ) -> int:
        """Send a request that makes an object, whose place among the arguments is `...`."""
        with self.lock:
            new = self._free.pop() if self._free else len(self._handlers) + 1
            self._handlers[new] = handler
            self.send(
                parent,
                request,
                *(new if each is ... else each for each in arguments),
                descriptor=descriptor,
            )
        return new

    def send(
        self,
        target: int,
        request: int,
        *arguments: int | float | str,
        descriptor: int | None = None,
    ) -> None:
        body = b"".join(map(_packed, arguments))
        message = struct.pack("=II", target, len(body) + 8 << 16 | request) + body
        try:
            with self.lock:
                if descriptor is None:
                    self._socket.sendall(message)
                else:
                    linux.send_fds(self._socket, [message], [descriptor])
        except OSError:
            raise self._lose() from None

    def readable(self, seconds: float) -> bool:
        """Wait for an event. It needs no lock."""
        if self._loss:
            raise self._lose()
        poller = linux.poll()
        poller.register(self._socket, linux.POLLIN)
        return bool(poller.poll(max(seconds, 0) * 1000))

    def dispatch(self) -> None:
        """Handle the events that have arrived."""
        with self.lock:
            while self.readable(0):
                try:
                    data, extras, _, _ = self._socket.recvmsg(1 << 16, 256, linux.MSG_CMSG_CLOEXEC)
                except OSError:
                    data = b""
                if not data:
                    raise self._lose()
                self._data += data
                self.descriptors += (each for *_, raw in extras for each in array.array("i", raw))
                while len(self._data) >= 8:
                    source, event, size = struct.unpack_from("=IHH", self._data)
                    if size > len(self._data):
                        break
                    body, self._data = self._data[8:size], self._data[size:]
                    if handler := self._handlers.get(source):
                        handler(event, body)

    def wait(self, condition: Callable[[], object], seconds: float = _PATIENCE) -> bool:
        """Handle events until something holds. False if the time runs out."""
        deadline = time.monotonic() + seconds
        with self.lock:
            self.dispatch()
            while not condition():
                if not self.readable(deadline - time.monotonic()):
                    return False
                self.dispatch()
        return True

    def sync(self) -> None:
        """Wait until the compositor has handled every request."""
        done: list[int] = []
        self.create(_DISPLAY, op.Display.SYNC, ..., handler=lambda event, _: done.append(event))
        if not self.wait(lambda: done):
            raise self._lose("it does not answer")

    def send_bytes(self, target: int, request: int, data: bytes, *arguments: int) -> None:
        """Send a request that has a file of these bytes among its arguments."""
        with open(linux.memfd_create("autoseg"), "wb", buffering=0) as file:
            file.write(data)
            self.send(target, request, *arguments, descriptor=file.fileno())

    def close(self) -> None:
        self._lose("it was closed")


class Buffer:
    """Pixels in memory that is shared with the compositor. They start as zeros."""

    def __init__(
        self, wire: Wire, shm: int, kind: int, width: int, height: int, stride: int
    ) -> None:
        self._wire, self.shape = wire, (kind, width, height, stride)
        with open(linux.memfd_create("autoseg"), "r+b") as file:
            file.truncate(size := stride * height)
            self.memory = mmap.mmap(file.fileno(), size)
            pool = wire.create(shm, op.Shm.CREATE_POOL, ..., size, descriptor=file.fileno())
        self.is_busy = False
        self.id = wire.create(
            pool,
            op.ShmPool.CREATE_BUFFER,
            ...,
            0,
            width,
            height,
            stride,
            kind,
            handler=self._released,
        )
        wire.send(pool, op.ShmPool.DESTROY)

    def _released(self, _event: int, _data: bytes) -> None:
        self.is_busy = False

    def show(self, surface: int) -> None:
        """Attach it, damage all, and commit."""
        self.is_busy = True
        self._wire.send(surface, op.Surface.ATTACH, self.id, 0, 0)
        self._wire.send(surface, op.Surface.DAMAGE, 0, 0, 1 << 20, 1 << 20)
        self._wire.send(surface, op.Surface.COMMIT)

    def destroy(self) -> None:
        with contextlib.suppress(DisplayError):
            self._wire.send(self.id, op.WlBuffer.DESTROY)
