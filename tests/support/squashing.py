"""A later release, in a folder: some migrations squashed for real, and a new model."""

import os
import shutil
from importlib import import_module
from pathlib import Path

from django.db.migrations.loader import MigrationLoader

# Squashed from the first migration to this one, and the originals deleted. One is a dependency's.
SQUASHED_WHOLE = {"accounts": "0002", "admin": "0003"}
# Squashed together with a new model, so that every earlier backup stops in the middle of the squash.
SQUASHED_FURTHER = "reports"
NEW_MODEL = """
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [{previous!r}]
    operations = [
        migrations.CreateModel(
            "Novelty",
            [
                ("id", models.BigAutoField(primary_key=True)),
                ("organisation", models.ForeignKey("accounts.Organisation", models.CASCADE)),
            ],
        )
    ]
"""
SETTINGS = """
from warm.settings import *

MIGRATION_MODULES = {modules!r}
"""
SQUASH = """
from django.core.management import call_command
for app, last in {ends!r}.items():
    call_command("squashmigrations", app, last, squashed_name="squashed", interactive=False, verbosity=0)
"""


def install_later_release(site, folder):
    """From now on the site runs on the changed migrations, each app's in `folder / later_APP`."""
    ends = {**SQUASHED_WHOLE, SQUASHED_FURTHER: "9000"}
    modules = {app: f"later_{app}" for app in ends}
    for app, module in modules.items():
        released = import_module(MigrationLoader.migrations_module(app)[0])
        shutil.copytree(Path(released.__file__).parent, folder / module)
    (previous,) = MigrationLoader(None).graph.leaf_nodes(SQUASHED_FURTHER)
    (folder / modules[SQUASHED_FURTHER] / "9000_novelty.py").write_text(NEW_MODEL.format(previous=previous))
    (folder / "later_settings.py").write_text(SETTINGS.format(modules=modules))
    site.env["DJANGO_SETTINGS_MODULE"] = "later_settings"
    site.env["PYTHONPATH"] = os.pathsep.join([str(folder), site.env["PYTHONPATH"]])

    site.python(SQUASH.format(ends=ends))
    for app, last in SQUASHED_WHOLE.items():
        delete_originals(folder / modules[app], last)


def delete_originals(package, last):
    for path in package.glob("[0-9]*.py"):
        if path.name[:4] <= last and "squashed" not in path.name:
            path.unlink()
