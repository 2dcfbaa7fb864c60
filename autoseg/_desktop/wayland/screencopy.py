"""Frames by wlr-screencopy."""

import numpy as np

from ..._base.errors import DisplayError
from . import opcodes as op
from .capture import Pixels
from .outputs import Monitor
from .wire import ARGB, XRGB, Buffer, Wire, unpack

MANAGER = "zwlr_screencopy_manager_v1"
_Frame = op.ScreencopyFrame
_PATIENCE, _ATTEMPTS = 5.0, 3
# By DRM's code: whether red comes first, the bytes of a pixel, and the bits of a channel.
_FORMATS = {ARGB: (False, 4, 8), XRGB: (False, 4, 8)} | {
    int.from_bytes(code.encode(), "little"): layout
    for codes, layout in {
        "XB24 AB24": (True, 4, 8),
        "RG24": (False, 3, 8),
        "BG24": (True, 3, 8),
        "XR30 AR30": (False, 4, 10),
        "XB30 AB30": (True, 4, 10),
    }.items()
    for code in codes.split()
}


class _Copier:
    """Copies an output into its buffer, one request at a time."""

    def __init__(self, wire: Wire, manager: int, shm: int, output: int, request: int) -> None:
        self._wire, self._manager, self._shm = wire, manager, shm
        self._output, self._request = output, request
        self._frame = self._flags = 0
        self._buffer: Buffer | None = None
        self.is_waiting = self.has_failed = False

    def begin(self) -> None:
        if self.is_waiting:
            return
        self._frame = self._wire.create(
            self._manager,
            op.ScreencopyManager.CAPTURE_OUTPUT,
            ...,
            0,
            self._output,
            handler=self._on,
        )
        self.is_waiting = True

    def _on(self, event: int, data: bytes) -> None:
        if event == _Frame.ON_BUFFER:
            shape = tuple(unpack("uuuu", data))
            if self._buffer is None or self._buffer.shape != shape:
                if self._buffer:
                    self._buffer.destroy()
                self._buffer = Buffer(self._wire, self._shm, *shape)
            self._wire.send(self._frame, self._request, self._buffer.id)
        elif event == _Frame.ON_FLAGS:
            (self._flags,) = unpack("u", data)
        elif event in (_Frame.ON_READY, _Frame.ON_FAILED) and self.is_waiting:
            self.is_waiting, self.has_failed = False, event == _Frame.ON_FAILED
            self._wire.send(self._frame, _Frame.DESTROY)

    def pixels(self, transform: int) -> Pixels:
        assert self._buffer is not None
        kind, width, height, stride = self._buffer.shape
        if kind not in _FORMATS:
            raise DisplayError(f"the compositor's pixel format {kind:#x} is not supported.")
        red_first, size, bits = _FORMATS[kind]
        rows = np.frombuffer(self._buffer.memory, np.uint8).reshape(height, stride)
        pixels = rows[:, : size * width].reshape(height, width, size)
        if bits == 10:
            words = pixels.view(np.uint32)
            pixels = np.dstack([(words >> shift).astype(np.uint8) for shift in (2, 12, 22)])
        if red_first or pixels.shape[2] == 3:
            pixels = pixels[..., [2, 1, 0, 1] if red_first else [0, 1, 2, 1]]
        upright = np.rot90(pixels[::-1] if self._flags & 1 else pixels, -(transform & 3))
        return np.array(upright[:, ::-1] if transform & 4 else upright, order="C")

    def destroy(self) -> None:
        if self.is_waiting:
            self.is_waiting = False
            self._wire.send(self._frame, _Frame.DESTROY)
        if self._buffer:
            self._buffer.destroy()


class Screencopy:
    """One monitor's frames. A second copy, which waits for damage, tells when one is outdated."""

    def __init__(self, wire: Wire, shm: int, monitor: Monitor) -> None:
        # niri follows damage for each manager, and so needs one for each monitor.
        self._manager = manager = wire.bind(MANAGER, 2)
        # Hyprland turns a buffer upright itself.
        is_hyprland = any(name.startswith("hyprland_") for name, _ in wire.globals.values())
        self._wire, self._transform = wire, 0 if is_hyprland else monitor.transform
        self._copier = _Copier(wire, manager, shm, monitor.handle, _Frame.COPY)
        self._watcher = _Copier(wire, manager, shm, monitor.handle, _Frame.COPY_WITH_DAMAGE)
        self._frame: Pixels | None = None

    @property
    def is_damaged(self) -> bool:
        return self._frame is not None and not self._watcher.is_waiting

    def outdate(self) -> None:
        self._frame = None

    def frame(self) -> Pixels:
        wire, copier = self._wire, self._copier
        wire.dispatch()
        if self._frame is not None and self._watcher.is_waiting:
            return self._frame
        self._frame = None
        self._watcher.begin()  # first, so that no damage falls between the two
        for _ in range(_ATTEMPTS):
            # The first wait ends a copy that Ctrl-C has left behind.
            if wire.wait(lambda: not copier.is_waiting, _PATIENCE):
                copier.begin()
            if not wire.wait(lambda: not copier.is_waiting, _PATIENCE):
                break
            if not copier.has_failed:
                self._frame = copier.pixels(self._transform)
                return self._frame
        raise DisplayError("the compositor gives no picture of a monitor. It may be asleep.")

    def destroy(self) -> None:
        self._copier.destroy()
        self._watcher.destroy()
        self._wire.send(self._manager, op.ScreencopyManager.DESTROY)
