"""The web server on Windows: waitress. One loop reads and writes for all clients, so none holds a thread."""

import socket
import sys
import time
from contextlib import suppress
from typing import Any

from django.conf import settings
from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer, create_server

# Python on Windows can watch 512 sockets.
CONNECTIONS = 400


class PacedChannel(HTTPChannel):
    """waitress closes a connection that is idle, but any byte would count as activity."""

    paid_until = 0.0

    def received(self, data: bytes) -> bool:
        now = time.time()
        if self.request is None:
            self.paid_until = now
        self.paid_until = min(self.paid_until + len(data) / settings.SLOWEST_BYTES_A_SECOND, now)
        self.last_activity = self.paid_until
        return super().received(data)

    def writable(self) -> bool:
        if self.will_close and self.total_outbufs_len:
            # waitress closes only what it can write to, which a client that never reads prevents.
            with suppress(OSError):
                self.socket.shutdown(socket.SHUT_RDWR)
        return super().writable()


def serve(application: Any, address: str, processes: int, threads: int) -> None:
    # A host name can stand for several addresses, each with a server of its own.
    BaseWSGIServer.channel_class = PacedChannel
    create_server(
        application,
        listen=address,
        threads=threads * processes,
        # The site itself decides which proxies to believe, as it does under gunicorn.
        clear_untrusted_proxy_headers=False,
        connection_limit=CONNECTIONS,
        channel_timeout=settings.CLIENT_SECONDS,
        cleanup_interval=1,
        max_request_body_size=max(settings.MOST_UPLOAD_BYTES, settings.DATA_UPLOAD_MAX_MEMORY_SIZE) + 1,
        # A large answer waits on disk, so that no thread waits for its reader.
        outbuf_high_watermark=sys.maxsize,
    ).run()
