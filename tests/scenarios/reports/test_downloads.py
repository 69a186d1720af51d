import io
import json
import zipfile
from xml.etree import ElementTree

import pypdf
import pytest
from PIL import Image

from scenarios import services as scenario_services
from tests.scenarios.bodies import DATA, flow, move, switch
from tests.scenarios.reports.files import csv_rows, export, pdf_text, scenario_in, summary, workbook
from tests.support.forms import form_fields
from warm.accounts.models import Role
from warm.documents.charts.standalone import as_png, as_svg
from warm.documents.charts.svg import Chart, text

# In WARM 15, a ton of office paper in a landfill without gas recovery is 3.3978 MTCO2E.
PAPER = switch("office-paper", "recycling", factor_set="warm-15", options={"landfill_gas": "none"})


def test_the_pdf_has_what_a_council_needs(public_api):
    content = export(
        public_api, "pdf", {**PAPER, "name": "=1+1 <b>Ωж", "period": "FY 2026"}, organisation="Salem"
    )
    words = pdf_text(content)
    finding = public_api.post("/api/v1/calculate/", PAPER).json()["alternatives"][0]["finding"]
    for expected in [
        *("=1+1 <b>Ωж", "Salem", "FY 2026", finding, "339.78", "MTCO₂e", "Landfill gas Not recovered"),
        *("not an emissions inventory", "[1] EPA, Waste Reduction Model", "EPA has not endorsed"),
        *("Energy, million Btu", "Findings", "Does the answer hold?"),
    ]:
        assert expected in words
    assert "standard WARM" not in words
    assert "‹ Saves" in words, "the chart's axis"


def test_a_pdf_marks_a_draft_and_a_switch_on_every_page_and_holds_long_names(public_api):
    body = switch(options={"methane_gwp": 81.2}, name="W" * 200, description="東京都\a" * 800)
    body["alternatives"] = [{"name": "東" * 200, "flows": [flow("food-waste", "composting", 88)]}]
    content = export(public_api, "pdf", body, organisation="x" * 200)
    assert "12 short tons of the baseline are not placed yet" in pdf_text(content)
    for page in pypdf.PdfReader(io.BytesIO(content)).pages:
        assert "Differs from standard WARM · Draft" in page.extract_text()


def test_a_report_says_which_alternatives_it_leaves_out_of_the_details(signed_in, api):
    body = switch(name="Many")
    body["alternatives"] = [
        {"name": f"P{n}", "moves": [move("landfilling", "composting", n / 10)]} for n in range(1, 10)
    ]
    saved = api.post("/api/v1/scenarios/", body).json()["id"]
    page = signed_in.get(api.post(f"/api/v1/scenarios/{saved}/links/").json()["url"]).text
    assert "all 9 alternatives. The details cover the 7 with the lowest emissions" in page
    assert [n for n in range(1, 10) if f"“P{n}” in detail" in page] == [*range(3, 10)]
    assert [n for n in range(1, 10) if f"P{n}: does the answer hold?" in page] == [*range(3, 10)]


def test_the_analyses_that_were_asked_for_are_in_the_files(public_api, member):
    body = {
        "name": "Everything",
        "baseline": [flow("food-waste", "landfilling", 50, period=quarter) for quarter in ("Q1", "Q2")],
        "alternatives": [{"name": "Plan", "moves": [move("landfilling", "composting", 1)]}],
        "costs": {"pathways": {"landfilling": 60, "composting": 45.5, "digestion": 70, "combustion": 90}},
        "limits": {"pathway_tons": {"composting": 25}},
        "uncertainty": {"tons": 0.1},
        "compare_with": "warm-15",
    }
    words, book = pdf_text(export(public_api, "pdf", body)), workbook(export(public_api, "xlsx", body))
    rows = [row for sheet in ("Analysis", "Notes") for row in book[sheet].values]
    for title in [
        *(
            "Moves that save the most",
            "The best plan",
            "What each alternative costs",
            "Plan: at other landfills",
        ),
        *("Plan: does the answer hold?", "Plan: how far it can be hauled", "How sure the result is"),
        *("Plan under WARM version 15", "Emissions over time", "Cost of composting, in dollars a short ton"),
    ]:
        assert title in words
        assert title in [row[0] for row in rows]
    # 100 tons at $45.50, against $60.
    assert "Plan $4,550 -$1,450" in words
    assert ("Plan", 4550, -1450) in [row[:3] for row in rows]
    charts = zipfile.ZipFile(io.BytesIO(export(public_api, "svg", body, chart="all"))).namelist()
    assert {"tornado-0.svg", "monte-carlo.svg", "periods-ghg.svg"} <= set(charts)
    again = scenario_in(export(public_api, "json", body), None)
    assert scenario_services.create(member, again).document == scenario_services.create(member, body).document


def test_csv_adds_up_and_keeps_names_apart_and_as_text(public_api):
    plan = PAPER["alternatives"][0]
    draft = {"name": "Draft", "flows": [flow("office-paper", "recycling", 1)]}
    names = [{**plan, "name": name} for name in ("=1+1", "baseline", "=1+1")]
    rows = csv_rows(export(public_api, "csv", {**PAPER, "alternatives": [*names, draft]}))
    assert [row["scenario"] for row in rows] == ["baseline", "'=1+1", "baseline (2)", "'=1+1 (2)", "Draft"]
    assert float(rows[0]["ghg"]) == pytest.approx(339.78, abs=0.005)
    assert (rows[4]["tons"], rows[4]["ghg"], rows[4]["note"]) == ("1", "", "Tons do not balance")


