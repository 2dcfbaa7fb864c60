"""A private X server, for tests and for machines without a screen."""

import contextlib
import os
import select
import shutil
import subprocess
import sys
import tempfile
import time
import weakref
from collections.abc import Callable
from types import TracebackType
from typing import IO, Self

from ..._base.errors import DisplayError
from ..._base.geometry import coordinates
from ..._base.options import flag
from ..programs import Command, Program
from .server import MAP_WINDOW, SUBSTRUCTURE_REDIRECT, Server
from .xwayland import in_wayland_session

_STARTUP_SECONDS, _MAPPING_SECONDS, _PAUSE = 30, 0.3, 0.01
# Without these, toolkits on a Wayland desktop ignore DISPLAY and open their windows there.
_AWAY_FROM_WAYLAND = {
    "WAYLAND_DISPLAY": None,
    "XDG_SESSION_TYPE": "x11",
    "GDK_BACKEND": "x11",
    "QT_QPA_PLATFORM": "xcb",
    "SDL_VIDEODRIVER": "x11",
}
# The server has a session of its own, which Ctrl-C does not reach. A shell beside it reads a pipe
# from this process, and stops it when that closes, however the process has ended.
_WATCHED = 'exec 3<&0; { read -r line <&3; kill 0; } >&- 2>&- & exec "$@" </dev/null 3<&-'
_PACKAGES = {
    "Xvfb": ("xvfb", "xorg-x11-server-Xvfb"),
    "Xephyr": ("xserver-xephyr", "xorg-x11-server-Xephyr"),
}

_lifelines: "weakref.WeakSet[IO[bytes]]" = weakref.WeakSet()


class VirtualDisplay:
    """Starts Xvfb on a free display number, which `name` gives, as in `":7"`.

    In a `with` block DISPLAY names it, so that new screens and child processes use it. It stops
    at the end of the block, on `close()`, or when the process ends in any way. With `visible` it is
    Xephyr, which shows the same kind of display in a window of the desktop. `window_manager` is
    a command such as "openbox", which is started on it, and is ready when this returns.
    """

    def __init__(
        self,
        size: tuple[int, int] = (1920, 1080),
        *,
        visible: bool = False,
        window_manager: Command | None = None,
    ) -> None:
        width, height = coordinates(size, 2, "a size is (width, height)")
        if width < 1 or height < 1:
            raise ValueError(f"a display needs a positive size, not {size!r}")
        name = "Xephyr" if flag("visible", visible) else "Xvfb"
        program = shutil.which(name)
        if program is None:
            debian, fedora = _PACKAGES[name]
            raise DisplayError(
                f"this virtual display needs {name}, which is not installed. On Debian and Ubuntu: "
                f"`sudo apt-get install {debian}`; on Fedora: `sudo dnf install {fedora}`."
            )
        self._stop_manager: Callable[[], object] = lambda: None
        self._outer_variables: list[dict[str, str | None]] = []
        reader, writer = os.pipe()
        # Without -noreset, the server would forget its state whenever its last client left.
        options = ["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-dpi", "96"]
        options += ["-screen", *([] if visible else ["0"]), f"{width}x{height}x24"]
        with open(reader, "rb") as announced, tempfile.TemporaryFile() as log:
            try:
                server = subprocess.Popen(
                    ["/bin/sh", "-c", _WATCHED, "sh", program, *options],
                    start_new_session=True,
                    stdin=subprocess.PIPE,
                    stdout=writer,
                    stderr=log,
                )
            finally:
                os.close(writer)
            assert server.stdin is not None
            _lifelines.add(server.stdin)
            self._stop = weakref.finalize(self, _stop, server, os.getpid())
            ready = select.select([announced], [], [], _STARTUP_SECONDS)[0]
            number = announced.readline().strip() if ready else b""
            if not number:
                self.close()
                log.seek(0)
                raise DisplayError(f"{name} did not start: {log.read().decode(errors='replace')}")
        self.name = f":{number.decode()}"
        if window_manager is not None:
            try:
                self._start_manager(window_manager)
            except BaseException:
                self.close()
                raise

    def _start_manager(self, command: Command) -> None:
        variables = {**os.environ, **_AWAY_FROM_WAYLAND, "DISPLAY": self.name}
        variables.pop("SESSION_MANAGER", None)  # it is no part of the user's own session
        manager = Program(command, {k: v for k, v in variables.items() if v is not None}, None)
        self._stop_manager = weakref.finalize(self, _stop_manager, manager, os.getpid())
        deadline = time.monotonic() + _STARTUP_SECONDS
        with contextlib.closing(Server(self.name)) as server:
            # It claims the root early, and overlooks a window that opens before it is ready.
            while not _is_managed(server):
                if ending := manager.ending(even_if_well=True):
                    raise DisplayError(f"the window manager did not start: {ending}")
                if time.monotonic() > deadline:
                    raise DisplayError(
                        f"{manager.name!r} manages no windows.{manager.last_words()}"
                    )

    def close(self) -> None:
        """Stop the server. Safe to call twice."""
        self._stop_manager()
        self._stop()

    def __enter__(self) -> Self:
        others = _AWAY_FROM_WAYLAND if in_wayland_session() else {}
        self._outer_variables.append(_exchange({"DISPLAY": self.name, **others}))
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        _exchange(self._outer_variables.pop())
        self.close()

    def __repr__(self) -> str:
        return f"<VirtualDisplay {self.name}>"


def _is_managed(server: Server) -> bool:
    """Whether a window manager takes a new window on, and soon."""
    with server.inbox() as window:
        is_claimed = server.attributes(server.root).all_events & SUBSTRUCTURE_REDIRECT
        if is_claimed:
            server.tell(MAP_WINDOW, 0, "I", window)
        deadline = time.monotonic() + (_MAPPING_SECONDS if is_claimed else 0)
        while not server.value(window, "WM_STATE"):
            server.take_events()
            server.sleep(_PAUSE)
            if time.monotonic() > deadline:
                return False
    return True


def _stop_manager(manager: Program, owner: int) -> None:
    if os.getpid() == owner:
        manager.stop()


def _exchange(variables: dict[str, str | None]) -> dict[str, str | None]:
    """Set environment variables, and return what they were. `None` is unset."""
    before = {name: os.environ.get(name) for name in variables}
    for name, value in variables.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
    return before


def _stop(server: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() != owner:  # a forked child is exiting
        return
    assert server.stdin is not None
    server.stdin.close()
    server.terminate()
    try:
        server.wait(5)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()


def _drop_lifelines() -> None:
    """A forked child must not keep its parent's servers alive."""
    for pipe in _lifelines:
        pipe.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_drop_lifelines)
