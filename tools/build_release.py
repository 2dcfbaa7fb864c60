"""Builds the release into dist/: one wheel, with the matcher compiled for common processors."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from autoseg._native import library
from autoseg._native.machine import Machine

ROOT = Path(__file__).parents[1]
SYSTEMS = "unknown-linux-gnu", "pc-windows-msvc", "apple-darwin"


def build(into: Path, triples: list[str]) -> None:
    machines = [level for triple in triples for level in Machine(triple, "", "").levels()]
    # From a copy, so that compiled code never lies in the checkout.
    with tempfile.TemporaryDirectory() as folder:
        for name in "pyproject.toml", "README.md", "LICENSE":
            shutil.copy(ROOT / name, folder)
        caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "autoseg", Path(folder, "autoseg"), ignore=caches)
        library.build_portable(Path(folder, "autoseg/_native", library.PREBUILT.name), machines)
        options = "--wheel", "--no-isolation", "--outdir", str(into)
        subprocess.run([sys.executable, "-m", "build", *options, folder], check=True)


if __name__ == "__main__":
    print("Compiling the matcher for each processor, which takes a few minutes", flush=True)
    build(ROOT / "dist", [f"{cpu}-{system}" for cpu in ("x86_64", "aarch64") for system in SYSTEMS])
