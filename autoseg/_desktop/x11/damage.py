"""Capturing only what the server says has been drawn on, by the DAMAGE extension."""

import struct
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._base.errors import DisplayError
from ..._base.geometry import Region, bounding, shifted
from ..._base.picture import Picture
from ..capture import Capture
from ..layout import Layout
from ..titles import Windows
from .xcb import Refused, Xcb

_QUERY_VERSION, _CREATE, _SUBTRACT, _WHEN_NOT_EMPTY = 0, 1, 3, 3
_CREATE_REGION, _FETCH_REGION = 5, 19  # of XFIXES
_MOST_RECTANGLES, _MOST_KEPT = 64, 4
_AUDIT_SECONDS = 1.0


class Damage:
    """The news of what is drawn, on a connection of its own."""

    def __init__(self, server: Xcb, damage: int, fixes: int) -> None:
        self._server, self._damage, self._fixes, self._drawn = server, damage, fixes, False
        self._watch, self._region = server.new_id(), server.new_id()
        server.ask(fixes, _QUERY_VERSION, "II", 2, 0)
        server.ask(damage, _QUERY_VERSION, "II", 1, 1)
        server.tell(fixes, _CREATE_REGION, "I", self._region)
        server.tell(damage, _CREATE, "IIB", self._watch, server.root, _WHEN_NOT_EMPTY)

    @classmethod
    def open(cls, display: str) -> "Damage | None":
        """`None` where the server does not tell. NVIDIA's driver draws without telling it."""
        server = Xcb(display)
        damage, fixes = server.extension("DAMAGE"), server.extension("XFIXES")
        if damage and fixes and not server.extension("NV-GLX"):
            return cls(server, damage, fixes)
        server.close()
        return None

    def has_news(self) -> bool:
        self._drawn |= bool(self._server.take_events())
        return self._drawn

    def take(self) -> list[Region]:
        """What has been drawn on since the last call, up to this moment."""
        if not self.has_news():
            self._server.sync()
            if not self.has_news():
                return []
        self._drawn = False
        self._server.post(self._damage, _SUBTRACT, "3I", self._watch, 0, self._region)
        reply = self._server.ask(self._fixes, _FETCH_REGION, "I", self._region)
        boxes = reply[32:] if len(reply) <= 32 + 8 * _MOST_RECTANGLES else reply[8:16]
        return [Region(*box) for box in struct.iter_unpack("=hhHH", boxes)]

    def sleep(self, seconds: float) -> None:
        """Until there is news."""
        self._server.sleep(seconds)

    def close(self) -> None:
        self._server.close()


@dataclass
class _Kept:
    picture: Picture
    audited: float
    stale: Region | None = None


class DamageCapture:
    """A `Capture` that patches the last picture of a region, where `whole` would grab it anew.

    A picture is compared with a whole grab once a second. A server that is found to have kept a
    change to itself is not believed again.
    """

    template_scales: Sequence[float] = (1.0,)

    def __init__(self, whole: Capture, display: str) -> None:
        self._whole, self._display, self._lock = whole, display, threading.Lock()
        self._layout: Layout | None = None
        self._damage: Damage | None = None
        self._kept: dict[Region, _Kept] = {}
        self._is_believed = True

    def layout(self, *, fresh: bool = False) -> Layout:
        return self._whole.layout()

    def grab(self, region: Region) -> Picture:
        with self._lock:
            layout = self._whole.layout()
            try:
                if layout is not self._layout:  # as it also is with a new server
                    self._let_go()
                    self._damage = Damage.open(self._display) if self._is_believed else None
                    self._layout = layout
                if self._damage:
                    return self._patched(self._damage, region)
            except (DisplayError, Refused):
                self._let_go()
                self._layout = layout
            except BaseException:  # news may have been taken and not yet noted
                self._let_go()
                raise
            return self._whole.grab(region)

    def _note(self, damage: Damage) -> None:
        if drawn := damage.take():
            for region, kept in self._kept.items():
                if parts := [part for box in drawn if (part := box & region)]:
                    kept.stale = bounding([*parts, kept.stale or parts[0]])

    def _patched(self, damage: Damage, region: Region) -> Picture:
        self._note(damage)
        kept, now = self._kept.pop(region, None), time.monotonic()
        stale = kept.stale if kept else region
        if kept is None or (
            stale and 3 * stale.width * stale.height > region.width * region.height
        ):
            kept = _Kept(self._whole.grab(region), now)
        elif stale:
            pixels, place = kept.picture.array.copy(), shifted(stale, -region.left, -region.top)
            Picture(pixels).crop(place).array[:] = self._whole.grab(stale).array
            kept = _Kept(Picture(pixels, bgr=True), kept.audited)
        self._kept[region] = kept
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        if now - kept.audited >= _AUDIT_SECONDS:
            self._audit(damage, region, kept)
        return kept.picture

    def _audit(self, damage: Damage, region: Region, kept: _Kept) -> None:
        true, kept.audited = self._whole.grab(region), time.monotonic()
        differs = true.array.view(np.uint32) != kept.picture.array.view(np.uint32)
        if differs.any():
            kept.picture = true
            self._note(damage)
            if kept.stale:  # drawn since the picture was patched
                place = shifted(kept.stale, -region.left, -region.top)
                differs[place.top : place.bottom, place.left : place.right] = False
            if differs.any():
                self._is_believed = False
                self._let_go()

    def await_change(self, seconds: float) -> None:
        with self._lock:
            try:
                damage = None if self._damage is None or self._damage.has_news() else self._damage
            except DisplayError:  # the next grab deals with it
                return
        if damage:
            damage.sleep(seconds)

    def windows(self) -> Windows:
        return self._whole.windows()

    def _let_go(self) -> None:
        if self._damage:
            self._damage.close()
        self._damage, self._layout, self._kept = None, None, {}

    def close(self) -> None:
        with self._lock:
            self._let_go()
        self._whole.close()
