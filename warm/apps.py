from django.apps import AppConfig

# Imported as Django starts, so that every `shared_task` binds to this Celery app.
import warm.celery  # noqa: F401


class WarmConfig(AppConfig):
    name = "warm"
