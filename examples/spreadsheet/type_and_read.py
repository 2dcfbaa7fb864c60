"""Types numbers into LibreOffice Calc, sorts them with its button, and reads each cell back."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import autoseg
from autoseg import Region, Text

NUMBERS = ["12", "0", "-15", "99.9", "1", "4711", "111", "-0.5", "250", "7", "1000000", "42.5"]
SORT = Path(__file__).with_name("sort_ascending.png")


def cells_of_column_b(screen: autoseg.Screen) -> list[Region]:
    """Each lies below the column's heading, and level with the heading of its row."""
    column = screen.wait(Text("C"), timeout=120, settle=True)
    heading = screen.wait(Text("B"), left_of=column)
    width = column.center.x - heading.center.x
    margin = Region(0, heading.region.bottom, heading.center.x - 3 * width // 2, 600)
    rows = [screen.wait(Text(str(n + 1)), region=margin).center.y for n in range(len(NUMBERS))]
    height = rows[2] - rows[1]
    return [Region(heading.center.x - width // 2, y - height // 2, width, height) for y in rows]


def check(screen: autoseg.Screen, cells: list[Region], wanted: list[str]) -> None:
    screen.expect(cells[-1]).to_have_text(wanted[-1])
    seen = [screen.read_text(cell) for cell in cells]
    print(*seen)
    if seen != wanted:
        sys.exit(f"the cells should read {wanted}")


def main() -> None:
    with tempfile.TemporaryDirectory() as profile, autoseg.Screen() as screen:
        settings = f"-env:UserInstallation={Path(profile).as_uri()}"
        with running("soffice", settings, "--calc", "--norestore", "--nologo") as calc:
            cells = cells_of_column_b(screen)
            screen.click(cells[0])
            screen.write("".join(f"{number}\n" for number in NUMBERS))
            check(screen, cells, NUMBERS)

            screen.click(cells[0])
            screen.find_and_click(SORT)
            check(screen, cells, sorted(NUMBERS, key=float))

            screen.hotkey("ctrl", "q")
            screen.find_and_click(Text("Don't Save"), settle=True)
            print("Calc ended with status", calc.wait(60))


@contextlib.contextmanager
def running(*command: str) -> Iterator[subprocess.Popen[bytes]]:
    look = {"SAL_USE_VCLPLUGIN": "gtk3", "LC_ALL": "C.UTF-8", "NO_AT_BRIDGE": "1"}
    with subprocess.Popen(
        command, env=os.environ | look, stderr=subprocess.DEVNULL, start_new_session=True
    ) as program:
        try:
            yield program
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(program.pid, signal.SIGKILL)


if __name__ == "__main__":
    with contextlib.ExitStack() as stack:
        if not os.environ.get("DISPLAY"):
            stack.enter_context(autoseg.VirtualDisplay((1280, 800)))
            stack.enter_context(running("openbox"))
        main()
