"""The kernels' source files: each layer's `kernels` folder and `records.py`, and this folder."""

import functools
import hashlib
import re
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_LANGUAGE = "compiler", "lanes", "language", "machine", "structs"


def files() -> list[Path]:
    """All that the machine code depends on."""
    own = [PACKAGE / "_native" / f"{name}.py" for name in _LANGUAGE]
    return own + sorted([*PACKAGE.glob("*/records.py"), *PACKAGE.glob("*/kernels/*.py")])


@functools.cache
def digest() -> bytes:
    return hashlib.sha256(b"".join(map(Path.read_bytes, files()))).digest()


def entries() -> dict[str, str]:
    """The kernels that Python calls, and their modules. Importing those would import numba."""
    return {
        name: ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
        for file in files()
        for name in re.findall(r"^@entry\ndef (\w+)", file.read_text("utf-8"), re.MULTILINE)
    }
