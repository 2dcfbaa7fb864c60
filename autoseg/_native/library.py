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
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._base.errors import AutosegError
from . import code_cache, sources
from .machine import Machine, symbol_of, this_machine

PREBUILT = Path(__file__).with_name("prebuilt")
"""Code for portable targets. Only a release wheel and a frozen program have it."""


@dataclass(frozen=True)
class Library:
    """The loaded kernels, and the file that spares the next process from compiling them."""

    functions: dict[str, Callable[..., int]]
    cache_file: Path | None
    engine: Any  # owns the machine code


_library: Library | None = None
_failure: str | None = None  # so that every search does not wait for the compiler again
_lock = threading.Lock()


def call(name: str, *structures: ctypes.Structure) -> int:
    """Run a kernel."""
    return (_library or load()).functions[name](*map(ctypes.byref, structures))


def load() -> Library:
    """Make the kernels ready, compiling them if there is no usable cache."""
    global _library, _failure
    with _lock:
        if _failure is not None:
            raise AutosegError(_failure)
        try:
            _library = _library or _load()
        except AutosegError as error:
            _failure = error.cause
            raise
        return _library


def warm_up() -> Path | None:
    """Make the matcher ready now, instead of at the first search, compiling it if need be.

    Returns the file that spares later processes the compile, or `None` if none could be written.
    """
    return load().cache_file


def _load() -> Library:
    import llvmlite.binding as llvm

    machine = this_machine()
    code, cache_file = _ready_made(machine) or _compile(machine)

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine.generic().create())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    prototype = ctypes.CFUNCTYPE(ctypes.c_int64)
    functions: dict[str, Callable[..., int]] = {
        entry: prototype(engine.get_function_address(symbol_of(entry)))
        for entry in sources.entries()
    }
    # A daemon thread may be inside a kernel when Python exits, so the code is never unmapped.
    engine.detach()
    return Library(functions, cache_file, engine)


def _file_name(machine: Machine) -> str:
    """It holds a digest of all that the machine code depends on."""
    digest = hashlib.sha256(sources.digest() + repr((machine.platform, *machine[1:])).encode())
    return f"kernels-{digest.hexdigest()[:24]}.bin"


def _ready_made(machine: Machine) -> tuple[bytes, Path] | None:
    """What was compiled here before, or else the best that came with the package."""
    shipped = (
        code_cache.read(_file_name(level), PREBUILT)
        for level in filter(machine.runs, machine.levels())
    )
    return code_cache.read(_file_name(machine)) or next(filter(None, shipped), None)


def _compile(machine: Machine) -> tuple[bytes, Path | None]:
    from .compiling import compile_for

    if sys.stderr is not None:
        notice = "autoseg: compiling the matcher for this processor (once, about half a minute)"
        print(notice, file=sys.stderr, flush=True)
    failures = []
    for target in dict.fromkeys([machine, machine.generic()]):
        try:
            (code,) = compile_for([target])
        except AutosegError as error:
            failures.append(f"For the processor {target.cpu!r}, {error}")
        else:
            return code, code_cache.write(_file_name(machine), code)
    advice = (
        "Reinstall numba and llvmlite with pip; if that does not help, this is a fault in autoseg."
    )
    raise AutosegError("\n".join(["the matcher cannot be compiled.", *failures, advice]))


def build_portable(folder: Path, machines: Sequence[Machine]) -> None:
    """Fill a folder, which is to become `PREBUILT`, with code for each of some `levels`."""
    from .compiling import compile_for

    names = {machine: _file_name(machine) for machine in machines}
    found = {
        m: code_cache.read(name, PREBUILT) or code_cache.read(name) for m, name in names.items()
    }
    codes = {machine: stored[0] for machine, stored in found.items() if stored}
    if missing := [machine for machine in machines if machine not in codes]:
        for machine, code in zip(missing, compile_for(missing), strict=True):
            codes[machine] = code
            code_cache.write(names[machine], code)
    for machine, code in codes.items():
        if not code_cache.write(names[machine], code, folder):
            raise AutosegError(f"cannot write the compiled matcher into {folder}")


if sys.platform != "win32":
    # A child forked in the middle of a compile would inherit this lock, held.
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )
