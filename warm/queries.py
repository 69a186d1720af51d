"""Queries that nearly every request makes. Writing their SQL would take Django longer than running it."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models

Row = TypeVar("Row", bound=models.Model)


class _Argument(models.Expression):
    """Stands in the SQL's parameters for a value that comes later."""

    def __init__(self, position: int, output_field: "models.Field[Any, Any]") -> None:
        super().__init__(output_field)
        self.position = position

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return "%s", [self]


class Prepared:
    """A `values_list` whose SQL is written once. No answer is remembered.

    `query` gets a stand-in for each argument, to filter by; `kinds` are the fields that say their types.
    """

    def __init__(self, query: Callable[..., Any], *kinds: "models.Field[Any, Any]") -> None:
        self.query = query
        self.arguments = [_Argument(position, kind) for position, kind in enumerate(kinds)]
        self.by_vendor: dict[str, tuple[str, Any, dict[int, Any]]] = {}

    def __call__(self, *values: object) -> list[list[Any]]:
        connection = connections[DEFAULT_DB_ALIAS]
        sql, written, converters = self.by_vendor.get(connection.vendor) or self._write(connection)
        parameters = [
            each.output_field.get_db_prep_value(values[each.position], connection)
            if isinstance(each, _Argument)
            else each
            for each in written
        ]
        with connection.cursor() as cursor:
            cursor.execute(sql, parameters)
            rows = [list(row) for row in cursor.fetchall()]
        for position, (steps, column) in converters.items():
            for convert in steps:
                for row in rows:
                    row[position] = convert(row[position], column, connection)
        return rows

    def _write(self, connection: Any) -> tuple[str, Any, dict[int, Any]]:
        compiler = self.query(*self.arguments).query.get_compiler(connection=connection)
        sql, parameters = compiler.as_sql()
        converters = compiler.get_converters([column for column, _, _ in compiler.select])
        self.by_vendor[connection.vendor] = sql, parameters, converters
        return sql, parameters, converters


def stored(model: type[Row], **values: object) -> Row:
    """A row of which these fields have been read. Any other is read when it is first used."""
    names = [field.attname for field in model._meta.concrete_fields if field.attname in values]
    return model.from_db(DEFAULT_DB_ALIAS, names, [values[name] for name in names])
