"""One form in several toolkits and looks, hovered by the real pointer and focused by the Tab key.

Each program takes a look, a display scale and its controls, one argument each:
`role|label|checked|enabled|left|top|width|height`. It covers the display with them.
"""

import contextlib
import html
import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageChops

import autoseg
from autoseg import Region
from tests.support.chromium import chromium
from tests.support.editors import running
from tests.support.stage import eventually, python_with_tk
from tests.support.x_servers import await_window_manager

from .. import Case, jpeg

_HERE = Path(__file__).parent
_SIZE = 660, 300
# Each control's role, its label, that of its look-alike, and whether it is checked.
_CONTROLS = [
    ("button", "Save", "Sale", False),
    ("button", "Delete 18", "Delete 16", False),
    ("button", "Pay 12,583", "Pay 12.583", False),
    ("button", "resume", "résumé", False),
    ("button", "Shift 5", "Shift -5", False),
    ("button", "Print", "Print...", False),
    ("button", "Fill all", "Fil all", False),
    ("button", "OK", "On", False),
    ("button", "Export page", "Import page", False),
    ("check", "Keep a copy", "Keep a cop", True),
    ("check", "Port 8080", "Port 8086", False),
    ("check", "Loop", "Look", False),
    ("check", "Remember my choice", "Remember my voice", True),
    ("radio", "Level 3", "Level 8", True),
    ("radio", "Metric", "Matrix", False),
    ("field", "host-01", "host-07", False),
    ("field", "3.50", "3,50", False),
    ("button", "First", "First", False),  # takes the focus at the start, and makes no case
]
_BOXES = [
    Region(20 + i % 3 * 215, 14 + i // 3 * 46, 190 if role != "button" else 130, 34)
    for i, (role, *_) in enumerate(_CONTROLS)
]

TUNED = [
    "qt Windows",
    "qt cleanlooks",
    "swing nimbus",
    "tk clam",
    "gtk Adwaita",
    "chromium plain",
    "chromium dark",
    "firefox dark",
    "firefox plain",
    "qt plastique",
    "swing motif",
]
HELD_OUT = [
    "qt motif",
    "qt cde",
    "tk classic",
    "tk alt",
    "gtk Adwaita:dark",
    "gtk HighContrast",
    "gtk HighContrastInverse",
]
_SCALES = {"qt": (1.25, 2), "swing": (1.25, 2), "gtk": (2,), "tk": ()}


def _specs(state: str) -> list[list[object]]:
    specs: list[list[object]] = [
        [
            role,
            other if state == "relabelled" else label,
            int(checked != (state == "toggled")),
            int(state != "disabled" or label == other),
            *box,
        ]
        for (role, label, other, checked), box in zip(_CONTROLS, _BOXES, strict=True)
    ]
    return [specs[-1], *specs[:-1]]


def _page(look: str, specs: list[list[object]]) -> str:
    parts = [f"<meta charset=utf-8><html style='color-scheme: {look}; font: 14px sans-serif'>"]
    for index, (role, label, checked, enabled, *box) in enumerate(specs):
        place = "style='position: absolute; box-sizing: border-box; line-height: 28px; "
        place += "left: {}px; top: {}px; width: {}px; height: {}px'".format(*box)
        state = (
            " checked" * bool(checked) + " disabled" * (not enabled) + " autofocus" * (not index)
        )
        text, kind = html.escape(str(label)), "checkbox" if role == "check" else role
        if role == "button":
            parts.append(f"<button {place}{state}>{text}</button>")
        elif role == "field":
            parts.append(f"<input {place}{state} value='{text}' onfocus='selectionStart = 99'>")
        else:
            parts.append(f"<label {place}><input type={kind} name={index}{state}>{text}</label>")
    return "".join(parts)


def _command(sheet: str, specs: list[list[object]], scale: float, folder: Path) -> list[object]:
    toolkit, look = sheet.split()
    arguments = [look, str(scale), *("|".join(map(str, spec)) for spec in specs)]
    if toolkit == "swing":
        return ["java", "-Dawt.useSystemAAFontSettings=on", _HERE / "Form.java", *arguments]
    if toolkit in ("qt", "gtk", "tk"):
        python = python_with_tk() if toolkit == "tk" else "/usr/bin/python3"
        return [python, _HERE / f"{toolkit}_form.py", *arguments]
    (page := folder / "form.html").write_text(_page(look, specs), "utf-8")
    if toolkit == "chromium":
        return chromium(folder, "--kiosk", f"--force-device-scale-factor={scale}", page.as_uri())
    (folder / "user.js").write_text(
        f'user_pref("layout.css.devPixelsPerPx", "{scale}");'
        + (_HERE / "firefox.js").read_text("utf-8")
    )
    return ["firefox-esr", "--profile", folder, "--kiosk", page.as_uri()]


@contextlib.contextmanager
def desktop() -> Iterator[autoseg.Screen]:
    with (
        autoseg.VirtualDisplay((1600, 1000)),
        running("openbox", "--sm-disable"),
        autoseg.Screen() as screen,
    ):
        await_window_manager(os.environ["DISPLAY"])
        yield screen


@contextlib.contextmanager
def shown(
    screen: autoseg.Screen, sheet: str, specs: list[list[object]], scale: float
) -> Iterator[None]:
    def is_drawn() -> bool:
        boxes = (Region._make(round(side * scale) for side in spec[-4:]) for spec in specs)
        return all(len(screen.screenshot(region=box).getcolors(1 << 16) or ()) > 1 for box in boxes)

    screen.move_to(1500, 900)
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        running(*_command(sheet, specs, scale, Path(folder))),
    ):
        eventually(is_drawn, 90)
        screen.wait_stable(duration=1, timeout=30)
        yield
    eventually(lambda: screen.screenshot().getcolors(1))


