"""An organisation's own factor sets."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from factors.catalogue import with_default_set
from factors.derivations import custom_factors, methods
from factors.derivations.api import schemas
from factors.derivations.models import OwnSet
from factors.derivations.recipes import RECIPES
from factors.derivations.services import own_sets
from warm.accounts.authentication import membership, organisation
from warm.accounts.models import Organisation
from warm.api import serialise
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import validate
from warm.protection.rates import rate_class


def _derive(asked: Sequence[schemas.OwnFactorRequest], owner: Organisation) -> list[custom_factors.Derived]:
    derived: list[custom_factors.Derived] = []
    problems: list[Problem] = []
    for number, factor in enumerate(asked):
        [(recipe, inputs)] = methods.as_given(factor).items()
        try:
            derived.append(custom_factors.derive(RECIPES[recipe], inputs, owner, beside=derived))
        except InvalidInput as refusal:
            problems += refusal.under(f"factors[{number}].{recipe}")
    if problems:
        raise InvalidInput(*problems)
    return derived


def _summary(
    own: OwnSet, shape: type[schemas.OwnSetSummary] = schemas.OwnSetSummary, **more: Any
) -> dict[str, Any]:
    versions = [
        vars(v) | {"factor_set": v.factor_set.slug, "published_at": v.factor_set.published_at}
        for v in own.versions.all()
    ]
    return serialise(
        shape, own, base=own.base.slug, factor_set=own.latest.factor_set.slug, versions=versions, **more
    )


def _detail(own: OwnSet) -> dict[str, Any]:
    record = own.latest.factor_set
    factors = [
        vars(row)
        | {
            "material": row.material.slug,
            "mtco2e_per_ton": custom_factors.value_in(record, row.material.slug, row.pathway),
        }
        for row in record.custom_factors.select_related("material").defer("coefficients")
    ]
    return _summary(own, schemas.OwnSetDetail, factors=factors)


@rate_class("ordinary")
class OwnSetViewSet(viewsets.GenericViewSet):
    queryset = OwnSet.objects.none()

    def get_queryset(self) -> QuerySet[OwnSet]:
        return own_sets.of(organisation(self.request))

    @extend_schema(responses=schemas.OwnSetSummary)
    def list(self, request: Request) -> Response:
        """Your organisation's own sets, with their versions."""
        page = self.paginate_queryset(self.get_queryset()) or ()
        return self.get_paginated_response([_summary(own) for own in page])

    @extend_schema(request=schemas.OwnSetRequest, responses={201: schemas.OwnSetDetail})
    def create(self, request: Request) -> Response:
        """Make a private set on top of a public one. Calculate with the `factor_set` in the answer."""
        asked = with_default_set(validate(schemas.OwnSetRequest, request.data), "base")
        factors = _derive(asked.factors, organisation(request))
        version = own_sets.create(membership(request), asked.name, asked.base, factors, asked.reason or "")
        return Response(_detail(version.own_set), 201)

    @extend_schema(responses=schemas.OwnSetDetail)
    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(_detail(self.get_object()))

    @extend_schema(request=schemas.OwnSetChange, responses={201: schemas.OwnSetDetail})
    @action(detail=True, methods=["post"])
    def versions(self, request: Request, pk: str) -> Response:
        """Add, replace or remove factors, as a new version. Scenarios keep the version that they have."""
        own, asked = self.get_object(), validate(schemas.OwnSetChange, request.data)
        factors = _derive(asked.factors, organisation(request))
        remove = [(name.material, name.pathway) for name in asked.remove]
        own_sets.revise(own, membership(request), factors, remove, asked.reason or "")
        return Response(_detail(self.get_object()), 201)

    @extend_schema(request=schemas.OwnFactorsRequest, responses=schemas.OwnFactorPreviews)
    @action(detail=False, methods=["post"])
    def preview(self, request: Request) -> Response:
        """What these factors would be. Nothing is saved."""
        asked = validate(schemas.OwnFactorsRequest, request.data)
        factors = [
            vars(factor.made) | {"material": factor.material.slug, "mtco2e_per_ton": factor.value}
            for factor in _derive(asked.factors, organisation(request))
        ]
        return Response(serialise(schemas.OwnFactorPreviews, factors=factors))
