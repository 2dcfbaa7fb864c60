"""Drawn look-alikes of kinds that the toolkits' forms lack, each with the rule that refuses it."""

from PIL import Image, ImageDraw

from .samples import button, page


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
}
"""By the name of the rule: a template, and an image in which it must not be found."""
