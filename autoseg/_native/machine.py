"""What the compiler and the loader must agree on: the processor, and the names of symbols."""

import os
from typing import Any, NamedTuple

_V2 = "cx16 popcnt sahf sse3 sse4.1 sse4.2 ssse3"
_V3 = f"{_V2} avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave"
_X86_LEVELS = {
    "x86-64-v4": f"{_V3} avx512bw avx512cd avx512dq avx512f avx512vl",
    "x86-64-v3": _V3,
    "x86-64-v2": _V2,
}


def symbol_of(entry: str) -> str:
    """An entry point's name in the object file."""
    return f"autoseg_{entry}"


class Machine(NamedTuple):
    """A target for LLVM."""

    triple: str
    cpu: str
    features: str

    @property
    def platform(self) -> str:
        """The architecture and the system, without the versions that a triple may hold."""
        architecture, _, rest = self.triple.replace("arm64", "aarch64").partition("-")
        system = next((name for name in ("linux", "windows", "apple") if name in rest), rest)
        return f"{architecture}-{system}"

    def generic(self) -> "Machine":
        """Any processor of this architecture."""
        return Machine(self.triple, "generic", "")

    def levels(self) -> list["Machine"]:
        """The portable targets of this architecture, best first."""
        names = _X86_LEVELS if self.triple.startswith("x86_64") else ()
        return [*(Machine(self.triple, name, "") for name in names), self.generic()]

    def runs(self, level: "Machine") -> bool:
        """Whether this processor has all that one of its `levels` needs."""
        has = set(self.features.split(","))
        return all(f"+{feature}" in has for feature in _X86_LEVELS.get(level.cpu, "").split())

    def create(self) -> Any:
        """An llvmlite `TargetMachine`, set up as numba sets up its own."""
        import llvmlite.binding as llvm

        llvm.initialize_all_targets()
        llvm.initialize_all_asmprinters()
        # The loader takes only ELF on Windows. There, llvmlite asks for it by itself.
        needs_elf = "windows" in self.triple and os.name != "nt"
        target = llvm.Target.from_triple(self.triple + "-elf" * needs_elf)
        relocation = "static" if target.name.startswith("x86") else "default"
        return target.create_target_machine(
            self.cpu, self.features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True
        )


def this_machine() -> Machine:
    """The host, unless numba's own variables name another processor."""
    import llvmlite.binding as llvm

    cpu = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES", "" if cpu == "generic" else None)
    if features is None:
        try:
            features = llvm.get_host_cpu_features().flatten()
        except RuntimeError:  # LLVM cannot list them on every platform; the name then implies them
            features = ""
    return Machine(llvm.get_process_triple(), cpu, features)
