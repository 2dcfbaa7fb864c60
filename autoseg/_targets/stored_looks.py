"""The other looks of a template file, which lie beside it. docs/looks.md has the layout."""

import atexit
import hashlib
import io
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from PIL import Image, PngImagePlugin

from .. import _files
from .._base.errors import ImageError
from .._base.images import SUFFIXES, Encoded, read_encoded
from .._base.paths import warn

State: TypeAlias = Literal["look", "pending", "rejected"]

_NAME = re.compile(r"(.+)\.(look|pending|rejected)-([0-9a-f]{8})\.png", re.DOTALL)
_OWNER = "autoseg template"  # a PNG text entry: a digest of the template's pixels

_to_report: dict[str, None] = {}


class Stored(NamedTuple):
    """A template file, and the looks that apply to it now."""

    own: Encoded
    accepted: tuple[Encoded, ...] = ()
    pending: tuple[Encoded, ...] = ()


def is_learning() -> bool:
    return os.environ.get("AUTOSEG_LEARN", "").lower() in ("1", "true", "yes", "on")


def is_look(name: str) -> bool:
    """Whether a file's name is that of another one's look, in any state."""
    return bool(_NAME.fullmatch(name))


def with_looks(own: Encoded) -> Stored:
    if own.path is None:
        return Stored(own)
    pending = beside(own.path, "pending") if is_learning() else ()
    return Stored(own, beside(own.path, "look"), pending)


def beside(template: str, state: State) -> tuple[Encoded, ...]:
    folder, name = os.path.split(template)
    start = f"{name.removesuffix('.png')}.{state}-"
    try:
        names = [each for each in os.listdir(folder) if each.startswith(start)]
    except OSError:
        return ()
    paths = (os.path.join(folder, each) for each in sorted(names) if is_look(each))
    return tuple(filter(None, map(read_encoded, paths)))


def _digest(image: Image.Image) -> str:
    return hashlib.sha256(repr(image.size).encode() + image.convert("RGB").tobytes()).hexdigest()


def belongs_to(look: Encoded, template: Image.Image) -> bool:
    """A template that was cut anew may show another control, which its old looks must not find."""
    with Image.open(io.BytesIO(look.data)) as image:
        if image.info.get(_OWNER) in (None, _digest(template)):
            return True
    warn(f"{look.name!r} is not used: its template has been replaced since. Delete it.")
    return False


def save_pending(path: str, template: Image.Image, look: Image.Image) -> None:
    """Keep a look for review. The run goes on if that fails."""
    notes = PngImagePlugin.PngInfo()
    notes.add_text(_OWNER, _digest(template))
    mark = hashlib.sha256((_digest(template) + _digest(look)).encode()).hexdigest()[:8]
    file = Path(f"{path.removesuffix('.png')}.pending-{mark}.png")
    try:
        with _files.replacing(file) as draft:
            look.save(draft, pnginfo=notes)
    except OSError as error:
        warn(f"a new look of {path!r} is used, but cannot be saved: {error}")
    else:
        report_later(str(file))


def report_later(pending: str) -> None:
    _to_report[pending] = None


@atexit.register
def _report() -> None:
    if (waiting := list(filter(os.path.exists, _to_report))) and sys.stderr is not None:
        lines = ["autoseg: these new looks are pending. Run `autoseg review`.", *waiting]
        print("\n  ".join(lines), file=sys.stderr)


@dataclass(frozen=True)
class PendingLook:
    """A look that was learned, and waits for a decision. Both fields are paths of image files."""

    template: Path
    path: Path

    def accept(self) -> Path:
        """From now on the template matches this look too. Returns its new path."""
        return self._rename("look")

    def reject(self) -> Path:
        """It is never used, nor learned again while the returned file exists."""
        return self._rename("rejected")

    def _rename(self, state: State) -> Path:
        stem, _, mark = self.path.name.rpartition(".pending-")
        try:
            return self.path.replace(self.path.with_name(f"{stem}.{state}-{mark}"))
        except OSError as error:
            raise ImageError(f"cannot rename {str(self.path)!r}: {error.strerror}") from error


def pending_looks(folder: str | os.PathLike[str] = ".") -> list[PendingLook]:
    """Those in a folder and below it."""
    if not os.path.isdir(folder):
        raise ValueError(f"there is no folder {os.fspath(folder)!r}")
    return sorted(_pending_below(folder), key=lambda look: look.path)


def _pending_below(top: str | os.PathLike[str]) -> Iterator[PendingLook]:
    for folder, _, names in os.walk(top):
        for parts in filter(None, map(_NAME.fullmatch, names)):
            if parts[2] == "pending":
                is_whole = parts[1].lower().endswith(SUFFIXES) and parts[1] in names
                template = parts[1] if is_whole else f"{parts[1]}.png"
                yield PendingLook(Path(folder, template), Path(folder, parts[0]))
