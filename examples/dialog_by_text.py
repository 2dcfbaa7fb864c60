"""Fills in a GTK dialog with no picture file: in two themes, and at two scales."""

import contextlib
import itertools
import os
import subprocess
import sys

import autoseg
from autoseg import Text

FORM = [
    *("zenity", "--forms", "--title=Order", "--text=Delivery"),
    *("--add-entry=Name", "--add-entry=Town"),
    *("--add-combo=Size", "--combo-values=Small|Medium|Large|Extra Large"),
    *("--ok-label=Send", "--cancel-label=Send Later"),
]


def fill_in(screen: autoseg.Screen) -> None:
    def beside(name: str) -> autoseg.Region:
        """An empty field has nothing to read, so it is clicked by its place beside the label."""
        label = screen.wait(Text(name), timeout=30, settle=True)
        return label.region.right_of(14 * label.height)

    for name, value in ("Name", "Zoë Example"), ("Town", "Zürich"):
        screen.click(beside(name))
        screen.write(value)
    screen.click(beside("Size"))
    screen.find_and_click(Text("Large"), settle=True)
    screen.wait(Text("Zürich"), right_of=Text("Town"))
    screen.find_and_click(Text("Send"))


def main() -> None:
    for theme, scale in itertools.product(["Adwaita", "Adwaita:dark"], ["1", "2"]):
        look = {"GTK_THEME": theme, "GDK_SCALE": scale, "NO_AT_BRIDGE": "1"}
        with (
            autoseg.Screen() as screen,
            subprocess.Popen(FORM, env=os.environ | look, stdout=subprocess.PIPE) as dialog,
        ):
            try:
                fill_in(screen)
                answer = dialog.communicate(timeout=20)[0].decode().strip()
            finally:
                dialog.kill()
        print(f"{theme} at {scale}00%: {answer}")
        if answer != "Zoë Example|Zürich|Large":
            sys.exit("the dialog should have returned what was filled in")


if __name__ == "__main__":
    has_display = os.environ.get("DISPLAY")
    with contextlib.nullcontext() if has_display else autoseg.VirtualDisplay():
        main()
