"""Which driver a screen gets."""

from . import vnc
from .device import Device
from .device_driver import DeviceDriver
from .driver import DesktopDriver, Driver
from .system import default_display


def driver_for(display: str | None, device: Device | None, password: str | None) -> Driver:
    __tracebackhide__ = True  # pytest would show the password
    if device is not None and display is not None:
        raise ValueError("a Screen has either a display or a device, not both")
    name = display or (default_display() if device is None else None)
    if name and vnc.is_vnc(name):
        return DeviceDriver(vnc.open_device(name, password))
    if password is not None:
        raise ValueError('a password is for a VNC server, as in display="vnc://host:port"')
    return DesktopDriver(display) if device is None else DeviceDriver(device)
