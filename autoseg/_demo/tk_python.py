"""Finding a Python for the windows of the demo and of `snip`, which run in their own processes."""

import os
import shutil
import subprocess
import sys

import autoseg


def python_with_tk(purpose: str) -> str:
    """This Python, or else the system's. `purpose` says in the error what needs it."""
    for python in filter(None, (sys.executable, shutil.which("python3", path=os.defpath))):
        probe = [python, "-c", "import tkinter"]
        if not subprocess.run(probe, input=b"", capture_output=True).returncode:
            return python
    raise autoseg.DisplayError(
        f"{purpose} needs tkinter, although the rest of autoseg does not. On Debian and Ubuntu: "
        "`sudo apt-get install python3-tk`; on Fedora: `sudo dnf install python3-tkinter`; with "
        "Homebrew: `brew install python-tk`; on Windows, tick tcl/tk in Python's installer."
    )


def is_on_wayland() -> bool:
    """Whether a new `Screen` would be. Tk is of no use there."""
    from autoseg._desktop.system import default_display, is_wayland

    return is_wayland(default_display())
