"""Frames and the pointer's place from libpipewire, which calls back on a thread of its own."""

import atexit
import contextlib
import ctypes
import os
import struct
import threading
import time
from collections.abc import Callable, Iterator
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_int, c_int32, c_uint32, c_void_p
from typing import Any

import numpy as np

from ..._base.errors import DisplayError
from . import pods
from .capture import Pixels

_FUNCTIONS: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "init": (None, c_void_p, c_void_p),
    "thread_loop_new": (c_void_p, c_char_p, c_void_p),
    "thread_loop_get_loop": (c_void_p, c_void_p),
    **dict.fromkeys((f"thread_loop_{x}" for x in ("start", "lock", "unlock")), (None, c_void_p)),
    "context_new": (c_void_p, c_void_p, c_void_p, ctypes.c_size_t),
    "context_connect_fd": (c_void_p, c_void_p, c_int, c_void_p, ctypes.c_size_t),
    "properties_new_string": (c_void_p, c_char_p),
    "stream_new": (c_void_p, c_void_p, c_char_p, c_void_p),
    "stream_add_listener": (None, c_void_p, c_void_p, c_void_p, c_void_p),
    "stream_connect": (c_int, c_void_p, c_int, c_uint32, c_int, c_void_p, c_uint32),
    "stream_update_params": (c_int, c_void_p, c_void_p, c_uint32),
    "stream_set_active": (c_int, c_void_p, ctypes.c_bool),
    "stream_dequeue_buffer": (c_void_p, c_void_p),
    "stream_queue_buffer": (c_int, c_void_p, c_void_p),
}
_CONNECT_FLAGS = 1 | 4 | 128  # link it, map the buffers, and never take another source instead
_ANY_NODE, _STREAMING, _CORRUPTED = 0xFFFFFFFF, 3, 1
_USUAL_DELAY, _FORCED_DELAY, _ATTEMPTS = 0.05, 1.5, 8
_RENEWAL_SECONDS = 0.1
_OLDEST_FRAME = 1.0  # seconds: silence may also mean that frames have been dropped


class _Meta(ctypes.Structure):
    _fields_ = (("kind", c_uint32), ("size", c_uint32), ("data", c_void_p))


class _Chunk(ctypes.Structure):
    _fields_ = (("offset", c_uint32), ("size", c_uint32), ("stride", c_int32), ("flags", c_int32))


class _Data(ctypes.Structure):
    _fields_ = (
        *(("kind", c_uint32), ("flags", c_uint32), ("fd", ctypes.c_int64)),
        *(("map_offset", c_uint32), ("size", c_uint32), ("data", c_void_p)),
        ("chunk", POINTER(_Chunk)),
    )


class _Buffer(ctypes.Structure):
    _fields_ = (
        ("meta_count", c_uint32),
        ("data_count", c_uint32),
        ("metas", POINTER(_Meta)),
        ("datas", POINTER(_Data)),
    )


