"""Running the compiler apart from the user's script, which its crash must not end."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from .._base.errors import AutosegError
from .machine import Machine


def compile_for(machines: Sequence[Machine]) -> list[bytes]:
    """An object file for each, or an `AutosegError` that quotes the compiler."""
    python = _interpreter()
    if python is None:
        return _in_this_process(machines)
    # numba is told not to optimise what is optimised again as a whole, which halves the time. The
    # caller's own numba settings do not get in the way, and its memory stays small.
    variables = {name: text for name, text in os.environ.items() if not name.startswith("NUMBA_")}
    folders = [str(Path(__file__).parents[2]), *(folder for folder in sys.path if folder)]
    variables |= {"NUMBA_OPT": "0", "NUMBA_CPU_NAME": "generic"}
    variables["PYTHONPATH"] = os.pathsep.join(folders)
    try:
        with tempfile.TemporaryDirectory() as folder:
            program = f"{__package__}.compiler"
            command = [python, "-P", "-m", program, folder, json.dumps(machines)]
            done = subprocess.run(command, env=variables, input=b"", capture_output=True)
            if not done.returncode:
                return [Path(folder, str(number)).read_bytes() for number in range(len(machines))]
    except OSError:  # no process may be started here, or no file written
        return _in_this_process(machines)
    lines = done.stderr.decode(errors="replace").strip().splitlines() or [""]
    last_words = next((line for line in reversed(lines) if "error" in line.lower()), lines[-1])
    raise AutosegError(f"the compiler ended with status {done.returncode}: {last_words}")


def _interpreter() -> str | None:
    """A program that embeds Python may not name one in `sys.executable`."""
    if getattr(sys, "frozen", False):
        return None
    version = "{}.{}".format(*sys.version_info)
    candidates = sys.executable or "", f"{sys.exec_prefix}/bin/python{version}"
    for path in map(Path, (*candidates, f"{sys.exec_prefix}/python.exe")):
        if "python" in path.name.lower() and path.is_file():
            return str(path)
    return None


def _in_this_process(machines: Sequence[Machine]) -> list[bytes]:
    """The last resort. It keeps to portable targets, as LLVM aborts only for particular ones."""
    if not machines[0].triple.startswith("x86"):
        os.environ.setdefault("NUMBA_CPU_NAME", "generic")
    try:
        from . import compiler

        portable = [m if m in m.levels() else next(filter(m.runs, m.levels())) for m in machines]
        return compiler.build(portable)
    except Exception as error:
        raise AutosegError(f"the compiler raised {error!r}") from error
