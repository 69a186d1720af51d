from importlib import import_module
from typing import Any

from django.apps import apps
from django.core.management.base import BaseCommand
from django.db import transaction
from django.utils.module_loading import module_has_submodule


class Command(BaseCommand):
    help = "Load the shipped data that the database does not hold yet. Safe to repeat."

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        # An app ships data through `load()` in its module `shipped`, which names what it added.
        modules = [
            import_module(f"{app.name}.shipped")
            for app in apps.get_app_configs()
            if app.module and module_has_submodule(app.module, "shipped")
        ]
        for module in modules:
            for name in module.load():
                if options["verbosity"]:
                    self.stdout.write(f"Loaded {name}.")
        # And its `check()`, if it has one, sees all the data.
        for module in modules:
            if hasattr(module, "check"):
                module.check()
