"""Whole tasks in real programs, over and over: the example suite, and recorded scripts."""

import contextlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import autoseg
from autoseg import Screen, Text
from tests.support import samples
from tests.support.recording import Hand, recording, variables
from tests.support.stage import eventually

from .measure import Report

os.environ.setdefault("AUTOSEG_MODELS", str(samples.TEXT_MODELS))
_RUNS, _REPLAYS = 20, 10
_QUIET = {"LC_ALL": "C.UTF-8", "NO_AT_BRIDGE": "1", "GIO_USE_VFS": "local", "GTK_USE_PORTAL": "0"}
_LOOKS = {
    "as recorded": ("Adwaita", "DejaVu Sans 10", 1),
    "dark": ("Adwaita:dark", "DejaVu Sans 10", 1),
    "another font": ("Adwaita", "Liberation Serif 11", 1),
    "at 125%": ("Adwaita", "DejaVu Sans 10", 1.25),
}


def suite(report: Report) -> None:
    """Each run has every test in a light and in a dark theme."""
    command = [sys.executable, "-m", "pytest", "-q", "-n2", "-p", "no:cacheprovider"]
    passed = 0
    with tempfile.TemporaryDirectory() as folder:
        command += f"--autoseg-report={folder}", str(samples.ROOT / "examples" / "by_labels")
        for _ in range(_RUNS):
            run = subprocess.run(command, capture_output=True, text=True, check=False)
            passed += not run.returncode
            print(run.stdout if run.returncode else run.stdout.splitlines()[-1], flush=True)
    report.at_least("runs of the example suite that pass", passed, _RUNS, "")


@contextlib.contextmanager
def _started(command: str, look: str = "as recorded") -> Iterator[tuple[Screen, Path]]:
    """With a new home folder, on a new display."""
    theme, font, scale = _LOOKS[look]
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name,
        autoseg.VirtualDisplay((1400, 900), window_manager="openbox"),
    ):
        home = Path(name)
        for file in "files/Letters/draft.txt", "files/Photos/list.txt", "files/budget.txt":
            (home / file).parent.mkdir(parents=True, exist_ok=True)
            (home / file).write_text("text")
        (home / "gtk-3.0").mkdir()
        (home / "gtk-3.0" / "settings.ini").write_text(f"[Settings]\ngtk-font-name={font}\n")
        env = {"HOME": name, "XDG_CONFIG_HOME": name, "SAL_USE_VCLPLUGIN": "gtk3", **_QUIET}
        env |= {"GTK_THEME": theme, "GDK_DPI_SCALE": str(scale)}
        with autoseg.launch(command, env=env, cwd=home, timeout=60, settle=0.2) as app:
            yield app, home


def _replayed(script: Path) -> bool:
    options = {"cwd": script.parent, "env": variables(), "check": False}
    return not subprocess.run([sys.executable, script], **options).returncode


def _came_about(condition: object) -> bool:
    with contextlib.suppress(AssertionError):
        return bool(eventually(condition, 5))
    return False


def thunar(report: Report) -> None:
    def is_done(home: Path) -> bool:
        letters = home / "files" / "Letters"
        return _came_about(lambda: sorted(os.listdir(letters)) == ["Sent", "final.txt"])

    command = "dbus-run-session thunar files"
    with tempfile.TemporaryDirectory() as folder:
        with _started(command) as (app, home), recording(folder, "task.py"):
            hand = Hand()
            hand.click(*app.wait(Text("Letters")).at(0, -36), times=2)
            hand.click(*app.wait(Text("draft.txt")).at(0, -36), button=3)
            hand.click(*app.wait(Text("Rename")).at(30, 0))
            app.wait(Text("Cancel"))
            hand.keys("ctrl+a")
            hand.type("final.txt")
            hand.click(*app.wait(Text("Rename"), right_of=Text("Cancel")).center)
            hand.click(*app.wait(Text("final.txt")).at(180, 120), button=3)
            hand.click(*app.wait(Text("Create Folder")).center)
            app.wait(Text("Cancel"))
            hand.type("Sent")
            hand.click(*app.wait(Text("Create")).center)
            app.wait_vanish(Text("Cancel"))
            hand.move(*app.wait(Text("Sent")).center)
            hand.keys("Pause")
            assert is_done(home)
        print((script := Path(folder, "task.py")).read_text("utf-8"))
        for look in _LOOKS:
            with _started(command, look) as (_, home):
                report.at_least(
                    f"Thunar replays, {look}", _replayed(script) and is_done(home), 1, ""
                )


def calc(report: Report) -> None:
    @contextlib.contextmanager
    def sheet() -> Iterator[tuple[Screen, Path]]:
        with _started("soffice --calc --norestore --nologo") as (app, home):
            app.wait(Text("Sheet1"))
            yield app, home

    def is_done(home: Path) -> bool:
        file = home / "sums.csv"
        return _came_about(lambda: file.exists() and file.read_text().split() == ["7", "12", "30"])

    with tempfile.TemporaryDirectory() as folder:
        with sheet() as (app, home), recording(folder, "task.py"):
            hand, column = Hand(), app.wait(Text("A"), left_of=Text("C"))
            hand.click(*column.at(0, 18))
            for entry in "30", "7", "=5+7":
                hand.type(entry)
                hand.keys("Return")
            hand.click(*column.center)
            for label in "Data", "Sort Ascending", "File", "Save As":
                hand.click(*app.wait(Text(label)).center)
            hand.click(*app.wait(autoseg.Field("Name")).center)
            hand.keys("ctrl+a")
            hand.type("~/sums.csv")
            for label in "Save", "Use Text CSV Format", "OK":
                hand.click(*app.wait(Text(label)).center)
            assert is_done(home)
        print((script := Path(folder, "task.py")).read_text("utf-8"))
        passed = 0
        for _ in range(_REPLAYS):
            with sheet() as (_, home):
                passed += _replayed(script) and is_done(home)
        report.at_least("Calc replays that pass", passed, _REPLAYS, "")


if __name__ == "__main__":
    Report().run(suite, thunar, calc)
