"""Bringing a database up to date, so that any command can be an installation's first."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from types import ModuleType

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.module_loading import module_has_submodule

from warm.operating_system import file_lock

ADVISORY_LOCK = int.from_bytes(b"warm")


@cache
def app_modules(name: str) -> list[ModuleType]:
    """The module of this name in each installed app that has one."""
    configs = [app for app in apps.get_app_configs() if app.module and module_has_submodule(app.module, name)]
    return [import_module(f"{app.name}.{name}") for app in configs]


def shipped_modules() -> list[ModuleType]:
    """Each app's module `shipped`: `load()` names what it adds; `check()` and `is_loaded()` are optional."""
    return app_modules("shipped")


def check_settings() -> None:
    """Apps read their settings on import. In a child process, a faulty one would fail at every restart."""
    import_module(settings.ROOT_URLCONF)
    app_modules("upkeep")


def prepare() -> None:
    """Migrate and load the shipped data. Prints nothing, and is quick when there is nothing to do."""
    with one_process_at_a_time():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0)
        call_command("load_data", verbosity=0)


@contextmanager
def one_process_at_a_time() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [ADVISORY_LOCK])
    else:
        with file_lock(settings.DATA_DIR / "preparation.lock"):
            yield
