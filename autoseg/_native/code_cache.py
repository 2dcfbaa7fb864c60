"""Compiled kernels on disk. Nothing here raises: a cache that fails only costs a compile."""

import contextlib
import hashlib
import os
import sys
from pathlib import Path

_DIGEST_BYTES = hashlib.sha256().digest_size


def folders() -> list[Path]:
    """Where compiled code may be, in order of preference."""
    if chosen := os.environ.get("AUTOSEG_CACHE_DIR"):
        return [Path(chosen)]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "autoseg")]
    usual = {"win32": "~/AppData/Local", "darwin": "~/Library/Caches"}.get(sys.platform, "~/.cache")
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    personal = Path(os.environ.get(variable) or os.path.expanduser(usual), "autoseg")
    # Without a home directory, `personal` would lie below the working directory.
    return [Path(__file__).parent / "__pycache__", *([personal] if personal.is_absolute() else [])]


def _digest(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()


def read(name: str, within: Path | None = None) -> tuple[bytes, Path] | None:
    """The first intact copy of a file, in the cache or `within` a folder, and where it is."""
    for folder in [within] if within else folders():
        with contextlib.suppress(OSError):
            stored = (folder / name).read_bytes()
            digest, code = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
            if digest == _digest(name, code):
                return code, folder / name
    return None


def write(name: str, code: bytes, within: Path | None = None) -> Path | None:
    """Store a file in the first folder that takes it, in one step; return where."""
    for folder in [within] if within else folders():
        draft = folder / f"{name}.{os.urandom(6).hex()}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_digest(name, code) + code)
            return draft.replace(folder / name)
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()
    return None
