from pathlib import Path
from typing import Any

import orjson
from django.core.management.base import BaseCommand, CommandParser

from scenarios.calculation import calculate
from scenarios.imports import messages
from scenarios.imports.services import Examined, examine
from scenarios.management.files import add_mapping, read_answers, read_file, refused
from scenarios.reports.terminal import as_text
from scenarios.sections.view import ResultView
from warm.core.errors import InvalidInput
from warm.preparation import prepare

ADVICE = "Correct these in the file, or answer them with --mapping (`warm import` shows how it was read):"


class Command(BaseCommand):
    help = "Calculate a request in JSON, a WARM workbook or a table. Nothing is saved."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file", metavar="FILE", help="JSON, CSV, TSV, xlsx, xls, ods or PDF; - for standard input"
        )
        parser.add_argument("--factor-set", metavar="SLUG", help="use this set, whichever the file names")
        add_mapping(parser)
        parser.add_argument("--json", action="store_true", help="print the API's response")

    def handle(
        self, *args: Any, file: str, factor_set: str | None, mapping: str | None, json: bool, **options: Any
    ) -> None:
        content, answers = read_file(file), read_answers(mapping)
        chosen = {"factor_set": factor_set or answers.factor_set, "save_as": "scenario"}
        prepare()
        try:
            found = examine(content, Path(file).name, answers.model_copy(update=chosen))
            self._check(file, found, answered=bool(mapping))
            result = calculate(found.documents[0])
        except InvalidInput as refusal:
            raise refused(file, refusal) from None
        self.stdout.write(orjson.dumps(result.answer).decode() if json else as_text(ResultView(result)))

    def _check(self, file: str, found: Examined, *, answered: bool) -> None:
        """Tons are left out only with a mapping, which shows that somebody has looked at the file."""
        preview = found.preview
        lost = [messages.left_out(item) for item in preview.left_out if item.label or item.tons]
        if causes := messages.open_questions(preview) + ([] if answered else lost):
            raise refused(file, "\n".join([ADVICE, *causes]))
        for line in (*preview.notes, *map(messages.left_out, preview.left_out if answered else ())):
            self.stderr.write(line, self.style.WARNING)
