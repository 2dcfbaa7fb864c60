"""Which keys a server can take. None says when it drops one, so that must be known beforehand."""

from ..._base.errors import DisplayError
from ..keysyms import NAMED, keysyms_of
from .address import Address
from .session import Session

_US_SHIFTED = frozenset('~!@#$%^&*()_+{}|:"<>?')
# An X server binds a spare key to each character that its layout lacks, and never frees it.
# TigerVNC 1.12 and x11vnc 0.9.16 have room for eleven or twelve.
_SPARE_KEYS = 10
_PC_KEYS = range(0xFF00, NAMED["f13"][0]), range(0xFFE1, 0x10000)

_bound: dict[tuple[str, int], set[str]] = {}
"""For each server, the characters that this process has made it bind."""


def needs_shift(key: str) -> bool:
    """QEMU only presses the key that bears a character on a US keyboard."""
    return key in _US_SHIFTED or (len(key) == 1 and key.isascii() and key.isupper())


def keysym_of(key: str) -> int:
    try:
        return keysyms_of(key)[0]
    except ValueError:
        raise ValueError(f"VNC has no {key!r} key") from None


def check_name(session: Session, key: str) -> None:
    keysym = keysym_of(key)
    if session.is_qemu and key != "space" and not any(keysym in each for each in _PC_KEYS):
        raise ValueError(f"QEMU's keyboard has no {key!r} key")


def reserve(session: Session, address: Address, text: str) -> None:
    """Raise if some of it would be lost. The message holds none of it, as it may be a password."""
    bound = _bound.setdefault((address.host, address.port), set())
    new = {each for each in text if not each.isascii()} - bound
    has_no_spare = session.is_qemu or session.name.lower().startswith("wayvnc")
    most = address.extra_characters
    most = (0 if has_no_spare else _SPARE_KEYS) if most is None else most
    if new and len(bound | new) > most:
        limit = f"only {most} different characters" if most else "no characters"
        raise DisplayError(
            f"{address} takes {limit} beyond ASCII, and would drop {len(bound | new) - most} of "
            "this text's in silence. Nothing was typed. If its keyboard has room for more, add "
            "?extra_characters=N to the address."
        )
    bound |= new


def forget(address: Address) -> None:
    """The server has gone, so the next one has all its spare keys."""
    _bound.pop((address.host, address.port), None)
