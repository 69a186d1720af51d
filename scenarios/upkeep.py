"""Purging deleted scenarios; see `warm.serving.upkeep`."""

import time

from scenarios import services

SECONDS_BETWEEN_PURGES = 3600
_next_purge = 0.0


def tick() -> None:
    global _next_purge
    # A few at each tick, until none is left.
    if time.monotonic() >= _next_purge and not services.purge_deleted():
        _next_purge = time.monotonic() + SECONDS_BETWEEN_PURGES
