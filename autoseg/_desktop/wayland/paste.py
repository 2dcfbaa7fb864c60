"""The clipboard: reading it, and pasting where a program without a window may hold it."""

import contextlib
import subprocess
from collections.abc import Callable

from ..._base.errors import DisplayError
from . import opcodes as op
from .wire import Wire, unpack

_MANAGERS = "ext_data_control_manager_v1", "zwlr_data_control_manager_v1"  # numbered alike
_SECRET = "x-kde-passwordManagerHint"  # keeps the text out of the clipboard's history
_KINDS = "text/plain;charset=utf-8", "text/plain", "UTF8_STRING", _SECRET
_PATIENCE, _AFTERWARDS = 3.0, 0.1


def is_possible(wire: Wire) -> bool:
    return any(map(wire.offers, _MANAGERS))


def paste(wire: Wire, seat: int, text: str, press: Callable[[], None]) -> None:
    """`press` sends the shortcut. Raises unless a program then takes the text."""
    taken: list[str] = []

    def serve(event: int, data: bytes) -> None:
        if event == op.DataControlSource.ON_SEND:
            (kind,) = unpack("s", data)
            with contextlib.suppress(OSError), open(wire.descriptors.popleft(), "wb") as pipe:
                pipe.write(b"secret" if kind == _SECRET else text.encode())
            taken.extend([] if kind == _SECRET else [kind])

    with wire.lock:
        manager = wire.bind(next(filter(wire.offers, _MANAGERS)))
        source = wire.create(manager, op.DataControlManager.CREATE_DATA_SOURCE, ..., handler=serve)
        device = wire.create(manager, op.DataControlManager.GET_DATA_DEVICE, ..., seat)
        try:
            for kind in _KINDS:
                wire.send(source, op.DataControlSource.OFFER, kind)
            wire.send(device, op.DataControlDevice.SET_SELECTION, source)
            wire.wait(lambda: False, _AFTERWARDS)  # a clipboard manager reads it first
            taken.clear()
            press()
            if not wire.wait(lambda: taken, _PATIENCE):
                raise DisplayError(
                    "the keyboard layout lacks a character of the text, and the focused program "
                    "did not take it by Ctrl+V. What came before it was typed."
                )
            wire.wait(lambda: False, _AFTERWARDS)  # the program inserts it before the next key
        finally:
            wire.send(source, op.DataControlSource.DESTROY)
            wire.send(device, op.DataControlDevice.DESTROY)
            wire.send(manager, op.DataControlManager.DESTROY)
            wire.sync()


def read_clipboard() -> str:
    """Through wl-clipboard, which also knows a way on GNOME, where no protocol allows it."""
    command = "wl-paste", "--no-newline", "--type", "text"
    try:
        done = subprocess.run(command, input=b"", capture_output=True, timeout=2 * _PATIENCE)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise DisplayError(
            f"reading the clipboard on Wayland needs the package wl-clipboard: {error}"
        ) from error
    return "" if done.returncode else done.stdout.decode(errors="replace")
