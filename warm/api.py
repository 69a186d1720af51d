"""What every API route shares: JSON in and out, paging, and one shape for errors."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import IO, Annotated, Any

import orjson
from pydantic import BaseModel, PlainSerializer
from rest_framework import pagination, parsers, renderers
from rest_framework.response import Response

from warm.core.errors import InvalidInput, Problem
from warm.core.json import read_request


class JSONParser(parsers.BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        # `warm.protection` has already refused a body that is too large.
        return read_request(stream.read())


class JSONRenderer(renderers.BaseRenderer):
    media_type = "application/json"
    format = "json"
    charset = None

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None
    ) -> bytes:
        return b"" if data is None else orjson.dumps(data)


OffsetTime = Annotated[datetime, PlainSerializer(datetime.isoformat)]
"""Ends in `+00:00`, where a plain `datetime` ends in `Z`. Each route keeps what it was released with."""


class AsStored(BaseModel):
    """Marks a shape that holds a request, which is given back without the fields that were not stored."""


def serialise(shape: type[BaseModel], row: object = None, /, **given: Any) -> dict[str, Any]:
    """A row as its schema describes it. A field that is not `given` is the row's attribute of that name."""
    attributes = [name for name in shape.model_fields if name not in given and hasattr(row, name)]
    values = {name: getattr(row, name) for name in attributes} | given
    answer = shape.model_validate(values, from_attributes=True)
    return answer.model_dump(mode="json", exclude_unset=isinstance(answer, AsStored))


class PagedList(BaseModel):
    count: int
    next: str | None
    previous: str | None


class Pagination(pagination.PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        """DRF describes the links in OpenAPI 3.0's terms, and the schema is 3.1."""
        page = super().get_paginated_response_schema(schema)
        page["properties"] |= {
            link: {"type": ["string", "null"], "format": "uri"} for link in ("next", "previous")
        }
        return page


def error_body(problems: Sequence[Problem]) -> dict[str, Any]:
    return {"detail": "\n".join(map(str, problems)), "errors": list(map(vars, problems))}


def refusal(*problems: Problem, status: int = 400) -> Response:
    return Response(error_body(problems), status)


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    # DRF's views import this module's classes while they load.
    from rest_framework.views import exception_handler as standard_handler

    if isinstance(error, InvalidInput):
        return refusal(*error.problems)
    response = standard_handler(error, context)
    if response is not None:
        response.data = error_body(list(_problems(response.data)))
    return response


def _problems(detail: Any, field: str = "") -> Iterator[Problem]:
    if isinstance(detail, Mapping):
        for key, inner in detail.items():
            name = "" if key in {"detail", "non_field_errors"} else key
            yield from _problems(inner, ".".join(filter(None, [field, str(name)])))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _problems(inner, field)
    else:
        yield Problem(field, getattr(detail, "code", None) or "invalid", str(detail))
