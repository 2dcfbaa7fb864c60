"""Turning the kernels into one object file that needs neither numba nor Python to run.

Run as a program, it takes a folder and a JSON list of machines, and writes files 0, 1 and so on.
"""

import importlib
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba import types

from . import sources
from .language import OPTIONS, argument_types
from .machine import Machine, symbol_of


def _entry_module(entry: str, defined_in: str) -> Any:
    source = getattr(importlib.import_module(defined_in), entry).py_func
    function = numba.cfunc(types.int64(*argument_types(source)), **OPTIONS)(source)
    module = llvm.parse_assembly(function.inspect_llvm())
    module.get_function(function.native_name).name = symbol_of(entry)
    return module


def build(machines: Sequence[Machine]) -> list[bytes]:
    """An object file for each. numba's part of the work, which is most of it, is done once."""
    entries = sources.entries()
    module, *others = map(_entry_module, entries, entries.values())
    for other in others:
        module.link_in(other)
    # Once LLVM may assume that it sees every caller, it removes numba's error reporting.
    exported = set(map(symbol_of, entries))
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and symbol.name not in exported:
            symbol.linkage = "internal"
    return [_emit(module.clone(), machine.create()) for machine in machines]


def _emit(module: Any, target: Any) -> bytes:
    module.triple, module.data_layout = target.triple, str(target.target_data)
    for _ in range(2):  # the first round inlines; only then is it plain that nothing raises
        passes = llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options(3))
        passes.getModulePassManager().run(module, passes)
    if needed := [
        symbol.name
        for symbol in (*module.functions, *module.global_variables)
        if symbol.is_declaration and not symbol.name.startswith("llvm.")
    ]:
        raise RuntimeError(f"the kernels need numba's runtime for {needed}")
    code: bytes = target.emit_object(module)
    return code


if __name__ == "__main__":
    for number, built in enumerate(build([Machine(*each) for each in json.loads(sys.argv[2])])):
        Path(sys.argv[1], str(number)).write_bytes(built)
