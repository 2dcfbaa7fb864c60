"""A user's `Device` as a `Driver`. Nothing here can reach the local desktop."""

import weakref
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .._base import images
from .._base.errors import DisplayError, ImageError
from .._base.forks import ProcessLock
from .._base.geometry import Point, Region, bounding, shifted
from .._base.images import ImageLike
from .._base.picture import Picture
from .backend import Backend, Button
from .device import Device, lacking
from .keys import CONTROL_CHARACTERS
from .layout import Layout
from .seat import forget_seat
from .stop_key import Ear
from .titles import Windows

_MOST_KEPT = 4  # regions


@dataclass
class _State:
    """What the screens on one device share. A subclass need not make room for it."""

    grabbing: ProcessLock = field(default_factory=ProcessLock)
    layout: Layout | None = None
    pointer: Point | None = None
    drivers: "weakref.WeakSet[DeviceDriver]" = field(default_factory=weakref.WeakSet)


_states: dict[int, _State] = {}  # by id, since a device need not be hashable


def _forget(identity: int) -> None:
    _states.pop(identity, None)
    forget_seat(identity)


class DeviceDriver:
    has_user = False

    def __init__(self, device: Device) -> None:
        if not isinstance(device, Device):
            raise TypeError(f"device must be an instance of a subclass of Device, not {device!r}")
        self._device, self.clock, new = device, device._clock, _State()
        self._state = _states.setdefault(id(device), new)
        if self._state is new:
            weakref.finalize(device, _forget, id(device)).atexit = False
        self._state.drivers.add(self)

    def identify(self) -> tuple[Hashable, Hashable]:
        return id(self._device), None

    def open_capture(self) -> "_Capture":
        return _Capture(self._device, self._state)

    def open_backend(self) -> "_Input":
        return _Input(self._device, self._state)

    def peek_pointer(self) -> Point:
        return self.open_backend().position()

    def lag(self) -> float:
        return self._device._lag()

    def open_ear(self, key: str) -> Ear:
        raise DisplayError(
            "a device or a remote screen has no keyboard on which to hear a stop key"
        )

    def close(self) -> None:
        self._state.drivers.discard(self)
        if not self._state.drivers:
            self._device.close()


class _Capture:
    """Its one monitor has the size of the last frame."""

    template_scales: Sequence[float] = (1.0,)

    def __init__(self, device: Device, state: _State) -> None:
        self._device, self._state = device, state
        self._last: dict[Region, tuple[int, Picture]] = {}  # each with the number of its `Still`

    def _frame(self, image: ImageLike) -> tuple[Picture, Layout]:
        """The device's own pixels, which are good only while `grabbing` is held."""
        state = self._state
        try:
            picture = images.decode(image).picture
        except (TypeError, ImageError) as error:
            name = type(self._device).__name__
            raise DisplayError(f"{name}.grab() gave no usable image: {error}") from error
        if state.layout is None or state.layout.bounds != picture.bounds:
            state.layout = Layout([picture.bounds])
        return picture, state.layout

    def layout(self, *, fresh: bool = False) -> Layout:
        if self._state.layout and not fresh:
            return self._state.layout
        with self._state.grabbing():
            return self._frame(self._device.grab())[1]

    def grab(self, region: Region) -> Picture:
        with self._state.grabbing():
            image, still = self._device.grab(), self._device._still
            whole, _ = self._frame(image)
            if still is None or still.pixels is not image:
                return _part(whole, region)
            number, last = self._last.pop(region, (-1, None))
            changes = still.changes_since(number)
            changes = changes and [part for each in changes if (part := each & region)]
            if last is None or changes != []:
                is_as_it_is = region == whole.bounds and whole.channels == 4
                picture = whole if is_as_it_is else _part(whole, region)
                if last and changes:
                    changed = shifted(bounding(changes), -region.left, -region.top)
                    picture.change = weakref.ref(last.array), changed
                last = picture
            self._last[region] = still.number, last
            if len(self._last) > _MOST_KEPT:
                del self._last[next(iter(self._last))]
            return last

    def await_change(self, seconds: float) -> None:
        self._device._await_change(seconds)

    def windows(self) -> Windows:
        raise DisplayError(
            "a device or a remote screen has no windows to choose among: use `region` instead"
        )

    def close(self) -> None:
        self._last = {}


def _part(picture: Picture, region: Region) -> Picture:
    """A copy in four channels. What lies beyond the picture is black."""
    pixels = np.zeros((region.height, region.width, 4), np.uint8)
    if shown := picture.bounds & region:
        place = shifted(shown, -region.left, -region.top)
        _copy(picture.crop(shown).array, Picture(pixels).crop(place).array)
    return Picture(pixels, picture.bgr)


def _copy(source: NDArray[np.uint8], target: NDArray[np.uint8]) -> None:
    """Into four channels. numpy copies one channel at a time far faster than three at once."""
    if source.shape == target.shape:
        target[:] = source
    else:
        for channel in range(3):
            target[..., channel] = source if source.ndim == 2 else source[..., channel]


class _Input(Backend):
    """The pointer is where it was last put, and until then in the middle."""

    def __init__(self, device: Device, state: _State) -> None:
        self._device, self._state = device, state

    def position(self) -> Point:
        return self._state.pointer or _Capture(self._device, self._state).layout().bounds.center

    def move(self, point: Point) -> None:
        self._device.move(*point)
        self._state.pointer = point

    def button(self, button: Button, down: bool, count: int = 1) -> None:
        self._device.button(button, down)

    def scroll(self, dx: int, dy: int) -> None:
        self._device.scroll(dx, dy)

    def check_key(self, key: str) -> None:
        self._device._check_key(key)

    def key(self, key: str, down: bool) -> None:
        self._device.key(key, down)

    def check_text(self, text: str) -> None:
        for method in {"key" if each in CONTROL_CHARACTERS else "write" for each in text}:
            if getattr(getattr(self._device, method), "__func__", None) is getattr(Device, method):
                raise lacking(self._device, method)
        self._device._check_text(text)

    def write(self, text: str) -> None:
        self._device.write(text)

    def copies(self) -> int | None:
        return self._device._copies()

    def clipboard(self) -> str:
        return self._device._clipboard()
