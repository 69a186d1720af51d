import sys
from pathlib import Path
from typing import Any

import orjson
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from factors.engine.errors import InvalidInput
from factors.engine.json import read_json
from scenarios.calculation import calculate
from scenarios.reports.tables import Layout
from scenarios.reports.text import as_text
from warm.preparation import prepare


class Command(BaseCommand):
    help = "Calculate a request in JSON. Nothing is saved."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file", metavar="FILE", help="the body of a calculate/ request; - for standard input"
        )
        parser.add_argument("--factor-set", metavar="SLUG", help="use this set, whichever the file names")
        parser.add_argument("--json", action="store_true", help="print the API's response")

    def handle(self, *args: Any, file: str, factor_set: str | None, json: bool, **options: Any) -> None:
        try:
            request = read_json(_read(file))
            if factor_set and isinstance(request, dict):
                request["factor_set"] = factor_set
            prepare()
            result = calculate(request)
        except InvalidInput as refusal:
            raise CommandError(f"{file}:\n{refusal}", returncode=2) from None
        self.stdout.write(orjson.dumps(result.answer).decode() if json else as_text(Layout(result)))


def _read(file: str) -> bytes:
    limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    try:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
            content = stream.read(limit + 1)
    except OSError as error:
        raise CommandError(f"{file}: {error.strerror}.", returncode=2) from None
    if len(content) > limit:
        raise CommandError(f"{file}: a request may hold at most {limit // 2**20} MB of JSON.", returncode=2)
    return content
