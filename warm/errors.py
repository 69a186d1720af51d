"""Error answers: a page for people, JSON under /api/. They work without the database."""

import sys
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.exceptions import BadRequest, DisallowedHost, RequestDataTooBig, TooManyFieldsSent
from django.db import Error, InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from warm.api import error_body
from warm.core.errors import Problem
from warm.core.stored import NewerVersion

# By status: the code for programs and the heading for people.
KINDS = {
    400: ("bad_request", "This request cannot be read"),
    403: ("permission_denied", "You may not do that"),
    404: ("not_found", "There is no such page"),
    408: ("timeout", "That took too long to arrive"),
    411: ("length_required", "This request cannot be read"),
    413: ("too_large", "That is too large"),
    429: ("throttled", "Please wait a moment"),
    500: ("server_error", "Something went wrong on our side"),
    503: ("unavailable", "Warm is unavailable for the moment"),
}


class TooLarge(BadRequest):
    """A view raises this before it starts on too much work. The answer is 413, with the message."""


def error_response(request: HttpRequest, status: int, message: str) -> HttpResponse:
    code, heading = KINDS[status]
    if request.path.startswith("/api/"):
        return JsonResponse(error_body([Problem("", code, message)]), status=status)
    context = {"status": status, "heading": heading, "message": message}
    if status < 500 and hasattr(request, "user"):
        # Showing who is signed in takes the database.
        with suppress(Error):
            return HttpResponse(render_to_string("errors/page.html", context, request), status=status)
    return HttpResponse(render_to_string("errors/page.html", {**context, "plain": True}), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, TooLarge):
        return error_response(request, 413, str(exception))
    if isinstance(exception, RequestDataTooBig | TooManyFieldsSent):
        megabytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        fields = settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
        return error_response(request, 413, f"A form may hold at most {megabytes} MB, in {fields:,} fields.")
    if isinstance(exception, DisallowedHost):
        return error_response(
            request, 400, "The site does not answer to this name. Its operator can set WARM_URL."
        )
    return error_response(request, 400, "It was cut short or is not well formed. Go back and try again.")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_response(request, 403, str(exception) or "Your account does not have the right to.")


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = (
        "This form has expired, or cookies are blocked. Go back, copy what you typed, and reload the page."
    )
    return error_response(request, 403, message)


def locked_out(request: HttpRequest, *details: Any) -> HttpResponse:
    minutes = settings.LOCKOUT_MINUTES
    message = f"There were too many wrong passwords for this account. Try again in {minutes} minutes."
    response = error_response(request, 429, message)
    response["Retry-After"] = minutes * 60
    return response


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = "The address may be mistyped, or what was there has been deleted or is another organisation's."
    return error_response(request, 404, message)


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the exception, wherever in the stack that arose."""
    if isinstance(sys.exception(), NewerVersion):
        return error_response(request, 500, str(sys.exception()))
    if not isinstance(sys.exception(), OperationalError | InterfaceError):
        return error_response(
            request, 500, "The error has been logged. If it happens again, tell your administrator."
        )
    response = error_response(request, 503, "The database is not answering. Try again in a minute.")
    response["Retry-After"] = 10
    return response
