"""Frames from ScreenCaptureKit. From macOS 15 on, the call that mss makes can block for 30 s."""

import importlib
import platform
import queue
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.geometry import Region, shifted

_FIRST_VERSION, _PATIENCE = 15, 5.0


class Kit:
    """It knows the monitors as they were when it was made."""

    @staticmethod
    def is_needed() -> bool:
        return int(platform.mac_ver()[0].partition(".")[0] or 0) >= _FIRST_VERSION

    def __init__(self) -> None:
        self._kit, self._quartz = map(importlib.import_module, ("ScreenCaptureKit", "Quartz"))
        ask = self._kit.SCShareableContent.getShareableContentWithCompletionHandler_
        self._filters: dict[Region, Any] = {}
        for display in _answer(ask, lambda content: list(content.displays())):
            (left, top), (width, height) = display.frame()
            made = self._kit.SCContentFilter.alloc().initWithDisplay_excludingWindows_(display, [])
            self._filters[Region(*map(round, (left, top, width, height)))] = made

    def grab(self, region: Region) -> NDArray[np.uint8]:
        """In BGRA, at the density of the densest monitor that shows a part of it."""
        parts = {monitor: part for monitor in self._filters if (part := monitor & region)}
        density = max((round(self._filters[each].pointPixelScale()) for each in parts), default=1)
        pixels = np.zeros((region.height * density, region.width * density, 4), np.uint8)
        for monitor, part in parts.items():
            left, top, width, height = (
                n * density for n in shifted(part, -region.left, -region.top)
            )
            source = shifted(part, -monitor.left, -monitor.top)
            pixels[top : top + height, left : left + width] = self._shoot(monitor, source, density)
        return pixels

    def _shoot(self, monitor: Region, source: Region, density: int) -> NDArray[np.uint8]:
        settings = self._kit.SCStreamConfiguration.alloc().init()
        settings.setSourceRect_((source[:2], source[2:]))
        settings.setWidth_(source.width * density)
        settings.setHeight_(source.height * density)
        settings.setShowsCursor_(False)
        shoot = (
            self._kit.SCScreenshotManager.captureImageWithFilter_configuration_completionHandler_
        )
        pixels: NDArray[np.uint8] = _answer(
            lambda done: shoot(self._filters[monitor], settings, done), self._pixels
        )
        return pixels

    def _pixels(self, image: Any) -> NDArray[np.uint8]:
        quartz = self._quartz
        data = bytes(quartz.CGDataProviderCopyData(quartz.CGImageGetDataProvider(image)))
        shape = quartz.CGImageGetHeight(image), quartz.CGImageGetWidth(image), 4
        return np.ndarray(shape, np.uint8, data, 0, (quartz.CGImageGetBytesPerRow(image), 4, 1))


def _answer(ask: Callable[[Callable[[Any, Any], None]], None], keep: Callable[[Any], Any]) -> Any:
    """What `keep` makes of the result, on the system's thread, while that result still lives."""
    answers: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def done(result: Any, error: Any) -> None:
        try:
            answers.put(OSError(str(error)) if result is None else keep(result))
        except Exception as failure:  # raised into the system's thread, it would end the process
            answers.put(failure)

    ask(done)
    if isinstance(answer := answers.get(timeout=_PATIENCE), Exception):
        raise answer
    return answer
