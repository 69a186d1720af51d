from typing import Any

from django.core.management.base import BaseCommand
from django.db import transaction

from warm.preparation import shipped_modules


class Command(BaseCommand):
    help = "Load the shipped data that the database does not hold yet. Safe to repeat."

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        for module in shipped_modules():
            for name in module.load():
                if options["verbosity"]:
                    self.stdout.write(f"Loaded {name}.")
        for module in shipped_modules():
            if hasattr(module, "check"):
                module.check()
