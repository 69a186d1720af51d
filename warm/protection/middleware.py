"""Refuses a request that is too large, or one too many, before its view does any work."""

import re
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from warm.errors import error_response
from warm.protection import clients, counters

# Paths on which a password or a secret link can be tried.
ACCOUNTS = re.compile(r"/account/(sign-in|sign-up|set-up|join|password)/|/admin/(login|password_change)/")
# Paths that take a file.
UPLOADS = re.compile(r"/(import|api/v1/imports|account/data/import)/$")
# Paths that make a file.
DOWNLOADS = re.compile(
    r"/(account/data/export|export|shared/[^/]+/export|api/v1/(scenarios/[^/]+/)?exports/[^/]+)/$"
)


def limits(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def limited(request: HttpRequest) -> HttpResponse:
        if request.path == "/healthz":
            return get_response(request)
        return _too_large(request) or _too_many(request) or get_response(request)

    return limited


def _too_large(request: HttpRequest) -> HttpResponse | None:
    length = request.headers.get("Content-Length", "")
    if not length and "Transfer-Encoding" in request.headers:
        # Django would take such a body for an empty one.
        return error_response(request, 411, "Send the body with a Content-Length header.")
    is_upload = UPLOADS.match(request.path) and request.content_type != "application/json"
    limit = settings.MOST_UPLOAD_BYTES if is_upload else settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    if length.isdecimal() and int(length[:20]) > limit:
        return error_response(request, 413, f"A request here may hold at most {limit // 2**20} MB.")
    return None


def _too_many(request: HttpRequest) -> HttpResponse | None:
    posts, path = request.method == "POST", request.path
    if posts and ACCOUNTS.match(path):
        kind, who, what = "account", clients.network(request), "attempts on accounts"
    elif (posts and UPLOADS.match(path)) or DOWNLOADS.match(path):
        kind, who, what = "files", clients.identity(request), "uploads and downloads"
    else:
        who, what = clients.identity(request), "requests"
        kind = "user" if who.startswith("user") else "anonymous"
    vars(request)["client"] = who  # for the request log
    limit = settings.RATE_LIMITS[kind]
    hits, seconds = counters.count(f"{kind}:{who}") if limit else (0, 0)
    if hits <= limit:
        return None
    response = error_response(
        request, 429, f"The limit is {limit:,} {what} a minute. Try again in {seconds} seconds."
    )
    response["Retry-After"] = seconds
    return response
