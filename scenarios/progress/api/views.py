from uuid import UUID

from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from scenarios import services
from scenarios.models import Scenario
from scenarios.progress.api.schemas import ScenarioProgress, represent
from scenarios.progress.baselines import baseline_of
from scenarios.progress.findings import YearlyProgress
from scenarios.progress.targets import ProgressTarget, set_target, target_of
from warm.accounts.authentication import organisation
from warm.protection.rates import rate_class

EXAMPLE = {"first_month": 7, "diversion_rate": 0.5, "by_year": 2030}


@rate_class("ordinary")
class ProgressView(APIView):
    @extend_schema(operation_id="scenarios_progress", responses=ScenarioProgress)
    def get(self, request: Request, pk: UUID) -> Response:
        """A scenario's tons, diversion and savings year by year, against its target."""
        return _answer(services.find(organisation(request), pk))

    @extend_schema(
        operation_id="scenarios_progress_update",
        request=ProgressTarget,
        responses=ScenarioProgress,
        examples=[OpenApiExample("Half by fiscal 2030", EXAMPLE, request_only=True)],
    )
    def put(self, request: Request, pk: UUID) -> Response:
        """Replace the kind of year and the target. What is left out goes back to its default."""
        scenario = services.find(organisation(request), pk)
        set_target(scenario, request.data, scenario.definition["ghg_unit"])
        return _answer(scenario)


def _answer(scenario: Scenario) -> Response:
    baseline = baseline_of(scenario)
    return Response(represent(YearlyProgress(baseline, target_of(scenario, baseline.ghg_unit))))
