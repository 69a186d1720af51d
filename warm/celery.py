"""The Celery app. It finds tasks in each installed app's module `tasks`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "warm.settings")
app = Celery("warm")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
