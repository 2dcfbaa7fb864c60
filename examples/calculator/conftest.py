"""Starts galculator afresh for each test."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest

import autoseg


@pytest.fixture(autouse=True)
def calculator(screen: autoseg.Screen, tmp_path: Path) -> Iterator[None]:
    if shutil.which("galculator") is None:
        pytest.fail("this example needs galculator: sudo apt-get install galculator", False)
    # The pictures show GTK's default theme with DejaVu Sans, so keep personal settings away.
    settings = {"XDG_CONFIG_HOME": str(tmp_path), "GTK_THEME": "Adwaita", "NO_AT_BRIDGE": "1"}
    settings["FONTCONFIG_FILE"] = str(Path(__file__).with_name("fonts.conf"))
    with subprocess.Popen(["galculator"], env=os.environ | settings) as program:
        try:
            screen.wait("pictures/clear.png", timeout=30)
            yield
        finally:
            program.kill()
