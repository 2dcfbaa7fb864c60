"""Drawn look-alikes of kinds that the toolkits' forms lack, each with the rule that refuses it."""

from PIL import Image, ImageDraw, ImageFont

import autoseg

from .samples import button, page, screenshot


def gem(ground, colour=(90, 230, 60), size=48, crown=True):
    """A sprite in its cell of a board."""
    large = Image.new("RGB", (192, 192), ground)
    draw = ImageDraw.Draw(large)
    shade, light = (tuple(int(c * share) for c in colour) for share in (0.6, 0.85))
    if crown:
        draw.polygon((60, 70, 56, 4, 80, 30, 96, 2, 112, 30, 136, 4, 132, 70), "gold", "black", 4)
    draw.regular_polygon((96, 118, 74), 8, fill=shade, outline="black", width=8)
    draw.pieslice((38, 60, 154, 176), 180, 300, fill=colour)
    draw.rectangle((70, 92, 122, 144), fill=light)
    draw.ellipse((100, 120, 130, 150), "white")
    return large.resize((size, size), Image.Resampling.LANCZOS)


def key(sign, ring="#808080", fill="#c0c4cc", background="#f4f4f4", size=40):
    large = Image.new("RGB", (160, 160), background)
    draw = ImageDraw.Draw(large)
    draw.ellipse((8, 8, 151, 151), fill, ring, 8)
    draw.text((80, 80), sign, "black", ImageFont.load_default(72), "mm")
    return large.resize((size, size), Image.Resampling.LANCZOS)


def _menu_item(text, shift=0.0):
    """A shift by a fraction of a pixel draws it anew."""
    image = Image.new("RGB", (4 * 100, 4 * 26), "white")
    ImageDraw.Draw(image).text((4 * (8 + shift), 16), text, "black", ImageFont.load_default(60))
    return image.reduce(4)


def _option(has_box):
    image = page((_menu_item("Remember", 0.5 * has_box), 16, 0), size=(110, 26))
    if has_box:
        ImageDraw.Draw(image).ellipse((4, 6, 18, 20), outline="#d8d8d8")
    return image


def _tile(fill):
    """A button that is mostly fill."""
    return page((gem(fill, size=30), 13, 13), size=(56, 56), background=fill)


def _item(count):
    """A photograph with a small count on it."""
    image = Image.fromarray(screenshot("paint.png")).crop((700, 410, 840, 550))
    ImageDraw.Draw(image).text((75, 90), count, "white", ImageFont.load_default(13), "mm")
    return image


def _tool(is_enabled):
    """A small icon in a stark frame, which keeps up the contrast of the whole."""
    image = Image.new("RGB", (44, 44), "#d0d0d0")
    draw = ImageDraw.Draw(image)
    draw.rectangle((1, 1, 42, 42), outline="black", width=3)
    light, dark = ("#ffffff", "#787878") if is_enabled else ("#ececec", "#8c8c8c")
    draw.rectangle((15, 15, 28, 28), light, dark, 2)
    draw.line((15, 22, 28, 22), dark, 2)
    return image


def _framed(text, has_frame):
    image = button(text, "#eee", (110, 34), "black", "#eee")
    if has_frame:
        ImageDraw.Draw(image).rectangle((2, 2, 107, 31), outline="#aaa")
    return image


def _symbol(colour):
    large = Image.new("RGBA", (96, 96), (*colour, 0))
    ImageDraw.Draw(large).regular_polygon((48, 48, 42), 5, outline=colour, width=6)
    return large.reduce(4)


def _on_page(shown, background):
    return page((shown, 40, 30), size=(220, 110), background=background)


_ROW = button("Inbox", "#303030", ink="#b0b0b0", background="#303030")

PAIRS = {
    "brightness": (_ROW, _on_page(_ROW.point(lambda level: level + 60), "#303030")),
    "lost frame": (_framed("Settings", True), _on_page(_framed("Settings", False), "#eee")),
    "shape colour": (_symbol((120, 120, 120)), _on_page(_symbol((10, 10, 10)), "white")),
    "goes on": (
        _menu_item("Continue").crop((0, 0, 72, 26)),
        _on_page(_menu_item("Continuer", 0.5), "white"),
    ),
    "lost box": (_option(True), _on_page(_option(False), "white")),
    "faded icon": (_tool(True), _on_page(_tool(False), "#d0d0d0")),
    "recoloured icon": (key("7"), _on_page(key("7", ring="#e0b020"), "#f4f4f4")),
    "odd spot": (
        autoseg.Template(_item("x3").crop((20, 20, 120, 120)), scale=0.75),
        _item("x8").resize((105, 105), Image.Resampling.BILINEAR),
    ),
    "own fill": (_tile("#f0f0f0"), _on_page(_tile("#3070e0"), "#3070e0")),
    "highlight": (
        gem("#f0f0f0"),
        _on_page(page((gem("#3070e0"), 6, 6), size=(60, 60), background="#3070e0"), "#f0f0f0"),
    ),
}
"""By the name of the rule: a template, and an image in which it must not be found."""
