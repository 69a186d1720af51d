"""Django asks the database whether it is still there before each request. On a busy site that is needless."""

import select
import time
from contextlib import suppress

from django.db import DEFAULT_DB_ALIAS, connections

TRUSTED_SECONDS = 1


def trust_recent_check(**signal_details: object) -> None:
    """Runs as a request starts, after Django has marked the connection as unchecked."""
    database = connections[DEFAULT_DB_ALIAS]
    if database.vendor != "postgresql" or database.connection is None:
        return
    now = time.monotonic()
    if now > vars(database).get("trusted_until", 0):
        vars(database)["trusted_until"] = now + TRUSTED_SECONDS
        return
    with suppress(OSError, ValueError, database.Database.Error):  # type: ignore[attr-defined]
        # A server that ends a connection says so, and an idle connection has nothing else to read.
        has_news, _, _ = select.select([database.connection], [], [], 0)
        vars(database)["health_check_done"] = not has_news
