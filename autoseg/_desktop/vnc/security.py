"""The start of a connection: the version, encryption and the password."""

import re
import ssl

from .address import Address
from .wire import Broken, Malformed, Wire

_NONE, _PASSWORD, _VENCRYPT = 1, 2, 19
# VeNCrypt's kinds, each without a password and with one.
_X509, _ANONYMOUS, _PLAIN = (260, 261), (257, 258), (_NONE, _PASSWORD)
_NAMES = {5: "RA2", 6: "RA2ne", 16: "Tight", 18: "TLS", 20: "SASL", 30: "Apple's"}
_NAMES |= {256: "Plain", 257: "TLSNone", 258: "TLSVnc", 259: "TLSPlain", 262: "X509Plain"}
_NAMES |= {_NONE: "None", _PASSWORD: "VncAuth"}


def log_in(wire: Wire, address: Address) -> None:
    greeting = re.fullmatch(rb"RFB (\d{3})\.(\d{3})\n", wire.read(12))
    if greeting is None:
        raise Broken("is no VNC server: its greeting is malformed")
    version = int(greeting[1]), int(greeting[2])
    minor = 8 if version >= (3, 8) else 7 if version == (3, 7) else 3
    wire.send(b"RFB 003.%03d\n" % minor)
    offered = [wire.number("I")] if minor == 3 else list(wire.read(wire.number("B")))
    if not any(offered):
        raise Broken(f"refused the connection: {wire.text('a reason')}")
    if _VENCRYPT in offered and minor > 3:
        kind = _start_vencrypt(wire, address)
    else:
        kind = _chosen(offered, [] if address.ca else [_PLAIN], address)
        wire.send(bytes([kind] * (minor > 3)))
    if needs_password := kind in (each[1] for each in (_X509, _ANONYMOUS, _PLAIN)):
        wire.send(_response(wire.read(16), address))
    if (needs_password or minor == 8 or _VENCRYPT in offered) and wire.number("I"):
        reason = wire.text("a reason") if minor == 8 else ""
        reason = reason.replace(address.password, "•••") if address.password else reason
        refusal = "refused the password" if needs_password else "refused the connection"
        raise Broken(f"{refusal}: {reason}" if reason else refusal)


def _chosen(offered: list[int], liked: list[tuple[int, int]], address: Address) -> int:
    for without, with_password in liked:
        if with_password in offered and (address.password or without not in offered):
            if not address.password:
                raise Broken("wants a password. Pass `password=`, or set AUTOSEG_VNC_PASSWORD")
            return with_password
        if without in offered:
            return without
    names = ", ".join(_NAMES.get(kind, f"type {kind}") for kind in offered)
    if address.ca:
        raise Broken(f"offers no certificate to verify with `ca`. Its kinds of security: {names}")
    if set(_ANONYMOUS) & set(offered):
        raise Broken(
            "offers encryption only without a certificate, so it cannot be verified. To accept "
            "that, add ?verify=no to the address"
        )
    raise Broken(f"offers no kind of security that autoseg has, only {names}")


def _start_vencrypt(wire: Wire, address: Address) -> int:
    wire.send(bytes([_VENCRYPT]))
    if wire.unpack("BB") < (0, 2):
        raise Broken("has a version of VeNCrypt before 0.2")
    wire.send(bytes([0, 2]))
    if wire.number("B"):
        raise Broken("refused version 0.2 of VeNCrypt")
    offered = list(wire.unpack(f"{wire.number('B')}I"))
    others = [] if address.ca else [_PLAIN] if address.verify else [_ANONYMOUS, _PLAIN]
    kind = _chosen(offered, [_X509, *others], address)
    context = None if kind in _PLAIN else _context(address, is_anonymous=kind in _ANONYMOUS)
    wire.send(kind.to_bytes(4))
    if context:
        if wire.number("B") != 1:
            raise Malformed("a refusal to start TLS")
        wire.secure(context, address.host)
    return kind


def _context(address: Address, *, is_anonymous: bool) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=address.ca)
    except OSError as error:
        raise Broken(f"cannot be verified: {address.ca!r} holds no certificate: {error}") from None
    if not address.verify:
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    if is_anonymous:  # TLS 1.3 has no such ciphers
        context.maximum_version = ssl.TLSVersion.TLSv1_2
        context.set_ciphers("aNULL:!eNULL:@SECLEVEL=0")
    return context


def _response(challenge: bytes, address: Address) -> bytes:
    """By DES, whose key is the first eight bytes of the password, each with its bits reversed."""
    __tracebackhide__ = True
    try:
        from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
        from cryptography.hazmat.primitives.ciphers import Cipher, modes
    except ImportError:
        raise Broken(
            'wants a password, which needs the extra `vnc`: pip install "autoseg-gui[vnc]"'
        ) from None
    secret = (address.password or "").encode(errors="surrogateescape")[:8].ljust(8, b"\0")
    key = bytes(int(f"{byte:08b}"[::-1], 2) for byte in secret)
    return Cipher(TripleDES(3 * key), modes.ECB()).encryptor().update(challenge)
