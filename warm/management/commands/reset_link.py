from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser

from warm.accounts.passwords import reset_path
from warm.preparation import prepare


class Command(BaseCommand):
    help = "Print a link with which a user sets a new password. It works once, for a day."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user", metavar="USER")

    def handle(self, *args: Any, user: str, **options: Any) -> None:
        prepare()
        account = User.objects.filter(username=user, is_active=True).first()
        if account is None:
            raise CommandError(f"There is no active user called {user}.", returncode=2)
        if not settings.PUBLIC_URL:
            self.stderr.write("WARM_URL is not set; change the port if the site is not on 8000.", str)
        self.stdout.write((settings.PUBLIC_URL or "http://127.0.0.1:8000") + reset_path(account))
