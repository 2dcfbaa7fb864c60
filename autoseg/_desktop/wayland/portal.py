"""A session of the RemoteDesktop and ScreenCast portals, to which the user consents in a dialog."""

import contextlib
import itertools
import sys
import threading
import time
from collections import deque
from pathlib import Path
from typing import Any

from jeepney import (
    DBusAddress,
    DBusErrorResponse,
    HeaderFields,
    MatchRule,
    message_bus,
    new_method_call,
)
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import unwrap_msg

from ..._base.errors import DisplayError
from . import consent

KEYBOARD, POINTER = 1, 2
DIALOG_SECONDS = 120.0

_BUS_NAME, _DESKTOP = "org.freedesktop.portal.Desktop", "/org/freedesktop/portal/desktop"
_KDE = "org.freedesktop.impl.portal.desktop.kde"
_PORTAL = "org.freedesktop.portal."
_MONITOR, _HIDDEN, _METADATA, _UNTIL_REVOKED = 1, 1, 4, 2
_PATIENCE = 30.0
_ENDED = (
    "the desktop has stopped sharing the screen with autoseg: the user ended it, or the session "
    "was locked. Start the script again to be asked anew."
)

_tokens = itertools.count()


def _is_unknown(error: Exception) -> bool:
    """Whether a portal runs, and does not know an interface."""
    return str(getattr(error, "name", "")).endswith((".InvalidArgs", ".UnknownInterface"))


