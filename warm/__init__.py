"""The site: settings, routes, the command, accounts and what all pages share."""

# Nothing here may import Django or Celery: the engines import this package too.
from warm import moved

__version__ = "0.2.0"

moved.install(__name__)
