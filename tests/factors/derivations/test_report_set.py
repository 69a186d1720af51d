"""The set `epa-2003` in scenarios. Expected values are the two reports' own, in MTCE."""

import pytest


def calculate(api, baseline, to, **more):
    body = {
        "factor_set": "epa-2003",
        "ghg_unit": "mtce",
        "baseline": [{"material": m, "pathway": p, "tons": t} for m, p, t in baseline],
        "alternatives": [{"flows": [{"material": m, "pathway": p, "tons": t} for m, p, t in to]}],
        **more,
    }
    response = api.post("/api/v1/calculate/", body, format="json")
    assert response.status_code == 200, response.content
    return response.json()


def change(api, material, pathway, tons, **more):
    answer = calculate(api, [(material, "landfilling", tons)], [(material, pathway, tons)], **more)
    return answer["alternatives"][0]["change"]["ghg"]


def test_diverting_from_landfill(public_api):
    assert round(change(public_api, "fly-ash", "recycling", 100), 1) == -24.8
    assert round(change(public_api, "clay-bricks", "source_reduction", 100), 1) == -8.9
    assert round(change(public_api, "fly-ash", "recycling", 68.1e6) / 1e6, 1) == -16.9


def test_fly_ash_exhibit_9(public_api):
    recycled, landfilled, other = 13_393_626, 46_118_596, 8_611_329
    baseline = [("fly-ash", "recycling", recycled), ("fly-ash", "landfilling", landfilled)]
    today = calculate(public_api, baseline, baseline)["baseline"]["totals"]["ghg"]
    everything = [("fly-ash", "recycling", recycled + landfilled + other)]
    potential = calculate(public_api, everything, everything)["baseline"]["totals"]["ghg"]
    assert (today, potential) == pytest.approx((-2_697_417, -16_177_919), rel=1e-4)
    assert round((potential - today) / 1e6, 1) == -13.5


def test_concrete_exhibit_12(public_api):
    baseline = [("concrete", "recycling", 110e6), ("concrete", "landfilling", 90e6)]
    answer = calculate(public_api, baseline, [("concrete", "recycling", 200e6)])
    assert round(answer["baseline"]["totals"]["ghg"], -3) == 708_000
    assert round(answer["alternatives"][0]["totals"]["ghg"], -3) == -428_000


@pytest.mark.parametrize(
    ("material", "pathway", "miles", "expected", "note"),
    [
        # 440 miles beyond the default make Exhibit B-1's 500.
        ("fly-ash", "recycling", 460, -0.2222, "fly_ash_haul"),
        ("concrete", "recycling", 120, -0.00214 + 100 * 0.1869 / 30 * 0.01997, "concrete_haul"),
        ("clay-bricks", "landfilling", 120, 0.010479 + 100 * 0.1869 / 30 * 0.01997, "landfill_haul"),
    ],
)
def test_a_changed_haul_counts_and_is_explained(public_api, material, pathway, miles, expected, note):
    flows = [(material, pathway, 1)]
    answer = calculate(public_api, flows, flows, options={"haul_miles": {pathway: miles}})
    assert answer["baseline"]["totals"]["ghg"] == pytest.approx(expected, abs=5e-5)
    assert note in [entry["code"] for entry in answer["notes"]]
    assert note not in [entry["code"] for entry in calculate(public_api, flows, flows)["notes"]]
