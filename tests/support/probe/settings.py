from warm.settings import *  # noqa: F403

INSTALLED_APPS = [*INSTALLED_APPS, "tests.support.probe"]  # noqa: F405
UPKEEP_SECONDS = 0.1
