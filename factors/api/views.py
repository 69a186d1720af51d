"""Published factors. The lists are short, so each comes whole."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import BaseModel
from rest_framework.exceptions import NotFound
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from factors import catalogue
from factors.api import schemas
from factors.browsing import Factor, why_no_factor, why_no_indicator
from factors.engine.options import describe_field
from factors.engine.registry.option_kinds import (
    ChoiceOption,
    HaulOption,
    LeaveOutOption,
    NumberOption,
    OptionEntry,
)
from factors.engine.units import GHG_UNITS
from factors.engine.vocabulary import INDICATORS, PATHWAYS, SUCCESSORS
from factors.forms import LANDFILL_FIELDS, SIMPLE_ENTRIES
from factors.models import FactorSet, Material, State, Term
from factors.queries import FactorQuery, stray_parameters
from warm.accounts.authentication import organisation_if_any
from warm.api import serialise
from warm.core.errors import InvalidInput, Problem
from warm.protection.rates import rate_class


def _choice(name: str, description: str, values: Any, *, first_is_default: bool = True) -> OpenApiParameter:
    default = next(iter(values)) if first_is_default else None
    return OpenApiParameter(name, description=description, enum=list(values), default=default)


def _option(entry: OptionEntry) -> OpenApiParameter:
    name, description = entry.name, describe_field(entry)
    match entry:
        case ChoiceOption():
            return _choice(name, description, entry.choices)
        case HaulOption(limits=(least, most)):
            miles = {"type": "number", "minimum": least, "maximum": most, "default": entry.default}
            return OpenApiParameter(name, miles, description=description)
        case NumberOption():
            return OpenApiParameter(name, float, description=description)
        case LeaveOutOption():
            return OpenApiParameter(name, description=description, enum=list(entry.choices), many=True)
    return OpenApiParameter(name, description=description, default=entry.default)


FACTOR_PARAMETERS = [
    OpenApiParameter("material", description="Only the material with this slug."),
    OpenApiParameter("search", description="Only materials with these words in their name or category."),
    _choice("pathway", "Only this pathway.", PATHWAYS, first_is_default=False),
    _choice("indicator", "What the factors measure.", INDICATORS),
    _choice("ghg_unit", "The unit of greenhouse gases.", GHG_UNITS),
    *map(_option, SIMPLE_ENTRIES),
    *(
        OpenApiParameter(name, description=f"Your own landfill: {field.label}. {field.help_text}".strip())
        for name, field in LANDFILL_FIELDS.items()
    ),
]


class PublicView(APIView):
    permission_classes = [AllowAny]
    parameters: list[OpenApiParameter] = []

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if problems := stray_parameters(request.query_params, [p.name for p in self.parameters]):
            raise InvalidInput(*problems)


def _find(slug: str, among: list[catalogue.SetSummary]) -> catalogue.LoadedSet:
    try:
        return catalogue.pick(slug, among)
    except InvalidInput as refusal:
        raise NotFound(refusal.problems[0].message) from None


def _summary(
    record: FactorSet, shape: type[BaseModel] = schemas.FactorSetSummary, **more: Any
) -> dict[str, Any]:
    return serialise(
        shape,
        record,
        parent=record.parent and record.parent.slug,
        default=record.slug == catalogue.default_set(),
        superseded_by=SUCCESSORS.get(record.slug),
        private=record.organisation_id is not None,
        **more,
    )


def _row(factor: Factor) -> dict[str, Any]:
    terms = [serialise(schemas.FactorTerm, addend.term, **vars(addend)) for addend in factor.addends]
    return serialise(schemas.FactorRow, factor, material=factor.material.slug, terms=terms)


@rate_class("ordinary")
class FactorSets(PublicView):
    @extend_schema(operation_id="factor_sets_list", responses=schemas.FactorSetList)
    def get(self, request: Request) -> Response:
        """The published factor sets, the default first. With a token, your organisation's own as well."""
        records = FactorSet.objects.usable_by(organisation_if_any(request)).select_related("parent")
        return whole_list(
            schemas.FactorSetList, sorted(map(_summary, records), key=lambda row: not row["default"])
        )


@rate_class("ordinary")
class OneFactorSet(PublicView):
    @extend_schema(responses=schemas.FactorSetDetail)
    def get(self, request: Request, slug: str) -> Response:
        """A factor set's origin, caveats and regional electricity."""
        record = _find(slug, catalogue.usable_sets(organisation_if_any(request))).record
        states = list(State.objects.all())
        regions = [
            vars(region) | {"states": [state.code for state in states if state.region == region.region]}
            for region in record.regions.all()
        ]
        return Response(_summary(record, schemas.FactorSetDetail, regions=regions))


@rate_class("ordinary")
class FactorsView(PublicView):
    parameters = FACTOR_PARAMETERS

    @extend_schema(operation_id="factors_list", parameters=FACTOR_PARAMETERS, responses=schemas.FactorList)
    def get(self, request: Request, slug: str) -> Response:
        """A set's factors under any options, each with its components, terms, sources and caveats."""
        sets = catalogue.usable_sets(organisation_if_any(request))
        loaded = _find(slug, sets)
        query = FactorQuery(request.query_params, loaded, "mtco2e")
        table, indicator = query.table(), query.cleaned_data["indicator"]
        if indicator not in loaded.record.indicators:
            raise InvalidInput(Problem("indicator", "no_indicator", why_no_indicator(slug, indicator, sets)))
        rows = {(factor.material.slug, factor.pathway): _row(factor) for factor in query.factors()}
        missing = [
            {
                "material": m.slug,
                "pathway": pathway,
                "reason": why_no_factor(table, m.slug, pathway, indicator),
            }
            for m in query.materials()
            for pathway in query.pathways()
            if (m.slug, pathway) not in rows
        ]
        about = {"factor_set": slug, "indicator": indicator, "unit": f"{query.unit()} per short ton"}
        return whole_list(
            schemas.FactorList, list(rows.values()), options=table.options, missing=missing, **about
        )


@rate_class("ordinary")
class Materials(PublicView):
    parameters = [OpenApiParameter("factor_set", description="Only the materials of the set with this slug.")]

    @extend_schema(operation_id="materials_list", parameters=parameters, responses=schemas.MaterialList)
    def get(self, request: Request) -> Response:
        """The materials of the published sets, with the pathways that each set offers them."""
        organisation = organisation_if_any(request)
        sets = FactorSet.objects.usable_by(organisation)
        if slug := request.query_params.get("factor_set"):
            sets = sets.filter(pk=catalogue.find(slug, organisation).record.pk)
        terms = Term.objects.filter(factor_set__in=sets, indicator="ghg", driver="ton").order_by()
        found = terms.values_list("material", "factor_set__slug", "pathway").distinct()
        offered: dict[int, dict[str, list[str]]] = {}
        for material, set_slug, pathway in sorted(
            found, key=lambda row: (row[1], list(PATHWAYS).index(row[2]))
        ):
            offered.setdefault(material, {}).setdefault(set_slug, []).append(pathway)
        rows = [
            vars(m) | {"private": m.organisation_id is not None, "pathways": offered[m.pk]}
            for m in Material.objects.filter(pk__in=offered)
        ]
        return whole_list(schemas.MaterialList, rows)


def whole_list(shape: type[BaseModel], results: list[dict[str, Any]], **more: Any) -> Response:
    return Response(serialise(shape, count=len(results), results=results, **more))
