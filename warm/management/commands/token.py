from typing import Any

from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction

from warm.accounts.models import Membership, Token
from warm.preparation import prepare


class Command(BaseCommand):
    help = "Print a new API token for a user. A missing user is created, with an organisation of their own."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user", metavar="USER")
        parser.add_argument("--name", default="Command line", help="what the account page calls the token")
        parser.add_argument("--read-only", action="store_true", help="the token cannot change anything")

    def handle(self, *args: Any, user: str, name: str, read_only: bool, **options: Any) -> None:
        username = User.normalize_username(user)
        for label, value, field in [
            ("USER", username, User._meta.get_field("username")),
            ("--name", name, Token._meta.get_field("name")),
        ]:
            try:
                field.clean(value, None)
            except ValidationError as error:
                raise CommandError(f"{label}: {' '.join(error.messages)}", returncode=2) from error
        prepare()
        with transaction.atomic():
            account = User.objects.filter(username=username).first()
            # Sign-up treats names that differ only in case as one, and so does this.
            account = account or User.objects.filter(username__iexact=username).first()
            if account is None:
                account, _ = User.objects.get_or_create(
                    username=username, defaults={"password": make_password(None)}
                )
                self.stderr.write(
                    f"Created the user {username}. To let them sign in: warm changepassword {username}", str
                )
            if not account.is_active:
                raise CommandError(f"The user {account.username} is deactivated.", returncode=2)
            secret = Token.issue(Membership.first_of(account), name, read_only=read_only)
        self.stdout.write(secret)