def test_json_comes_back_as_an_identical_scenario(api, member):
    first = scenario_services.create(
        member, scenario_in((DATA / "scenario-version-1.json").read_bytes(), None)
    )
    response = api.get(f"/api/v1/scenarios/{first.pk}/exports/json/")
    assert (
        scenario_services.create(member, scenario_in(response.content, member.organisation)).document
        == first.document
    )
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''caf%C3%A9-nord.json"


def test_a_chart_stands_alone(public_api):
    body = switch(name="<script>=1+1", options={"methane_gwp": 81.2})
    words = " ".join(ElementTree.fromstring(export(public_api, "svg", body)).itertext())
    for expected in (
        "Emissions by pathway, in MTCO₂e",
        "Composting",
        "<script>=1+1",
        "differs from standard",
    ):
        assert expected in words
    picture = Image.open(io.BytesIO(export(public_api, "png", body))).convert("RGB")
    composting = (0x00, 0x9E, 0x73)
    assert composting in {colour for _, colour in picture.getcolors(10**6)}


def test_every_chart_comes_alone_or_in_an_archive(public_api):
    archive = zipfile.ZipFile(io.BytesIO(export(public_api, "svg", PAPER, chart="all")))
    assert {"totals.svg", "pathway-0.svg", "waterfall-0.svg", "flows-0.svg"} <= set(archive.namelist())
    assert export(public_api, "svg", PAPER, chart="pathway") == archive.read("pathway-0.svg")
    assert export(public_api, "svg", PAPER, chart="flows-0") == archive.read("flows-0.svg")


@pytest.mark.parametrize(("one", "other"), ["東京", "서울", "אב", "عم", "हक", "₂₃", "→←"])
def test_a_png_draws_letters_and_not_empty_boxes(one, other):
    def drawn(letter):
        return as_png(as_svg(Chart("", text(f"Office CO₂e {letter}", 0, 15), 20), width=200), zoom=1)

    assert drawn(one) != drawn(other)


@pytest.mark.parametrize(
    ("address", "body", "field"),
    [
        ("docx/", PAPER, "kind"),
        ("png/?chart=pie", PAPER, "chart"),
        ("pdf/?colour=red", PAPER, "colour"),
        ("pdf/", switch("glass"), "alternatives[0].flows[0].pathway"),
        ("pdf/", switch(tons=0), "baseline"),
    ],
)
def test_a_refusal_names_the_field(public_api, address, body, field):
    response = public_api.post(f"/api/v1/exports/{address}", body, HTTP_ACCEPT="application/pdf")
    assert (response.status_code, response.json()["errors"][0]["field"]) == (400, field)


def test_only_members_export_a_saved_scenario(member, make_member, api_as, public_api):
    address = f"/api/v1/scenarios/{scenario_services.create(member, switch(name='Ours')).pk}/exports/csv/"
    viewer = make_member("viewer", member.organisation, Role.VIEWER)
    clients = [api_as(viewer), api_as(make_member("other")), public_api]
    assert [client.get(address).status_code for client in clients] == [200, 404, 401]


def test_the_page_exports_what_is_on_the_screen(signed_in, member):
    scenario = scenario_services.create(member, switch(name="Saved"))
    form = form_fields(signed_in.get(scenario.get_absolute_url()), "editor")
    typed = {"name": "", "b-1-landfilling": "7", "a1-1-composting": "7", "export": "json"}
    exported = json.loads(signed_in.post("/export/", form | typed).content)["scenario"]
    assert (exported["name"], exported["baseline"][0]["tons"]) == ("Comparison of waste options", 7)

    refused = signed_in.post("/export/", form | typed | {"b-1-landfilling": "lots"})
    assert refused.status_code == 400
    assert "“lots” is not a number" in refused.text


@pytest.mark.parametrize(
    ("alternatives", "said"),
    [
        ([], "means something only beside an alternative"),
        ([{"name": "Same", "moves": []}], "“Same” emits the same as the baseline."),
        ([{"name": "Empty", "flows": []}], "“Empty” shows no change until"),
        (
            [
                {
                    "name": "Growth",
                    "flows": [flow("glass", "recycling", 3), flow("glass", "source_reduction", -1)],
                }
            ],
            "“Growth” adds",
        ),
    ],
)
def test_an_unusual_scenario_makes_every_file(public_api, alternatives, said):
    body = {"mass_unit": "pound", "baseline": [flow("glass", "recycling", 2)], "alternatives": alternatives}
    assert said in pdf_text(export(public_api, "pdf", body))
    assert summary(workbook(export(public_api, "xlsx", body), values=True))["Baseline"][0] == pytest.approx(
        -0.28 / 1000, rel=0.02
    )
    assert (
        "totals.svg" in zipfile.ZipFile(io.BytesIO(export(public_api, "svg", body, chart="all"))).namelist()
    )