class Portal:
    """Threads may share it."""

    def __init__(self) -> None:
        self._lock, self._session = threading.RLock(), ""
        self._signals: deque[Any] = deque(maxlen=64)
        self.devices = 0
        self.streams: list[tuple[int, dict[str, Any]]] = []
        """For each monitor, its PipeWire node and its properties."""
        try:
            self._bus = open_dbus_connection(enable_fds=True)
        except (OSError, KeyError, ValueError, RuntimeError) as error:
            raise DisplayError(
                f"this Wayland desktop is reached through its portals, but the session's D-Bus is "
                f"not ({error!r}). Check DBUS_SESSION_BUS_ADDRESS.",
                remedies=["virtual display"],
            ) from None
        for interface in "Request", "Session":
            rule = MatchRule(type="signal", interface=_PORTAL + interface)
            self._bus.filter(rule, queue=self._signals)
            self._bus.send_and_get_reply(message_bus.AddMatch(rule), timeout=_PATIENCE)

    def _call(
        self, interface: str, method: str, signature: str = "", *values: Any, path: str = _DESKTOP
    ) -> Any:
        name = interface if "." in interface else _PORTAL + interface
        message = new_method_call(DBusAddress(path, _BUS_NAME, name), method, signature, values)
        try:
            with self._lock:
                answer = unwrap_msg(self._bus.send_and_get_reply(message, timeout=_PATIENCE))
        except (DBusErrorResponse, OSError) as error:
            if self.streams:
                raise DisplayError(f"{_ENDED} ({error})") from None
            if values[:1] == (_PORTAL + "RemoteDesktop",) and _is_unknown(error):
                raise DisplayError(
                    "this Wayland desktop's portal has no RemoteDesktop part, as on COSMIC, so "
                    "autoseg can send no input there. If the desktop has one, install it.",
                    remedies=["virtual display"],
                ) from None
            raise DisplayError(
                "this Wayland desktop has neither wlroots' protocols nor a working RemoteDesktop "
                f"portal ({error}). Install xdg-desktop-portal, its part for your desktop, and "
                "PipeWire.",
                remedies=["virtual display"],
            ) from None
        return answer[0] if answer else None

    def _property(self, interface: str, name: str) -> int:
        return int(
            self._call("org.freedesktop.DBus.Properties", "Get", "ss", _PORTAL + interface, name)[1]
        )

    def _signal(self, path: str, seconds: float) -> Any:
        """The first from an object; `None` if there is none in time."""
        deadline = time.monotonic() + seconds
        with self._lock:
            while True:
                for signal in self._signals:
                    if signal.header.fields[HeaderFields.path] == path:
                        return signal.body
                try:
                    self._bus.recv_messages(timeout=max(deadline - time.monotonic(), 0))
                except TimeoutError:
                    return None
                except OSError:
                    raise DisplayError(
                        "the session's D-Bus has stopped, and its portals with it."
                    ) from None

    def _request(
        self, interface: str, method: str, signature: str, *values: Any, **options: tuple[str, Any]
    ) -> dict[str, Any]:
        options["handle_token"] = "s", f"autoseg{next(_tokens)}"
        request = self._call(interface, method, f"{signature}a{{sv}}", *values, options)
        response = None
        try:
            response = self._signal(request, DIALOG_SECONDS if method == "Start" else _PATIENCE)
        finally:
            if response is None:  # which takes the dialog away
                with contextlib.suppress(DisplayError):
                    self._call("Request", "Close", path=request)
        if response is None:
            raise DisplayError(
                f"nobody answered the desktop's dialog within {DIALOG_SECONDS:g} s, so autoseg may "
                "not see the screen. Start the script again, and choose Share.",
                remedies=["virtual display"],
            )
        if response[0]:
            who = "the user refused" if response[0] == 1 else "the desktop failed"
            raise DisplayError(
                f"{who} to share the screen with autoseg, which was denied sight and input. Start "
                "the script again to be asked anew.",
                remedies=["virtual display"],
            )
        return {name: value for name, (_, value) in response[1].items()}

    def start(self) -> None:
        remembers = self._property("RemoteDesktop", "version") >= 2
        has_metadata = self._property("ScreenCast", "AvailableCursorModes") & _METADATA
        created = self._request(
            "RemoteDesktop", "CreateSession", "", session_handle_token=("s", "autoseg")
        )
        self._session = session = created["session_handle"]
        devices: dict[str, tuple[str, Any]] = {"types": ("u", KEYBOARD | POINTER)}
        if remembers:
            devices["persist_mode"] = "u", _UNTIL_REVOKED
            if token := consent.recall():
                devices["restore_token"] = "s", token
        try:
            self._request("RemoteDesktop", "SelectDevices", "o", session, **devices)
        except DisplayError:
            # Versions of the portal differ in the form of a token, and refuse any but their own.
            if devices.pop("restore_token", None) is None:
                raise
            self._request("RemoteDesktop", "SelectDevices", "o", session, **devices)
        cursor = "u", _METADATA if has_metadata else _HIDDEN
        self._request(
            "ScreenCast",
            "SelectSources",
            "o",
            session,
            types=("u", _MONITOR),
            multiple=("b", True),
            cursor_mode=cursor,
        )
        if sys.stderr is not None:
            asks = "may ask" if "restore_token" in devices else "now asks"
            notice = (
                f"autoseg: the desktop {asks} whether this script may see the screen and use the "
                "mouse and keyboard. Allow remote interaction, choose the monitors, and share."
            )
            print(notice, file=sys.stderr, flush=True)
        results = self._request("RemoteDesktop", "Start", "os", session, "")
        self.devices = results.get("devices", 0)
        self.streams = [
            (node, {name: value for name, (_, value) in facts.items()})
            for node, facts in results.get("streams", ())
        ]
        if not self.streams:
            raise DisplayError(
                "no monitor was shared with autoseg. Start the script again, and choose one."
            )
        if remembers:  # each token is good for one use
            if self.devices == KEYBOARD | POINTER and "restore_token" in results:
                consent.remember(results["restore_token"])
            else:
                consent.forget_consent()

    def open_pipewire(self) -> int:
        """A descriptor."""
        return int(
            self._call("ScreenCast", "OpenPipeWireRemote", "oa{sv}", self._session, {}).to_raw_fd()
        )

    def scrolls_by_units(self) -> bool:
        """KDE's portal takes a step of the wheel for one logical unit, unless it uses libei."""
        question = message_bus.GetConnectionUnixProcessID(_KDE)
        with contextlib.suppress(DBusErrorResponse, OSError), self._lock:
            (process,) = unwrap_msg(self._bus.send_and_get_reply(question, timeout=_PATIENCE))
            with contextlib.suppress(OSError):
                return b"/libei.so" not in Path(f"/proc/{process}/maps").read_bytes()
            return True
        return False

    def check(self) -> None:
        """Raise if the session has ended."""
        if self._signal(self._session, 0) is not None:
            raise DisplayError(_ENDED)

    def notify(self, event: str, signature: str, *values: Any) -> None:
        """Send an input event."""
        if not self.devices & (KEYBOARD if event.startswith("Keyboard") else POINTER):
            raise DisplayError(
                "the screen is shared with autoseg, but input is not allowed. Start the script "
                'again, and turn on "Allow Remote Interaction" in the dialog.'
            )
        self._call(
            "RemoteDesktop", f"Notify{event}", f"oa{{sv}}{signature}", self._session, {}, *values
        )

    def close(self) -> None:
        self._bus.close()
