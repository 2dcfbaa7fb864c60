"""Servers that misbehave, and the details of what a server is sent."""

import contextlib
import random
import socket
import struct
import time
import tracemalloc
import zlib

import numpy as np
import pytest

import autoseg
from autoseg import DisplayError
from autoseg._desktop.vnc import keys, wire
from tests.support.fake_vnc import FakeVnc, raw, rectangle, update
from tests.support.samples import button, page
from tests.support.stage import eventually

SAVE, OPEN = button("Save"), button("Open")
QEMU, QEMU_RELATIVE = rectangle(1, 0, 0, 0, -257), rectangle(0, 0, 0, 0, -257)
SHIFT = 0xFFE1


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(keys, "_bound", {})
    autoseg.warm_up()
    with contextlib.closing(FakeVnc(page((SAVE, 100, 50)))) as server:
        yield server


@pytest.fixture
def remote(server):
    with autoseg.Screen(display=server.url, reaction=0) as screen:
        yield screen


def zrle(width, height, data):
    return update(rectangle(0, 0, width, height, 16, struct.pack(">I", len(data)) + data))


def deflated(data):
    return (stream := zlib.compressobj()).compress(data) + stream.flush(zlib.Z_SYNC_FLUSH)


@pytest.mark.parametrize("version", [b"003.003", b"003.007", b"003.008", b"003.889", b"005.000"])
def test_each_version(server, remote, version):
    server.version = version
    assert remote.find(SAVE).center == (155, 70)


