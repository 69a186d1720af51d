from collections.abc import Sequence
from typing import Any, cast

from django.db.models import QuerySet
from django.http import Http404, HttpResponse, StreamingHttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.runs import brief, inventories, results, services
from scenarios.runs.api import schemas
from scenarios.runs.as_scenario import scenario_of
from scenarios.runs.engine.request import RunRequest
from scenarios.runs.models import Inventory, Run
from scenarios.services import ScenarioDocument
from warm.accounts.authentication import membership, organisation
from warm.api import refusal, serialise
from warm.core.errors import InvalidInput, Problem, quoted
from warm.protection.rates import rate_class
from warm.schema import Error

BUSY = OpenApiResponse(Error, "Your organisation has too many runs under way.")
NOT_DONE = OpenApiResponse(Error, "The run is not done.")
POLICY = OpenApiParameter("policy", int, description="A position in the result's `policies`; 0 by default.")
ORDERS = ("total", "per_ton")
FILTERS = [
    OpenApiParameter("order", enum=ORDERS, description="By the saving in all (the default), or per ton."),
    OpenApiParameter("state", description="A postal code."),
    OpenApiParameter("search", description="Words of the place's name, state or FIPS code."),
]
PAGING = [OpenApiParameter("page", int), OpenApiParameter("page_size", int)]


