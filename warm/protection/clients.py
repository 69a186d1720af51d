"""Who is asking."""

import re
from ipaddress import ip_address, ip_network

from django.conf import settings
from django.http import HttpRequest
from django.utils.module_loading import import_string


def address(request: HttpRequest) -> str | None:
    """Each trusted proxy adds one entry to X-Forwarded-For; those before them are the client's own claim."""
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    for candidate in (hops[max(0, len(hops) - 1 - settings.TRUSTED_PROXIES)], hops[-1]):
        try:
            return _plain(candidate.strip())
        except ValueError:
            continue
    return None


def _plain(entry: str) -> str:
    """Azure and IIS add the client's port, and so put an IPv6 address in brackets. Raises ValueError."""
    if with_port := re.fullmatch(r"\[(.*)\](?::\d+)?|([\d.]+):\d+", entry):
        entry = with_port[1] or with_port[2] or ""
    found = ip_address(entry.partition("%")[0])
    return str(getattr(found, "ipv4_mapped", None) or found)


def network(request: HttpRequest) -> str:
    """An IPv6 client commands a whole /64."""
    found = address(request) or "unknown"
    return str(ip_network(f"{found}/64", strict=False)) if ":" in found else found


def identity(request: HttpRequest) -> str:
    """A user, whichever token or session they use; or else where the request comes from."""
    user_id = import_string(settings.RATE_USER_CALLABLE)(request)
    return network(request) if user_id is None else f"user {user_id}"
