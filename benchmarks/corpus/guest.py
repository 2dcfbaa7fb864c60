"""A real Linux guest under QEMU, which writes to a file all that its keyboard and tablet get."""

import contextlib
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from tests.support.samples import ROOT
from tests.support.stage import eventually
from tests.support.vnc_servers import free_port
from tests.support.x_servers import run, running

_FOLDER = ROOT / ".venv" / "guest"
_MODULES = "usb-common usbcore uhci-hcd hid usbhid hid-generic evdev"
_INIT = f"""#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t devtmpfs none /dev
for module in {_MODULES}; do insmod /$module.ko; done
until [ -e /dev/input/event1 ]; do sleep 1; done
sleep 3
tablet=$(ls /dev/input/event* | tail -1)
while :; do dd bs=24 count=1 2>/dev/null | od -An -j16 -td2; done <$tablet >/dev/ttyS1 &
echo ready >/dev/ttyS0
cat </dev/tty1 >/dev/ttyS0
"""


def _build() -> None:
    """From Debian's kernel and BusyBox."""
    (files := _FOLDER / "files/bin").mkdir(parents=True, exist_ok=True)
    kernel = re.search(r"linux-image-\d\S+", run("apt-cache", "depends", "linux-image-amd64"))[0]
    subprocess.run(["apt-get", "download", "-qq", kernel], cwd=_FOLDER, check=True)
    (package,) = _FOLDER.glob("*.deb")
    subprocess.run(["dpkg", "-x", package, unpacked := _FOLDER / "kernel"], check=True)
    shutil.copy(next(unpacked.glob("boot/vmlinuz*")), _FOLDER / "vmlinuz")
    for module in _MODULES.split():
        shutil.copy(next(unpacked.rglob(f"{module}.ko")), files.parent)
    shutil.copy(shutil.which("busybox"), files)
    (files.parent / "dev").mkdir(exist_ok=True)
    (init := files.parent / "init").write_text(_INIT)
    init.chmod(0o755)
    subprocess.run(
        "find . | cpio -o -H newc --quiet >../initrd", shell=True, cwd=files.parent, check=True
    )
    shutil.rmtree(unpacked)
    package.unlink()


@contextlib.contextmanager
def booted(folder: Path) -> Iterator[tuple[str, Path, Path]]:
    """Its address, and the files of its typed lines and of its tablet's events."""
    if not (_FOLDER / "initrd").exists():
        _build()
    port, typed, events = free_port(), folder / "typed", folder / "events"
    command = f"qemu-system-x86_64 -accel tcg -m 256 -nic none -vnc 127.0.0.1:{port - 5900} -usb"
    more = "-device", "usb-tablet", "-kernel", _FOLDER / "vmlinuz", "-initrd", _FOLDER / "initrd"
    serial = "-append", "quiet", "-serial", f"file:{typed}", "-serial", f"file:{events}"
    with running(*command.split(), *more, *serial):
        eventually(lambda: typed.exists() and b"ready" in typed.read_bytes(), 180)
        yield f"vnc://127.0.0.1:{port}", typed, events
