from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios import services
from scenarios.api.schemas import SavedScenario, ScenarioVersion, Versioned, represent, represent_version
from scenarios.api.views import CONFLICT, ReportsConflicts
from scenarios.models import Scenario
from scenarios.services import restore, versions
from warm.accounts.authentication import membership, organisation
from warm.core.validation import validate
from warm.protection.rates import rate_class


@rate_class("ordinary")
class HistoryViewSet(ReportsConflicts, viewsets.GenericViewSet):
    queryset = Scenario.objects.none()

    @extend_schema(operation_id="scenarios_versions", responses=ScenarioVersion)
    def list(self, request: Request, pk: UUID) -> Response:
        """Every save of a scenario, the latest first."""
        entries = self.paginate_queryset(versions(services.find(organisation(request), pk))) or ()
        return self.get_paginated_response([represent_version(entry) for entry in entries])

    @extend_schema(request=Versioned, responses={200: SavedScenario, 409: CONFLICT})
    def restore(self, request: Request, pk: UUID, number: int) -> Response:
        """Save version `number` as the next one. `version` is the current one, as you read it."""
        scenario, current = (
            services.find(organisation(request), pk),
            validate(Versioned, request.data).version,
        )
        return Response(represent(restore(scenario, membership(request), number, current)))


@rate_class("ordinary")
class DeletedViewSet(viewsets.GenericViewSet):
    queryset = Scenario.objects.none()

    @extend_schema(responses=SavedScenario)
    def list(self, request: Request) -> Response:
        deleted = self.paginate_queryset(Scenario.objects.deleted_in(organisation(request))) or ()
        return self.get_paginated_response([represent(scenario) for scenario in deleted])

    @extend_schema(request=None, responses=SavedScenario)
    def restore(self, request: Request, pk: UUID) -> Response:
        """Bring a deleted scenario back."""
        scenario = services.find(organisation(request), pk, deleted_too=True)
        return Response(represent(services.bring_back(scenario, membership(request))))
