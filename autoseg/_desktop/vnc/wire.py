"""A connection on which no read or write can take for ever."""

import contextlib
import ipaddress
import selectors
import socket
import ssl
import struct
import time
from collections.abc import Iterator
from typing import Any

from .address import Address

PATIENCE = 8.0  # seconds for an answer; an idle QEMU can take three
_SLOWEST_LINK = 50_000  # bytes a second, at which pixels earn an answer more time
_LONGEST_ANSWER = 120.0  # seconds
_CHUNK, _LONGEST_REASON, _SHOWN_REASON = 1 << 16, 1 << 16, 200
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)


class Broken(Exception):
    """The connection is of no more use. The argument is a clause about the server."""


class Malformed(Broken):
    def __init__(self, what: str) -> None:
        super().__init__(f"sent a malformed reply: {what}")


class Refused(Broken):
    """Nothing listens at the address."""


class Wire:
    """For one thread at a time, but for `sleep`."""

    def __init__(self, address: Address) -> None:
        self._unread, self._is_earning = bytearray(), False
        self.begin()
        try:
            self._socket = socket.create_connection((address.host, address.port), PATIENCE)
        except ConnectionRefusedError:
            raise Refused("refused the connection: no server listens on that port") from None
        except TimeoutError:
            raise Broken(
                f"cannot be reached: the connection timed out after {PATIENCE:g} s"
            ) from None
        except (OSError, UnicodeError) as error:
            raise Broken(
                f"cannot be reached: {getattr(error, 'strerror', None) or error}"
            ) from None
        with self._guarded():
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.is_local = ipaddress.ip_address(self._socket.getpeername()[0]).is_loopback

    def begin(self) -> None:
        """Start the time for an exchange."""
        self._began = time.monotonic()
        self._deadline = self._began + PATIENCE

    @contextlib.contextmanager
    def earning(self) -> Iterator[None]:
        """Around the reading of pixels: each byte that arrives gives the exchange more time."""
        self._is_earning = True
        try:
            yield
        finally:
            self._is_earning = False

    def check_time(self) -> None:
        """For a loop that a server could feed without end."""
        if time.monotonic() >= self._deadline:
            raise self._stalled()

    def _stalled(self) -> Broken:
        return Broken(
            f"has stalled: its answer timed out after {time.monotonic() - self._began:.0f} s"
        )

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            if (left := self._deadline - time.monotonic()) <= 0:
                raise TimeoutError
            self._socket.settimeout(min(left, PATIENCE))
            yield
        except TimeoutError:
            raise self._stalled() from None
        except ssl.SSLCertVerificationError as error:
            raise Broken(
                f"has a certificate that cannot be verified: {error.verify_message}. To trust it, "
                "add ?ca=FILE to the address, or ?verify=no to trust any"
            ) from None
        except OSError as error:
            raise Broken(f"has closed the connection: {error.strerror or error}") from None

    def secure(self, context: ssl.SSLContext, host: str) -> None:
        if self._unread:
            raise Malformed("data before the TLS handshake")
        with self._guarded():
            self._socket = context.wrap_socket(self._socket, server_hostname=host)

    def send(self, data: bytes) -> None:
        with self._guarded():
            self._socket.sendall(data)

    def _receive(self, into: memoryview) -> int:
        with self._guarded():
            if count := self._socket.recv_into(into):
                later = self._deadline + self._is_earning * count / _SLOWEST_LINK
                self._deadline = min(later, self._began + _LONGEST_ANSWER)
                return count
        raise Broken("has closed the connection")

    def read_into(self, target: memoryview) -> None:
        done = min(len(self._unread), len(target))
        target[:done] = self._unread[:done]
        del self._unread[:done]
        while done < len(target):
            done += self._receive(target[done:])

    def read(self, count: int) -> bytes:
        """Memory is taken as the bytes arrive, and not on the server's word."""
        while len(self._unread) < count:
            chunk = memoryview(bytearray(_CHUNK))
            self._unread += chunk[: self._receive(chunk)]
        data = bytes(self._unread[:count])
        del self._unread[:count]
        return data

    def unpack(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(f">{layout}", self.read(struct.calcsize(f">{layout}")))

    def number(self, layout: str) -> int:
        return int(self.unpack(layout)[0])

    def text(self, what: str) -> str:
        """One that follows its length. It is made fit for a message."""
        if (length := self.number("I")) > _LONGEST_REASON:
            raise Malformed(f"{what} of an absurd size, {length:,} bytes")
        text = self.read(length).decode(errors="replace")[:_SHOWN_REASON]
        return "".join(each if each.isprintable() else " " for each in text).strip()

    def has_data(self) -> bool:
        """Never waits. A connection that has ended raises."""
        if not self._unread:
            with self._guarded(), contextlib.suppress(BlockingIOError, ssl.SSLWantReadError):
                self._socket.settimeout(0)
                if not (data := self._socket.recv(_CHUNK)):
                    raise Broken("has closed the connection")
                self._unread += data
        return bool(self._unread)

    def sleep(self, seconds: float) -> None:
        """Until there may be data."""
        with contextlib.suppress(OSError, ValueError), _Selector() as selector:
            if not self._unread:
                selector.register(self._socket, selectors.EVENT_READ)
                selector.select(seconds)

    def close(self) -> None:
        self._socket.close()
