"""The folder of a script's templates, and their names."""

import io
import itertools
import os
import re
from collections.abc import Callable
from pathlib import Path

from PIL import Image

import autoseg
from autoseg import _files

_LONGEST_NAME = 32
_RESERVED = re.compile(r"con|prn|aux|nul|(com|lpt)\d")  # by Windows


class Labels:
    """Reads templates, where the extra `text` is installed and works."""

    def __init__(self, complain: Callable[[str], None]) -> None:
        self._complain, self._can_read = complain, True

    def can_read(self) -> bool:
        self.read(Image.new("RGB", (8, 8)))
        return self._can_read

    def read(self, template: Image.Image) -> str:
        if self._can_read:
            try:
                return autoseg.read_text(image=template)
            except autoseg.AutosegError as error:
                self._can_read = False
                self._complain(f"steps use pictures, which are numbered, not named: {error.cause}")
        return ""


class Folder:
    """It replaces no file, and deletes only those that it has written."""

    def __init__(self, path: Path, labels: Labels) -> None:
        self._path, self._labels = path, labels
        self._files: dict[tuple[tuple[int, int], bytes], Path] = {}
        self._used: set[Path] = set()

    def name(self, template: Image.Image) -> str:
        """Its path from the script's folder. It is saved, unless it has been."""
        key = template.size, template.tobytes()
        if key not in self._files:
            self._files[key] = self._save(template)
        self._used.add(file := self._files[key])
        name = f"{self._path.name}/{file.name}"
        return f"./{name}" if name.startswith("~") or ":" in name else name

    def _save(self, template: Image.Image) -> Path:
        words = re.findall(r"[^\W_]+", self._labels.read(template).lower())
        stem = "_".join(words)[:_LONGEST_NAME].strip("_")
        stem = stem if len(stem) > 1 or stem.isascii() else ""  # an icon may read as a character
        template.save(encoded := io.BytesIO(), "PNG")
        self._path.mkdir(exist_ok=True)
        taken = {name.partition(".")[0].lower() for name in os.listdir(self._path)}
        names = itertools.chain(
            [stem] if stem and not _RESERVED.fullmatch(stem) else [],
            (f"{stem or 'control'}_{number}" for number in itertools.count(2 if stem else 1)),
        )
        path = self._path / f"{next(name for name in names if name not in taken)}.png"
        _files.create(path, encoded.getvalue())
        return path

    def tidy(self) -> None:
        """Delete those that have not been named since the last call."""
        for key, file in list(self._files.items()):
            if file not in self._used:
                file.unlink(missing_ok=True)
                del self._files[key]
        self._used = set()
