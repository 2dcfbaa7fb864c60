"""Private headless sway and GNOME desktops, each with a window that reports what it receives."""

import contextlib
import json
import os
import queue
import shutil
import signal
import subprocess
import tempfile
import threading
from pathlib import Path

import pytest

from .samples import PROGRAMS
from .stage import eventually
from .x_servers import need

_PATIENCE = 60
_BUS = """<busconfig><listen>unix:path={}</listen><policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>"""
_MUTTER = "org.gnome.Mutter."


class Desktop:
    """A context manager. Within it, the environment names this desktop."""

    def __init__(self):
        self._stack, self._reports, self._count = contextlib.ExitStack(), queue.Queue(), 0

    def __enter__(self):
        with self._stack as stack:
            # Short, for the sake of the sockets in it.
            self.folder = Path(tempfile.mkdtemp(prefix="wl", dir="/tmp"))
            stack.callback(shutil.rmtree, self.folder, ignore_errors=True)
            self._patch = stack.enter_context(pytest.MonkeyPatch.context())
            for name in (
                "DISPLAY",
                "SWAYSOCK",
                "XDG_CONFIG_HOME",
                "XDG_DATA_HOME",
                "PIPEWIRE_REMOTE",
            ):
                self._patch.delenv(name, raising=False)
            bus = f"unix:path={self.folder}/bus"
            self._set(
                XDG_RUNTIME_DIR=self.folder,
                XDG_STATE_HOME=self.folder,
                XDG_SESSION_TYPE="wayland",
                DBUS_SESSION_BUS_ADDRESS=bus,
            )
            self._own = {
                "HOME": str(self.folder),
                "LC_ALL": "C.UTF-8",
                "DBUS_SYSTEM_BUS_ADDRESS": bus,
                "GSETTINGS_BACKEND": "keyfile",
                "GDK_BACKEND": "wayland",
                "GIO_USE_VFS": "local",
                "NO_AT_BRIDGE": "1",
            }
            self._start_compositor()
            self._open_window()
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def _set(self, **variables):
        for name, value in variables.items():
            self._patch.setenv(name, str(value))

    def _start(self, *command, user=None, pipes=False, **variables):
        need(command[0])
        log = self._stack.enter_context(open(self.folder / "log", "ab"))  # noqa: SIM115
        process = subprocess.Popen(
            command,
            env={**os.environ, **self._own, **variables},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE if pipes else log,
            stderr=log,
            text=True,
            start_new_session=True,
            **({"user": user, "group": user} if user else {}),
        )
        self._stack.enter_context(process)
        self._stack.callback(_kill, process)
        return process

    def _await(self, condition):
        try:
            eventually(condition, _PATIENCE)
        except AssertionError:
            pytest.fail(f"the desktop did not start:\n{(self.folder / 'log').read_text()[-3000:]}")

    def _open_window(self):
        self._window = self._start("/usr/bin/python3", PROGRAMS / "wayland_window.py", pipes=True)

        def listen():
            with contextlib.suppress(ValueError):  # the pipe was closed
                for line in self._window.stdout:
                    self._reports.put(json.loads(line))

        threading.Thread(target=listen, daemon=True).start()
        self.received("ready")

    def show(self, image, x, y):
        """At a logical place of the first monitor, instead of the last picture."""
        self._count += 1
        image.save(path := self.folder / f"{self._count}.png", compress_level=1)
        print(json.dumps([str(path), x, y]), file=self._window.stdin, flush=True)

    def received(self, kind):
        """The window's next report of this kind. Those before it are dropped."""
        while (report := self._reports.get(timeout=_PATIENCE / 2))["kind"] != kind:
            pass
        return report

    def forget(self):
        while not self._reports.empty():
            self._reports.get()

    def crash(self):
        _kill(self._compositor)


def _kill(process):
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)


class Sway(Desktop):
    """`outputs` are as in sway's configuration, after the output's name."""

    def __init__(self, *outputs, xwayland=False):
        super().__init__()
        self._outputs, self._xwayland = outputs or ["mode 1280x720"], xwayland

    def _start_compositor(self):
        lines = [f"output HEADLESS-{n} {each}" for n, each in enumerate(self._outputs, 1)]
        lines += (
            "swaybg_command -",
            "default_border none",
            f"xwayland {'force' if self._xwayland else 'disable'}",
        )
        (config := self.folder / "sway.conf").write_text("\n".join(lines))
        user = 65534 if os.geteuid() == 0 else None  # sway refuses to run as root
        if user:
            os.chown(self.folder, user, user)
        self._set(SWAYSOCK=self.folder / "sway.sock")
        headless = {
            "WLR_BACKENDS": "headless",
            "WLR_RENDERER": "pixman",
            "WLR_LIBINPUT_NO_DEVICES": "1",
        }
        self._compositor = self._start(
            "sway",
            "-c",
            config,
            user=user,
            WLR_HEADLESS_OUTPUTS=str(len(self._outputs)),
            **headless,
        )
        self._await(lambda: self.command("nop").returncode == 0)
        self._set(WAYLAND_DISPLAY=next(self.folder.glob("wayland-?")).name)

    def command(self, text):
        return subprocess.run(["swaymsg", "--", text], capture_output=True)

    def push(self, dx, dy):
        """Move the pointer as the user would."""
        self.command(f"seat - cursor move {dx} {dy}")


