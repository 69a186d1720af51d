"""The web server where there is `fork`: gunicorn, whose threads would wait on a client without end."""

import errno
import logging
import socket
import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from gunicorn import util
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger
from gunicorn.workers.gthread import ThreadWorker

from warm.serving.relay import Relay

# Each has a thread that only waits for its client. Further ones wait their turn.
CONNECTIONS = 128


class PacedSocket(socket.socket):
    """Time spent waiting for the client uses up its allowance, and each byte earns a little of it back."""

    allowance = 0.0

    def recv(self, size: int, flags: int = 0) -> bytes:
        data = self._waiting(super().recv, size, flags)
        self._earn(len(data))
        return data

    def sendall(self, data: Any, flags: int = 0) -> None:
        rest = memoryview(data)
        while rest:
            sent = self._waiting(self.send, rest, flags)
            self._earn(sent)
            rest = rest[sent:]

    def _waiting(self, call: Callable[..., Any], *arguments: Any) -> Any:
        theirs = self.gettimeout()
        if theirs is not None:
            # gunicorn sets its own deadline for reading what is left of a refused request.
            return call(*arguments)
        start = time.monotonic()
        # A moment is always left, in which to say why the request is refused.
        self.settimeout(max(self.allowance, 0.001))
        try:
            return call(*arguments)
        except TimeoutError:
            # gunicorn takes this error for a client that has left.
            raise ConnectionResetError(errno.ECONNRESET, "The client is too slow.") from None
        finally:
            self.settimeout(None)
            self.allowance -= time.monotonic() - start

    def _earn(self, size: int) -> None:
        earned = size / settings.SLOWEST_BYTES_A_SECOND
        self.allowance = min(self.allowance + earned, settings.CLIENT_SECONDS)


class Worker(ThreadWorker):
    def handle(self, conn: Any) -> Any:
        if not isinstance(conn.sock, PacedSocket):
            conn.sock = PacedSocket(fileno=conn.sock.detach())
        conn.sock.allowance = settings.CLIENT_SECONDS
        stays_open = super().handle(conn)
        if not stays_open:
            # Left to gunicorn, the thread that accepts connections would wait for the client to close.
            util.close_graceful(conn.sock)
        return stays_open

    def _keepalive_after(self, conn: Any, keepalive: bool) -> bool:
        return conn.sock.allowance > 0 and super()._keepalive_after(conn, keepalive)


class SharedLog(Logger):
    def setup(self, cfg: Any) -> None:
        """Its messages join the site's, as JSON and without secrets."""
        self.loglevel = logging.WARNING
        self.error_log.setLevel(self.loglevel)
        self.error_log.propagate = True


def serve(application: Any, address: str, processes: int, threads: int) -> None:
    options = {
        "bind": address,
        "workers": processes,
        "worker_class": Worker,
        "threads": CONNECTIONS,
        "timeout": 120,
        "graceful_timeout": 4,
        "logger_class": SharedLog,
        "control_socket_disable": True,
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return Relay(application, threads)

    Server().run()
