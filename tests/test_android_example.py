"""The Android example, against a stand-in for the adb server on loopback."""

import gzip
import shlex
import socketserver
import struct
import threading

import pytest

import autoseg
from examples.android.android import Android
from tests.support.samples import button, page

SAVE = button("Save")


def capture(image, header=16):
    head = struct.pack("<4I", *image.size, 1, 0)[:header]
    return gzip.compress(head + image.convert("RGBA").tobytes(), 1)


class Adb(socketserver.StreamRequestHandler):
    def request_text(self):
        return self.rfile.read(int(self.rfile.read(4), 16)).decode()

    def handle(self):
        if self.request_text() not in ("host:transport-any", "host:transport:emulator-1"):
            self.wfile.write(b"FAIL0010device not found")
            return
        self.wfile.write(b"OKAY")
        command = self.request_text().removeprefix("exec:")
        self.wfile.write(b"OKAY")
        if command.startswith("screencap"):
            self.wfile.write(self.server.capture)
        else:
            self.server.commands.append(shlex.split(command)[1:])


@pytest.fixture
def adb():
    with socketserver.TCPServer(("127.0.0.1", 0), Adb) as server:
        server.capture, server.commands = capture(page((SAVE, 100, 300), size=(400, 700))), []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def phone(adb):
    with autoseg.Screen(device=Android("emulator-1", adb.server_address), reaction=0) as screen:
        yield screen


def test_taps_swipes_and_text(adb, phone):
    phone.find_and_click(SAVE)
    phone.drag_to(20, 30, start=(20, 600), duration=0)
    phone.scroll(-1, at=(200, 400))
    phone.write("it's 5%s; $(ls)\n")
    tap, drag, *rest = adb.commands
    assert tap == ["tap", "155", "320"] and drag[:5] == ["swipe", "20", "600", "20", "30"]
    assert rest == [
        ["swipe", "200", "400", "200", "200", "300"],
        ["text", "it's%s5%"],
        ["text", "s;%s$(ls)"],
        ["keyevent", "KEYCODE_ENTER"],
    ]


def test_it_follows_a_rotation_and_an_older_header(adb, phone):
    assert phone.size() == (400, 700)
    adb.capture = capture(page((SAVE, 550, 20), size=(700, 400)), header=12)
    assert phone.find(SAVE).left == 550


@pytest.mark.parametrize(
    "reply",
    [b"", gzip.compress(b""), capture(page())[:-99]],
    ids=["nothing", "empty", "cut off"],  # gzip writes the time, and workers must agree on names
)
def test_a_failed_capture_is_no_black_screen(adb, phone, reply):
    adb.capture = reply
    with pytest.raises(autoseg.DisplayError, match="no picture"):
        phone.find(SAVE)


def test_what_cannot_be_done_is_an_error(adb, phone):
    with pytest.raises(ValueError, match="only ASCII"):
        phone.write("Zoë")
    with pytest.raises(autoseg.DisplayError, match="device not found"):
        autoseg.Screen(device=Android("other", adb.server_address)).screenshot()
    assert not adb.commands
