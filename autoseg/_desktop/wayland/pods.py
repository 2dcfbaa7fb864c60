"""The few values of PipeWire's binary format, SPA POD, that a video stream is agreed in."""

import struct

FORMAT = 4  # the number of that parameter
META_HEADER, META_CURSOR = 1, 5
_ID, _INT, _RECTANGLE, _FRACTION, _OBJECT, _CHOICE = 3, 4, 10, 11, 15, 19
_RANGE, _ENUM, _FLAGS = 1, 3, 4
_VIDEO_FORMAT, _VIDEO_SIZE, _VIDEO_RATE = 0x20001, 0x20003, 0x20004
_BGRX, _BGRA = 8, 12
_IN_MEMORY = 1 << 1 | 1 << 2  # by pointer or by file, and not on the graphics card


def _pod(kind: int, *words: int) -> bytes:
    return struct.pack(f"=II{len(words)}I", 4 * len(words), kind, *words) + bytes(
        len(words) % 2 * 4
    )


def _choice(way: int, kind: int, *words: int) -> bytes:
    """The first value is the one preferred."""
    return _pod(_CHOICE, way, 0, 8 if kind in (_RECTANGLE, _FRACTION) else 4, kind, *words)


def _object(kind: int, parameter: int, properties: dict[int, bytes]) -> bytes:
    body = b"".join(struct.pack("=II", key, 0) + value for key, value in properties.items())
    return struct.pack("=IIII", 8 + len(body), _OBJECT, kind, parameter) + body


FORMATS = _object(
    0x40003,
    3,
    {
        1: _pod(_ID, 2),  # video
        2: _pod(_ID, 1),  # raw
        _VIDEO_FORMAT: _choice(_ENUM, _ID, _BGRX, _BGRX, _BGRA),
        _VIDEO_SIZE: _choice(_RANGE, _RECTANGLE, 1920, 1080, 1, 1, 16384, 16384),
        _VIDEO_RATE: _choice(_RANGE, _FRACTION, 0, 1, 0, 1, 1000, 1),
    },
)
BUFFERS = [
    _object(0x40004, 5, {1: _choice(_RANGE, _INT, 4, 3, 16), 6: _choice(_FLAGS, _INT, _IN_MEMORY)}),
    _object(0x40005, 6, {1: _pod(_ID, META_HEADER), 2: _pod(_INT, 32)}),
    _object(0x40005, 6, {1: _pod(_ID, META_CURSOR), 2: _choice(_RANGE, _INT, 16432, 28, 1 << 23)}),
]


def video_size(pod: bytes) -> tuple[int, int]:
    """From an agreed format."""
    at = 16
    while at < len(pod):
        key, _, size, kind = struct.unpack_from("=IIII", pod, at)
        if key == _VIDEO_SIZE:
            width, height = struct.unpack_from("=II", pod, at + (32 if kind == _CHOICE else 16))
            return width, height
        at += 16 + size + -size % 8
    return 0, 0
