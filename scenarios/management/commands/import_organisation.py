from pathlib import Path
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser

from scenarios.portability.importing import import_organisation
from warm.preparation import prepare
from warm.recovery.rows import UnusableArchive


class Command(BaseCommand):
    help = "Load an organisation's export, of any size, as a new organisation."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument("owner", metavar="USER", help="who will own it")

    def handle(self, *args: Any, file: Path, owner: str, **options: Any) -> None:
        prepare()
        user = User.objects.filter(username=owner).first()
        if user is None:
            raise CommandError(f"There is no user called {owner}.", returncode=2)
        try:
            with file.open("rb") as stream:
                membership = import_organisation(stream, user)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}.", returncode=2) from error
        except UnusableArchive as error:
            raise CommandError(f"{file}: {error} Nothing was imported.", returncode=2) from error
        self.stdout.write(f"Imported {membership.organisation}, owned by {owner}.")
