"""`snip`: freeze the screen, let the user drag a rectangle, and save it as a template."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from PIL import Image, ImageStat

import autoseg
from autoseg._demo.tk_python import is_on_wayland, python_with_tk
from autoseg._origin import desktop_origin

from . import files
from .console import ERROR, NO, YES, complain, listed, say
from .snip_preview import kept_part
from .values import is_remote

_DIMMED = 0.6
_FLAT = 6.0  # a standard deviation, in levels, below which a hover effect outweighs the picture
_WITH_ALPHA = ".png", ".tif", ".tiff"
_MOST_COUNTED, _MOST_NAMED = 20, 4


def snip(given: Namespace) -> int:
    path = files.output(given.output, exact=True)
    if given.sprite and path.suffix.lower() not in _WITH_ALPHA:
        raise ValueError(f"cannot write {given.output!r}: a sprite needs transparency, so use .png")
    replace = given.force or (os.path.lexists(path) and files.may_replace(path))
    with autoseg.Screen(fail_safe=False) as screen:
        _show_here(given)
        python = None if is_on_wayland() else python_with_tk("`autoseg snip`")
        monitors = screen.monitors()
        if given.monitor is not None and not -len(monitors) <= given.monitor < len(monitors):
            choices = ", ".join(f"{index} is {place}" for index, place in enumerate(monitors))
            raise ValueError(f"there is no monitor {given.monitor}: {choices}")
        time.sleep(given.delay)
        frozen = _Frozen(screen.screenshot(), desktop_origin(monitors))
    chosen = _ask_for_region(
        python, frozen, monitors if given.monitor is None else [monitors[given.monitor]]
    )
    if chosen is None:
        complain("cancelled; nothing was saved")
        return NO
    crop = frozen.crop(chosen)
    if given.sprite:
        return _save_sprite(autoseg.Sprite(crop), chosen, frozen, path, replace)
    saved = _save_somewhere(crop, path, replace)
    complain(f"saved {saved}, cut from the region {listed(chosen)}")
    say(f"autoseg.find_and_click({_literal(saved)})")
    for warning in _warnings(crop, chosen, frozen):
        complain(f"warning: {warning}")
    return YES if saved == path else ERROR


def _show_here(given: Namespace) -> None:
    """A remote screen is frozen in a window on the user's own."""
    if is_remote(os.environ.get("DISPLAY")):
        del os.environ["DISPLAY"]
        if given.own_display and not is_remote(given.own_display):
            os.environ["DISPLAY"] = given.own_display
        elif sys.platform == "linux" and not is_on_wayland():
            raise ValueError("snip shows the remote screen on a local display, and there is none")


def _save_sprite(
    sprite: autoseg.Sprite, place: autoseg.Region, frozen: "_Frozen", path: Path, replace: bool
) -> int:
    saved = _save_somewhere(image := sprite.image(), path, replace)
    complain(f"saved {saved}, cut from the region {listed(place)}")
    count = len(autoseg.locate_all(sprite, frozen.image))
    for line in *kept_part(image), f"it matches in {count} place{'s' * (count != 1)}":
        complain(line)
    say(f"autoseg.find_and_click(autoseg.Sprite({_literal(saved)}))")
    return YES if saved == path else ERROR


class _Frozen:
    """The desktop at one moment. The crop comes from here, so no overlay can get into it."""

    def __init__(self, image: Image.Image, origin: tuple[int, int]) -> None:
        self.image, self.origin = image, origin

    def crop(self, region: autoseg.Region) -> Image.Image:
        left, top = region.left - self.origin[0], region.top - self.origin[1]
        return self.image.crop((left, top, left + region.width, top + region.height))

    def on_desktop(self, point: autoseg.Point) -> tuple[int, int]:
        return point.x + self.origin[0], point.y + self.origin[1]


def _ask_for_region(
    python: str | None, frozen: _Frozen, monitors: list[autoseg.Region]
) -> autoseg.Region | None:
    left, top = desktop_origin(monitors)
    right, bottom = max(m.right for m in monitors), max(m.bottom for m in monitors)
    shown = frozen.crop(autoseg.Region(left, top, right - left, bottom - top))
    dimmed = shown.point([round(level * _DIMMED) for level in range(256)] * 3)
    if python is None:
        from .snip_sheet import ask

        box = ask(shown, dimmed, monitors)
    else:
        box = _ask_in_tk(python, shown, dimmed, monitors)
    return None if box is None else autoseg.Region(box[0] + left, box[1] + top, box[2], box[3])


def _ask_in_tk(
    python: str, shown: Image.Image, dimmed: Image.Image, monitors: list[autoseg.Region]
) -> list[int] | None:
    with tempfile.TemporaryDirectory() as folder:
        bright, dim = Path(folder, "bright.ppm"), Path(folder, "dim.ppm")
        shown.save(bright)
        dimmed.save(dim)
        script = Path(__file__).with_name("snip_window.py")
        with (
            tempfile.TemporaryFile() as errors,
            subprocess.Popen(
                [python, script, bright, dim, json.dumps(monitors)],
                stdin=subprocess.PIPE,  # the window goes when this closes, however we end
                stdout=subprocess.PIPE,
                stderr=errors,
            ) as window,
        ):
            answer = window.stdout.readline() if window.stdout else b""
            if not answer:
                errors.seek(0)
                last_words = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
                raise autoseg.DisplayError(f"the snipping window closed by itself. {last_words}")
    box: list[int] | None = json.loads(answer)
    return box


def _save_somewhere(crop: Image.Image, path: Path, replace: bool) -> Path:
    """During the drag, the name may have been taken or its folder removed. The crop is kept."""
    try:
        files.save(crop, path, replace=replace)
    except OSError as error:
        complain(f"error: {error}")
    else:
        return path
    with contextlib.suppress(OSError):
        files.save(crop, beside := Path(files.unused(str(path))), replace=False)
        return beside
    files.save(crop, spare := Path(tempfile.mkdtemp(prefix="autoseg-"), "snip.png"))
    return spare


def _literal(path: Path) -> str:
    """Python source for a path, whatever characters it holds."""
    name = path.as_posix()
    source = repr(f"./{name}" if name.startswith("~") else name)
    return source if '"' in name else f'"{source[1:-1]}"'


def _warnings(crop: Image.Image, place: autoseg.Region, frozen: _Frozen) -> Iterator[str]:
    if max(ImageStat.Stat(crop).stddev) < _FLAT:
        yield (
            "the crop is nearly flat, so little tells it from any other plain area. "
            "Take in some text, an icon or an edge."
        )
    matches = autoseg.locate_all(crop, frozen.image, limit=_MOST_COUNTED + 1)
    if len(matches) > 1:
        centres = [frozen.on_desktop(match.center) for match in matches]
        others = [str(centre) for centre in centres if centre != place.center]
        count = f"more than {_MOST_COUNTED}" if len(matches) > _MOST_COUNTED else len(matches)
        yield (
            f"the crop matches in {count} places, so a click may go to another: "
            f"{', '.join(others[:_MOST_NAMED])}{' and more' if others[_MOST_NAMED:] else ''}. "
            "Take in more of its surroundings, or search with "
            f"region={tuple(place.grow(min(10, place.width // 4), min(10, place.height // 4)))}."
        )
