"""Flows that name a composition, in every route that takes flows."""

import csv
import io
import json

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from scenarios.portability.exporting import export
from scenarios.portability.importing import import_organisation
from scenarios.runs import jobs
from scenarios.runs.models import Chunk
from tests.scenarios.bodies import answer_of, flow, move, notes_of, refusal_of, stream, town

TRASH, BOULDER = "us-state-studies-trash", "co-boulder-2019-recycling"
HALF_THE_FOOD = {"name": "Food scraps", "moves": [move("landfilling", "composting", 0.5, "food-waste")]}
AUDIT = {
    "name": "Dining hall",
    "shares": [{"material": "food-waste", "percent": 40}, {"material": "mixed-msw", "percent": 60}],
}


def on_epa(*baseline, **more):
    return {"factor_set": "warm-16-epa", "baseline": baseline, **more}


def tons(side):
    return {(each["material"], each["pathway"]): each["tons"] for each in side["flows"]}


def test_the_towns_trash_is_split_and_also_given_as_plain_mixed_msw(public_api):
    answer = answer_of(public_api, "calculate", town(alternatives=[HALF_THE_FOOD]))
    [trash] = answer["baseline"]["streams"]
    assert (trash["ghg"], trash["ghg_as_mixed_msw"]) == pytest.approx((10_902.40, 12_368.96), abs=0.005)
    assert "10,900 MTCO₂e; as plain Mixed MSW it would be 12,400" in notes_of(answer)["split_trash"]
    assert "Nine state agencies" in notes_of(answer)["composition"]
    assert sum(tons(answer["baseline"]).values()) == pytest.approx(52_000, rel=1e-14)
    [food] = answer["alternatives"]
    assert food["change"]["ghg"] == pytest.approx(-2152.78, abs=0.005)
    assert food["moves"][0]["moved_tons"] == pytest.approx(40_000 * 0.164687 / 2)


def test_residue_is_landfilled_unless_it_is_said_to_be_burned(public_api):
    baseline = answer_of(public_api, "calculate", on_epa(stream(BOULDER, "recycling", 9000)))["baseline"]
    assert baseline["totals"]["ghg"] == pytest.approx(-18_301.26, abs=0.005)
    assert tons(baseline)["mixed-msw", "landfilling"] == pytest.approx(1298.67, abs=0.005)
    assert baseline["streams"][0]["residue_tons"] == pytest.approx(1298.67, abs=0.005)
    for burned in (
        stream(BOULDER, "recycling", 9000, residue_to="combustion"),
        stream(BOULDER, "combustion", 9000),
    ):
        found = tons(answer_of(public_api, "calculate", on_epa(burned))["baseline"])
        assert found["mixed-msw", "combustion"] == pytest.approx(1298.67, abs=0.005)
        assert ("mixed-msw", "landfilling") not in found


def test_every_shipped_composition_keeps_every_ton(public_api):
    usual = {
        "trash": "landfilling",
        "recycling": "recycling",
        "organics": "composting",
        "construction": "landfilling",
    }
    shipped = public_api.get("/api/v1/compositions/").json()["results"]
    assert len(shipped) == 98
    flows = [stream(each["slug"], usual[each["stream"]], 1000) for each in shipped]
    baseline = answer_of(public_api, "calculate", on_epa(*flows, mass_unit="tonne"))["baseline"]
    assert sum(tons(baseline).values()) == pytest.approx(98_000, rel=1e-13)


