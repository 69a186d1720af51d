"""The migrations that a backup lists, read against this release's, which may have been squashed since."""

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

from warm.recovery.rows import UnusableArchive

Key = tuple[str, str]


def check(applied: list[Key], holder: str) -> None:
    """Raises `UnusableArchive` unless this release can migrate on from these. `holder` is for the message."""
    loader = MigrationLoader(None)
    on_disk = set(loader.disk_migrations)
    squashes = [set(squash.replaces) for squash in loader.replacements.values()]
    if unknown := set(applied).difference(on_disk, *squashes):
        raise UnusableArchive(
            f"This {holder} is from a newer release of Warm (it has {_first(unknown)}). Upgrade first."
        )
    for replaced in squashes:
        # A squash runs whole or not at all, so the way on from its middle is through the originals.
        stops_midway = replaced.intersection(applied) and replaced.difference(applied)
        if stops_midway and (missing := replaced - on_disk):
            raise UnusableArchive(
                f"This {holder} needs the migration {_first(missing)}, which is no longer installed. "
                "Upgrade it with an earlier release of Warm first."
            )


def current_state() -> ProjectState:
    """The models as the database's own migrations left them."""
    loader = MigrationLoader(connection)
    return loader.project_state(_applied_leaves(loader))


def replay(applied: list[Key]) -> ProjectState:
    """Bring an empty database to where these migrations brought another."""
    # Django chooses between a squash and its originals by what the database says has been applied.
    recorder = MigrationRecorder(connection)
    for app, name in applied:
        recorder.record_applied(app, name)
    executor = MigrationExecutor(connection)
    targets = _applied_leaves(executor.loader)
    recorder.flush()
    executor.loader.applied_migrations.clear()
    return executor.migrate(targets)


def _applied_leaves(loader: MigrationLoader) -> list[Key]:
    """The applied migrations on which no other applied one depends."""
    nodes = loader.graph.node_map
    applied = set(loader.applied_migrations).intersection(nodes)
    return sorted(key for key in applied if applied.isdisjoint(nodes[key].children))


def _first(keys: set[Key]) -> str:
    return ".".join(min(keys))
