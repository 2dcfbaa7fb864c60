"""VNC: a client for the protocol of RFC 6143, as a `Device`. Importing this loads none of it."""

from ..device import Device


def is_vnc(display: object) -> bool:
    return isinstance(display, str) and display.lower().startswith("vnc:")


def open_device(display: str, password: str | None) -> Device:
    """It connects on first use."""
    __tracebackhide__ = True  # pytest would show the password
    from .address import parsed
    from .device import VncDevice

    return VncDevice(parsed(display, password))
