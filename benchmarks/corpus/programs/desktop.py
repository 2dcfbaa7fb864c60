"""Runs the recorder on a private display and bus, with a new home folder."""

import contextlib
import os
import signal
import subprocess
import tempfile
from pathlib import Path

from tests.support.chromium import chromium
from tests.support.x_servers import xvfb

from .recorder import documents, looks
from .recorder.catalogue import HELD_OUT, TUNED

_HERE = Path(__file__).parent
_MOST_SECONDS = 240
# It starts no service but these two: portals and the like would override the look.
_BUS = """<busconfig><type>session</type><listen>unix:dir={home}</listen>
<servicedir>{home}/services</servicedir><policy context="default">
<allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>"""
_SERVICES = "org.a11y.Bus", "org.xfce.Xfconf"
_VARIABLES = {
    "LANG": "C.UTF-8",
    "PYTHONPATH": str(_HERE),
    "PYTHONDONTWRITEBYTECODE": "1",
    # The recorder uses GTK to measure text, and must stay out of the tree itself.
    "NO_AT_BRIDGE": "1",
    "ACCESSIBILITY_ENABLED": "1",
    "GNOME_ACCESSIBILITY": "1",
    "QT_LINUX_ACCESSIBILITY_ALWAYS_ON": "1",
    "SAL_USE_VCLPLUGIN": "gtk3",
    "GSETTINGS_BACKEND": "memory",
    "GIO_USE_VFS": "local",
    "GTK_USE_PORTAL": "0",
}


def record(program: str, look_name: str, folder: Path, skipped: str) -> None:
    """Leaves screenshots and `recording.json` in the folder. It leaves out the `skipped` steps."""
    look = looks.LOOKS[look_name]
    with (
        tempfile.TemporaryDirectory(prefix="home", ignore_cleanup_errors=True) as home,
        xvfb("-dpi", str(look.dpi), screen="{}x{}x24".format(*look.screen)) as server,
        (folder / "log.txt").open("w") as log,
    ):
        _furnish(Path(home), look)
        variables = {"PATH": os.environ["PATH"], "DISPLAY": server.name}
        variables |= {"HOME": home, "XDG_RUNTIME_DIR": home, "TMPDIR": home}
        bus = "dbus-run-session", f"--config-file={home}/bus.conf", "--"
        recorder = "nice", *bus, "/usr/bin/python3", "-m", "recorder"
        process = subprocess.Popen(
            [*recorder, program, look_name, folder, skipped, *_command(program, look, home)],
            env=variables | _VARIABLES | looks.variables(look),
            cwd=home,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_MOST_SECONDS)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        if process.wait():
            raise RuntimeError(f"the tour of {program} stopped early: see {log.name}")


def _furnish(home: Path, look: looks.Look) -> None:
    quiet = (_HERE.parent / "forms" / "firefox.js").read_text("utf-8")
    files = looks.files(look) | documents.files(look)
    files["firefox/user.js"] = quiet + documents.firefox_settings(look)
    files["bus.conf"] = _BUS.format(home=home)
    for name in (f"services/{service}.service" for service in _SERVICES):
        files[name] = Path("/usr/share/dbus-1", name).read_text("utf-8")
    for name, text in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text, "utf-8")


def _command(program: str, look: looks.Look, home: str) -> list[str]:
    if program != "chromium":
        return (TUNED | HELD_OUT)[program].command.split()
    return chromium(
        home,
        "--force-renderer-accessibility",
        "--force-prefers-reduced-motion",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--password-store=basic",
        f"--force-device-scale-factor={look.scale}",
        *["--force-dark-mode"] * look.dark,
        "about:blank",
    )
