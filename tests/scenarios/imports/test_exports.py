"""What the product exports comes back in."""

import pytest

from tests.scenarios.imports.conftest import flows

FOOD = {"material": "food-waste", "tons": 4000.5}
SCENARIO = {
    "name": "Cafeteria",
    "factor_set": "warm-15",
    "mass_unit": "pound",
    "baseline": [FOOD | {"pathway": "landfilling"}],
    "alternatives": [{"name": "=1+1", "flows": [FOOD | {"pathway": "composting"}]}],
}


@pytest.mark.parametrize(
    ("kind", "factor_set"), [("csv", "warm-15"), ("json", "warm-15"), ("xlsx", "warm-16")]
)
def test_an_export_reads_back(api, look, kind, factor_set):
    saved = api.post("/api/v1/scenarios/", SCENARIO).json()["id"]
    preview = look(api.get(f"/api/v1/scenarios/{saved}/exports/{kind}/").content)
    assert (preview.questions, preview.factor_set) == ([], factor_set)
    assert flows(preview) == pytest.approx(
        {"food-waste landfilling": 2.00025, "=1+1 food-waste composting": 2.00025}
    )
    assert bool(preview.notes) == (kind != "json")
