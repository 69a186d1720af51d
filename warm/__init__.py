"""The site: settings, routes, the command, accounts and what all pages share."""

# Imported here so that every `shared_task` binds to this app.
from warm.celery import app as celery_app

__all__ = ["celery_app"]
__version__ = "0.1.0"
