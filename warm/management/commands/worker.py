from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from warm.management.options import process_count
from warm.operating_system import cores
from warm.preparation import check_settings, prepare
from warm.serving.supervisor import supervise, workers


class Command(BaseCommand):
    help = "Run queued work until stopped, without the site. Any number can run at once."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--concurrency", type=process_count, default=cores(), help="processes; default: %(default)s"
        )

    def handle(self, *args: Any, concurrency: int, **options: Any) -> None:
        check_settings()
        prepare()
        self.stdout.write(f"Starting {concurrency} worker {'process' if concurrency == 1 else 'processes'}.")
        self.stdout.flush()
        supervise(workers(concurrency))
