"""Finding and reading image files."""

import difflib
import os
import sys
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from types import FrameType

from .errors import ImageError

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep

_search_path: list[str] | None = None


def set_search_path(folders: Iterable[str | os.PathLike[str]] | None) -> None:
    """Set where else to look for an image given by a relative path.

    These folders come after the working directory and the calling script's folder. `None`
    restores the default, which is the AUTOSEG_PATH variable, written like PATH.
    """
    global _search_path
    if isinstance(folders, str | os.PathLike):
        folders = [folders]
    _search_path = None if folders is None else [_absolute(folder) for folder in folders]


def get_search_path() -> list[str]:
    """The folders of `set_search_path`."""
    if _search_path is not None:
        return list(_search_path)
    listed = os.environ.get("AUTOSEG_PATH", "").split(os.pathsep)
    return [_absolute(folder) for folder in listed if folder]


def _absolute(path: str | os.PathLike[str]) -> str:
    return os.path.abspath(os.path.expanduser(os.fsdecode(path)))


def is_ours(source_file: str) -> bool:
    """Whether a file of code is part of autoseg."""
    return source_file.startswith(_PACKAGE)


def calling_frame() -> FrameType | None:
    """That of the code that called into autoseg."""
    frame: FrameType | None = sys._getframe()
    while frame is not None and is_ours(frame.f_globals.get("__file__") or ""):
        frame = frame.f_back
    return frame


def warn(message: str) -> None:
    """Warn at the line that called into autoseg."""
    frame = calling_frame() or sys._getframe()
    registry = frame.f_globals.setdefault("__warningregistry__", {})
    warnings.warn_explicit(
        message, UserWarning, frame.f_code.co_filename, frame.f_lineno, registry=registry
    )


def _script_folders() -> Iterator[str]:
    """The folder of the code that called into autoseg, and that of the program."""
    frame = calling_frame()
    if getattr(sys, "frozen", False):
        yield os.path.dirname(sys.executable)
    for script in (
        frame and frame.f_globals.get("__file__"),
        getattr(sys.modules.get("__main__"), "__file__", None),
    ):
        if isinstance(script, str) and not _is_tool(script):
            yield os.path.dirname(os.path.abspath(script))


def _is_tool(script: str) -> bool:
    """Whether this is our own code or Python's, or an installed program such as pytest."""
    folder, name = os.path.split(script)
    return (
        is_ours(script)
        or folder == os.path.dirname(os.__file__)
        or (name == "__main__.py" and "-packages" in folder)
        or ("." not in name and folder == os.path.dirname(sys.executable))
    )


def _candidates(name: str) -> Iterator[str]:
    name = os.path.expanduser(name)
    yield name
    if not os.path.isabs(name):
        for folder in (*_script_folders(), *get_search_path()):
            yield os.path.join(folder, name)


def locate_file(name: str) -> str:
    """The path of the first file of this name, or an `ImageError` that says where we looked."""
    tried = []
    for path in _candidates(name):
        if os.path.exists(path) and not os.path.isdir(path):
            return path
        tried.append(os.path.abspath(path))
    for path in map(_respelled, tried):
        if os.path.isfile(path):
            return path
    if any(map(os.path.isdir, tried)):
        raise ImageError(f"{name!r} is a folder, not an image file")
    lines = [f"the image file {name!r} does not exist. Looked for:"]
    lines += [f"  {path}" for path in dict.fromkeys(tried)]
    if similar := list(dict.fromkeys(near for path in tried for near in _similar(path))):
        lines += ["Similar names:", *(f"  {path}" for path in similar[:5])]
    raise ImageError("\n".join(lines))


def locate_folder(name: str) -> str | None:
    """The first folder of this name, unless a file has it."""
    folder = None
    for path in _candidates(name) if name else ():
        if os.path.isdir(path):
            folder = folder or os.path.abspath(path)
        elif os.path.exists(path):
            return None
    return folder


def _respelled(path: str) -> str:
    """A path from another system may have backslashes, or accents in another Unicode form."""
    folder, name = os.path.split(path.replace("\\", os.sep))
    if not name or os.path.exists(whole := os.path.join(folder, name)):
        return os.path.join(folder, name)
    folder, wanted = _respelled(folder), unicodedata.normalize("NFC", name)
    try:
        same = [e for e in os.listdir(folder) if unicodedata.normalize("NFC", e) == wanted]
    except (OSError, ValueError):
        return whole
    return os.path.join(folder, min(same, default=name))


def _similar(path: str) -> list[str]:
    folder, name = os.path.split(path)
    try:
        entries = sorted(os.listdir(folder))
    except (OSError, ValueError):
        return []

    def stem(entry: str) -> str:
        return os.path.splitext(entry)[0].casefold()

    close = difflib.get_close_matches(stem(name), {stem(entry) for entry in entries}, 3, 0.7)
    return [os.path.join(folder, e) for near in close for e in entries if stem(e) == near]