def crop(image: Image.Image, box: Region) -> Image.Image:
    return image.crop((box.left, box.top, box.right, box.bottom))


def _cuts(normal: Image.Image, index: int) -> Iterator[Region]:
    """As users cut: the control, the same with a margin, and a button's label alone."""
    box, role = _BOXES[index], _CONTROLS[index][0]
    inner = box.grow(-8, -7) if role == "button" else box
    grey = np.asarray(crop(normal, inner).convert("L"), int)
    rows, columns = np.nonzero(abs(grey - np.median(grey)) > (70 if role == "button" else 15))
    ink = Region(
        inner.left + columns.min(), inner.top + rows.min(), *np.ptp([columns, rows], 1) + 1
    )
    tight = box if role in ("button", "field") else ink.grow(2)
    yield from (tight, tight.grow(4, 3))
    if role == "button" and not _CONTROLS[index][2].startswith(_CONTROLS[index][1]):
        yield ink.grow(2)


def form_cases(sheet: str) -> Iterator[Case]:
    shots: list[tuple[str, float, Image.Image, int | None]] = []
    with desktop() as screen:

        def shoot(kind: str, scale: float = 1, index: int | None = None) -> None:
            size = (round(side * scale) for side in _SIZE)
            shots.append((kind, scale, screen.screenshot(region=(0, 0, *size)), index))

        for state, scale in [
            *((state, 1) for state in ("relabelled", "disabled", "toggled")),
            *(
                (state, scale)
                for scale in _SCALES.get(sheet.split()[0], (1.25, 2))
                for state in ("normal", "relabelled")
            ),
            ("normal", 1),
        ]:
            with shown(screen, sheet, _specs(state), scale):
                shoot(state, scale)
                if (state, scale) != ("normal", 1):
                    continue
                normal = shots[-1][2]
                for kind in "hovered", "focused":
                    for index, box in enumerate(_BOXES[:-1]):
                        if kind == "hovered":
                            screen.move_to(box.left + 12, box.center.y)
                        else:
                            screen.press("tab")
                        time.sleep(0.4)  # for its animation
                        shoot(kind, 1, index)
                    screen.move_to(1500, 900)
    yield from _cases(sheet, normal, [*shots, ("JPEG", 1, jpeg(normal), None)])


def _cases(
    sheet: str, normal: Image.Image, shots: list[tuple[str, float, Image.Image, int | None]]
) -> Iterator[Case]:
    for index, box in enumerate(_BOXES[:-1]):
        for cut in _cuts(normal, index):
            template = crop(normal, cut)
            for kind, scale, image, only in shots:
                unchanged = not ImageChops.difference(template, crop(image, cut)).getbbox()
                if only not in (None, index) or (unchanged and kind != "normal"):
                    continue
                there = Region._make(round(side * scale) for side in box)
                wanted = None if kind in ("relabelled", "disabled", "toggled") else there
                name = kind if scale == 1 else f"{kind}, other scale"
                yield Case(sheet, name, template, image, wanted, scale)
