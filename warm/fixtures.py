"""Reading the shipped tables in `fixtures/`."""

import csv
from typing import Any

from django.conf import settings


def fixture_rows(name: str) -> list[dict[str, Any]]:
    with (settings.FIXTURES_DIR / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
