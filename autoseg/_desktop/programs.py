"""A program that autoseg has started, together with every process that it starts in turn."""

import contextlib
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Protocol, TypeAlias

from .._base.errors import DisplayError

Command: TypeAlias = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]

_GRACE, _PAUSE = 3.0, 0.01  # seconds: between asking it to end and killing it; between checks
_MOST_BYTES, _MOST_LINES = 4000, 15  # of stderr, in an error
_MARK = "AUTOSEG_LAUNCH"  # a variable that its children inherit, even if they leave its session
# A shell that reads a pipe from this process, and stops a group when that closes, as by a kill.
_WATCHDOG = 'read -r line; kill -TERM "-$1"'


class Family(Protocol):
    """A process and its descendants."""

    def has(self, process: int) -> bool: ...

    def is_alive(self) -> bool:
        """Whether any of them is."""

    def stop(self) -> None: ...


class Program:
    def __init__(
        self, command: Command, env: Mapping[str, str], cwd: str | os.PathLike[str] | None
    ) -> None:
        words = words_of(command)
        self.name, mark = os.path.basename(words[0]), os.urandom(8).hex()
        self._errors = tempfile.TemporaryFile("a+b")  # noqa: SIM115 (a pipe could fill up)
        try:
            self.process = subprocess.Popen(
                words,
                env={**env, _MARK: f"{env.get(_MARK, '')}{mark}"},
                cwd=cwd,
                stdin=subprocess.DEVNULL,
                stderr=self._errors,
                start_new_session=True,
            )
        except OSError as error:
            self._errors.close()
            raise DisplayError(f"cannot start {words[0]!r}: {error}") from error
        self._family: Family
        if sys.platform == "win32":
            from .windows.job import Job

            self._family = Job(self.process)
        else:
            self._family = _Session(self.process, mark)

    def owns(self, process: int) -> bool:
        return bool(process) and self._family.has(process)

    def ending(self, *, even_if_well: bool) -> str | None:
        """How it has ended, or `None` while it runs. A launcher may leave the work to a child."""
        status = self.process.poll()
        if status is None or (not status and (not even_if_well or self._family.is_alive())):
            return None
        how = f"exited with status {status}"
        if status < 0:
            how = f"was killed by signal {-status} ({signal.strsignal(-status)})"
        return f"the program {self.name!r} {how}.{self.last_words()}"

    def last_words(self) -> str:
        """To end a message with."""
        self._errors.seek(max(self._errors.seek(0, os.SEEK_END) - _MOST_BYTES, 0))
        lines = self._errors.read().decode(errors="replace").strip().splitlines()[-_MOST_LINES:]
        return "\n  ".join([" Its stderr ends with:", *lines]) if lines else ""

    def stop(self) -> None:
        """Safe to call twice."""
        if not self._errors.closed:
            try:
                self._family.stop()
            finally:
                self.process.wait()
                self._errors.close()


def words_of(command: Command) -> list[str]:
    """A string is split as a shell would split it, but no shell sees it."""
    given: Sequence[object]
    if isinstance(command, str) and not os.path.isfile(command):
        given = shlex.split(command.replace("\\", "\\\\") if os.name == "nt" else command)
    else:
        given = command if isinstance(command, list | tuple) else [command]
    words = [os.fspath(word) for word in given if isinstance(word, str | os.PathLike)]
    if len(words) < len(given):
        raise TypeError(f"a command is a string or a list of strings, not {command!r}")
    if not words:
        raise ValueError("a command needs the name of a program")
    return words


if sys.platform != "win32":

    class _Session:
        """A `Family` on Linux and macOS. Only Linux shows a child that has left the session."""

        def __init__(self, leader: "subprocess.Popen[bytes]", mark: str) -> None:
            self._leader, self._mark = leader, mark.encode()
            self._watchdog = subprocess.Popen(
                ["/bin/sh", "-c", _WATCHDOG, "sh", str(leader.pid)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )

        def has(self, process: int) -> bool:
            with contextlib.suppress(OSError):
                is_in_session = os.getsid(process) == self._leader.pid
                return is_in_session or self._mark in Path(f"/proc/{process}/environ").read_bytes()
            return False

        def _members(self) -> list[int]:
            """As `os.kill` takes them. Without /proc, that is the whole group."""
            self._leader.poll()
            if sys.platform == "linux":
                listed = map(int, filter(str.isdecimal, os.listdir("/proc")))
                return [each for each in listed if self.has(each) and not _has_ended(each)]
            with contextlib.suppress(OSError):
                os.killpg(self._leader.pid, 0)
                return [-self._leader.pid]
            return []

        def is_alive(self) -> bool:
            return bool(self._members())

        def _signal(self, number: int) -> None:
            deadline, told = time.monotonic() + _GRACE, set[int]()
            while (members := self._members()) and time.monotonic() < deadline:
                for process in set(members) - told:
                    with contextlib.suppress(OSError):
                        os.kill(process, number)
                told.update(members)
                time.sleep(_PAUSE)

        def stop(self) -> None:
            try:
                self._signal(signal.SIGTERM)
            finally:  # also after a second Ctrl-C
                self._signal(signal.SIGKILL)
                self._watchdog.kill()
                self._watchdog.communicate()


def _has_ended(process: int) -> bool:
    """An orphan stays listed for good where nobody collects it, as in many containers."""
    with contextlib.suppress(OSError):
        return Path(f"/proc/{process}/stat").read_bytes().rpartition(b") ")[2].startswith(b"Z")
    return True
