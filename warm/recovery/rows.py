"""Rows as lines of JSON in a zip archive, in a form that either kind of database can take back."""

import base64
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import IO, Any
from uuid import UUID

from django.db.models import Field, Model

MANIFEST = "manifest.json"


class UnusableArchive(Exception):
    pass


def columns(model: type[Model]) -> list[Field[Any, Any]]:
    return [field for field in model._meta.fields if field.concrete]


def _plain(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, UUID | Decimal):
        return str(value)
    raise TypeError(f"{type(value).__name__} has no form in an archive.")


def write_table(
    archive: zipfile.ZipFile, name: str, heading: Sequence[str], rows: Iterable[Sequence[Any]]
) -> int:
    """Returns the number of rows."""
    count = 0
    with archive.open(f"{name}.jsonl", "w", force_zip64=True) as file:
        file.write(json.dumps(list(heading)).encode() + b"\n")
        for row in rows:
            file.write(json.dumps(row, default=_plain, separators=(",", ":")).encode() + b"\n")
            count += 1
    return count


def read_table(archive: zipfile.ZipFile, name: str, expected: int) -> Iterator[dict[str, Any]]:
    """Each row by column, as JSON has it: a field's `to_python` gives back the value."""
    count = 0
    try:
        with archive.open(f"{name}.jsonl") as file:
            heading = json.loads(file.readline())
            for line in file:
                count += 1
                yield dict(zip(heading, json.loads(line), strict=True))
    except (
        KeyError,
        TypeError,
        ValueError,
        RecursionError,
        EOFError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise UnusableArchive(f"The archive is damaged at row {count} of {name}.") from error
    if count != expected:
        raise UnusableArchive(f"The archive is damaged: {name} has {count} rows of {expected}.")


@contextmanager
def opened(file: IO[bytes], kind: str, version: int) -> Iterator[tuple[zipfile.ZipFile, dict[str, Any]]]:
    """The archive and its manifest, if it is of this kind and of no newer a version."""
    wrong_kind = f"This is not a {kind}, or it is cut short."
    try:
        archive = zipfile.ZipFile(file)
        with archive.open(MANIFEST) as member:
            manifest = json.loads(member.read(2**22))
        if manifest["format"] != kind:
            raise UnusableArchive(wrong_kind)
        if manifest["version"] > version:
            raise UnusableArchive("A newer release of Warm made this archive. Upgrade first.")
    except (KeyError, TypeError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise UnusableArchive(wrong_kind) from error
    with archive:
        yield archive, manifest
