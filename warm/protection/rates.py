"""Each view declares its rate class, which says what its requests count against and how large they may be.

    @rate_class("download")
    def export(request): ...

The decorator takes a function, a class, or one action of a view set, which then overrides its class.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, Literal, TypeVar

from django.http import HttpRequest
from django.urls import Resolver404, resolve

RateClass = Literal["ordinary", "account", "upload", "download", "unlimited"]
"""`account` is for a form on which a password or a secret link can be tried, `upload` for a view that takes
a file, and `download` for one that makes a file. Only a POST counts as `account` or `upload`."""

View = TypeVar("View")

# Django's admin makes its own views, so theirs are declared here, by the route's name.
_ADMIN: dict[str | None, RateClass] = {"login": "account", "password_change": "account"}

_resolve = lru_cache(maxsize=1024)(resolve)


def rate_class(name: RateClass) -> Callable[[View], View]:
    def declare(view: View) -> View:
        view.rate_class = name  # type: ignore[attr-defined]
        return view

    return declare


def declared(view: Any, method: str = "GET") -> RateClass | None:
    """`view` is what a route calls."""
    owner = getattr(view, "view_class", None) or getattr(view, "cls", None)
    action = getattr(view, "actions", {}).get(method.lower(), method.lower())
    for holder in (view, getattr(owner, action, None), owner):
        if name := getattr(holder, "rate_class", None):
            return name
    return None


def of_request(request: HttpRequest) -> RateClass:
    name = _of_route(request) or "ordinary"
    if name in ("account", "upload") and request.method != "POST":
        return "ordinary"
    return name


def _of_route(request: HttpRequest) -> RateClass | None:
    try:
        route = _resolve(request.path_info)
    except Resolver404:
        return "ordinary"
    if route.app_name == "admin":
        return _ADMIN.get(route.url_name, "ordinary")
    return declared(route.func, request.method or "GET")
