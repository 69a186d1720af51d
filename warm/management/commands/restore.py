from pathlib import Path
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection

from warm.preparation import one_process_at_a_time, prepare
from warm.recovery.backup import restore
from warm.recovery.rows import UnusableArchive


class Command(BaseCommand):
    help = "Load a backup, from either kind of database. Stop the site first."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument("--replace", action="store_true", help="discard what the database holds now")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        try:
            with file.open("rb") as stream, one_process_at_a_time():
                if not replace and _is_in_use():
                    message = "This database has users and their work. To discard all of it, add --replace."
                    raise CommandError(message, returncode=2)
                rows = restore(stream)
        except OSError as error:
            raise CommandError(f"{error.filename or file}: {error.strerror}.", returncode=2) from error
        except UnusableArchive as error:
            raise CommandError(f"{file}: {error} Nothing was changed.", returncode=2) from error
        prepare()
        self.stdout.write(f"Restored {rows:,} rows from {file}")


def _is_in_use() -> bool:
    return User._meta.db_table in connection.introspection.table_names() and User.objects.exists()