@rate_class("ordinary")
class RunViewSet(viewsets.GenericViewSet):
    queryset = Run.objects.none()

    def get_queryset(self) -> QuerySet[Run]:
        return Run.objects.of(organisation(self.request))

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, services.TooManyRuns):
            return refusal(*exc.problems, status=429)
        if isinstance(exc, results.NoResult):
            return refusal(*exc.problems, status=409)
        return super().handle_exception(exc)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # A client may ask for CSV or PDF, which no renderer makes; a refusal is still JSON.
        return super().perform_content_negotiation(request, force or self.action in ("csv", "brief"))

    @extend_schema(responses=schemas.RunState)
    def list(self, request: Request) -> Response:
        """Your organisation's runs, the latest first."""
        page = self.paginate_queryset(self.get_queryset()) or ()
        return self.get_paginated_response([schemas.state(run) for run in page])

    @extend_schema(
        request=RunRequest,
        responses={202: schemas.RunDetail, 429: BUSY},
        examples=[OpenApiExample("Recycle half", schemas.EXAMPLE, request_only=True)],
    )
    def create(self, request: Request) -> Response:
        """Queue a run. If the broker is down, `message` says so and the run starts when it is back."""
        return Response(schemas.detail(services.start(membership(request), request.data)), 202)

    @extend_schema(responses=schemas.RunDetail)
    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(schemas.detail(self.get_object()))

    @extend_schema(responses={204: None})
    def destroy(self, request: Request, pk: str) -> Response:
        """Delete a run and its figures. One that is under way stops."""
        services.delete(self.get_object())
        return Response(status=204)

    @extend_schema(
        request=None, responses={200: schemas.RunDetail, 409: OpenApiResponse(Error, "It has already ended.")}
    )
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        if not services.cancel(self.get_object()):
            message = f"This run has already ended: its status is {self.get_object().status}."
            return refusal(Problem("status", "ended", message), status=409)
        return Response(schemas.detail(self.get_object()))

    @extend_schema(request=None, responses={202: schemas.RunDetail, 429: BUSY})
    @action(detail=True, methods=["post"])
    def rerun(self, request: Request, pk: str) -> Response:
        """Queue a new run of the same request, seed included."""
        return Response(
            schemas.detail(services.start(membership(request), self.get_object().definition)), 202
        )

    @extend_schema(parameters=[POLICY, *PAGING], responses={200: schemas.RankedMaterials, 409: NOT_DONE})
    @action(detail=True)
    def materials(self, request: Request, pk: str) -> Response:
        """The materials that a policy moves, the largest saving first."""
        summary = results.summary_of(self.get_object())
        policy = results.policy_number(summary, request.query_params.get("policy"))
        return self._page([] if policy is None else summary["policies"][policy]["materials"])

    @extend_schema(
        parameters=[POLICY, *FILTERS, *PAGING], responses={200: schemas.RankedPlaces, 409: NOT_DONE}
    )
    @action(detail=True)
    def states(self, request: Request, pk: str) -> Response:
        """States under one policy, the largest saving first."""
        return self._ranking("state")

    @extend_schema(
        parameters=[POLICY, *FILTERS, *PAGING], responses={200: schemas.RankedPlaces, 409: NOT_DONE}
    )
    @action(detail=True)
    def places(self, request: Request, pk: str) -> Response:
        """Counties, or the inventory's own places, under one policy, the largest saving first."""
        return self._ranking("county")

    @extend_schema(operation_id="runs_state", responses={200: schemas.AreaResult, 409: NOT_DONE})
    @action(detail=True, url_path=r"states/(?P<code>\w+)")
    def state(self, request: Request, pk: str, code: str) -> Response:
        """One state's whole result, by its postal code."""
        return self._area("state", code)

    @extend_schema(operation_id="runs_place", responses={200: schemas.AreaResult, 409: NOT_DONE})
    @action(detail=True, url_path=r"places/(?P<place>\w+)")
    def place(self, request: Request, pk: str, place: str) -> Response:
        """One place's whole result, by its `id` in `places/`: for a county, its FIPS code."""
        return self._area("county", place)

    @extend_schema(
        operation_id="runs_place_scenario",
        parameters=[POLICY],
        responses={200: ScenarioDocument, 409: NOT_DONE},
    )
    @action(detail=True, url_path=r"places/(?P<place>\w+)/scenario")
    def place_scenario(self, request: Request, pk: str, place: str) -> Response:
        """A place as a body for `scenarios/`, with `policy` as its first alternative. Nothing is saved."""
        run = self.get_object()
        first = results.policy_number(results.summary_of(run), request.query_params.get("policy"))
        return Response(scenario_of(run, place, first).model_dump(mode="json", exclude_none=True))

    @rate_class("download")
    @extend_schema(
        parameters=[OpenApiParameter("policy", int, description="By default, the one that saves most.")],
        responses={(200, "application/pdf"): OpenApiTypes.BINARY, 409: NOT_DONE},
    )
    @action(detail=True)
    def brief(self, request: Request, pk: str) -> HttpResponse:
        """Two pages on one policy."""
        return brief.download(self.get_object(), request.query_params.get("policy"))

    @rate_class("download")
    @extend_schema(
        parameters=[OpenApiParameter("level", enum=results.LEVELS, description="By default, the run's.")],
        responses={(200, "text/csv"): OpenApiTypes.STR, 409: NOT_DONE},
    )
    @action(detail=True)
    def csv(self, request: Request, pk: str) -> StreamingHttpResponse:
        """Every place under every policy, streamed."""
        run = self.get_object()
        return results.download(run, request.query_params.get("level") or run.definition["level"])

    def _page(self, rows: Sequence[object]) -> Response:
        return self.get_paginated_response(self.paginate_queryset(cast(Any, rows)))

    def _ranking(self, level: str) -> Response:
        run, query = self.get_object(), self.request.query_params
        policy = results.policy_number(results.summary_of(run), query.get("policy"))
        order = query.get("order") or ORDERS[0]
        if order not in ORDERS:
            message = f"{quoted(order)} is not an order. Use {' or '.join(ORDERS)}."
            raise InvalidInput(Problem("order", "unknown_choice", message))
        found = results.ranking(run, level, policy, query.get("state", ""))
        found = found.per_ton() if order == "per_ton" else found
        return self._page(found.matching(query.get("search", "")))

    def _area(self, level: str, key: str) -> Response:
        place, summary = results.area(self.get_object(), level, key)
        return Response(serialise(schemas.AreaResult, place, fips=place.code or None, result=summary))


@rate_class("ordinary")
class InventoryViewSet(viewsets.GenericViewSet):
    queryset = Inventory.objects.none()
    KEY = OpenApiParameter("id", str, "path")

    def get_object(self) -> Inventory:
        if found := inventories.find(self.kwargs["pk"], organisation(self.request)):
            return found
        raise Http404("There is no such inventory.")

    @extend_schema(responses=schemas.StoredInventory)
    def list(self, request: Request) -> Response:
        """Your organisation's inventories, the latest first, and the shipped ones. `imports/` adds one."""
        page = self.paginate_queryset(Inventory.objects.usable_by(organisation(request))) or ()
        return self.get_paginated_response([schemas.inventory(each) for each in page])

    @extend_schema(parameters=[KEY], responses=schemas.StoredInventory)
    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(schemas.inventory(self.get_object()))

    @extend_schema(
        parameters=[KEY],
        responses={204: None, 409: OpenApiResponse(Error, "It is shipped, or runs rest on it.")},
    )
    def destroy(self, request: Request, pk: str) -> Response:
        try:
            inventories.delete(self.get_object())
        except InvalidInput as error:
            return refusal(*error.problems, status=409)
        return Response(status=204)
