"""Screens of other programs, drawn now."""

import html
import os
import random
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import autoseg
from tests.support.chromium import chromium
from tests.support.samples import DATA, ROOT, SCREEN_CASES, pixels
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
    source = html.escape((ROOT / "autoseg" / "_base" / "images.py").read_text("utf-8"))
    pages = {
        "source code in Chromium": f'<pre style="columns: 3">{source}</pre>',
        "a dark, cluttered page": _cluttered(),
    }
    for name, body in pages.items():
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (page := Path(folder, "page.html")).write_text(f"<meta charset=utf-8>{body}", "utf-8")
            flags = "--window-position=0,0", "--window-size=1920,1080"
            drawn[name] = _shown_by(chromium(folder, *flags, page.as_uri()), (1920, 1080))
    drawn["a dark Qt form"] = pixels(DATA / "toolkits" / "fusiondark_scale_150.webp", "L")
    return drawn


def _cluttered() -> str:
    rng, photograph = random.Random(0), (DATA / "screens" / "paint.png").as_uri()
    words = (ROOT / "LICENSE").read_text().split()
    cards = (
        f"<div style='background: hsl({rng.randrange(360)} 20% 16%); margin: 4px; padding: 6px'>"
        f"<div style='height: {rng.randrange(70)}px; background: url({photograph}) "
        f"-{rng.randrange(280, 900)}px -{rng.randrange(140, 800)}px'></div>"
        f"<b>{rng.choice(words)}</b> {' '.join(rng.choices(words, k=rng.randrange(14)))} "
        f"<input type=checkbox><button>{rng.choice(words)}</button></div>"
        for _ in range(90)
    )
    style = "color-scheme: dark; font: 13px sans-serif; columns: 8"
    return f"<html style='color-scheme: dark'><body style='{style}'>{''.join(cards)}"


def crops(frame: Any, each: int) -> Iterator[Any]:
    """Random crops that have some detail: so many of each size among the stored cases."""
    rng = np.random.default_rng(0)
    for width, height in sorted({tuple(case["crop"][2:]) for case in SCREEN_CASES}) * each:
        while True:
            x, y = rng.integers(frame.shape[1] - width), rng.integers(frame.shape[0] - height)
            if (crop := frame[y : y + height, x : x + width]).std() > 15:
                yield crop
                break
