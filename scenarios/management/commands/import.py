from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from scenarios.imports.messages import as_text
from scenarios.imports.services import examine
from scenarios.management.files import add_mapping, read_answers, read_file, refused
from warm.core.errors import InvalidInput
from warm.preparation import prepare


class Command(BaseCommand):
    help = "Show what a spreadsheet holds, and what it leaves open. Nothing is saved."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file", metavar="FILE", help="CSV, TSV, xlsx, xls, ods, PDF or JSON; - for standard input"
        )
        add_mapping(parser)
        parser.add_argument("--json", action="store_true", help="print the API's preview")

    def handle(self, *args: Any, file: str, mapping: str | None, json: bool, **options: Any) -> None:
        content, answers = read_file(file), read_answers(mapping)
        prepare()
        try:
            preview = examine(content, Path(file).name, answers).preview
        except InvalidInput as refusal:
            raise refused(file, refusal) from None
        self.stdout.write(preview.model_dump_json() if json else as_text(preview))
