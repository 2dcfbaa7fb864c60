"""A VNC server on loopback that a test can make misbehave."""

import contextlib
import socket
import struct
import threading

import numpy as np


def rectangle(x, y, width, height, encoding, data=b""):
    return struct.pack(">4Hi", x, y, width, height, encoding) + data


def update(*rectangles):
    return struct.pack(">BxH", 0, len(rectangles)) + b"".join(rectangles)


def raw(pixels, x=0, y=0):
    height, width, _ = pixels.shape
    bgrx = np.dstack([pixels[..., ::-1], np.zeros((height, width), np.uint8)])
    return rectangle(x, y, width, height, 0, bgrx.tobytes())


class FakeVnc:
    """It shows `pixels`. `greeting` replaces its handshake, and `replies` its next answers.

    A reply is bytes, or a function of the socket. `extras` go with each connection's first frame.
    """

    def __init__(self, image, version=b"003.008"):
        self.pixels, self.version, self.name = np.array(image), version, b"fake"
        self.greeting, self.replies, self.extras = None, [], []
        self.keys, self.pointers, self.connections = [], [], 0
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"vnc://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        with contextlib.suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while link := self._listener.accept()[0]:
                self.connections += 1
                threading.Thread(target=self._serve, args=[link], daemon=True).start()

    def _serve(self, link):
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with link, link.makefile("rb") as file, contextlib.suppress(OSError, struct.error):
            if self.greeting is not None:
                link.sendall(self.greeting)
                file.read()
                return
            link.sendall(b"RFB %s\n" % self.version)
            minor = int(file.read(12)[8:11])
            link.sendall(struct.pack(">I", 1) if minor == 3 else b"\x01\x01")
            file.read(minor > 3)
            link.sendall(bytes(4 * (minor == 8)))
            file.read(1)
            height, width, _ = self.pixels.shape
            link.sendall(struct.pack(">HH16xI", width, height, len(self.name)) + self.name)
            self._converse(link, file)

    def _converse(self, link, file):
        sent, extras = None, self.extras
        while kind := file.read(1):
            if kind == b"\x00":
                file.read(19)
            elif kind == b"\x02":
                file.read(4 * struct.unpack(">xH", file.read(3))[0])
            elif kind == b"\x04":
                self.keys.append(struct.unpack(">?2xI", file.read(7))[::-1])
            elif kind == b"\x05":
                self.pointers.append(struct.unpack(">BHH", file.read(5)))
            elif not file.read(9)[0]:  # changes wait for a request that must be answered
                if self.replies:
                    reply = self.replies.pop(0)
                    reply(link) if callable(reply) else link.sendall(reply)
                    continue
                now = self.pixels.copy()
                rows = np.flatnonzero((now != sent).any((1, 2))) if sent is not None else None
                top, bottom = (
                    (0, len(now))
                    if rows is None
                    else (0, 1)
                    if not len(rows)
                    else (rows[0], rows[-1] + 1)
                )
                link.sendall(update(*extras, raw(now[:1, :1]), raw(now[top:bottom], 0, top)))
                sent, extras = now, []
