"""One request, and ways to write its body."""

import json
from typing import NamedTuple
from urllib.parse import urlencode

BODY_BYTES = 10 * 2**20
ANSWERED = (200, 204, 302)
REFUSED = (400, 404, 413, 414)


class Case(NamedTuple):
    name: str
    path: str
    body: tuple[str, bytes] | None = None
    """Its type and its content. Without one, the request is a GET."""
    statuses: tuple[int, ...] = ANSWERED


def as_json(body):
    return "application/json", json.dumps(body, separators=(",", ":"), ensure_ascii=False).encode()


def as_form(fields):
    return "application/x-www-form-urlencoded", urlencode(fields, doseq=True).encode()


def as_upload(name, content):
    head = f'--edge\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
    return "multipart/form-data; boundary=edge", head.encode() + content + b"\r\n--edge--\r\n"