@pytest.mark.parametrize(
    ("given", "field", "words"),
    [
        (stream("nowhere", "landfilling", 1), "composition", "“nowhere” is not a published composition"),
        (stream("no\0where", "landfilling", 0), "composition", "is not a published composition"),
        (stream(TRASH, "recycling", 1), "pathway", "58.9% Mixed MSW. warm-16-epa has no recycling factor"),
        (
            stream("us-2014-c-and-d-buildings", "recycling", 1),
            "pathway",
            "no recycling factor for Clay Bricks",
        ),
        (stream(TRASH, "landfilling", -1), "tons", "cannot be negative"),
        (stream(TRASH, "landfilling", 1e11), "tons", "too large"),
        (stream(TRASH, "landfilling", 1, material="glass"), "material", "not both"),
        (stream(BOULDER, "recycling", 1, residue_to="composting"), "residue_to", "is not one of"),
        (flow("glass", "recycling", 1, residue_to="combustion"), "residue_to", "names a composition"),
        ({"pathway": "landfilling", "tons": 1}, "material", "required"),
    ],
)
def test_a_bad_stream_is_refused_at_its_place(public_api, given, field, words):
    error = refusal_of(public_api, "calculate", on_epa(flow("glass", "recycling", 1), given))
    assert error["field"] == f"baseline[1].{field}"
    assert words in error["message"]


def test_an_alternative_in_tons_may_name_streams_and_must_balance(public_api):
    def body(burned):
        flows = [stream(TRASH, "landfilling", 60), stream(TRASH, "combustion", burned)]
        return on_epa(stream(TRASH, "landfilling", 100), alternatives=[{"flows": flows}])

    [burn] = answer_of(public_api, "calculate", body(40))["alternatives"]
    assert tons(burn)["food-waste", "combustion"] == pytest.approx(40 * 0.164687)
    assert refusal_of(public_api, "calculate", body(39))["code"] == "unbalanced"


def test_every_analysis_gives_what_the_materials_typed_one_by_one_give(api):
    own = answer_of(api, "compositions", AUDIT)["slug"]
    split = [
        stream(own, "landfilling", amount, period=year) for year, amount in (("2024", 100), ("2025", 50))
    ]
    by_hand = [
        flow(material, "landfilling", amount, period=year)
        for year, amounts in (("2024", (40, 60)), ("2025", (20, 30)))
        for material, amount in zip(("food-waste", "mixed-msw"), amounts, strict=True)
    ]
    more = {"alternatives": [HALF_THE_FOOD], "uncertainty": {"tons": 0.1}, "compare_with": "warm-15"}
    names = (
        "achieved",
        "programmes",
        "moves",
        "sensitivity",
        "break-even",
        "monte-carlo",
        "factor-sets",
        "periods",
    )
    for name in names:
        ours, expected = (
            answer_of(api, f"analysis/{name}", on_epa(*flows, **more)) for flows in (split, by_hand)
        )
        rounded = (
            json.loads(json.dumps(each | {"notes": []}), parse_float=lambda text: round(float(text), 8))
            for each in (ours, expected)
        )
        assert next(rounded) == next(rounded), name


def test_it_is_stored_as_entered(api):
    body = on_epa(stream(BOULDER, "recycling", 9000, residue_to="combustion"), name="Carts")
    saved = answer_of(api, "scenarios", body)
    assert api.get(f"/api/v1/scenarios/{saved['id']}/").json()["baseline"] == list(body["baseline"])


def test_each_export_traces_the_split_to_its_study(api):
    def made(kind):
        return api.post(f"/api/v1/exports/{kind}/", town(name="Town", alternatives=[HALF_THE_FOOD])).content

    text = " ".join(
        " ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(made("pdf"))).pages
    )
    for words in (
        "Nine state agencies",
        "12,368.96",
        "Food Waste 16.4687 6,587.48",
        "Programmes that save the most",
    ):
        assert words in text
    notes = CalamineWorkbook.from_filelike(io.BytesIO(made("xlsx"))).get_sheet_by_name("Notes").to_python()
    assert pytest.approx([16.4687, 6587.48]) in [row[1:3] for row in notes if row[0] == "Food Waste"]
    rows = {
        (r["scenario"], r["material"]): r
        for r in csv.DictReader(io.StringIO(made("csv").decode("utf-8-sig")))
    }
    assert "Nine state agencies" in rows["baseline", "food-waste"]["note"]
    assert rows["baseline", "mixed-recyclables"]["note"] == ""

    file = json.loads(made("json"))
    imported = answer_of(api, "imports", {"text": json.dumps(file), "confirm": True})
    [key] = imported["result"]["scenarios"]
    assert api.get(f"/api/v1/scenarios/{key}/").json()["baseline"] == town()["baseline"]
    file["compositions"][TRASH] = "other shares"
    assert refusal_of(api, "imports", {"text": json.dumps(file)})["code"] == "different_composition"


