"""A demonstration: open a window, click its buttons by their pictures, say what it received."""

import contextlib
import queue
import random
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import autoseg
from autoseg import _files
from autoseg._origin import desktop_origin

from .annotation import annotated
from .tk_python import is_on_wayland, python_with_tk

_BLUE, _GREEN, _RED, _PALE_BLUE = "#1f66d0", "#1d7d46", "#c4313d", "#8fb2e7"
_BUTTONS = {
    "open": ("Open", _GREEN),
    "save": ("Save", _BLUE),
    "delete 12": ("Delete 12", _RED),
    "save (disabled)": ("Save", _PALE_BLUE),
    "delete 13": ("Delete 13", _RED),
    "sale": ("Sale", _BLUE),
}
_TO_CLICK = ("open", "save", "delete 12")


def run(picture: Path) -> bool:
    """Run the demo, save an annotated screenshot, and return whether every click arrived."""
    with contextlib.ExitStack() as stack:
        if sys.platform not in ("win32", "darwin") and not _has_display():
            display = stack.enter_context(autoseg.VirtualDisplay((800, 480)))
            print(
                f"There is no usable display, so the demo runs on a private Xvfb ({display.name}). "
                "`autoseg doctor` says more."
            )
        screen = stack.enter_context(autoseg.Screen(timeout=20, settle=0.2))
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        for name, (label, colour) in _BUTTONS.items():
            _draw_button(label, colour).save(folder / f"{name}.png")
        buttons = {
            folder / f"{name}.png": (35 + slot % 3 * 180, 40 + slot // 3 * 85)
            for slot, name in enumerate(random.sample(list(_BUTTONS), len(_BUTTONS)))
        }
        if is_on_wayland():
            from .sheet import window

            screen.position()  # which makes the pointer, for the window to listen to
            received = stack.enter_context(window(screen.monitors()[0], buttons))
        else:
            received = stack.enter_context(_window(buttons))

        labelled, all_arrived = [], True
        for number, name in enumerate(_TO_CLICK, 1):
            match = screen.find_and_click(folder / f"{name}.png")
            labelled.append((match, f"click {number}, score {match.score:.3f}"))
            print(f'find_and_click("{name}.png"): {tuple(match.center)}, score {match.score:.3f}')
            report = received()
            print(f"  the window received {report}")
            all_arrived &= repr(name) in report
        origin = desktop_origin(screen.monitors())
        _files.save(picture, annotated(screen.screenshot(), origin, labelled))
        print(f"Saved an annotated screenshot: {picture.resolve()}")
        return all_arrived


def _has_display() -> bool:
    """Not so on a server, nor where the user refuses to share the screen."""
    try:
        with autoseg.Screen(fail_safe=False) as screen:
            screen.monitors()
    except autoseg.DisplayError:
        return False
    return True


def _draw_button(label: str, colour: str) -> Image.Image:
    image = Image.new("RGB", (130, 44), "white")
    draw = ImageDraw.Draw(image)
    draw.rounded_rectangle((3, 3, 126, 40), 7, fill=colour)
    draw.text((65, 22), label, fill="white", font=ImageFont.load_default(17), anchor="mm")
    return image


@contextlib.contextmanager
def _window(buttons: Mapping[Path, tuple[int, int]]) -> Iterator[Callable[[], str]]:
    """Yields a function that waits for a click, and says what it was."""
    command = [python_with_tk("the demo's window"), str(Path(__file__).with_name("window.py"))]
    command += (str(each) for path, (x, y) in buttons.items() for each in (path, x, y))
    reports: queue.Queue[str] = queue.Queue()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as window:

        def listen() -> None:
            for line in window.stdout or ():
                reports.put(line.strip())

        def received() -> str:
            with contextlib.suppress(queue.Empty):
                return reports.get(timeout=5)
            return "nothing"

        listener = threading.Thread(target=listen, daemon=True)
        listener.start()
        try:
            yield received
        finally:
            window.terminate()
            listener.join(5)
