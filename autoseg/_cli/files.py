"""Saving files: refused early, written whole or not at all, and never over an input."""

import contextlib
import io
import itertools
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from PIL import Image

import autoseg
from autoseg import _files

_EXACT = {".png": "PNG", ".bmp": "BMP", ".tif": "TIFF", ".tiff": "TIFF", ".ppm": "PPM"}
_FORMATS = _EXACT | {".jpg": "JPEG", ".jpeg": "JPEG"}


def output(name: str, inputs: Iterable[str | None] = (), *, exact: bool = False) -> Path:
    """The path for a picture, or a `ValueError` if it cannot or must not be written.

    `exact` refuses formats that change the pixels.
    """
    path, formats = Path(os.path.expanduser(name)), _EXACT if exact else _FORMATS
    refusal = f"cannot write {name!r}"
    if path.suffix.lower() not in formats and not os.path.isdir(path):
        lossy = "JPEG changes the pixels, so " if path.suffix.lower() in _FORMATS else ""
        raise ValueError(f"{refusal}: {lossy}the name must end in one of {', '.join(formats)}")
    for source in filter(None, inputs):
        if _is_input(path, source):
            raise ValueError(f"{refusal}: it is this command's input. Choose another name.")
    return writable(name)


def writable(name: str) -> Path:
    """The path for a file, or a `ValueError` if it cannot be written."""
    path, refusal = Path(os.path.expanduser(name)), f"cannot write {name!r}"
    if os.path.isdir(path):
        raise ValueError(f"{refusal}: it is a folder")
    folder = Path(os.path.realpath(path)).parent
    if not os.path.isdir(folder):
        raise ValueError(f"{refusal}: there is no folder {str(folder)!r}")
    try:
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise ValueError(f"{refusal}: it is read-only, or not a plain file")
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise ValueError(f"{refusal}: {error.strerror}") from error
    return path


def may_replace(path: Path) -> bool:
    """True, or an error. It is asked before the work, which a refusal would waste."""
    if all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr)):
        print(f"{path} exists. Replace it? [y/N] ", end="", file=sys.stderr, flush=True)
        if sys.stdin.readline().strip().lower() in ("y", "yes"):
            return True
    raise ValueError(f"{str(path)!r} exists. Choose another name, or replace it with --force.")


def _is_input(path: Path, source: str) -> bool:
    """Under any spelling, through links, and wherever the library may look for `source`."""
    if source == "-":
        with contextlib.suppress(OSError, AttributeError):
            return os.path.samestat(path.stat(), os.fstat(sys.stdin.fileno()))
        return False
    for folder in ("", *autoseg.get_search_path()):
        place = os.path.join(folder, os.path.expanduser(source))
        with contextlib.suppress(OSError):
            # A new file under the input's name would hide the one further down the search path.
            if os.path.realpath(place) == os.path.realpath(path) or path.samefile(place):
                return True
    return False


def _numbered(path: Path) -> Iterator[Path]:
    yield path
    for number in itertools.count(2):
        yield path.with_stem(f"{path.stem}-{number}")


def unused(name: str) -> str:
    """This name, or if it is taken the first free one of `name-2.png`, `name-3.png` and so on."""
    return str(next(path for path in _numbered(Path(name)) if not os.path.lexists(path)))


def save(image: Image.Image, path: Path, *, replace: bool = True) -> None:
    """`write` a picture."""
    encoded = io.BytesIO()
    image.save(encoded, _FORMATS[path.suffix.lower()])
    write(encoded.getvalue(), path, replace=replace)


def write(data: bytes, path: Path, *, replace: bool = True) -> None:
    """Without `replace`, a file that is in the way is a `FileExistsError`."""
    try:
        if replace:
            _files.write(path, data)
        else:
            _files.create(path, data)
    except OSError as error:
        raise type(error)(f"cannot write {str(path)!r}: {error.strerror}") from error
