"""Real VNC servers on loopback, each with an X display on which a test can show things."""

import contextlib
import os
import socket
import subprocess
from typing import NamedTuple

from .stage import eventually
from .x_servers import need, run, running, xvfb

PASSWORD = "s3cr3t!x"


class Server(NamedTuple):
    url: str
    display: str
    process: subprocess.Popen


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def password_file(folder):
    need("tigervncpasswd")
    made = subprocess.run(["tigervncpasswd", "-f"], input=PASSWORD.encode(), capture_output=True)
    (file := folder / "password").write_bytes(made.stdout)
    return str(file)


def certificate(folder, name="server", host="IP:127.0.0.1"):
    """The files of a certificate and its key."""
    need("openssl")
    files = str(folder / f"{name}.pem"), str(folder / f"{name}.key")
    key = "-newkey", "rsa:2048", "-nodes", "-keyout", files[1]
    subject = "-subj", f"/CN={name}", "-addext", f"subjectAltName={host}"
    run("openssl", "req", "-x509", *key, "-out", files[0], *subject, "-days", "2")
    return files


@contextlib.contextmanager
def tigervnc(*options, security="None", size="1280x800", port=None):
    need("Xtigervnc")
    port = port or free_port()
    command = ["Xtigervnc", "-displayfd", "1", "-geometry", size, "-depth", "24", "-noreset"]
    command += ["-interface", "127.0.0.1", "-rfbport", str(port), "-SecurityTypes", security]
    command += ["-nolisten", "tcp", "-UseBlacklist=0", *options]
    with running(*command, stdout=subprocess.PIPE) as process:
        number = process.stdout.readline().strip().decode()
        assert number, "Xtigervnc did not start"
        yield Server(f"vnc://127.0.0.1:{port}", f":{number}", process)


@contextlib.contextmanager
def x11vnc(*options, size="1280x800", times_clients=False):
    need("x11vnc")
    with xvfb(screen=f"{size}x24") as display:
        command = ["x11vnc", "-display", display.name, "-localhost", "-noipv6", "-forever"]
        command += ["-rfbport", str(port := free_port()), "-shared", "-quiet", *options]
        command += ["-noshm", "-nonap", "-noxdamage", "-sb", "0"]  # or changes take seconds
        command += [] if times_clients else ["-speeds", "lan"]
        variables = {name: value for name, value in os.environ.items() if "WAYLAND" not in name}
        with running(*command, env=variables, stdout=subprocess.PIPE) as process:
            eventually(lambda: process.poll() is not None or b"PORT=" in process.stdout.readline())
            try:
                yield Server(f"vnc://127.0.0.1:{port}", display.name, process)
            finally:
                process.kill()  # asked to end, it can hang in its signal handler
