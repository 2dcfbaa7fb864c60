"""What `vnc://host:port?option=value` says, and the password that goes with it."""

import os
import urllib.parse
from dataclasses import dataclass, field
from typing import Any

_USUAL_PORT, _LONGEST_PAUSE = 5900, 1.0
_FLAGS = dict.fromkeys(("yes", "true", "on", "1"), True)
_FLAGS |= dict.fromkeys(("no", "false", "off", "0"), False)
_FORM = "a VNC display is written vnc://host:port"
_OPTIONS = {
    "ca": "a file of certificates",
    "verify": "yes or no",
    "view_only": "yes or no",
    "encoding": "raw or zrle",
    "key_pause": f"a number of seconds from 0 to {_LONGEST_PAUSE:g}",
    "extra_characters": "a whole number",
}


@dataclass(frozen=True)
class Address:
    """docs/remote.md says what each option means. `None` leaves the choice to the client."""

    host: str
    port: int
    password: str | None = field(default=None, repr=False)
    ca: str | None = None
    verify: bool = True
    view_only: bool = False
    encoding: str | None = None
    key_pause: float | None = None
    extra_characters: int | None = None

    def __str__(self) -> str:
        return f"vnc://{f'[{self.host}]' if ':' in self.host else self.host}:{self.port}"


def parsed(display: str, password: str | None) -> Address:
    """No message repeats the display's text, in which a user may have put a password."""
    __tracebackhide__ = True
    if not isinstance(password, str | None):
        raise TypeError(f"password must be a string, not {type(password).__name__}")
    keep_out = "Pass a password as `password=` or in AUTOSEG_VNC_PASSWORD, never in the address."
    if "@" in display.partition("?")[0] or "#" in display:
        raise ValueError(f"{_FORM}. {keep_out}")
    try:
        parts = urllib.parse.urlsplit(display)
        host, port = parts.hostname, _USUAL_PORT if parts.port is None else parts.port
    except ValueError:
        raise ValueError(f"{_FORM}, with a port from 1 to 65535") from None
    if not host or not port or parts.path.strip("/"):
        raise ValueError(_FORM)
    options = {}
    for name, _, text in (each.partition("=") for each in parts.query.split("&") if each):
        if name not in _OPTIONS:
            raise ValueError(f"the options of a VNC display are {', '.join(_OPTIONS)}. {keep_out}")
        if (value := _value(name, urllib.parse.unquote(text))) is None:
            raise ValueError(f"the option {name} of a VNC display must be {_OPTIONS[name]}")
        options[name] = value
    if "ca" in options and not options.get("verify", True):
        raise ValueError("a VNC display has either ca or verify=no, not both")
    password = password or os.environ.get("AUTOSEG_VNC_PASSWORD") or None
    return Address(host, port, password, **options)


def _value(name: str, text: str) -> Any:
    if name == "ca":
        return os.path.abspath(os.path.expanduser(text)) if text else None
    if name == "encoding":
        return text.lower() if text.lower() in ("raw", "zrle") else None
    if name == "extra_characters":
        return int(text) if text.isdecimal() else None
    if name == "key_pause":
        is_number = text.replace(".", "", 1).isdecimal()
        return float(text) if is_number and float(text) <= _LONGEST_PAUSE else None
    return _FLAGS.get(text.lower())