class PipeWire:
    """A connection. `news` is notified of every frame and of every change of state."""

    def __init__(self, descriptor: int) -> None:
        try:
            library = ctypes.CDLL("libpipewire-0.3.so.0")
        except OSError as error:
            raise DisplayError(
                f"the screen is read through PipeWire, whose library does not load ({error})."
            ) from None
        self._functions = {name: getattr(library, f"pw_{name}") for name in _FUNCTIONS}
        for name, (result, *arguments) in _FUNCTIONS.items():
            self._functions[name].restype, self._functions[name].argtypes = result, arguments
        self.news, self._process = threading.Condition(), os.getpid()
        self.call("init", None, None)
        self._loop = self.call("thread_loop_new", b"autoseg", None)
        context = self.call("context_new", self.call("thread_loop_get_loop", self._loop), None, 0)
        self.core = context and self.call("context_connect_fd", context, descriptor, None, 0)
        if not self.core:
            raise DisplayError(
                "cannot connect to PipeWire, through which this desktop's frames come."
            )
        self.call("thread_loop_start", self._loop)
        atexit.register(self._pause_for_good)

    def call(self, name: str, *arguments: Any) -> Any:
        return self._functions[name](*arguments)

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Keep its thread from calling back."""
        try:
            self.call("thread_loop_lock", self._loop)
            yield
        finally:
            self.call("thread_loop_unlock", self._loop)

    def _pause_for_good(self) -> None:
        """A call back into a Python that is ending would crash it.

        If the loop were stopped, the library would call back from another thread instead.
        """
        if self._process == os.getpid():
            self.call("thread_loop_lock", self._loop)


def _pointers(values: list[bytes]) -> tuple[Any, int]:
    return (c_char_p * len(values))(*values), len(values)


class Stream:
    """One monitor. It keeps the latest buffer, and copies it only when asked for the frame."""

    def __init__(
        self,
        link: PipeWire,
        node: int,
        serial: int | None,
        on_pointer: Callable[["Stream", int, int], None],
    ) -> None:
        self._link, self._on_pointer = link, on_pointer
        self.size = 0, 0
        self.is_fresh = False
        """Whether a frame has come that nobody has asked for."""
        self._kept: int | None = None
        self._frame: Pixels | None = None
        self._painted_at = 0.0
        self._loss, self._has_streamed = "", False
        # The members of pw_stream_events, version 0, that follow its version.
        self._callbacks = [
            None,
            CFUNCTYPE(None, c_void_p, c_int, c_int, c_char_p)(self._on_state),
            None,
            None,
            CFUNCTYPE(None, c_void_p, c_uint32, c_void_p)(self._on_parameter),
            None,
            CFUNCTYPE(None, c_void_p, c_void_p)(self._on_removal),
            CFUNCTYPE(None, c_void_p)(self._on_buffers),
        ]
        self._events = (c_void_p * 16)(
            0, *(ctypes.cast(each or 0, c_void_p) for each in self._callbacks)
        )
        self._hook = (c_void_p * 16)()
        wanted = "media.type=Video media.category=Capture media.role=Screen"
        wanted += "" if serial is None else f" target.object={serial}"
        with link.paused():
            properties = link.call("properties_new_string", wanted.encode())
            self._stream = link.call("stream_new", link.core, b"autoseg", properties)
            link.call("stream_add_listener", self._stream, self._hook, self._events, None)
            target = node if serial is None else _ANY_NODE
            link.call(
                "stream_connect",
                self._stream,
                0,
                target,
                _CONNECT_FLAGS,
                *_pointers([pods.FORMATS]),
            )

    def _announce(self) -> None:
        with self._link.news:
            self._link.news.notify_all()

    def _on_state(self, _data: int, _old: int, state: int, error: bytes | None) -> None:
        self._has_streamed |= state == _STREAMING
        if state < 0 or (state == 0 and self._has_streamed):
            self._loss = (error or b"it was disconnected").decode(errors="replace")
            self._announce()

    def _on_parameter(self, _data: int, number: int, pod: int | None) -> None:
        if number == pods.FORMAT and pod:
            self.size = pods.video_size(ctypes.string_at(pod, 8 + c_uint32.from_address(pod).value))
            self._link.call("stream_update_params", self._stream, *_pointers(pods.BUFFERS))

    def _on_removal(self, _data: int, buffer: int) -> None:
        if buffer == self._kept:
            self._kept, self._painted_at = None, 0.0

    def _on_buffers(self, _data: int) -> None:
        while buffer := self._link.call("stream_dequeue_buffer", self._stream):
            contents, painted_at = _contents(buffer), time.monotonic()
            for meta in contents.metas[: contents.meta_count]:
                if meta.kind == pods.META_CURSOR:
                    shape, _, x, y = struct.unpack("=IIii", ctypes.string_at(meta.data, 16))
                    if shape:
                        self._on_pointer(self, x, y)
                elif meta.kind == pods.META_HEADER:
                    stamp = struct.unpack("=8xq", ctypes.string_at(meta.data, 16))[0] / 1e9
                    painted_at = stamp if 0 <= painted_at - stamp < 5 else painted_at
            chunk = contents.datas[0].chunk[0]
            if chunk.size and contents.datas[0].data and not chunk.flags & _CORRUPTED:
                buffer, self._kept = self._kept, buffer
                self._painted_at, self.is_fresh = painted_at, True
            if buffer:
                self._link.call("stream_queue_buffer", self._stream, buffer)
        self._announce()

    def check(self) -> None:
        """Raise if the stream has ended."""
        if self._loss:
            raise DisplayError(
                f"the desktop has stopped sharing the screen with autoseg: {self._loss}."
            )

    def frame(self, not_before: float) -> Pixels:
        """One that was painted after that time. A still screen sends none unless it is made to."""
        if (now := time.monotonic()) - self._painted_at > _OLDEST_FRAME:
            not_before = max(not_before, now - _USUAL_DELAY)
        for attempt in range(_ATTEMPTS):
            is_first = self._frame is None
            with self._link.news:
                self._link.news.wait_for(
                    lambda: self._loss or self._painted_at > not_before,
                    _FORCED_DELAY
                    if attempt or is_first
                    else not_before + _USUAL_DELAY - time.monotonic(),
                )
            self.check()
            with self._link.paused():
                if self._painted_at > not_before:
                    if self._kept and (self.is_fresh or self._frame is None):
                        self._frame, self.is_fresh = self._copy(self._kept), False
                    assert self._frame is not None
                    return self._frame
            self._restart(renew=attempt > 0)
        raise DisplayError(
            "the desktop sends no frames through PipeWire. The monitor may be asleep."
        )

    def _restart(self, *, renew: bool) -> None:
        """Buffers go back only as frames come, so a stream that has run out of them is stuck.

        Agreeing on a format again renews them. Connecting again would lose them for good.
        """
        if renew:
            with self._link.paused():
                self._link.call("stream_update_params", self._stream, *_pointers([pods.FORMATS]))
            time.sleep(_RENEWAL_SECONDS)
        with self._link.paused():
            self._link.call("stream_set_active", self._stream, False)
        time.sleep(0.01)
        with self._link.paused():
            self._link.call("stream_set_active", self._stream, True)

    def _copy(self, buffer: int) -> Pixels:
        data, (width, height) = _contents(buffer).datas[0], self.size
        chunk = data.chunk[0]
        memory = (ctypes.c_uint8 * data.size).from_address(data.data)
        strides = chunk.stride or 4 * width, 4, 1
        return np.ndarray(
            (height, width, 4), np.uint8, memoryview(memory), chunk.offset, strides
        ).copy()


def _contents(buffer: int) -> _Buffer:
    """The `spa_buffer` of a `pw_buffer`."""
    return _Buffer.from_address(c_void_p.from_address(buffer).value or 0)
