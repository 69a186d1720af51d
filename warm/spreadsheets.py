"""CSV downloads that open correctly in a spreadsheet, where users' text stays text."""

import csv
import io
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from warm.core.numbers import typed
from warm.core.text_tables import as_text

_CHUNK = 64 * 1024


def cell(value: object) -> object:
    """Numbers keep every digit, None is empty, and text cannot start a formula."""
    if isinstance(value, str):
        return as_text(value)
    if not isinstance(value, float):
        return value
    # Excel shows a number that came with an exponent to three digits, and saves it so.
    return format(Decimal(typed(value)), "f") if 1e-20 < abs(value) < 1 else typed(value)


def csv_chunks(header: Iterable[str], rows: Iterable[Iterable[object]]) -> Iterator[bytes]:
    buffer = io.StringIO()
    # Without the byte-order mark Excel reads UTF-8 in the computer's own code page.
    buffer.write("\ufeff")
    writer = csv.writer(buffer)
    for row in chain([header], rows):
        writer.writerow(map(cell, row))
        if buffer.tell() >= _CHUNK:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


def csv_response(name: str, header: Iterable[str], rows: Iterable[Iterable[object]]) -> StreamingHttpResponse:
    """Streams `rows` as a download, so validate first: once it starts it cannot become an error page."""
    response = StreamingHttpResponse(csv_chunks(header, rows), content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = attachment(name)
    return response


def attachment(name: str) -> str:
    """The `Content-Disposition` of a download whose name holds users' text."""
    filename = "".join(c if c.isprintable() and c not in "/\\" else "-" for c in name)
    return content_disposition_header(True, filename) or "attachment"
