"""A connection of our own to an X server, which fails with `DisplayError` and never hangs."""

import contextlib
import os
import socket
import threading
import weakref
from collections.abc import Callable, Iterator
from typing import Any

import Xlib.display
import Xlib.support.connect

from ..._base.errors import AutosegError, DisplayError
from .cookies import cookie, refusal

_FIRST_PORT = 6000

_opening = {os.getpid(): threading.Lock()}  # by process: a fork may inherit a lock that is held


class Link:
    """Not thread-safe. Once the server is lost, it stays lost."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._lost = False
        self._open()

    def _open(self) -> None:
        self._display = _connect(self.name)
        self._hang_up = weakref.finalize(self, self._display.display.socket.close)
        self._hang_up.atexit = False  # keys are released at exit, through this connection

    @contextlib.contextmanager
    def use(self) -> Iterator[Any]:
        """The Xlib display, for a few requests."""
        if self._lost:
            raise self._loss()
        if not self._hang_up.alive:
            self._open()
        try:
            yield self._display
            while self._display.display.event_queue:  # every client is told of key map changes
                self._display.next_event()
        except AutosegError:
            raise
        except BaseException as error:
            # Xlib would spin for ever on the request after one that was cut short, be it by the
            # server's death or by Ctrl-C. Keys stay down, so a new connection can release them.
            self._hang_up()
            if not _raised_by_xlib(error):
                raise
            self._lost = True
            raise self._loss() from error

    def _loss(self) -> DisplayError:
        return DisplayError(
            f"cannot send input: the connection to the display {self.name!r} is lost: its X "
            "server has stopped. Start a display, and make a new Screen on it."
        )

    def close(self) -> None:
        self._lost = True
        self._hang_up()


def _raised_by_xlib(error: BaseException) -> bool:
    """As opposed to a signal handler. Version 0.15 reports a dead server as a `TypeError`."""
    trace = error.__traceback__
    while trace is not None and trace.tb_next is not None:
        trace = trace.tb_next
    module = trace.tb_frame.f_globals.get("__name__", "") if trace else ""
    return isinstance(error, Exception) and module.startswith("Xlib.")


def _connect(name: str) -> Any:
    with (
        _opening.setdefault(os.getpid(), threading.Lock()),
        contextlib.ExitStack() as on_failure,
        # The two versions of Xlib differ in the arguments between the first and the last two.
        _instead_of("get_socket", lambda *args: on_failure.enter_context(_socket(*args[-2:]))),
        _instead_of("get_auth", lambda *args: cookie(args[0], args[-1])),
    ):
        try:
            display = Xlib.display.Display(name.removeprefix("unix"))
            missing = {"XTEST", "XKEYBOARD"}.difference(display.list_extensions())
        except Exception as error:
            raise DisplayError(refusal(name, error)) from error
        if missing:
            raise DisplayError(
                f"cannot send input: the X server {name!r} lacks the {min(missing)} extension. "
                f"Start it with `+extension {min(missing)}`."
            )
        on_failure.pop_all()
    display.set_error_handler(lambda *_: None)  # a window may close while we write to it
    return display


@contextlib.contextmanager
def _instead_of(name: str, ours: Callable[..., object]) -> Iterator[None]:
    """Replace a step of connecting, for this thread. Xlib has no other way to be given one."""
    thread, steps = threading.get_ident(), Xlib.support.connect
    usual = getattr(steps, name)
    setattr(steps, name, lambda *args: (ours if threading.get_ident() == thread else usual)(*args))
    try:
        yield
    finally:
        setattr(steps, name, usual)


def _socket(host: str, number: int) -> socket.socket:
    """Xlib's own is left open on failure, and 0.15 misses the abstract one that capture takes."""
    if host:
        return socket.create_connection((host, _FIRST_PORT + number))
    path = f"/tmp/.X11-unix/X{number}"
    with contextlib.ExitStack() as on_failure:
        local = on_failure.enter_context(socket.socket(vars(socket)["AF_UNIX"]))  # not on Windows
        if local.connect_ex(f"\0{path}"):
            local.connect(path)
        on_failure.pop_all()
    return local
