"""Sheets drawn by Chromium."""

import html
import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from autoseg import Region
from tests.support.chromium import chromium

from . import LABELS, Case, Drawing, cases

_SHEET_WIDTH, _SHEET_HEIGHT = 720, 192


class _Theme(NamedTuple):
    page: str
    size: tuple[int, int]
    normal: str
    hovered: str
    recoloured: str


_THEMES = {
    "web, filled": _Theme(
        "#fff",
        (132, 36),
        "font: 15px 'Liberation Sans'; color: #fff; background: #6741d9; border-radius: 6px",
        "background: #5837b8",
        "background: #c2255c",
    ),
    "web, dark": _Theme(
        "#1e1f22",
        (120, 28),
        "font: 13px 'DejaVu Sans'; color: #dfe1e5; background: #393b40; outline: 1px solid #55585e",
        "background: #46484e",
        "background: #8c2f2f",
    ),
    "web, classic": _Theme(
        "#f0f0f0",
        (96, 24),
        "font: 12px 'Liberation Sans'; color: #000; background: #e1e1e1; "
        "outline: 1px solid #adadad",
        "background: #eaeef2",
        "background: #b5eab0",
    ),
    "web, links": _Theme(
        "#fffdf8",
        (104, 20),
        "font: 15px 'Liberation Serif'; color: #1a0dab; text-align: left",
        "color: #140a8a",
        "color: #b01010",
    ),
    "web, faint labels": _Theme(
        "#fff",
        (124, 30),
        "font: 14px 'Liberation Sans'; color: #a0a4aa; background: #2b2f36; border-radius: 3px",
        "background: #383d46",
        "background: #1f5c3a",
    ),
    "web, glossy": _Theme(
        "#8fa3b5",
        (160, 40),
        "font: bold 16px 'DejaVu Sans Mono'; color: #3a2500; border-radius: 20px; "
        "background: linear-gradient(#ffe08a, #f0a000)",
        "background: linear-gradient(#ffe9a8, #fab01c)",
        "background: linear-gradient(#b8f5a0, #58c83c)",
    ),
}
_STYLES = {
    "disabled": "opacity: 0.6",
    "label greyed": "-webkit-text-fill-color: color-mix(in srgb, currentColor 45%, transparent)",
    "half a pixel across": "text-indent: 0.5px; will-change: transform; translate: 0.5px 0",
    "half a pixel down": "will-change: transform; translate: 0 0.5px",
}
_FONT_SETTINGS = {
    "subpixel text": {"rgba": "rgb", "lcdfilter": "lcddefault", "hintstyle": "hintslight"},
    "fully hinted text": {"rgba": "none", "hintstyle": "hintfull"},
    "unhinted text": {"rgba": "none", "hintstyle": "hintnone"},
}
_STATES = ("normal", "hovered", "recoloured", "relabelled", *_STYLES, *_FONT_SETTINGS)
_SCALED_STATES = ("normal", "relabelled", "disabled")


def _box(theme: _Theme, index: int) -> Region:
    return Region(8 + index % 4 * 176, 12 + index // 4 * 60, *theme.size)


def _page(state: str) -> str:
    parts = ["<body style='margin: 0'>"]
    for theme in _THEMES.values():
        sheet = f"position: relative; height: {_SHEET_HEIGHT}px; background: {theme.page}"
        parts.append(f"<div style='{sheet}'>")
        extra = getattr(theme, state, _STYLES.get(state, ""))
        for index, label in enumerate(LABELS.values() if state == "relabelled" else LABELS):
            left, top, width, height = _box(theme, index)
            style = (
                f"position: absolute; text-align: center; {theme.normal}; {extra}; left: {left}px; "
                f"top: {top}px; width: {width}px; line-height: {height}px"
            )
            parts.append(f'<div style="{style}">{html.escape(label)}</div>')
        parts.append("</div>")
    return "".join(parts)


def _draw(state: str, scale: float) -> Image.Image:
    settings = _FONT_SETTINGS.get(state, {"rgba": "none", "hintstyle": "hintslight"})
    edits = "".join(f'<edit name="{k}"><const>{v}</const></edit>' for k, v in settings.items())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "page.html").write_text(_page(state))
        (folder / "fonts.conf").write_text(
            f"<fontconfig><dir>/usr/share/fonts</dir><cachedir>{folder}</cachedir>"
            f'<match target="font">{edits}</match></fontconfig>'
        )
        command = chromium(
            folder,
            "--headless",
            "--hide-scrollbars",
            f"--force-device-scale-factor={scale}",
            f"--window-size={_SHEET_WIDTH},{_SHEET_HEIGHT * (len(_THEMES) + 1)}",
            f"--screenshot={folder}/page.png",
            (folder / "page.html").as_uri(),
        )
        variables = {**os.environ, "FONTCONFIG_FILE": str(folder / "fonts.conf")}
        subprocess.run(command, env=variables, check=True, capture_output=True)
        return Image.open(folder / "page.png").convert("RGB")


def web_cases() -> Iterator[Case]:
    wanted = [(state, 1.0) for state in _STATES]
    wanted += [(state, scale) for state in _SCALED_STATES for scale in (1.25, 1.5, 2.0)]
    pages = {key: _draw(*key) for key in wanted}
    for row, (name, theme) in enumerate(_THEMES.items()):
        drawings = {}
        for (state, scale), page in pages.items():
            top, height = round(row * _SHEET_HEIGHT * scale), round(_SHEET_HEIGHT * scale)
            boxes = [_box(theme, index) for index in range(len(LABELS))]
            drawings[state, scale] = Drawing(
                page.crop((0, top, page.width, top + height)),
                [Region._make(round(side * scale) for side in box) for box in boxes],
            )
        yield from cases(name, drawings)
