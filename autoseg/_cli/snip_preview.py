"""Showing what `snip --sprite` has kept of a crop."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from . import files

_COLUMNS, _LEAST_SIDE, _GAP = 48, 240, 8
_CLEARED = "#ff00c8"  # a colour that few sprites have


def kept_part(sprite: Image.Image) -> Iterator[str]:
    """Lines for the terminal: the silhouette, and where a larger picture is."""
    kept = sprite.getchannel("A").point(lambda alpha: 255 * (alpha > 0))
    columns = min(_COLUMNS, sprite.width)
    rows = max(round(columns * sprite.height / sprite.width / 2), 1)  # a character is tall
    levels = kept.resize((columns, rows), Image.Resampling.BOX).tobytes()
    for start in range(0, len(levels), columns):
        yield "".join(".+#"[level * 3 // 256] for level in levels[start : start + columns])
    share = kept.histogram()[255] / (sprite.width * sprite.height)
    yield f"kept {share:.0%} of the crop, as {_preview(sprite, kept)} shows"
    if share == 1:
        yield "warning: no background was found. Cut it with a little ground on every side."


def _preview(sprite: Image.Image, kept: Image.Image) -> Path:
    """Not beside the sprite, where a folder of targets would take it in."""
    crop, cleared = sprite.convert("RGB"), Image.new("RGB", sprite.size, _CLEARED)
    cleared.paste(crop, mask=kept)
    zoom = max(_LEAST_SIDE // max(sprite.size), 1)
    width, height = sprite.width * zoom, sprite.height * zoom
    sheet = Image.new("RGB", (2 * width + _GAP, height), "white")
    for left, panel in (0, crop), (width + _GAP, cleared):
        sheet.paste(panel.resize((width, height), Image.Resampling.NEAREST), (left, 0))
    files.save(sheet, path := Path(tempfile.mkdtemp(prefix="autoseg-"), "kept.png"))
    return path
