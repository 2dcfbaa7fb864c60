"""The one folder from which the server reads pictures."""

import os
from pathlib import Path

import autoseg

_MOST_BYTES, _MOST_LISTED = 32 << 20, 20


class Templates:
    def __init__(self, folder: str) -> None:
        self._folder = Path(os.path.realpath(os.path.expanduser(folder)))
        if not self._folder.is_dir():
            raise ValueError(f"there is no folder {folder!r} to read templates from")

    def named(self, name: str) -> autoseg.Template:
        """The library gets only the bytes, or it would look in other folders too."""
        refusal = f"there is no template {name!r} in the server's folder. {self._listing()}"
        try:
            file = Path(os.path.realpath(self._folder / name))
            if not file.is_relative_to(self._folder):
                raise ValueError(f"{name!r} lies outside the folder of templates, and is not read")
            if not file.is_file() or file.stat().st_size > _MOST_BYTES:
                raise ValueError(refusal)
            return autoseg.Template(file.read_bytes(), name=name)
        except OSError:
            raise ValueError(refusal) from None
        except autoseg.ImageError:  # whose message would quote the file
            raise ValueError(f"{name!r} is no picture that can serve as a template") from None

    def _listing(self) -> str:
        names = sorted(file.name for file in self._folder.glob("*.png"))
        more = " and more" * (len(names) > _MOST_LISTED)
        return (
            f"It has {', '.join(names[:_MOST_LISTED])}{more}." if names else "It has no PNG file."
        )
