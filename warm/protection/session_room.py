"""Bounds what visitors without an account can leave in the table of sessions."""

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db.models import Sum
from django.db.models.functions import Length

MOST_BYTES = 200 * 2**20
# Measuring reads the whole table, so a process does it only after it has written this much.
BYTES_BETWEEN_CHECKS = 5 * 2**20
_unchecked_bytes = 0


def note_written(size: int) -> None:
    global _unchecked_bytes
    _unchecked_bytes += size
    if _unchecked_bytes >= BYTES_BETWEEN_CHECKS:
        _unchecked_bytes = 0
        make_room()


def make_room() -> None:
    """The largest go first. An ordinary draft is a few kilobytes, and so outlasts a flood of large ones."""
    sessions = Session.objects.annotate(size=Length("session_data"))
    excess = (sessions.aggregate(total=Sum("size"))["total"] or 0) - MOST_BYTES
    if excess <= 0:
        return
    for key, size in list(sessions.order_by("-size").values_list("pk", "size")):
        session = Session.objects.filter(pk=key).first()
        if session and SESSION_KEY not in session.get_decoded():
            session.delete()
        # A member's session stays, and does not count against the visitors.
        excess -= size
        if excess <= 0:
            return
