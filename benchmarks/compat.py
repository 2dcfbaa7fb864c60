"""The same calls through PyAutoGUI and `autoseg.compat`, on a 1080p window on a private Xvfb.

PyAutoGUI is at its fastest here: it has OpenCV, and it captures with Pillow, not with scrot.
"""

import importlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from PIL import Image

from autoseg import compat
from tests.support import samples

from .live import showing
from .measure import Report, side_by_side, table

_SHOWN = "spreadsheet.png"
_CASES = [case for case in samples.SCREEN_CASES if case["image"] == _SHOWN and case["positions"]]

_SEARCHES: dict[str, Callable[[Any, str], object]] = {
    "locateOnScreen": lambda gui, file: gui.locateOnScreen(file),
    "locateOnScreen, confidence=0.9": lambda gui, file: gui.locateOnScreen(file, confidence=0.9),
    "locateOnScreen, grayscale=False": lambda gui, file: gui.locateOnScreen(file, grayscale=False),
    "locateAllOnScreen": lambda gui, file: list(gui.locateAllOnScreen(file)),
    "locate, in a PNG file": lambda gui, file: gui.locate(
        file, str(samples.DATA / "screens" / _SHOWN)
    ),
}
_OTHERS: dict[str, Callable[[Any], object]] = {
    "screenshot": lambda gui: gui.screenshot(),
    "screenshot, 300×200": lambda gui: gui.screenshot(region=(100, 100, 300, 200)),
    "pixel": lambda gui: gui.pixel(500, 400),
    "click, PAUSE = 0": lambda gui: gui.click(500, 400),
    "write 40 characters, PAUSE = 0": lambda gui: gui.write("Some text " * 4),
}


def _pyautogui(folder: Path) -> Any:
    (folder / "Xauthority").touch()
    os.environ["XAUTHORITY"] = str(folder / "Xauthority")
    sys.modules["mouseinfo"] = None  # type: ignore[assignment]  # it exits without tkinter
    real: Any = importlib.import_module("pyautogui")
    real.pyscreeze.GNOMESCREENSHOT_EXISTS = True  # its condition for capturing with Pillow
    return real


def calls(report: Report) -> None:
    with showing() as (_, change), tempfile.TemporaryDirectory() as name:
        real = _pyautogui(Path(name))
        real.PAUSE = compat.PAUSE = 0
        files: list[str] = []
        for case in _CASES[:: max(len(_CASES) // 5, 1)]:
            files.append(f"{name}/{len(files)}.png")
            Image.fromarray(samples.screen_case(case)[0]).save(files[-1])
        for gui in real, compat:
            gui.useImageNotFoundException(False)

        def times(call: Callable[..., object], *arguments: str) -> tuple[float, float]:
            # The idle call makes the changes between two looks an odd number: no frame repeats.
            ours, _, theirs = side_by_side(
                partial(call, compat, *arguments),
                lambda: None,
                partial(call, real, *arguments),
                before=change,
                rounds=3,
            )
            return theirs, ours

        rows, differing = {}, 0
        for label, search in _SEARCHES.items():
            differing += sum(search(compat, file) != search(real, file) for file in files)
            each = [times(search, file) for file in files]
            rows[label] = tuple(map(geometric_mean, zip(*each, strict=True)))
        rows |= {label: times(call) for label, call in _OTHERS.items()}

    table(
        ["Call", "PyAutoGUI, ms", "autoseg.compat, ms", "Speed"],
        ([label, f"{a:.2f}", f"{b:.2f}", f"{a / b:.1f}×"] for label, (a, b) in rows.items()),
    )
    speeds = {label: theirs / ours for label, (theirs, ours) in rows.items()}
    report.at_least("locateOnScreen, against PyAutoGUI", speeds["locateOnScreen"], 5)
    report.at_least("the search that gains least", min(speeds[label] for label in _SEARCHES), 1)
    report.at_most(f"of {len(_SEARCHES) * len(files)} searches, results differ", differing, 0, "")


if __name__ == "__main__":
    Report().run(calls)
