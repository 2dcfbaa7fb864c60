"""Draws the labels on standard input as a PNG, with the font and the hinting in its arguments."""

import importlib
import json
import sys

import cairo
import gi

gi.require_versions({"Pango": "1.0", "PangoCairo": "1.0"})
Pango, PangoCairo = (importlib.import_module(f"gi.repository.{n}") for n in ("Pango", "PangoCairo"))
font, style, spacing, smoothing = sys.argv[1:]
sheet = json.load(sys.stdin)
surface = cairo.ImageSurface(cairo.FORMAT_RGB24, *sheet["size"])
canvas = cairo.Context(surface)
canvas.set_source_rgb(*sheet["fill"])
canvas.paint()
canvas.set_source_rgb(*sheet["ink"])
options = cairo.FontOptions()
options.set_hint_style(getattr(cairo.HintStyle, style.upper()))
options.set_hint_metrics(cairo.HintMetrics.ON if spacing == "whole" else cairo.HintMetrics.OFF)
options.set_antialias(getattr(cairo.Antialias, smoothing.upper()))
layout = PangoCairo.create_layout(canvas)
PangoCairo.context_set_font_options(layout.get_context(), options)
layout.get_context().set_round_glyph_positions(spacing == "whole")
layout.set_font_description(Pango.FontDescription(font))
for text, x, y in sheet["labels"]:
    layout.set_text(text)
    canvas.move_to(x, y - layout.get_baseline() / Pango.SCALE)
    PangoCairo.show_layout(canvas, layout)
surface.write_to_png(sys.stdout.buffer)
