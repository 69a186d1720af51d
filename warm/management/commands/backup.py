import os
import tempfile
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from warm.recovery.backup import back_up
from warm.recovery.rows import UnusableArchive


class Command(BaseCommand):
    help = "Write the whole database to one file. Safe while the site runs."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", nargs="?", metavar="FILE", type=Path, help="default: warm-DATE-TIME.zip")
        parser.add_argument("--replace", action="store_true", help="overwrite FILE if it is there")

    def handle(self, *args: Any, file: Path | None, replace: bool, **options: Any) -> None:
        file = file or Path(f"warm-{timezone.localtime():%Y%m%d-%H%M%S}.zip")
        if file.exists() and not replace:
            raise CommandError(f"{file} is there already. Name another, or add --replace.", returncode=2)
        try:
            # A backup that is cut short must never stand under the real name.
            with tempfile.TemporaryDirectory(dir=file.parent, prefix=".warm-") as folder:
                draft = Path(folder) / "backup"
                draft.touch(mode=0o600)
                with draft.open("wb") as stream:
                    rows = back_up(stream)
                    stream.flush()
                    os.fsync(stream.fileno())
                draft.replace(file)
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}.", returncode=2) from error
        except UnusableArchive as error:
            raise CommandError(error, returncode=2) from error
        self.stdout.write(f"Backed up {rows:,} rows to {file}")
