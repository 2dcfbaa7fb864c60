"""`launch`: a screen that covers one program."""

import contextlib
import os
import subprocess
from collections.abc import Iterator, Mapping
from typing import Any

from .._base.errors import WaitTimeoutError
from .._desktop.programs import Command, Program
from .._desktop.system import default_display
from .._desktop.vnc import is_vnc
from .screen import Screen

_START_SECONDS = 60.0  # an office suite's first start takes far longer than a usual wait


class LaunchedScreen(Screen):
    """It sees only its program's windows, dialogs and menus."""

    process: "subprocess.Popen[bytes]"


@contextlib.contextmanager
def launch(
    command: Command,
    *,
    env: Mapping[str, str] | None = None,
    cwd: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Iterator[LaunchedScreen]:
    """Start a program, wait for its first window, and give a `Screen` that covers its windows.

    The screen's `process` is the program's. When the block ends, however it ends, the program and
    its children are stopped. `env` adds variables, and the other keywords are those of `Screen`.
    The first window gets `timeout` seconds, or a minute if that is not given. Once the program has
    died, a call that waits raises `DisplayError` with its status and the end of its stderr.
    """
    if options.get("device") is not None or is_vnc(options.get("display") or default_display()):
        raise ValueError(
            "launch starts a program on this machine, which a device or a VNC server does not show"
        )
    with LaunchedScreen(**options) as screen:
        connection, variables = screen._connection, {**os.environ, **(env or {})}
        connection.capture.windows()  # which raises where a program's windows cannot be told
        if options.get("display"):
            variables["DISPLAY"] = options["display"]
        program = connection.scope.program = Program(command, variables, cwd)
        try:
            screen.process = program.process
            wait = screen._poller.wait(screen._observer.options.get("timeout", _START_SECONDS))
            if not wait.until(wait, lambda _: connection.scope.own_windows(connection.capture))[0]:
                raise WaitTimeoutError(
                    f"the program {program.name!r} opened no window within {wait.timeout:g} s. If "
                    "it hands its work to a copy that is already running, close that, or start it "
                    f"with its option for a new instance.{program.last_words()}"
                )
            yield screen
        finally:
            try:
                screen.close()
            finally:
                program.stop()
