"""Counties and landfills, to fill in options from."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response

from factors import places
from factors.api.views import PublicView
from warm.api import Pagination
from warm.core.errors import InvalidInput, Problem, quoted
from warm.schema import Error

PAGING = [
    OpenApiParameter("page", int, description="From 1."),
    OpenApiParameter("page_size", int, description=f"At most {Pagination.max_page_size:,}."),
]


class CountyRow(BaseModel):
    fips: str
    name: str
    state: str
    population: int
    lat: float
    lon: float
    precipitation_inches: float | None
    moisture: str | None = Field(description="WARM's class for that precipitation.")
    composition: str = Field(description="The most local sort of its trash, or else the national default.")


class LandfillRow(BaseModel):
    id: int = Field(description="In EPA's list.")
    name: str
    alias: str
    city: str
    state: str
    fips: str
    lat: float | None
    lon: float | None
    landfill_gas: str = Field(description="The option of that name; `national` where EPA does not know.")
    energy_project: str = Field(description="WARM counts `rng` and `direct` use as electricity.")
    moisture: str | None
    composition: str
    tons_per_year: float | None
    tons_year: int | None
    source: str
    miles: float | None = Field(description="In a straight line from the centre of population of `near`.")


class _Page(BaseModel):
    count: int
    next: str | None
    previous: str | None


class CountyPage(_Page):
    results: list[CountyRow]


class LandfillPage(_Page):
    results: list[LandfillRow]


class Counties(PublicView):
    parameters = [
        OpenApiParameter("search", description="Words of the name or state, or a FIPS code."),
        *PAGING,
    ]

    @extend_schema(
        operation_id="counties_list", parameters=parameters, responses={200: CountyPage, 404: Error}
    )
    def get(self, request: Request) -> Response:
        """US counties, the best match first."""
        found = places.search_counties(request.query_params.get("search", ""))
        paging = Pagination()
        return paging.get_paginated_response([vars(each) for each in _page(paging, found, request)])


class Landfills(PublicView):
    parameters = [
        OpenApiParameter("search", description="Words of the name, a former name, the city or the state."),
        OpenApiParameter("near", description="A county's FIPS code. The nearest then come first."),
        *PAGING,
    ]

    @extend_schema(
        operation_id="landfills_list", parameters=parameters, responses={200: LandfillPage, 404: Error}
    )
    def get(self, request: Request) -> Response:
        """Open landfills. The list is not complete, and waste often travels past the nearest."""
        code = request.query_params.get("near", "")
        county = places.counties().get(code)
        if code and county is None:
            message = f"{quoted(code)} is not a county's FIPS code, which has five digits. See counties/."
            raise InvalidInput(Problem("near", "unknown_choice", message))
        found = places.search_landfills(request.query_params.get("search", ""), county)
        paging = Pagination()
        rows = [
            vars(each)
            | {"source": places.LANDFILL_SOURCE, "miles": each.miles_from(county) if county else None}
            for each in _page(paging, found, request)
        ]
        return paging.get_paginated_response(rows)


def _page(paging: Pagination, rows: Any, request: Request) -> list[Any]:
    return paging.paginate_queryset(rows, request) or []
