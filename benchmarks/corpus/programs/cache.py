"""The collected pages on disk: a folder for each program in each look."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from PIL import Image

from tests.support.samples import ROOT

from . import desktop
from .labelling import labelled
from .recorder.catalogue import PARTS
from .recorder.looks import LOOKS

_CACHE = ROOT / ".venv" / "programs"
_AT_ONCE = 2


def collected(part: str, with_values: bool) -> list[tuple[str, str, Path]]:
    """Each program and look with its folder, after collecting those that have no `pages.json`."""
    runs = [
        (name, look, _CACHE / (part if with_values else f"{part}-untyped") / f"{name}-{look}")
        for name, program in PARTS[part].items()
        for look in program.looks.split()
    ]
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        tasks = [pool.submit(_collect, *run, "" if with_values else "fill sheet") for run in runs]
    for task in tasks:
        task.result()
    return runs


def _collect(program: str, look: str, folder: Path, skipped: str) -> None:
    if (folder / "pages.json").exists():
        return
    if not (folder / "recording.json").exists():
        try:
            desktop.record(program, look, _emptied(folder), skipped)
        except RuntimeError:  # On a busy machine, a program can miss a key.
            desktop.record(program, look, _emptied(folder), skipped)
    _label(look, folder)


def _emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def _label(look: str, folder: Path) -> None:
    pages = [
        labelled(page, Image.open(folder / page["image"]), LOOKS[look])
        for page in json.loads((folder / "recording.json").read_text("utf-8"))
    ]
    draft = folder / "pages.draft"
    draft.write_text(json.dumps([page for page in pages if page["labels"] or page["values"]]))
    draft.replace(folder / "pages.json")
