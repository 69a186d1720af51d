"""Logs as one JSON object a line, with no secret in them."""

import json
import logging
import re
import time
from collections.abc import Callable
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

requests = logging.getLogger("warm.requests")

_UUID = r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b"
_SECRETS = (
    # The password in a database's or a broker's address.
    (re.compile(r"(://[^/\s:@]*:)[^\s@]+@"), r"\1[hidden]@"),
    # The secret of a link: a long step in a path that is neither an id nor a plain name.
    (re.compile(rf"/(?!{_UUID})(?![a-z_-]+(?![\w-]))[\w-]{{22,}}"), "/[hidden]"),
    # An API token.
    (re.compile(r"\b[0-9a-f]{48}\b"), "[hidden]"),
)


def without_secrets(text: str) -> str:
    for pattern, replacement in _SECRETS:
        text = pattern.sub(replacement, text)
    return text


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": without_secrets(record.getMessage()),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            entry["exception"] = without_secrets(self.formatException(record.exc_info))
        return json.dumps(entry)


def request_log(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware: a line for each request. Query strings and bodies hold users' data, and stay out."""

    def logged(request: HttpRequest) -> HttpResponse:
        start = time.perf_counter()
        response = get_response(request)
        if request.path != "/healthz":
            fields = {
                "method": request.method,
                "path": without_secrets(request.path[:300]),
                "status": response.status_code,
                "ms": round((time.perf_counter() - start) * 1000, 1),
                "client": getattr(request, "client", None),
            }
            requests.info("request", extra={"fields": fields})
        return response

    return logged
