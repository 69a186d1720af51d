from warm.settings import *  # noqa: F403

INSTALLED_APPS = [*INSTALLED_APPS, "tests.support.probe"]  # noqa: F405
UPKEEP_SECONDS = env.float("WARM_UPKEEP_SECONDS", default=0.1)  # noqa: F405
