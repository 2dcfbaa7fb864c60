"""Writing a user's file whole or not at all. The library and its tools both use this."""

import contextlib
import errno
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from PIL import Image


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields a draft with the same suffix, which takes the file's place if the block succeeds.

    A link is followed, and the file keeps its permissions. An `OSError` names the file.
    """
    given = Path(os.fsdecode(path))
    file = Path(os.path.realpath(given))
    draft = file.with_name(f".autoseg-{os.urandom(6).hex()}.tmp{given.suffix}")
    try:
        if given.exists() and not os.access(given, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        if given.exists() and not (given.is_file() and os.access(file.parent, os.W_OK)):
            yield given  # a pipe, or a file in a folder where no draft can be made
            return
        yield draft
        with contextlib.suppress(OSError):
            shutil.copymode(file, draft)
        draft.replace(file)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, os.fspath(given)) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def write(path: str | os.PathLike[str], data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


def save(path: str | os.PathLike[str], image: Image.Image) -> None:
    """In the format that the suffix names."""
    with replacing(path) as draft:
        image.save(draft)


def create(path: Path, data: bytes) -> None:
    """A file that is in the way is a `FileExistsError`."""
    file = path.open("xb")
    try:
        with file:
            file.write(data)
    except BaseException:
        path.unlink(missing_ok=True)
        raise