class Gnome(Desktop):
    """A stand-in user answers each consent dialog as `choose` has said."""

    def __init__(self, *sizes, scale=1):
        super().__init__()
        self._sizes, self._scale, self._hand = sizes or ["1280x720"], scale, None

    def _call(self, name, path, method, signature="", *values):
        from jeepney import DBusAddress, new_method_call
        from jeepney.wrappers import unwrap_msg

        interface, _, member = method.rpartition(".")
        message = new_method_call(DBusAddress(path, name, interface), member, signature, values)
        return unwrap_msg(self._bus.send_and_get_reply(message, timeout=_PATIENCE))

    def _serve(self, name, *command, **options):
        process = self._start(*command, **options)
        bus = "org.freedesktop.DBus"
        self._await(lambda: self._call(bus, "/", f"{bus}.NameHasOwner", "s", name)[0])
        return process

    def _start_compositor(self):
        from jeepney.io.blocking import open_dbus_connection

        (config := self.folder / "bus.conf").write_text(_BUS.format(self.folder / "bus"))
        command = "dbus-daemon", "--nofork", "--print-address", "--config-file", config
        # Its socket exists before it listens. The address is printed once it does.
        assert self._start(*command, pipes=True).stdout.readline()
        self._bus = self._stack.enter_context(open_dbus_connection())
        (settings := self.folder / ".config/glib-2.0/settings").mkdir(parents=True)
        fractional = "[org/gnome/mutter]\nexperimental-features=['scale-monitor-framebuffer']\n"
        (settings / "keyfile").write_text(fractional * bool(self._scale % 1))
        access = {"AT_SPI_BUS_ADDRESS": os.environ["DBUS_SESSION_BUS_ADDRESS"]}
        self._own |= {"XDG_CURRENT_DESKTOP": "GNOME", "LIBGL_ALWAYS_SOFTWARE": "1", **access}
        self._start("pipewire")
        self._await((self.folder / "pipewire-0").exists)
        self._start("wireplumber")
        flags = [
            "--headless",
            "--wayland",
            "--no-x11",
            "--sm-disable",
            "--wayland-display=wayland-9",
        ]
        flags += (f"--virtual-monitor={size}" for size in self._sizes)
        self._compositor = self._serve(f"{_MUTTER}RemoteDesktop", "mutter", *flags)
        self._await((self.folder / "wayland-9").exists)
        self._set(WAYLAND_DISPLAY="wayland-9")
        if self._scale != 1:
            self._set_scale()
        self.choose("share")
        self._serve("org.a11y.atspi.Registry", "/usr/libexec/at-spi2-registryd")
        self._serve(
            "org.freedesktop.impl.portal.PermissionStore", "/usr/libexec/xdg-permission-store"
        )
        self._backend = self._serve(
            "org.freedesktop.impl.portal.desktop.gnome",
            "/usr/libexec/xdg-desktop-portal-gnome",
            GSK_RENDERER="cairo",
            NO_AT_BRIDGE="0",
        )
        self._serve("org.freedesktop.portal.Desktop", "/usr/libexec/xdg-desktop-portal")
        self._start("/usr/bin/python3", PROGRAMS / "dialog_user.py", self.folder / "choice")

    def _set_scale(self):
        name, path = f"{_MUTTER}DisplayConfig", "/org/gnome/Mutter/DisplayConfig"
        serial, ((spec, (mode, *_), _), *_), *_ = self._call(name, path, f"{name}.GetCurrentState")
        monitor = 0, 0, float(self._scale), 0, True, [(spec[0], mode[0], {})]
        self._call(
            name,
            path,
            f"{name}.ApplyMonitorsConfig",
            "uua(iiduba(ssa{sv}))a{sv}",
            serial,
            1,
            [monitor],
            {},
        )

    def choose(self, choice):
        (self.folder / "choice").write_text(choice)

    def dialogs(self):
        """How many have been answered with Share."""
        return (self.folder / "log").read_text().splitlines().count("share")

    def push(self, dx, dy):
        """Move the pointer as the user would, by a device of mutter's own."""
        name = f"{_MUTTER}RemoteDesktop"
        if self._hand is None:
            (self._hand,) = self._call(
                name, "/org/gnome/Mutter/RemoteDesktop", f"{name}.CreateSession"
            )
            self._call(name, self._hand, f"{name}.Session.Start")
        self._call(
            name,
            self._hand,
            f"{name}.Session.NotifyPointerMotionRelative",
            "dd",
            float(dx),
            float(dy),
        )

    def revoke(self):
        """End the sharing. The indicator by which a user would is part of GNOME's shell."""
        _kill(self._backend)
