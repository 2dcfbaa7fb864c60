"""Pages of labels with their boxes: the stored ones, and seeded ones that Chromium draws."""

import base64
import html
import io
import json
import random
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from autoseg import Region
from tests.support.chromium import chromium
from tests.support.samples import DATA

from . import LABELS, jpeg

_WORDS = (
    "Quit, Restart, Add to cart, Forgot password?, Zoom out, Wi-Fi, Übersicht, Détails, Añadir, "
    "Copy link, Paste, Rename, OK, No, Go back, Step 2 of 5, Terms & conditions, 50%, Shuffle, "
    "Download all, I agree, Log in, Settings, Inbox (3), notes_old.txt, Yes, Volume, Pay now, Help"
)
_FONTS = [f"{family} {kind}" for family in ("DejaVu", "Liberation") for kind in ("Sans", "Serif")]
_FONTS += "DejaVu Sans Mono", "Liberation Mono", "Liberation Sans", "DejaVu Sans"
_STYLES = [
    "<span>{}</span>",
    "<button style='font: inherit'><span>{}</span></button>",
    "<a href=#><span>{}</span></a>",
    "<label><input type=checkbox> <span>{}</span></label>",
    "<label><input type=radio checked><span>{}</span></label>",
    "<b style='background: #1a7f4b; color: white; padding: 5px 12px; border-radius: 20px'>"
    "<span>{}</span></b>",
    "<i style='color: #888'><span>{}</span></i>",
    "<span style='border: 1px solid; padding: 3px'>{}</span>",
    "<u style='all: unset; background: linear-gradient(#68c, #236); color: #fff; padding: 6px'>"
    "<span>{}</span></u>",
]
_OUTLINED = (
    "<span style='color: #fff; font-weight: bold; font-size: 1.5em; paint-order: stroke; "
    "-webkit-text-stroke: 3px #000'>{}</span>"
)
_MEASURE = """<script>document.title = JSON.stringify([...document.querySelectorAll('span')].map(
  s => { const r = s.getBoundingClientRect(); return [r.x, r.y, r.width, r.height] }))</script>"""


class Sheet(NamedTuple):
    name: str
    image: Image.Image
    labels: list[tuple[str, Region]]
    absent: list[str]


def stored_sheets() -> Iterator[Sheet]:
    for folder in DATA / "text", DATA / "toolkits":
        for page in json.loads((folder / "texts.json").read_text("utf-8")):
            labels = {(each["text"], Region(*each["box"])) for each in page["labels"]}
            image = Image.open(folder / page["image"]).convert("RGB")
            yield Sheet(page["image"], image, sorted(labels), page.get("absent", []))


def drawn_sheets(seed: int) -> Iterator[Sheet]:
    yield (light := _drawn("light", seed, 1))
    yield light._replace(name="JPEG", image=jpeg(light.image))
    yield _drawn("dark", seed + 1, 1.25)
    yield _drawn("light", seed + 2, 2)
    yield _drawn("photograph", seed + 3, 1)


def _drawn(kind: str, seed: int, scale: float) -> Sheet:
    rng = random.Random(seed)
    numbers = [rng.randrange(10, 10 ** rng.randint(2, 5)) for _ in range(12)]
    forms = [rng.choice(["{}", "${}.99", "Ticket {}", "{} new", "v1.{}"]) for _ in numbers]
    texts = [*_WORDS.split(", "), *LABELS, *map(str.format, forms, numbers)]
    absent = [*LABELS.values(), *(f.format(n + 1) for f, n in zip(forms, numbers, strict=True))]
    absent += [text.split()[end] for text in texts if " " in text for end in (0, -1)]
    rng.shuffle(texts)
    body = f"color-scheme: {kind}; background: Canvas; color: CanvasText"
    if kind == "photograph":
        file = io.BytesIO()
        Image.open(DATA / "screens" / "paint.png").crop((270, 130, 1270, 880)).save(file, "PNG")
        body = (
            f"background: url(data:image/png;base64,{base64.b64encode(file.getvalue()).decode()})"
        )
    parts = [f"<meta charset=utf-8><html style='{body}'>"]
    for index, text in enumerate(texts):
        style = _OUTLINED if kind == "photograph" else rng.choice(_STYLES)
        x, y = 20 + index % 4 * 310 + rng.random() * 9, 12 + index // 4 * 50 + rng.random() * 9
        font = f"font: {rng.randint(11, 17)}px {rng.choice(_FONTS)}; white-space: nowrap"
        inner = style.format(html.escape(text))
        parts.append(f"<div style='position: fixed; left: {x}px; top: {y}px; {font}'>{inner}</div>")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (page := Path(folder, "page.html")).write_text("".join([*parts, _MEASURE]), "utf-8")
        flags = "--headless", "--window-size=1280,900", f"--force-device-scale-factor={scale}"
        command = chromium(Path(folder), *flags, f"--screenshot={folder}/s.png", "--dump-dom")
        dom = subprocess.run([*command, page.as_uri()], capture_output=True, text=True).stdout
        image = Image.open(Path(folder, "s.png")).convert("RGB")
    places = json.loads(re.findall("<title>(.*?)<", dom)[0])
    boxes = [Region(*(round(side * scale) for side in place)) for place in places]
    labels = list(zip(texts, boxes, strict=True))
    return Sheet(f"{kind} at {scale}", image, labels, sorted(set(absent) - set(texts)))
