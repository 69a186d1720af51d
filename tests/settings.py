"""The product's settings, with a throwaway data folder and fast password hashing."""

import atexit
import os
import secrets
import shutil
import tempfile

os.environ["WARM_DATA_DIR"] = tempfile.mkdtemp(prefix="warm-tests-")
atexit.register(shutil.rmtree, os.environ["WARM_DATA_DIR"], ignore_errors=True)
for name in ("CELERY_BROKER_URL", "WARM_URL"):
    os.environ.pop(name, None)

from warm.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# All tests come from one address within the same minute.
RATE_LIMITS = dict.fromkeys(RATE_LIMITS, 0)  # noqa: F405
# Looks static files up on demand, instead of indexing them for every test client.
WHITENOISE_AUTOREFRESH = True
if "postgresql" in DATABASES["default"]["ENGINE"]:  # noqa: F405
    # Several test runs can share one server.
    DATABASES["default"]["TEST"] = {"NAME": f"warm_test_{secrets.token_hex(6)}"}  # noqa: F405
