"""The OpenAPI schema against what the scenario routes really take and give."""

import jsonschema
import pytest

from scenarios.api.analyses import ANALYSES
from tests.scenarios.bodies import WORKBOOK_CASES, flow, move, switch


@pytest.fixture
def check(api):
    schema = api.get("/api/v1/schema/", HTTP_ACCEPT="application/vnd.oai.openapi+json").json()

    def conforms(instance, part):
        jsonschema.validate(
            instance, {**part["content"]["application/json"]["schema"], "components": schema["components"]}
        )

    def call(method, route, status, body=None, **path):
        operation = schema["paths"][f"/api/v1/{route}"][method]
        response = getattr(api, method)(f"/api/v1/{route.format(**path)}", body)
        assert response.status_code == status
        if body and status != 400:
            conforms(body, operation["requestBody"])
        conforms(response.json(), operation["responses"][str(status)])
        return response.json()

    return call


def test_calculate(check):
    check("post", "calculate/", 200, WORKBOOK_CASES[1]["request"])
    check(
        "post",
        "calculate/",
        200,
        {**switch(), "alternatives": [{"moves": [move("landfilling", "digestion", 0.5)]}]},
    )
    check("post", "calculate/", 400, switch("nothing"))


def test_analyses(check):
    for analysis in ANALYSES:
        check("post", f"analysis/{analysis.name}/", 200, analysis.example)
    prices = dict.fromkeys(["landfilling", "combustion", "digestion"], 50) | {"composting": 70}
    situation = {"baseline": switch()["baseline"], "costs": {"pathways": prices}, "limits": {"budget": 6000}}
    check("post", "optimize/", 200, {**situation, "curve": True})
    saved = check("post", "scenarios/", 201, switch(name="Priced", **situation))
    check("get", "scenarios/{id}/results/", 200, id=saved["id"])
    check("get", "scenarios/{id}/optimize/", 200, id=saved["id"])
    check("post", "scenarios/{id}/factor-set/", 200, {"factor_set": "warm-15", "version": 1}, id=saved["id"])
    check("get", "scenarios/{id}/factor-set/", 200, id=saved["id"])


def test_scenarios(check):
    saved = check(
        "post", "scenarios/", 201, {**switch(name="Draft"), "baseline": [flow("glass", "recycling", 1)]}
    )
    check("get", "scenarios/", 200)
    check("get", "scenarios/{id}/results/", 200, id=saved["id"])
    check("put", "scenarios/{id}/", 200, saved, id=saved["id"])
    check("put", "scenarios/{id}/", 409, saved, id=saved["id"])
    check("patch", "scenarios/{id}/", 200, {"name": "Renamed"}, id=saved["id"])
    check("get", "scenarios/{id}/", 404, id="no-such-thing")
