"""Run by test_declaring.py, in a copy of the source that has refilling, water and `truck_factor`.

A ton of glass refilled at 45 miles, with trucks that emit twice as much, comes to
-2 + 2 x (0.25 + 0.01 x 25) = -1 MTCO2E and -30 gallons; landfilled, to 0.5 and 10.
So moving 30% of 410 tons, which is 123, changes them by -184.5 MTCO2E and -4,920 gallons.
"""

import html
import json
from pathlib import Path

import pytest
from django.core.management import call_command

from factors import services
from factors.catalogue import store_terms
from tests.factors.small import make_draft, term
from tests.scenarios.bodies import answer_of, flow, move, notes_of, refusal_of, town
from tests.scenarios.reports.files import export, pdf_text, summary, workbook
from tests.support.forms import form_fields
from tests.warm.test_releases import assert_holds

ANALYSES = ("achieved", "programmes", "moves", "sensitivity", "break-even", "monte-carlo", "factor-sets")
REFILL = {
    "factor_set": "bottles",
    "options": {"haul_miles": {"refilling": 45}, "truck_factor": 2},
    "baseline": [flow("glass", "landfilling", 410)],
    "alternatives": [{"name": "Refill", "moves": [move("landfilling", "refilling", 0.3)]}],
}


def existing_answers(api):
    body = town(
        alternatives=[{"name": "Compost", "moves": [move("landfilling", "composting", 0.5)]}],
        uncertainty={"tons": 0.1, "components": {"methane": 0.3}},
        draws=100,
        compare_with="warm-15",
    )
    routes = ["calculate", *(f"analysis/{name}" for name in ANALYSES)]
    answers = {route: answer_of(api, route, body) for route in routes}
    # By option, as the tornado gains bars.
    [alternative] = answers["analysis/sensitivity"]["alternatives"]
    alternative["tornado"] = {swing["option"]: swing for swing in alternative["tornado"]}
    export(api, "pdf", body)
    return answers | {"optimize": answer_of(api, "optimize", town())}


@pytest.fixture
def bottles(db):
    draft = make_draft("bottles")
    draft.terms.all().delete()
    terms = [
        term("glass", "landfilling", 0.5),
        term("glass", "landfilling", 10, "net", indicator="water"),
        term("glass", "refilling", -2),
        term("glass", "refilling", 0.25, "transport"),
        term("glass", "refilling", 0.01, "transport", "haul"),
        term("glass", "refilling", -30, "net", indicator="water"),
    ]
    store_terms(draft, terms)
    services.publish(draft, user=None, reason="Test")


def test_existing_scenarios_are_unharmed(public_api):
    assert_holds(existing_answers(public_api), json.loads(Path("before.json").read_text()))


def test_no_migration_is_needed(db):
    call_command("makemigrations", "--check", "--dry-run")


def test_the_api(bottles, public_api):
    answer = answer_of(public_api, "calculate", REFILL)
    assert answer["alternatives"][0]["change"] == pytest.approx({"ghg": -184.5, "water": -4920})
    assert "trucks emit 2 times as much" in notes_of(answer)["not_standard"]
    too_much = REFILL | {"options": {"truck_factor": 4}}
    assert refusal_of(public_api, "calculate", too_much)["message"] == "Must be at most 3."

    # With trucks at 0 and 3 times, the factor is -2 and -0.5.
    tornado = answer_of(public_api, "analysis/sensitivity", REFILL)["alternatives"][0]["tornado"]
    ends = {swing["label"]: (swing["low"], swing["high"]) for swing in tornado}
    assert ends["Trucks"] == pytest.approx((-307.5, -123))

    query = {"haul_refilling": 45, "truck_factor": 2, "pathway": "refilling"}
    assert public_api.get("/api/v1/factor-sets/bottles/factors/", query).json()["results"][0]["value"] == -1
    shapes = public_api.get("/api/v1/schema/", HTTP_ACCEPT="application/json").json()["components"]["schemas"]
    assert "water" in shapes["Totals"]["properties"]
    assert "refilling" in shapes["HaulMiles"]["properties"]
    assert shapes["Options"]["properties"]["truck_factor"]["maximum"] == 3


def test_the_pages(bottles, api, signed_in):
    url = f"/scenarios/{answer_of(api, 'scenarios', REFILL | {'name': 'Bottles'})['id']}/"
    fields = form_fields(signed_in.get(url), "editor") | form_fields(signed_in.get(f"{url}test/"), "editor")
    page = signed_in.get(f"{url}result/")
    assert (fields["haul_refilling"], fields["truck_factor"]) == (["45"], ["2"])
    for words in ("184.5", "Water, gallons", "4,920", "Truck emissions: 2 times WARM's"):
        assert words in html.unescape(page.text)
    assert "Washed and filled again." in signed_in.get("/help/").text
    assert ".refilling { --pathway: #d55e00; }" in signed_in.get("/pathways.css").text


def test_the_files(bottles, public_api):
    text = pdf_text(export(public_api, "pdf", REFILL))
    for words in ("184.5", "4,920", "Refilling", "Truck emissions 2 times WARM's"):
        assert words in text
    sections = answer_of(public_api, "analysis/sections", REFILL)["sections"]
    assert any("“Refill” keeps 30.0% of" in words for each in sections for words in each["paragraphs"])
    figures = summary(workbook(export(public_api, "xlsx", REFILL), values=True))["Refill"]
    assert {-184.5, -4920} <= set(figures)