def test_an_own_audit_is_private(api, api_as, make_member, public_api):
    slug = answer_of(api, "compositions", AUDIT)["slug"]
    body = on_epa(stream(slug, "landfilling", 10))
    assert tons(answer_of(api, "calculate", body)["baseline"])["food-waste", "landfilling"] == 4
    assert api.get("/api/v1/compositions/").json()["results"][0]["slug"] == slug
    for other in (public_api, api_as(make_member("outsider"))):
        assert refusal_of(other, "calculate", body)["code"] == "unknown_composition"
        assert other.get(f"/api/v1/compositions/{slug}/").status_code == 404
        assert other.get("/api/v1/compositions/").json()["count"] == 98
    assert public_api.post("/api/v1/compositions/", AUDIT).status_code == 401


def test_an_organisations_export_carries_its_compositions(api, api_as, member, make_member):
    slug = answer_of(api, "compositions", AUDIT)["slug"]
    body = on_epa(stream(slug, "landfilling", 10), stream(TRASH, "landfilling", 5), name="Ours")
    expected = answer_of(api, "calculate", {"factor_set": "warm-16-epa", "baseline": body["baseline"]})
    answer_of(api, "scenarios", body)
    file = io.BytesIO()
    export(member.organisation, file)
    arrived = import_organisation(file, make_member("new").user)
    assert [each.slug for each in arrived.organisation.compositions.all()] == [slug]
    there = (
        api_as(arrived).get(f"/api/v1/scenarios/{arrived.organisation.scenarios.get().pk}/results/").json()
    )
    assert there["baseline"]["totals"] == expected["baseline"]["totals"]


def test_a_run_splits_its_mixed_msw(api):
    table = "place,state,material,pathway,tons\n"
    table += "A,US,mixed-msw,landfilling,30000\nB,US,mixed-msw,landfilling,10000\n"
    inventory = answer_of(api, "imports", {"text": table, "confirm": True})["result"]["inventory"]
    policies = [HALF_THE_FOOD, {"name": "Recycle half", "moves": [move("landfilling", "recycling", 0.5)]}]
    body = {"inventory": inventory, "factor_set": "warm-16-epa", "level": "county", "policies": policies}
    keys = [answer_of(api, "runs", body | more)["id"] for more in ({"composition": TRASH}, {})]
    for run, chunk in Chunk.objects.values_list("run", "pk"):
        jobs.do(run, chunk)
    split, unsplit = (api.get(f"/api/v1/runs/{key}/").json()["result"] for key in keys)

    assert split["baseline"]["totals"]["ghg"] == pytest.approx(10_902.40, abs=0.005)
    assert split["policies"][0]["change"]["ghg"] == pytest.approx(-2152.78, abs=0.005)
    assert {"composition", "workbook_fault"} <= set(notes_of(split))
    places = api.get(f"/api/v1/runs/{keys[0]}/places/").json()["results"]
    assert [each["change"] for each in places] == pytest.approx([-2152.78 * 0.75, -2152.78 * 0.25], abs=0.005)
    assert "passes over 40,000 short tons of Mixed MSW" in notes_of(unsplit)["passed_over"]
    assert "workbook_fault" not in notes_of(unsplit)

    assert refusal_of(api, "runs", body | {"composition": "nowhere"})["field"] == "composition"
    ash = body | {"inventory": "us-fly-ash-2001", "policies": [], "composition": TRASH}
    assert refusal_of(api, "runs", ash)["code"] == "nothing_to_split"
