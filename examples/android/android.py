"""An Android phone as a `Device`, through the adb server. It has never run on a real phone.

python android.py TEMPLATE [SERIAL]    taps a picture; start the server with `adb devices`
"""

import gzip
import math
import shlex
import socket
import struct
import sys
import time
import zlib

from PIL import Image

import autoseg

KEYS = {"enter": "ENTER", "tab": "TAB", "space": "SPACE", "backspace": "DEL", "esc": "BACK"}
KEYS |= {"home": "HOME"} | {way: f"DPAD_{way.upper()}" for way in ("up", "down", "left", "right")}
SLOP, LONG_PRESS, NOTCH = 8, 0.4, 200  # pixels, seconds, and the pixels of a swipe for one notch


class Android(autoseg.Device):
    def __init__(self, serial=None, server=("127.0.0.1", 5037)):
        self.transport = f"host:transport:{serial}" if serial else "host:transport-any"
        self.server, self.finger, self.touched, self.size = server, None, None, None

    def run(self, command):
        """What a shell command on the phone prints."""
        try:
            with socket.create_connection(self.server, 20) as link, link.makefile("rb") as reply:
                for request in self.transport.encode(), f"exec:{command}".encode():
                    link.sendall(b"%04x%s" % (len(request), request))
                    if reply.read(4) != b"OKAY":
                        raise OSError(reply.read()[4:].decode(errors="replace") or "no answer")
                return reply.read()
        except OSError as error:
            raise autoseg.DisplayError(f"adb: {error}") from error

    def input(self, *words):
        if complaint := self.run(shlex.join(["input", *map(str, words)])).strip():
            raise autoseg.DisplayError(f"the phone refused the input: {complaint[:200]!r}")

    def grab(self):
        try:  # adb would mix warnings into the pixels
            data = gzip.decompress(self.run("screencap 2>/dev/null | gzip -1f"))
            width, height, kind = struct.unpack_from("<3I", data)
        except (EOFError, OSError, struct.error, zlib.error) as error:
            raise autoseg.DisplayError("the phone gave no picture of its screen") from error
        header, self.size = len(data) - 4 * width * height, (width, height)
        if kind not in (1, 2) or header not in (12, 16):  # RGBA or RGBX; newer headers are longer
            raise autoseg.DisplayError("the phone's picture is cut off, or in an unknown format")
        return Image.frombytes("RGB", self.size, data[header:], "raw", "RGBX")

    def move(self, x, y):
        self.finger = x, y

    def place(self):
        return self.finger or tuple(side // 2 for side in self.size or self.grab().size)

    def button(self, name, down):
        """Android takes a gesture whole, so it is sent when the finger lifts."""
        if name != "left":
            raise ValueError("a touch screen has only the left button")
        if down:
            self.touched = self.place(), time.monotonic()
        elif self.touched:
            (start, since), self.touched, end = self.touched, None, self.place()
            seconds = time.monotonic() - since
            if math.dist(start, end) <= SLOP and seconds < LONG_PRESS:
                self.input("tap", *end)
            else:
                self.input("swipe", *start, *end, max(round(1000 * seconds), 100))

    def scroll(self, dx, dy):
        x, y = self.place()
        self.input("swipe", x, y, max(x - NOTCH * dx, 0), max(y + NOTCH * dy, 0), 300)

    def key(self, name, down):
        if name not in KEYS:
            raise ValueError(f"this device has only the keys {', '.join(KEYS)}")
        if down:  # a key cannot be held
            self.input("keyevent", f"KEYCODE_{KEYS[name]}")

    def write(self, text):
        if not text.isascii():
            raise ValueError("Android's `input` types only ASCII")
        for part in text.replace("%s", "%\0s").split("\0"):  # it would make "%s" a space
            self.input("text", part.replace(" ", "%s"))


if __name__ == "__main__":
    with autoseg.Screen(device=Android(*sys.argv[2:3])) as phone:
        print("Tapped", phone.find_and_click(sys.argv[1]).center)
