"""Finding or starting what tests need from the machine."""

import os
import secrets
import shutil
import socket
import subprocess
import time
from contextlib import closing, contextmanager

import psycopg2
import pytest
import redis

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")


def unavailable(reason):
    """Skip the test, except in CI, which must have everything."""
    if os.environ.get("CI", "").lower() not in ("", "0", "false"):
        pytest.fail(f"{reason} CI may not skip this.", pytrace=False)
    pytest.skip(reason)


def program(*names):
    """The path of the first of these programs that is installed."""
    for name in names:
        if path := shutil.which(name):
            return path
    return unavailable(f"{names[0]} is not installed.")


def chromium():
    chosen = os.environ.get("WARM_TEST_CHROMIUM")
    return program(chosen) if chosen else program(*CHROMIUM_NAMES)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=90):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited {seconds} s for {what}."
        time.sleep(0.05)
    return value


def postgres_url():
    return os.environ.get("WARM_TEST_POSTGRES_URL") or "postgres:///postgres"


def postgres_problem(url):
    """Why tests cannot make databases on this server, or None."""
    try:
        with closing(psycopg2.connect(url, connect_timeout=5)) as server, server.cursor() as cursor:
            cursor.execute("SELECT rolsuper OR rolcreatedb FROM pg_roles WHERE rolname = current_user")
            return None if cursor.fetchone()[0] else "the user may not create databases"
    except psycopg2.Error as error:
        return " ".join(str(error).split())


@contextmanager
def postgres_database(template=None):
    """The URL of a new database, empty or a copy of the one named, which is dropped afterwards."""
    url = os.environ.get("DATABASE_URL") or postgres_url()
    if problem := postgres_problem(url):
        unavailable(f"PostgreSQL cannot be used: {problem}")
    name = f"warm_site_{secrets.token_hex(6)}"
    address, mark, query = url.partition("?")
    with closing(psycopg2.connect(url)) as server:
        server.autocommit = True
        server.cursor().execute(f"CREATE DATABASE {name} TEMPLATE {template or 'DEFAULT'}")
        try:
            yield f"{address.rpartition('/')[0]}/{name}{mark}{query}"
        finally:
            server.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


class RedisServer:
    """A redis-server on a free port. It keeps nothing, so `stop()` and `start()` lose its messages."""

    def __init__(self, folder, *options):
        self.options = options
        self.executable = program("redis-server")
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        self.process = subprocess.Popen(
            [self.executable, "--bind", "127.0.0.1", "--port", str(self.port), "--save", "", *self.options],
            cwd=self.folder,
            stdout=subprocess.DEVNULL,
        )
        wait_for(self._answers, "Redis to start")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def _answers(self):
        assert self.process.poll() is None, "redis-server did not start."
        try:
            with redis.Redis.from_url(self.url) as client:
                return client.ping()
        except redis.ConnectionError:
            return False

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()
