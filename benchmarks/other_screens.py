"""Screens of other programs, drawn now. The matcher's speed was not tuned on them."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import autoseg
from tests.support.chromium import chromium
from tests.support.samples import ROOT, SCREEN_CASES
from tests.support.stage import eventually


def _shown_by(command: list[str], size: tuple[int, int], **variables: str) -> Any:
    with (
        autoseg.VirtualDisplay(size),
        subprocess.Popen(command, env=os.environ | variables, stderr=subprocess.DEVNULL) as program,
    ):
        try:
            # Text and pictures bring many levels of grey; an empty window has few.
            eventually(lambda: len(autoseg.screenshot().convert("L").getcolors()) > 200, 60)
            time.sleep(3)  # for the rest to be drawn; a spinner keeps the screen from settling
            return np.asarray(autoseg.screenshot().convert("L"))
        finally:
            program.terminate()


def frames() -> dict[str, Any]:
    drawn = {
        f"GTK's widget factory, {shade}": _shown_by(
            ["gtk3-widget-factory"], (1366, 768), GTK_THEME=theme
        )
        for theme, shade in (("Adwaita", "light"), ("Adwaita:dark", "dark"))
    }
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page, source = Path(folder, "code.html"), (ROOT / "autoseg" / "_images.py").read_text()
        text = source.replace("&", "&amp;").replace("<", "&lt;")
        page.write_text(f'<meta charset="utf-8"><pre style="columns: 3">{text}</pre>')
        command = chromium(
            folder, "--window-position=0,0", "--window-size=1920,1080", page.as_uri()
        )
        drawn["source code in Chromium"] = _shown_by(command, (1920, 1080))
    return drawn


def crops(frame: Any) -> Iterator[Any]:
    """Random crops that have some detail: three of each size among the stored cases."""
    rng = np.random.default_rng(0)
    for width, height in sorted({tuple(case["crop"][2:]) for case in SCREEN_CASES}) * 3:
        while True:
            x, y = rng.integers(frame.shape[1] - width), rng.integers(frame.shape[0] - height)
            if (crop := frame[y : y + height, x : x + width]).std() > 15:
                yield crop
                break
