from django.apps import AppConfig
from django.core.signals import request_started

# Imported as Django starts, so that every `shared_task` binds to this Celery app.
import warm.celery  # noqa: F401
from warm.connections import trust_recent_check


class WarmConfig(AppConfig):
    name = "warm"

    def ready(self) -> None:
        request_started.connect(trust_recent_check)
