import json
from contextlib import suppress
from typing import Any

import orjson
from django.db import models

from warm.core.stored import StoredFormat


class _QuickEncoder(json.JSONEncoder):
    def encode(self, data: Any) -> str:
        with suppress(orjson.JSONEncodeError):
            text = orjson.dumps(data)
            # orjson writes NaN as null, where the database should refuse it.
            if b"null" not in text:
                return text.decode()
        return super().encode(data)


class VersionedJSONField(models.JSONField):
    """The database holds the version. The attribute holds only the data, in today's form."""

    def __init__(self, stored_format: StoredFormat, **kwargs: Any) -> None:
        super().__init__(encoder=_QuickEncoder, **kwargs)
        self.stored_format = stored_format

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        try:
            stored = orjson.loads(value)
        except orjson.JSONDecodeError:
            # No text, or text that only the standard library reads.
            stored = super().from_db_value(value, expression, connection)
        return None if stored is None else self.stored_format.read(stored)

    def get_prep_value(self, value: Any) -> Any:
        return None if value is None else self.stored_format.write(value)

    # Migrations, and so backups, see a plain field and copy what is stored as it is.
    def deconstruct(self) -> Any:
        name, _, args, kwargs = super().deconstruct()
        del kwargs["encoder"]
        return name, "django.db.models.JSONField", args, kwargs

    def clone(self) -> Any:
        _, _, args, kwargs = self.deconstruct()
        return models.JSONField(*args, **kwargs)
