"""Deleting expired uploads, and sending stalled ones again; see `warm.serving.upkeep`."""

from django.db.models.functions import Now

from scenarios.imports import jobs
from scenarios.imports.models import Upload


def tick() -> None:
    jobs.show_life()
    # Looking first spares SQLite a write every few seconds.
    if (expired := Upload.objects.filter(expires_at__lte=Now())).exists():
        expired.delete()
    jobs.resend_stalled()
