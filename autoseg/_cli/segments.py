"""`segments`: a template beside its two approximations, as in the paper's appendix."""

from argparse import Namespace
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import autoseg

from . import files
from .console import YES, say

_PANEL_SIDE, _LEAST_STEP, _GAP, _CAPTION_HEIGHT = 400, 170, 12, 22


def segments(given: Namespace) -> int:
    template = autoseg.Template(given.template, mask=given.mask, trim=given.trim)
    name = given.output
    if name is None:
        name = files.unused(f"{Path(given.template).stem}-segments.png")
    path = files.output(name, [given.template, given.mask])
    original = template.image().convert("RGBA")
    panels = {f"template: {template.width} x {template.height}": original}
    for level in "coarse", "fine":
        count = len(template.segments(level))
        caption = f"{level}: {count} segment{'' if count == 1 else 's'}"
        panels[caption] = template.draw_segments(level).convert("RGBA")
        panels[caption].putalpha(original.getchannel("A"))
        say(caption)
    files.save(_side_by_side(panels, original.size), path)
    say(f"Saved {path}")
    return YES


def _side_by_side(panels: dict[str, Image.Image], size: tuple[int, int]) -> Image.Image:
    """Small templates are enlarged by a whole factor, which keeps the segments' edges sharp."""
    zoom = max(_PANEL_SIDE // max(size), 1)
    width, height = size[0] * zoom, size[1] * zoom
    step, top = max(width, _LEAST_STEP) + _GAP, _GAP + _CAPTION_HEIGHT
    # Not grey, so that it cannot be taken for a segment.
    sheet = Image.new("RGB", (len(panels) * step + _GAP, top + height + _GAP), "#d5e2f0")
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(14)
    for index, (caption, panel) in enumerate(panels.items()):
        shown = panel.resize((width, height), Image.Resampling.NEAREST)
        draw.text((_GAP + index * step, _GAP), caption, "black", font)
        sheet.paste(shown, (_GAP + index * step, top), shown)
    return sheet
