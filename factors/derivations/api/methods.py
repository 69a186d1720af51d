"""The methods, which need no token, and saved calculations, which do."""

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from factors.api.views import PublicView
from factors.derivations import methods
from factors.derivations.api import schemas
from factors.derivations.models import SavedCalculation
from factors.derivations.services import calculations as saving
from factors.methods.openepd import read_openepd
from warm.accounts.authentication import membership, organisation, organisation_if_any
from warm.api import serialise
from warm.protection.rates import rate_class


def method_view(method: methods.Method) -> type[PublicView]:
    """A view for each method, so that the schema has its inputs and its answer."""
    operation = f"methods_{method.name.replace('-', '_')}"

    @rate_class("ordinary")
    class MethodView(PublicView):
        @extend_schema(operation_id=f"{operation}_describe", responses=schemas.MethodDescription)
        def get(self, request: Request) -> Response:
            """The method's source, examples and stored coefficients, which are the defaults of its inputs."""
            examples = list(method.examples.values())
            stored = list(methods.defaults(method))
            return Response(
                serialise(schemas.MethodDescription, method, examples=examples, coefficients=stored)
            )

        @extend_schema(
            operation_id=operation,
            description=f"{method.summary} After {method.source}. Inputs default to the stored values.",
            request=method.inputs,
            responses=method.answer,
            examples=[
                OpenApiExample(e["title"], e["inputs"], request_only=True) for e in method.examples.values()
            ],
        )
        def post(self, request: Request) -> Response:
            # DRF gives an empty QueryDict for a request without a body.
            data = request.data if request.stream else {}
            return Response(methods.calculate(method, data, organisation_if_any(request)).answer.model_dump())

    return MethodView


@rate_class("ordinary")
class OpenEpdView(PublicView):
    @extend_schema(
        operation_id="methods_openepd", request=schemas.OpenEpdDocuments, responses=schemas.OpenEpdAnswer
    )
    def post(self, request: Request) -> Response:
        """The EPD uncertainty method, for openEPD documents and EC3's own records."""
        readings = read_openepd(request.data)
        first, *others = (methods.as_given(reading.declaration) for reading in readings)
        done = methods.calculate(methods.METHODS["epd-uncertainty"], first | {"compare_with": others})
        notes = [reading.notes for reading in readings]
        return Response(
            schemas.OpenEpdAnswer(inputs=done.given, notes=notes, answer=done.answer).model_dump()
        )


@rate_class("ordinary")
class CalculationViewSet(viewsets.GenericViewSet):
    queryset = SavedCalculation.objects.none()

    def get_queryset(self) -> QuerySet[SavedCalculation]:
        return organisation(self.request).method_calculations.all()

    @extend_schema(responses=schemas.MethodCalculationSummary)
    def list(self, request: Request) -> Response:
        """Your organisation's saved method calculations, the latest first."""
        page = self.paginate_queryset(self.get_queryset().defer("inputs", "coefficients", "answer")) or ()
        return self.get_paginated_response([serialise(schemas.MethodCalculationSummary, row) for row in page])

    @extend_schema(request=saving.MethodCalculationRequest, responses={201: schemas.MethodCalculation})
    def create(self, request: Request) -> Response:
        """Calculate and save. It keeps today's coefficients, whatever curators do later."""
        return Response(
            serialise(schemas.MethodCalculation, saving.save(membership(request), request.data)), 201
        )

    @extend_schema(responses=schemas.MethodCalculation)
    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(serialise(schemas.MethodCalculation, self.get_object()))

    @extend_schema(responses={204: None})
    def destroy(self, request: Request, pk: str) -> Response:
        self.get_object().delete()
        return Response(status=204)
