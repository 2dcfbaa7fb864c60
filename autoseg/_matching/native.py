"""The kernels as machine code: compiled by numba once, then loaded from disk without it.

Importing numba and readying its cache takes longer than everything else between the start of a
process and its first match. So the kernels are plain C functions in one object file, which
llvmlite links and ctypes calls. ctypes releases the GIL for each call.
"""

import ctypes
import hashlib
import os
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import code_cache
from .machine import ENTRIES, symbol_of, this_machine


@dataclass(frozen=True)
class Library:
    """The loaded kernels, and the file that spares the next process from compiling them."""

    functions: dict[str, Callable[..., int]]
    cache_file: Path | None
    engine: Any  # owns the machine code


_library: Library | None = None
_lock = threading.Lock()


def call(name: str, *structures: ctypes.Structure) -> int:
    """Run a kernel."""
    return (_library or load()).functions[name](*map(ctypes.byref, structures))


def load() -> Library:
    """Make the kernels ready, compiling them if there is no usable cache."""
    global _library
    with _lock:
        _library = _library or _load()
        return _library


def warm_up() -> Path | None:
    """Make the matcher ready now, instead of at the first search, compiling it if need be.

    Returns the file that spares later processes the compile, or `None` if none could be written.
    """
    return load().cache_file


def _load() -> Library:
    import llvmlite
    import llvmlite.binding as llvm

    machine = this_machine()
    name = f"kernels-{_fingerprint(llvmlite.__version__, *machine)}.bin"
    code, cache_file = code_cache.read(name) or _compile(name)

    target = machine.create()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    prototype = ctypes.CFUNCTYPE(ctypes.c_int64)
    functions: dict[str, Callable[..., int]] = {
        entry: prototype(engine.get_function_address(symbol_of(entry))) for entry in ENTRIES
    }
    # A daemon thread may be inside a kernel when Python exits, so the code is never unmapped.
    engine.detach()
    return Library(functions, cache_file, engine)


def _fingerprint(*settings: str) -> str:
    """A digest of all that the machine code depends on."""
    here = Path(__file__).parent
    shared = [here / name for name in ("machine.py", "records.py", "structs.py")]
    digest = hashlib.sha256(repr(settings).encode())
    for source in (*shared, *sorted(here.glob("kernels/*.py"))):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:24]


def _compile(name: str) -> tuple[bytes, Path | None]:
    if sys.stderr is not None:
        notice = "autoseg: compiling the matcher for this processor (once, about 10 seconds)"
        print(notice, file=sys.stderr, flush=True)
    code = _compile_in_another_process()
    if code is None:
        from .kernels import compiler

        code, needed_from_numba = compiler.build()
        if needed_from_numba:
            return code, None
    return code, code_cache.write(name, code)


def _compile_in_another_process() -> bytes | None:
    """The object file, or `None` where no second Python can be started.

    Apart, numba can be told not to optimise what is optimised again as a whole, which halves the
    time. The caller's own numba settings do not get in the way, and its memory stays small.
    """
    import subprocess
    import tempfile

    if getattr(sys, "frozen", False) or "python" not in Path(sys.executable or "").name.lower():
        return None
    variables = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("NUMBA_") or name.startswith("NUMBA_CPU_")
    }
    folders = [str(Path(__file__).parents[2]), *(folder for folder in sys.path if folder)]
    variables |= {"NUMBA_OPT": "0", "PYTHONPATH": os.pathsep.join(folders)}
    try:
        with tempfile.TemporaryDirectory() as folder:
            result = Path(folder, "kernels.o")
            command = [sys.executable, "-P", "-m", f"{__package__}.kernels.compiler", str(result)]
            subprocess.run(command, env=variables, input=b"", capture_output=True, check=True)
            return result.read_bytes()
    except (OSError, subprocess.CalledProcessError):
        return None


if sys.platform != "win32":
    # A child forked in the middle of a compile would inherit this lock, held.
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )
