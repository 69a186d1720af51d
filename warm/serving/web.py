"""The web server: gunicorn, or waitress where gunicorn cannot run."""

import logging
import os
import socket
from importlib.util import find_spec
from typing import Any

from django.urls import get_resolver

THREADS = 4


def address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def check_port(host: str, port: int) -> int:
    """The port, or a free one for 0. Raises OSError if nothing can listen there."""
    with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
        if os.name == "posix":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind((host, port))
        probe.listen()
        return probe.getsockname()[1]


def is_listening(host: str, port: int) -> bool:
    try:
        socket.create_connection((host, port), timeout=0.5).close()
    except OSError:
        return False
    return True


def serve(host: str, port: int, processes: int) -> None:
    from warm.wsgi import application

    # Importing the views now spares each process's first visitor the wait.
    get_resolver().check()
    if os.name == "posix" and find_spec("gunicorn"):
        with_gunicorn(application, host, port, processes)
    else:
        with_waitress(application, host, port, processes)


def with_gunicorn(application: Any, host: str, port: int, processes: int) -> None:
    from gunicorn.app.base import BaseApplication
    from gunicorn.glogging import Logger

    class SharedLog(Logger):
        def setup(self, cfg: Any) -> None:
            """Its messages join the site's, as JSON and without secrets."""
            self.loglevel = logging.WARNING
            self.error_log.setLevel(self.loglevel)
            self.error_log.propagate = True

    options = {
        "bind": address(host, port),
        "workers": processes,
        "worker_class": "gthread",
        "threads": THREADS,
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
            return application

    Server().run()


def with_waitress(application: Any, host: str, port: int, processes: int) -> None:
    import waitress

    waitress.serve(application, listen=address(host, port), threads=THREADS * processes)
