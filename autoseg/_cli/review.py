"""`review`: show each pending look beside its template, and accept or reject it."""

import base64
import html
import io
import os
import sys
import webbrowser
from argparse import Namespace
from pathlib import Path

import autoseg
from autoseg import _files

from .console import NO, YES, complain, say

_PAGE = Path("autoseg-report", "review.html")
_HEAD = """<!doctype html><meta charset="utf-8"><title>New looks</title>
<style>
body { font: 15px system-ui; background: #888 } table { background: #ddd; border-spacing: 16px }
img { zoom: 2; image-rendering: pixelated } th { text-align: left }
</style><table><tr><th><th>Template<th>New look<th>File"""


def review(given: Namespace) -> int:
    looks = autoseg.pending_looks()
    if not looks:
        complain("no look is pending")
    elif not given.accept_all:
        _show(looks)
    left = len(looks)
    for number, look in enumerate(looks, 1):
        if not look.template.is_file():
            complain(f"{str(look.path)!r} stays pending: its template is gone")
            continue
        answer = "a" if given.accept_all else _ask(f"{number}. {str(look.template)!r}")
        if answer is None:
            break
        if answer != "s":
            say(f"accepted {look.accept()}" if answer == "a" else f"rejected {look.reject()}")
            left -= 1
    if left:
        complain(f"still pending: {left}")
    return NO if left else YES


def _ask(about: str) -> str | None:
    """`None` once there is nobody to answer."""
    answers = dict.fromkeys(("a", "accept", "y", "yes"), "a") | {"s": "s", "skip": "s", "": "s"}
    answers |= dict.fromkeys(("r", "reject", "n", "no"), "r")
    while True:
        print(f"{about}: [a]ccept, [r]eject or [S]kip? ", end="", file=sys.stderr, flush=True)
        if not (line := sys.stdin.readline() if sys.stdin else ""):
            print(file=sys.stderr)
            return None
        if answer := answers.get(line.strip().lower()):
            return answer


def _show(looks: list[autoseg.PendingLook]) -> None:
    rows = [
        f"<tr><td>{number}<td>{_picture(look.template)}<td>{_picture(look.path)}"
        f"<td>{html.escape(str(look.template))}"
        for number, look in enumerate(looks, 1)
    ]
    _PAGE.parent.mkdir(exist_ok=True)
    _files.write(_PAGE, "\n".join([_HEAD, *rows, "</table>"]).encode(errors="backslashreplace"))
    complain(f"old and new are side by side in {_PAGE}")
    has_desktop = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & {*os.environ}
    if has_desktop and sys.stdin and sys.stdin.isatty():
        webbrowser.open(_PAGE.resolve().as_uri())


def _picture(path: Path) -> str:
    try:
        image = autoseg.Template(path.read_bytes(), name=path.name).image()
    except (OSError, autoseg.ImageError) as error:
        return html.escape(str(error))
    image.save(encoded := io.BytesIO(), "PNG")
    return f'<img src="data:image/png;base64,{base64.b64encode(encoded.getvalue()).decode()}">'
