"""Sites that start from a copy of one migrated and loaded database, since preparing one takes seconds."""

import os
import sqlite3
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

import environ
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.contrib.auth.models import Group, User
from django.db import connection, connections
from django.db.utils import ConnectionHandler

from tests.support.services import postgres_database
from tests.support.site import PASSWORD, Site
from warm.accounts.models import Membership, Token
from warm.environment import SQLITE_OPTIONS


@contextmanager
def copy_of_test_database(folder):
    """The test database as it stands: the path of an SQLite file, or the name of a PostgreSQL database."""
    if connection.vendor == "postgresql":
        # PostgreSQL copies only a database that nobody is connected to.
        connection.close()
        with postgres_database(template=connection.settings_dict["NAME"]) as url:
            yield environ.Env.db_url_config(url)["NAME"]
    else:
        path = Path(folder) / "template.sqlite3"
        with closing(sqlite3.connect(path)) as copy:
            connection.connection.backup(copy)
            copy.execute("PRAGMA journal_mode=WAL")
        yield path


@cache
def hashed_password():
    """Sites use the product's slow hasher, not the tests' quick one."""
    hasher = PBKDF2PasswordHasher()
    return hasher.encode(PASSWORD, hasher.salt())


class PreparedSite(Site):
    """A site whose users and tokens the test's own process makes, which saves starting Django for each."""

    def __init__(self, folder, *, template, blocker, **options):
        super().__init__(folder, template=template, **options)
        self.blocker = blocker
        self.env["PYTHONPATH"] += os.pathsep + str(Path(__file__).with_name("startup"))

    def token(self, user):
        with self.connected():
            account, _ = User.objects.get_or_create(username=user, defaults={"password": "!"})
            return Token.issue(Membership.first_of(account), "Test")

    def create_user(self, username, *, superuser=False, staff=False, groups=()):
        with self.connected():
            user = User.objects.create(
                username=username,
                password=hashed_password(),
                is_superuser=superuser,
                is_staff=staff or superuser,
            )
            for name in groups:
                user.groups.add(Group.objects.get(name=name))
            Membership.first_of(user)

    @contextmanager
    def connected(self):
        """Inside, this thread's models read and write the site's database. Gives the connection."""
        if url := self.env.get("DATABASE_URL"):
            config = environ.Env.db_url_config(url)
        else:
            config = {
                "ENGINE": "django.db.backends.sqlite3",
                "NAME": self.sqlite_file,
                "OPTIONS": SQLITE_OPTIONS,
            }
        theirs = ConnectionHandler({"default": config})["default"]
        ours = connections["default"]
        connections["default"] = theirs
        try:
            with self.blocker.unblock():
                yield theirs
        finally:
            connections["default"] = ours
            theirs.close()
