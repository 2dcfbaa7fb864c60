"""Toolbar buttons with Tango's icons, in the states that must and must not match."""

import time
from collections.abc import Iterator
from pathlib import Path

from autoseg import Region

from .. import Case
from . import crop, desktop, shown

TUNED = "swing nimbus", "qt Fusion", "gtk Adwaita"
HELD_OUT = "swing metal", "qt Windows", "gtk Adwaita:dark"
_NAMES = """document-new document-open document-save document-save-as document-print edit-copy
edit-cut edit-paste edit-undo edit-redo edit-find edit-delete format-text-bold format-text-italic
format-justify-left format-justify-center go-next go-previous go-home list-add media-playback-start
media-playback-stop process-stop view-refresh"""
_SIZE = 660, 300
_BOXES = [Region(20 + index % 8 * 60, 20 + index // 8 * 60, 40, 40) for index in range(25)]


def _specs(state: str) -> list[list[object]]:
    icons = (
        Path("/usr/share/icons/Tango", ("16x16", "24x24")[index // 2 % 2], "actions", f"{name}.png")
        for index, name in enumerate(_NAMES.split())
    )
    is_enabled = int(state != "disabled")
    tools = [["tool", icon, 0, is_enabled, *box] for icon, box in zip(icons, _BOXES, strict=False)]
    return [["button", "1", 0, 1, *_BOXES[-1]], *tools]  # the first takes the focus


def toolbar_cases(sheet: str) -> Iterator[Case]:
    shots, hovered = {}, []
    with desktop() as screen:
        for state, scale in ("disabled", 1), ("disabled", 2), ("normal", 2), ("normal", 1):
            with shown(screen, sheet, _specs(state), scale):
                size = (side * scale for side in _SIZE)
                shots[state, scale] = screen.screenshot(region=(0, 0, *size))
                for box in _BOXES[:-1] if (state, scale) == ("normal", 1) else ():
                    screen.move_to(*box.center)
                    time.sleep(0.4)  # for its animation
                    hovered.append(screen.screenshot(region=(0, 0, *_SIZE)))
    name, normal = f"toolbar {sheet}", shots["normal", 1]
    for box, under_pointer in zip(_BOXES, hovered, strict=False):
        for cut in box.grow(-7), box, box.grow(5):
            template = crop(normal, cut)
            yield Case(name, "hovered", template, under_pointer, box)
            for (state, scale), image in shots.items():
                wanted = Region._make(side * scale for side in box) if state == "normal" else None
                kind = state if scale == 1 else f"{state}, other scale"
                yield Case(name, kind, template, image, wanted, scale)
