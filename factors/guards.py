"""Database triggers that refuse every change to a published set, composition or edition, whoever asks.

They are installed after migrations rather than by one, because SQLite alters a table by rebuilding
it, which loses its triggers and trips over those that mention it.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import Model

from factors.models import (
    Composition,
    CompositionShare,
    Constant,
    Edition,
    FactorSet,
    Material,
    Region,
    State,
    Term,
)

REFUSAL = "A published factor set cannot change. Clone it and edit the draft."
COMPOSITION_REFUSAL = "A published composition cannot change. Copy it and edit the draft."
EDITION_REFUSAL = "A published edition cannot change. Copy it and edit the draft."
_PREFIX = "published_guard_"
_SETS, _TERMS = FactorSet._meta.db_table, Term._meta.db_table
_PUBLISHED = f"SELECT 1 FROM {_SETS} s WHERE s.published_at IS NOT NULL"
_SET_USES = (
    f"EXISTS ({_PUBLISHED} AND s.id IN (SELECT factor_set_id FROM {_TERMS} WHERE material_id = {{0}}))"
)
_COMPOSITIONS, _SHARES = Composition._meta.db_table, CompositionShare._meta.db_table
_PUBLISHED_COMPOSITION = f"SELECT 1 FROM {_COMPOSITIONS} c WHERE c.published_at IS NOT NULL"
_EDITIONS, _CONSTANTS = Edition._meta.db_table, Constant._meta.db_table

_parts: list[type[Model]] = [Region, Term]


def protect(model: type[Model]) -> None:
    """Freeze a model's rows with the set in their `factor_set`. Call it from an app's `ready`."""
    if model not in _parts:
        _parts.append(model)


def _rules() -> dict[str, tuple[str, str]]:
    """By table: when the OLD row is frozen, and when a NEW row would add to or displace a frozen one.

    Displacing matters because SQLite's REPLACE deletes the row in its way without firing triggers.
    """
    rules = {
        _SETS: (
            "OLD.published_at IS NOT NULL",
            f"EXISTS ({_PUBLISHED} AND (s.id = NEW.id OR s.slug = NEW.slug OR s.uid = NEW.uid))",
        ),
        Material._meta.db_table: (
            _SET_USES.format("OLD.id"),
            _SET_USES.format("NEW.id"),
        ),
        # Every set offers every state.
        State._meta.db_table: (f"EXISTS ({_PUBLISHED})", f"EXISTS ({_PUBLISHED})"),
    }
    for model in _parts:
        table = model._meta.db_table
        displaced = f"(SELECT factor_set_id FROM {table} WHERE id = NEW.id)"
        rules[table] = (
            f"EXISTS ({_PUBLISHED} AND s.id = OLD.factor_set_id)",
            f"EXISTS ({_PUBLISHED} AND s.id IN (NEW.factor_set_id, {displaced}))",
        )
    return rules


def _composition_rules() -> dict[str, tuple[str, str]]:
    """As `_rules`."""
    same_slug = "c.slug = NEW.slug AND COALESCE(c.organisation_id, 0) = COALESCE(NEW.organisation_id, 0)"
    displaced = f"(SELECT composition_id FROM {_SHARES} WHERE id = NEW.id)"
    users = f"SELECT composition_id FROM {_SHARES} WHERE material_id = {{0}}"
    # A material that a set uses too is left to the set's guard, and gets its message.
    uses = f"(EXISTS ({_PUBLISHED_COMPOSITION} AND c.id IN ({users})) AND NOT {_SET_USES})"
    return {
        _COMPOSITIONS: (
            "OLD.published_at IS NOT NULL",
            f"EXISTS ({_PUBLISHED_COMPOSITION} AND (c.id = NEW.id OR c.uid = NEW.uid OR ({same_slug})))",
        ),
        _SHARES: (
            f"EXISTS ({_PUBLISHED_COMPOSITION} AND c.id = OLD.composition_id)",
            f"EXISTS ({_PUBLISHED_COMPOSITION} AND c.id IN (NEW.composition_id, {displaced}))",
        ),
        Material._meta.db_table: (uses.format("OLD.id"), uses.format("NEW.id")),
    }


def _edition_rules() -> dict[str, tuple[str, str]]:
    """As `_rules`."""
    published = f"SELECT 1 FROM {_EDITIONS} e WHERE e.published_at IS NOT NULL"
    displaced = f"(SELECT edition_id FROM {_CONSTANTS} WHERE id = NEW.id)"
    return {
        _EDITIONS: (
            "OLD.published_at IS NOT NULL",
            f"EXISTS ({published} AND (e.id = NEW.id OR e.slug = NEW.slug OR e.uid = NEW.uid))",
        ),
        _CONSTANTS: (
            f"EXISTS ({published} AND e.id = OLD.edition_id)",
            f"EXISTS ({published} AND e.id IN (NEW.edition_id, {displaced}))",
        ),
    }


class _Guard(NamedTuple):
    """The triggers for one kind of published thing."""

    prefix: str
    refusal: str
    rules: dict[str, tuple[str, str]]
    holder: str
    """The table that says what is published."""
    key: str
    """The column by which a part refers to it."""
    parts: set[str]


def _guards() -> list[_Guard]:
    set_parts = {model._meta.db_table for model in _parts}
    return [
        _Guard(_PREFIX, REFUSAL, _rules(), _SETS, "factor_set_id", set_parts),
        _Guard(
            f"{_PREFIX}c_",
            COMPOSITION_REFUSAL,
            _composition_rules(),
            _COMPOSITIONS,
            "composition_id",
            {_SHARES},
        ),
        _Guard(f"{_PREFIX}e_", EDITION_REFUSAL, _edition_rules(), _EDITIONS, "edition_id", {_CONSTANTS}),
    ]


def _events(old: str, new: str) -> dict[str, str]:
    return {"insert": new, "update": f"{old} OR {new}", "delete": old}


def _sqlite(guard: _Guard, table: str, old: str, new: str) -> Iterator[str]:
    for event, frozen in _events(old, new).items():
        yield (
            f"CREATE TRIGGER {guard.prefix}{event}_{table} BEFORE {event} ON {table} WHEN {frozen}"
            f" BEGIN SELECT RAISE(ABORT, '{guard.refusal}'); END"
        )


def _postgresql(guard: _Guard, table: str, old: str, new: str) -> Iterator[str]:
    # An edit waits here for a publication in progress, and a publication for edits in progress.
    lock = f"PERFORM 1 FROM {guard.holder} WHERE id IN (OLD.{guard.key}, NEW.{guard.key}) FOR SHARE;"
    any_published = f"EXISTS (SELECT 1 FROM {guard.holder} WHERE published_at IS NOT NULL)"
    for event, frozen in (_events(old, new) | {"truncate": any_published}).items():
        name, by_row = f"{guard.prefix}{event}_{table}", event != "truncate"
        yield f"""
            CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                {lock if table in guard.parts and by_row else ""}
                IF {frozen} THEN
                    RAISE integrity_constraint_violation USING MESSAGE = '{guard.refusal}';
                END IF;
                RETURN {"OLD" if event == "delete" else "NEW"};
            END $$"""
        yield (
            f"CREATE TRIGGER {name} BEFORE {event} ON {table}"
            f" FOR EACH {'ROW' if by_row else 'STATEMENT'} EXECUTE FUNCTION {name}()"
        )


def _remove(connection: BaseDatabaseWrapper) -> None:
    if connection.vendor == "sqlite":
        find = "SELECT name FROM sqlite_master WHERE type = 'trigger' AND name LIKE %s"
        drop = "DROP TRIGGER {}"
    else:
        find = "SELECT proname FROM pg_proc WHERE pg_function_is_visible(oid) AND proname LIKE %s"
        drop = "DROP FUNCTION {} CASCADE"
    with connection.cursor() as cursor:
        cursor.execute(find, [f"{_PREFIX}%"])
        for (name,) in cursor.fetchall():
            cursor.execute(drop.format(connection.ops.quote_name(name)))


def install(using: str = DEFAULT_DB_ALIAS) -> None:
    connection = connections[using]
    statements = {"sqlite": _sqlite, "postgresql": _postgresql}[connection.vendor]
    with transaction.atomic(using), connection.cursor() as cursor:
        _remove(connection)
        tables = set(connection.introspection.table_names())
        for guard in _guards():
            for table, (old, new) in guard.rules.items():
                if {table, guard.holder, _TERMS} <= tables:
                    for statement in statements(guard, table, old, new):
                        cursor.execute(statement)


def before_migrating(using: str, plan: Any = None, **kwargs: Any) -> None:
    if plan:
        _remove(connections[using])


def after_migrating(using: str, **kwargs: Any) -> None:
    install(using)