FAULTS = {
    "unknown type": b"\x63",
    "lies outside": update(rectangle(600, 0, 60000, 60000, 0)),
    "not asked for": update(rectangle(0, 0, 9, 9, 7)),
    "screen of an absurd size": update(rectangle(0, 0, 65535, 65535, -223)),
    "0×0": update(rectangle(0, 0, 0, 0, -223)),
    "cursor of an absurd size": update(rectangle(0, 0, 65535, 65535, -239)),
    "clipboard of an absurd size": b"\x03\0\0\0\x7f\xff\xff\xff",
    "absurd size, 4,294,967,295": update(rectangle(0, 0, 9, 9, 16, b"\xff" * 4)),
    "cannot be inflated": zrle(9, 9, b"not zlib"),
    "more data": zrle(640, 400, deflated(bytes(200 << 20))),
    "ZRLE tiles": zrle(9, 9, deflated(b"\x40")),
    "closed the connection": lambda link: (
        link.sendall(update(raw(np.zeros((9, 9, 3), np.uint8)))[:99]),
        link.shutdown(socket.SHUT_RDWR),
    ),
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_bad_reply_is_named_costs_little_and_the_next_call_connects_again(server, remote, words):
    assert remote.find(SAVE)
    server.replies.append(FAULTS[words])
    tracemalloc.start()
    try:
        with pytest.raises(DisplayError, match=f"{server.url}.*{words}"):
            remote.find(SAVE)
        assert tracemalloc.get_traced_memory()[1] < 16 << 20
    finally:
        tracemalloc.stop()
    server.pixels[:] = page((SAVE, 300, 50))
    assert remote.find(SAVE).left == 300 and server.connections == 2


@pytest.mark.parametrize(
    ("words", "greeting"),
    [
        ("no VNC server", b"HTTP/1.1 400 Bad Request\r\n"),
        ("refused the connection: Too  many", b"RFB 003.008\n\0\0\0\0\x09Too \x1bmany"),
        ("reason of an absurd size", b"RFB 003.008\n\0\xff\xff\xff\xff"),
        ("only RA2, Apple's", b"RFB 003.008\n\x02\x05\x1e"),
        ("wants a password", b"RFB 003.008\n\x01\x02"),
        ("absurd size, 65535×65535", b"RFB 003.008\n\x01\x01\0\0\0\0" + b"\xff" * 20),
    ],
)
def test_a_bad_greeting(server, remote, words, greeting):
    server.greeting = greeting
    with pytest.raises(DisplayError, match=words):
        remote.screenshot()


def flood(message):
    def send(link):
        while True:
            link.sendall(message * 100)

    return send


def drip(link):
    for byte in update(raw(np.zeros((400, 640, 3), np.uint8))):
        link.sendall(bytes([byte]))
        time.sleep(0.01)


@pytest.mark.parametrize("reply", [b"", b"\0", flood(b"\x02"), flood(update()), drip, None])
def test_a_stall_is_never_answered_from_the_last_frame(server, remote, monkeypatch, reply):
    assert remote.find(SAVE)
    monkeypatch.setattr(wire, "PATIENCE", 0.3)
    if reply is None:
        remote, server.greeting = autoseg.Screen(display=server.url), b"RFB"
    else:
        server.replies += [reply]
    with pytest.raises(DisplayError, match="stalled"):
        remote.find(SAVE)


def last_words(data):
    def send(link):
        link.sendall(data)
        link.shutdown(socket.SHUT_WR)
        while link.recv(4096):  # or a late request here would use up the next reply
            pass

    return send


def test_random_bytes_are_only_ever_an_error(server, remote):
    for rng in map(random.Random, range(60)):
        good = update(raw(server.pixels[:3, :3]), rectangle(0, 0, 2, 2, -239, bytes(18)))
        data = bytearray(
            rng.choice(
                [good, zrle(2, 1, deflated(bytes(7))), b"\3\0\0\0\xff\xff\xff\xf8" + bytes(8)]
            )
        )
        for _ in range(rng.randint(1, 5)):
            data[rng.randrange(len(data))] = rng.randrange(256)
        server.replies[:] = [last_words(data)]
        with pytest.raises(DisplayError):
            for _ in range(3):
                remote.screenshot()
    server.replies.clear()
    assert remote.find(SAVE)


def test_a_frame_that_comes_in_parts_is_awaited_whole(server, remote):
    parts = update(raw(server.pixels[:40])), update(), update(raw(server.pixels[40:], 0, 40))
    server.replies += parts
    assert np.array_equal(remote.screenshot(), server.pixels)


def test_a_slow_answer_is_asked_for_again(server, remote):
    assert remote.find(SAVE)
    old, server.pixels[:] = update(raw(server.pixels[:1, :1])), page()
    server.replies.append(lambda link: (time.sleep(0.6), link.sendall(old)))
    assert remote.find(SAVE) is None


def test_changed_rectangles_give_the_answers_of_a_fresh_search(server, remote):
    rng, shots = random.Random(0), []
    for _ in range(25):
        x, y = rng.randrange(530), rng.randrange(360)
        server.pixels[y : y + 40, x : x + 110] = rng.choice([SAVE, OPEN])
        region = rng.choice([None, None, (60, 30, 400, 250)])
        if rng.random() < 0.8:
            fresh = autoseg.locate_all(SAVE, server.pixels, region=region)
            assert remote.find_all(SAVE, region=region) == fresh
        shots.append((remote.snapshot(), server.pixels.copy()))
    assert all(np.array_equal(shot.array, pixels) for shot, pixels in shots)


def test_qemu_gets_shift_and_no_character_that_it_would_drop(server, remote):
    server.extras = [QEMU]
    remote.write("a_B")
    shifted = [[(SHIFT, True), (ord(x), True), (ord(x), False), (SHIFT, False)] for x in "_B"]
    assert server.keys == [(97, True), (97, False), *shifted[0], *shifted[1]]
    with pytest.raises(DisplayError, match="Nothing was typed") as failure:
        remote.write("Zoë")
    assert "ë" not in str(failure.value)
    with pytest.raises(ValueError, match="no 'f20'"):
        remote.press("f20")
    assert len(server.keys) == 10


def test_a_relative_mouse_is_refused(server, remote):
    server.extras = [QEMU_RELATIVE]
    with pytest.raises(DisplayError, match="usb-tablet"):
        remote.click(5, 5)
    assert not server.pointers


def test_view_only_sends_nothing_even_to_hide_the_cursor(server):
    server.extras = [rectangle(0, 0, 0, 0, -239)]
    with autoseg.Screen(display=f"{server.url}?view_only=yes") as screen:
        assert screen.find(SAVE)
        with pytest.raises(DisplayError, match="view_only"):
            screen.click(5, 5)
    assert not server.pointers
    with autoseg.Screen(display=server.url) as screen:
        screen.find(SAVE)
    assert eventually(lambda: server.pointers) == [(0, 320, 200)]


@pytest.mark.parametrize(
    "display",
    [
        "vnc://:hunter22@host",
        "vnc://host:hunter22",
        "vnc://host?password=hunter22",
        "vnc://host?verify=hunter22",
        "vnc://host/hunter22",
        "vnc:hunter22",
        "vnc://[hunter22",
    ],
)
def test_a_bad_address_is_not_repeated(display):
    with pytest.raises(ValueError, match="VNC display") as failure:
        autoseg.Screen(display=display)
    assert "hunter22" not in str(failure.value)


def test_what_needs_this_machine_says_so(server):
    with pytest.raises(ValueError, match="for a VNC server"):
        autoseg.Screen(password="x", device=autoseg.Device())
    with (
        pytest.raises(ValueError, match="this machine"),
        autoseg.launch(["true"], display=server.url),
    ):
        pass
    with pytest.raises(DisplayError, match="local X display"):
        autoseg.Listener(display=server.url)
