"""The methods' routes, and saved calculations."""

from typing import get_args

import pytest

from factors.derivations.methods import METHODS
from factors.derivations.models import KilnFuel, SavedCalculation
from factors.derivations.services.calculations import MethodName
from factors.derivations.views.method_pages import PAGES
from tests.factors.methods.test_openepd import document
from warm.accounts.models import Role

SAVED = "/api/v1/method-calculations/"
KILN = {"clinker_tonnes": 1000, "cao": 0.65, "mgo": 0.02, "fuels": [{"fuel": "coal", "mmbtu": 3000}]}


@pytest.mark.parametrize(
    ("name", "body", "expected"),
    [
        (
            "fly-ash",
            {"cement_miles": 60, "fly_ash_miles": 500, "cement_replaced_per_ton": 1},
            {"mtce_per_ton": -0.2222},
        ),
        (
            "concrete",
            {"virgin_miles": 30, "recycled_miles": 15},
            {"mtce_per_ton": -0.00214, "break_even_extra_miles": 2.21},
        ),
        (
            "kiln",
            KILN,
            {"process_co2": 543.45, "fuel_co2": 280.38, "biomass_co2": 0, "co2_per_tonne_clinker": 0.8238},
        ),
        (
            "allocation",
            {"by_product": "slag", "rule": "trading_limit", "k": 0.9},
            {"coefficient": 0.05834, "gwp_per_kg_cement_replaced": 0.4408},
        ),
        ("epd-uncertainty", {"gwp": 100, "industry_wide": True}, {"uplift": 0.1373, "gwp_80th": 113.73}),
    ],
)
def test_the_contract_needs_no_token(public_api, name, body, expected):
    answer = public_api.post(f"/api/v1/methods/{name}/", body).json()
    assert {field: answer[field] for field in expected} == pytest.approx(expected, rel=2e-3)


def test_every_method_has_a_page_and_can_be_saved():
    assert list(METHODS) == list(PAGES) == list(get_args(MethodName))


def test_a_bad_request_names_its_field(public_api):
    response = public_api.post("/api/v1/methods/kiln/", KILN | {"cao": 65, "mgoo": 1})
    assert (response.status_code, [e["field"] for e in response.json()["errors"]]) == (400, ["cao", "mgoo"])
    assert public_api.post("/api/v1/methods/fly-ash/", []).status_code == 400
    assert public_api.post("/api/v1/methods/fly-ash/").status_code == 200


def test_a_method_describes_its_coefficients(public_api):
    described = public_api.get("/api/v1/methods/kiln/").json()
    assert {row["key"]: row["value"] for row in described["coefficients"]}["kiln.co2_per_mgo"] == 1.092
    assert len(described["examples"]) == 3


def test_openepd(public_api):
    read = public_api.post("/api/v1/methods/openepd/", [document(), document(ec3=None)]).json()
    assert [round(e["uplift"], 4) for e in (read["answer"], *read["answer"]["compare_with"])] == [
        0.0378,
        0.1527,
    ]
    assert public_api.post("/api/v1/methods/epd-uncertainty/", read["inputs"]).json() == read["answer"]


def test_a_saved_calculation_keeps_its_numbers(api, signed_in):
    saved = api.post(SAVED, {"name": "Ours", "method": "kiln", "inputs": KILN}).json()
    KilnFuel.objects.filter(slug="coal").update(co2_kg_per_mmbtu=100)
    assert api.post("/api/v1/methods/kiln/", KILN).json()["fuel_co2"] == pytest.approx(300)
    assert api.get(f"{SAVED}{saved['id']}/").json()["answer"]["fuel_co2"] == pytest.approx(280.38)
    page = signed_in.get(f"/methods/calculations/{saved['id']}/").text
    assert "280.4" in page
    assert "Curators have since changed: Coal, CO₂" in page


def test_who_may_see_and_change_a_saved_calculation(api, api_as, client_as, public_api, member, make_member):
    body = {"name": "Ours", "method": "concrete", "inputs": {}}
    pk = api.post(SAVED, body).json()["id"]
    stranger, viewer = make_member("stranger"), make_member("viewer", member.organisation, Role.VIEWER)
    assert public_api.get(SAVED).status_code == 401
    assert api_as(stranger).get(SAVED).json()["results"] == []
    for who, read, write in ((stranger, 404, 404), (viewer, 200, 403)):
        assert api_as(who).get(f"{SAVED}{pk}/").status_code == read
        assert api_as(who).delete(f"{SAVED}{pk}/").status_code == write
        assert client_as(who).get(f"/methods/calculations/{pk}/").status_code == read
        assert client_as(who).post(f"/methods/calculations/{pk}/delete/").status_code == write
    assert client_as(viewer).post("/methods/concrete/", {"action": "save", "save_as": "X"}).status_code == 403
    refusal = api.post(SAVED, body | {"inputs": {"virgin_miles": -1}}).json()
    assert refusal["errors"][0]["field"] == "inputs.virgin_miles"
    assert api.delete(f"{SAVED}{pk}/").status_code == 204
    assert not SavedCalculation.objects.exists()


def test_a_real_record_of_ec3(public_api, shared):
    content = (shared / "samples/files/ec3-record.json").read_bytes()
    read = public_api.post("/api/v1/methods/openepd/", content, content_type="application/json").json()
    # 85% of its supply chain is specific, and its batch is not: the root of 1.62² + 0.8² + 3².
    assert read["answer"]["uplift"] == pytest.approx(0.03502, abs=1e-5)
    # The record's own adjusted value is 437.526, of 425.
    assert read["answer"]["ec3_uplift"] == pytest.approx(437.5261558 / 425 - 1)
    assert "It expired on 2024-01-30. Ask for a current EPD." in read["notes"][0]
