"""Published compositions, and an organisation's own."""

from typing import Any

from django.db.models import prefetch_related_objects
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from factors.api.schemas import CompositionDetail, CompositionList
from factors.api.views import PublicView, whole_list
from factors.compositions import services
from factors.engine.compositions import STREAMS
from factors.models import Composition
from warm.accounts.authentication import IsMember, organisation, organisation_if_any
from warm.api import serialise
from warm.core.errors import InvalidInput, Problem, quoted
from warm.protection.rates import rate_class

EXAMPLE = {
    "name": "Dining hall audit",
    "shares": [{"material": "food-waste", "percent": 40}, {"material": "mixed-msw", "percent": 60}],
}


def _detail(record: Composition) -> dict[str, Any]:
    shares = [
        {"material": each.material.slug, "share": round(each.percent / 100, 14), "residue": each.residue}
        for each in record.shares.all()
    ]
    private = bool(record.organisation_id)
    return serialise(
        CompositionDetail, record, counties=record.counties.split(), shares=shares, private=private
    )


@rate_class("ordinary")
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
        return whole_list(CompositionList, [_detail(each) for each in records])

    @extend_schema(
        operation_id="compositions_create",
        request=services.Audit,
        responses={201: CompositionDetail},
        examples=[OpenApiExample("An audit", EXAMPLE, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Store your organisation's own audit. It never changes, so that results on it never shift."""
        return Response(_detail(services.create(organisation(request), request.data)), 201)


@rate_class("ordinary")
class OneComposition(PublicView):
    @extend_schema(operation_id="compositions_retrieve", responses=CompositionDetail)
    def get(self, request: Request, slug: str) -> Response:
        record = services.usable(organisation_if_any(request)).get(slug)
        if record is None:
            raise NotFound("There is no such composition.")
        return Response(_detail(record))
