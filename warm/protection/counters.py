"""Counting requests where every web process sees the same count.

Counts go to Redis where there is one, so that they hold across machines. Otherwise, and while Redis is
down, they go to a small database of their own in the data folder: in the main one, every read would
have to queue for the write lock.
"""

import logging
import math
import sqlite3
import threading
import time
from functools import cache
from pathlib import Path

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

WINDOW_SECONDS = 60
REDIS_REST_SECONDS = 5
# One command, which Redis runs as a whole.
_COUNT = """
local hits = redis.call('INCR', KEYS[1])
if hits == 1 then redis.call('EXPIRE', KEYS[1], ARGV[1]) end
return {hits, redis.call('TTL', KEYS[1])}
"""

logger = logging.getLogger(__name__)
_local = threading.local()
_redis_resting_until = 0.0
_redis_fault = ""


def count(key: str) -> tuple[int, int]:
    """Adds one. Returns the count in the key's current window, and the seconds until that ends."""
    global _redis_resting_until, _redis_fault
    if settings.CELERY_BROKER_URL.startswith("redis") and time.monotonic() > _redis_resting_until:
        try:
            counted = _in_redis(_redis(settings.CELERY_BROKER_URL), f"warm-rate:{key}")
        except redis.RedisError as error:
            # An outage is logged once, not at every attempt.
            if _redis_fault != str(error):
                logger.warning("Until Redis answers, rate counts are kept on this machine alone: %s", error)
            _redis_fault = str(error)
            _redis_resting_until = time.monotonic() + REDIS_REST_SECONDS
        else:
            _redis_fault = ""
            return counted
    return _in_file(settings.DATA_DIR / "rates.sqlite3", key)


@cache
def _redis(url: str) -> redis.Redis:
    return redis.Redis.from_url(
        url.replace("redis+socket:", "unix:").replace("virtual_host=", "db="),
        socket_timeout=0.5,
        socket_connect_timeout=0.5,
        retry=Retry(NoBackoff(), 1),
    )


def _in_redis(server: redis.Redis, key: str) -> tuple[int, int]:
    hits, seconds = server.execute_command("EVAL", _COUNT, 1, key, WINDOW_SECONDS)
    return hits, max(seconds, 1)


def _in_file(path: Path, key: str) -> tuple[int, int]:
    if getattr(_local, "path", None) != path:
        _local.file, _local.path = _open(path), path
    now = time.time()
    with _local.file as file:
        file.execute("DELETE FROM windows WHERE ends <= ?", [now])
        file.execute(
            "INSERT INTO windows VALUES (?, ?, 1) ON CONFLICT (key) DO UPDATE SET hits = hits + 1",
            [key, now + WINDOW_SECONDS],
        )
        hits, ends = file.execute("SELECT hits, ends FROM windows WHERE key = ?", [key]).fetchone()
    return hits, math.ceil(ends - now)


def _open(path: Path, attempts: int = 20) -> sqlite3.Connection:
    file = sqlite3.connect(path, timeout=10, isolation_level="IMMEDIATE")
    try:
        file.executescript(
            """
            PRAGMA journal_mode=WAL;
            PRAGMA synchronous=NORMAL;
            CREATE TABLE IF NOT EXISTS windows (key TEXT PRIMARY KEY, ends REAL, hits INTEGER);
            CREATE INDEX IF NOT EXISTS by_end ON windows (ends);
            """
        )
    except sqlite3.OperationalError:
        # Turning WAL on does not wait for a lock, so processes that start together can collide.
        file.close()
        if not attempts:
            raise
        time.sleep(0.05)
        return _open(path, attempts - 1)
    return file
