"""Published compositions, and an organisation's own."""

from typing import Any

from django.db.models import prefetch_related_objects
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from pydantic import BaseModel, Field
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from factors.api.views import PublicView
from factors.compositions import services
from factors.engine.compositions import STREAMS, StreamKind
from factors.models import Composition
from warm.accounts.authentication import IsMember, organisation, organisation_if_any
from warm.core.errors import InvalidInput, Problem, quoted

EXAMPLE = {
    "name": "Dining hall audit",
    "shares": [{"material": "food-waste", "percent": 40}, {"material": "mixed-msw", "percent": 60}],
}


class CompositionShareRow(BaseModel):
    material: str
    share: float = Field(description="A fraction of the stream, by weight. They add up to 1.")
    residue: bool = Field(description="Contamination, which is disposed of.")


class CompositionDetail(BaseModel):
    slug: str = Field(description="What a flow's `composition` takes.")
    name: str
    stream: StreamKind
    sector: str
    state: str
    counties: list[str] = Field(description="The FIPS codes that it covers; none means the whole state.")
    year: int | None
    publisher: str
    title: str
    table: str
    second_hand: bool
    source: str
    private: bool = Field(description="Whether it is your organisation's own.")
    shares: list[CompositionShareRow]


class CompositionList(BaseModel):
    count: int
    results: list[CompositionDetail]


def _detail(record: Composition) -> CompositionDetail:
    shares = [
        {"material": each.material.slug, "share": round(each.percent / 100, 14), "residue": each.residue}
        for each in record.shares.all()
    ]
    more = {"counties": record.counties.split(), "source": record.source, "shares": shares}
    return CompositionDetail.model_validate(vars(record) | more | {"private": bool(record.organisation_id)})


class Compositions(PublicView):
    parameters = [
        OpenApiParameter("search", description="Words of the name or the slug."),
        OpenApiParameter("stream", enum=list(STREAMS), description="Only those of this stream."),
    ]

    def get_permissions(self) -> Any:
        return [IsMember()] if self.request.method == "POST" else super().get_permissions()

    @extend_schema(operation_id="compositions_list", parameters=parameters, responses=CompositionList)
    def get(self, request: Request) -> Response:
        """The published compositions, whole. With a token, your organisation's own come first."""
        words = request.query_params.get("search", "")[:200].casefold().split()
        stream = request.query_params.get("stream", "")
        if stream not in ("", *STREAMS):
            message = f"{quoted(stream)} is not one of {', '.join(STREAMS)}."
            raise InvalidInput(Problem("stream", "unknown_choice", message))
        records = [
            each
            for each in services.usable(organisation_if_any(request)).values()
            if stream in ("", each.stream)
            and all(word in f"{each.name} {each.slug}".casefold() for word in words)
        ]
        prefetch_related_objects(records, "shares__material")
        return Response(CompositionList(count=len(records), results=list(map(_detail, records))).model_dump())

    @extend_schema(
        operation_id="compositions_create",
        request=services.Audit,
        responses={201: CompositionDetail},
        examples=[OpenApiExample("An audit", EXAMPLE, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Store your organisation's own audit. It never changes, so that results on it never shift."""
        return Response(_detail(services.create(organisation(request), request.data)).model_dump(), 201)


class OneComposition(PublicView):
    @extend_schema(operation_id="compositions_retrieve", responses=CompositionDetail)
    def get(self, request: Request, slug: str) -> Response:
        record = services.usable(organisation_if_any(request)).get(slug)
        if record is None:
            raise NotFound("There is no such composition.")
        return Response(_detail(record).model_dump())
