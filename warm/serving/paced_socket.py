"""A client's socket under gunicorn, which by itself would wait on one without end."""

import errno
import math
import select
import socket
import time
from collections.abc import Callable
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from django.conf import settings

from warm.serving.relay import BLOCK_BYTES, MEMORY_BYTES


class PacedSocket(socket.socket):
    """Time spent waiting for the client uses up its allowance, and each byte earns a little of it back."""

    allowance = 0.0
    outbox: IO[bytes] | None = None
    """While there is one, what is sent is kept here, and nothing waits for the client."""

    def setblocking(self, flag: bool) -> None:
        """Each call below says for itself that it does not block."""

    def recv(self, size: int, flags: int = 0) -> bytes:
        if self.outbox:
            raise _too_slow()
        data = self._paced(super().recv, size, select.POLLIN)
        self._earn(len(data))
        return data

    def arrived(self) -> bytes:
        """What can be read at once, if anything."""
        try:
            return super().recv(BLOCK_BYTES, socket.MSG_DONTWAIT)
        except OSError:
            return b""

    def sendall(self, data: Any, flags: int = 0) -> None:
        if self.outbox:
            self.outbox.write(data)
            return
        rest = memoryview(data)
        while rest:
            sent = self._paced(self.send, rest, select.POLLOUT)
            self._earn(sent)
            rest = rest[sent:]

    def hold_back(self) -> None:
        self.outbox = SpooledTemporaryFile(MEMORY_BYTES)  # noqa: SIM115

    def let_go(self) -> IO[bytes] | None:
        """Sends as much of the outbox as needs no waiting. Returns the rest, if there is any."""
        outbox, self.outbox = self.outbox, None
        assert outbox
        size = outbox.tell()
        outbox.seek(0)
        try:
            sent = self.send(outbox.read(MEMORY_BYTES), socket.MSG_DONTWAIT)
        except OSError:
            sent = 0
        if sent == size:
            outbox.close()
            return None
        outbox.seek(sent)
        return outbox

    def _paced(self, call: Callable[..., Any], argument: object, event: int) -> Any:
        """A socket with a timeout, which gunicorn sets for the rest of a refused request, waits by that."""
        while True:
            try:
                return call(argument, socket.MSG_DONTWAIT)
            except BlockingIOError:
                self._wait_for(event)

    def _wait_for(self, event: int) -> None:
        poll = select.poll()
        poll.register(self, event)
        start = time.monotonic()
        ready = poll.poll(max(self.allowance, 0) * 1000)
        self.allowance -= time.monotonic() - start
        if not ready or self.allowance <= 0:
            self.allowance = -math.inf
            raise _too_slow()

    def _earn(self, size: int) -> None:
        earned = size / settings.SLOWEST_BYTES_A_SECOND
        self.allowance = min(self.allowance + earned, settings.CLIENT_SECONDS)


def _too_slow() -> OSError:
    # gunicorn takes this error for a client that has left.
    return ConnectionResetError(errno.ECONNRESET, "The client is too slow.")
