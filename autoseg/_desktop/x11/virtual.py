"""A private X server, for tests and for machines without a screen."""

import os
import select
import shutil
import subprocess
import tempfile
import weakref
from types import TracebackType
from typing import Self

from ..._base.errors import DisplayError
from ..._base.geometry import coordinates
from .wayland import in_wayland_session

_STARTUP_SECONDS = 30
# Without these, toolkits on a Wayland desktop ignore DISPLAY and open their windows there.
_AWAY_FROM_WAYLAND = {
    "WAYLAND_DISPLAY": None,
    "XDG_SESSION_TYPE": "x11",
    "GDK_BACKEND": "x11",
    "QT_QPA_PLATFORM": "xcb",
    "SDL_VIDEODRIVER": "x11",
}


class VirtualDisplay:
    """Starts Xvfb on a free display number, which `name` gives, as in `":7"`.

    In a `with` block DISPLAY names it, so that new screens and child processes use it. It stops
    at the end of the block, on `close()`, or when Python exits.
    """

    def __init__(self, size: tuple[int, int] = (1920, 1080)) -> None:
        width, height = coordinates(size, 2, "a size is (width, height)")
        if width < 1 or height < 1:
            raise ValueError(f"a display needs a positive size, not {size!r}")
        program = shutil.which("Xvfb")
        if program is None:
            raise DisplayError(
                "a virtual display needs Xvfb, which is not installed. On Debian and Ubuntu: "
                "`sudo apt-get install xvfb`; on Fedora: `sudo dnf install xorg-x11-server-Xvfb`."
            )
        self._outer_variables: list[dict[str, str | None]] = []
        reader, writer = os.pipe()
        # Without -noreset, the server would forget its state whenever its last client left.
        options = ["-displayfd", str(writer), "-nolisten", "tcp", "-noreset", "-dpi", "96"]
        with open(reader, "rb") as announced, tempfile.TemporaryFile() as log:
            try:
                server = subprocess.Popen(
                    [program, *options, "-screen", "0", f"{width}x{height}x24"],
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    pass_fds=[writer],
                )
            finally:
                os.close(writer)
            self._stop = weakref.finalize(self, _stop, server, os.getpid())
            ready = select.select([announced], [], [], _STARTUP_SECONDS)[0]
            number = announced.readline().strip() if ready else b""
            if not number:
                self.close()
                log.seek(0)
                raise DisplayError(f"Xvfb did not start: {log.read().decode(errors='replace')}")
        self.name = f":{number.decode()}"

    def close(self) -> None:
        """Stop the server. Safe to call twice."""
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
    server.terminate()
    try:
        server.wait(5)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()
