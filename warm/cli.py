"""The entry point of the `warm` command."""

import os
import sys

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class
from django.db import OperationalError

from warm import __version__, operating_system

OWN_APPS = ("warm", "factors", "scenarios")


def overview() -> str:
    own = {name: app for name, app in get_commands().items() if app.partition(".")[0] in OWN_APPS}
    lines = ["Usage: warm COMMAND [options]", ""]
    for name in sorted(own, key=lambda name: (name != "serve", name)):
        summary = load_command_class(own[name], name).help.split(". ")[0].rstrip(".")
        lines.append(f"  {name:<21}{summary}")
    return "\n".join(
        [
            *lines,
            "",
            "`warm COMMAND --help` describes one. Django's commands work too, such as `changepassword`;",
            "`warm help --commands` lists them all.",
            "Settings come from the environment: WARM_DATA_DIR, DATABASE_URL, CELERY_BROKER_URL.",
        ]
    )


def main() -> None:
    operating_system.write_utf8()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "warm.settings")
    arguments = sys.argv[1:]
    try:
        if arguments in (["--version"], ["version"]):
            print(__version__)
            return
        # Left to itself, Django reports a faulty setting as an unknown command.
        django.setup()
        if arguments in ([], ["-h"], ["--help"], ["help"]):
            print(overview())
        else:
            execute_from_command_line(["warm", *arguments])
    except ImproperlyConfigured as error:
        sys.exit(f"warm: {error}")
    except OperationalError as error:
        if "--traceback" in arguments:
            raise
        sys.exit(f"warm: Cannot use the database: {' '.join(str(error).split())}")
