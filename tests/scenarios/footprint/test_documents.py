"""The footprint on its tab, in the reports and in the workbook."""

import io

import pypdf
import pytest

from scenarios import services
from tests.scenarios.bodies import answer_of, flow, move, stream, switch, town
from tests.scenarios.footprint.test_community import HENNEPIN
from tests.scenarios.footprint.test_own_landfill import AGGRESSIVE, STEPS
from tests.scenarios.footprint.test_scope3 import UNSPLIT
from tests.scenarios.reports.files import export, pdf_text, recalculated, workbook
from tests.scenarios.test_calculator import text, typed

STATED = {
    "edition": 2021,
    "community": HENNEPIN | {"gwp": "AR6", "energy_recovery": False, "year": 2022, "mcf": 0.07},
    "programme": {"start_year": 2027, "years": 10},
}
COMPOST = {"name": "Compost", "moves": [move("landfilling", "composting", 0.5)]}


@pytest.fixture
def tab(member):
    def saved(body):
        return services.create(member, {"name": "Town", **body}).get_absolute_url() + "footprint/"

    return saved


def test_the_tab_leads_with_the_figure(signed_in, tab):
    page = text(signed_in.get(tab(UNSPLIT)))
    assert "The Scope 3 emissions of this waste are 24,400 MTCO₂e." in page
    for words in (
        "never subtract it",
        "24,430 metric tons",
        "Why the figures differ",
        "Which figure do I need?",
    ):
        assert words in page


@pytest.mark.parametrize("route", ["", "footprint/"])
@pytest.mark.parametrize("landfill", [AGGRESSIVE, {"steps": STEPS, "life_years": 9, "gas_off_year": 20}])
def test_what_is_stated_survives_the_form(signed_in, member, route, landfill):
    scenario = services.create(member, switch(name="Stated", options={"landfill": landfill}, **STATED))
    before, url = scenario.definition, scenario.get_absolute_url() + route
    assert signed_in.post(url, {**typed(signed_in.get(url)), "action": "save"}).status_code == 302
    scenario.refresh_from_db()
    assert (scenario.version, scenario.definition) == (2, before)


DECAY = {"community.recovered": "0", "community.approach": "decay", "community.climate": "temperate_wet"}


@pytest.mark.parametrize(
    ("entries", "field", "words"),
    [
        ({"community.recovered": "120"}, "community.recovered", "from 0 to 100"),
        ({"community.gwp": "AR6"}, "community.recovered", "required"),
        (DECAY | {"community.history": "2020, 5\n2022, 6"}, "community.history", "lacks 2021"),
        (DECAY | {"community.history": "2020, five"}, "community.history", "2020: “five” is not a number"),
        (DECAY | {"community.history": "2020, -5"}, "community.history", "at least 0"),
        ({"programme.years": "5"}, "programme.start_year", "required"),
        ({"own_collected": "120"}, "own_collected", "from 0 to 100"),
        ({"own_schedule": "typical", "own_life_years": "30"}, "own_gas_off_year", "no default"),
        ({"own_steps": "2 50"}, "own_steps", "an age and a percent"),
    ],
)
def test_a_fault_has_one_message_at_its_field(signed_in, tab, entries, field, words):
    url = tab(UNSPLIT)
    response = signed_in.post(url, typed(signed_in.get(url)) | entries)
    [error] = response.context["review"].errors
    assert (error.field, words in error.text) == (field, True)
    assert f'data-field="{field}"' in response.text


def test_a_history_pasted_from_a_spreadsheet(signed_in, tab):
    url = tab(switch(mass_unit="tonne"))
    pasted = {"community.history": 'Year\tTonnes\r\n2023\t0\r\n2024,"1,000"\r\n', "part": "community"}
    page = text(signed_in.post("/calculator/analysis/", typed(signed_in.get(url)) | DECAY | pasted))
    # 54 t of methane in all, of which 1 - e^-0.185 in the first year, at 28.
    assert "emits 255 MTCO₂e in 2025" in page


def test_the_reports_have_it(public_api):
    body = UNSPLIT | {"name": "Town", "community": {"recovered": 0.5}, "programme": {"start_year": 2027}}
    body["alternatives"] = [{"name": "Burn", "moves": [move("landfilling", "combustion", 0.5)]}]
    body["options"] = {"landfill": AGGRESSIVE}
    brief = export(public_api, "pdf", body, length="brief")
    assert len(pypdf.PdfReader(io.BytesIO(brief)).pages) == 2
    full = pdf_text(export(public_api, "pdf", body))
    for words in (
        "Scope 3 emissions of this waste are 24,400",
        "By the GPC",
        "landfill is your own",
        "in the first 5 years",
    ):
        assert words in pdf_text(brief)
        assert words in full
    for words in ("24,430 metric tons", "Why the figures differ", "Which figure", "From 2027, “Burn” avoids"):
        assert words in full


def row_of(sheet, label):
    return next(
        [cell for cell in row[1:] if isinstance(cell, int | float)] for row in sheet.values if row[0] == label
    )


def test_libreoffice_agrees_with_the_page_and_follows_an_edit(public_api, tmp_path):
    body = town(mass_unit="tonne", ghg_unit="mtce", community={"recovered": 0.5})
    body["baseline"] += [flow("mixed-msw", "landfilling", 5000), flow("food-waste", "digestion", 70)]
    # Plain trash and a study's rest differ in their waste types, so this side's Mixed MSW does too.
    burned = [stream("us-state-studies-trash", "landfilling", 40_000), flow("mixed-msw", "combustion", 5000)]
    others = [each for each in body["baseline"][1:] if each["material"] != "mixed-msw"]
    body["alternatives"] = [COMPOST, {"name": "Burn", "flows": burned + others}]
    by_decay = body | {"community": HENNEPIN}
    edited = workbook(export(public_api, "xlsx", switch(community={"recovered": 0}, mass_unit="tonne")))
    # Composting is on row 5 and landfilling on row 6; the baseline is in column C and the plan in D.
    edited["Tons"]["C6"], edited["Tons"]["D5"] = 1000, 1000
    content = export(public_api, "xlsx", body)
    books = [workbook(content), workbook(export(public_api, "xlsx", by_decay)), edited]
    fresh, decayed, edited = recalculated(books, tmp_path)

    for sheet, request in [
        (fresh["Footprint"], body | {"method": "scope3"}),
        (workbook(content, values=True)["Footprint"], body | {"method": "scope3"}),
        (fresh["Community"], body),
        (workbook(content, values=True)["Community"], body),
        (decayed["Community"], by_decay),
    ]:
        page = answer_of(public_api, "footprint", request)
        totals = [side["total"] for side in [page["baseline"], *page["alternatives"]]]
        assert row_of(sheet, "Total") == pytest.approx(totals, rel=1e-9)
        changes = [side["change"] for side in page["alternatives"]]
        assert row_of(sheet, "Change from the baseline") == pytest.approx(changes, rel=1e-9)
    assert row_of(fresh["Footprint"], "Not covered, metric tonnes") == pytest.approx([70] * 3)
    short_tons = 1000 / 0.90718474
    assert row_of(edited["Footprint"], "Total") == pytest.approx([short_tons * 0.68, short_tons * 0.11])
    assert row_of(edited["Community"], "Total") == pytest.approx([54 * 28, 4 * 28 + 0.24 * 265])


@pytest.mark.parametrize(
    "body",
    [
        switch("glass", "recycling"),
        switch(to="landfilling", options={"landfill": {"collected": 1, "oxidised": 1}}),
        switch("pla", "combustion", factor_set="warm-16"),
        switch("fly-ash", "recycling", factor_set="epa-2003"),
        {"baseline": [flow("food-waste", "digestion", 1e-9)]},
        {"baseline": [flow("glass", "recycling", 5)]},
        {
            "baseline": [flow("food-waste", "composting", 5, period="2025")],
            "alternatives": [
                {
                    "flows": [
                        flow("beef", "source_reduction", -1),
                        flow("beef", "landfilling", 1),
                        flow("food-waste", "landfilling", 5),
                    ]
                }
            ],
        },
    ],
)
@pytest.mark.parametrize("community", [HENNEPIN, {"recovered": 1}])
def test_odd_scenarios_have_every_section_and_file(public_api, body, community):
    body = body | {"community": community, "programme": STATED["programme"]}
    keys = {section["key"] for section in answer_of(public_api, "analysis/sections", body)["sections"]}
    assert {"scope3", "difference", "community"} <= keys
    assert "Scope 3" in pdf_text(export(public_api, "brief", body))
    assert {"Footprint", "Community"} <= set(workbook(export(public_api, "xlsx", body)).sheetnames)


@pytest.mark.parametrize("stated", [{}, {"community": HENNEPIN}])
def test_no_tons_emit_nothing_new(public_api, stated):
    body = {"baseline": [flow("glass", "recycling", 0)], **stated}
    assert answer_of(public_api, "footprint", body | {"method": "scope3"})["baseline"]["total"] == 0
    assert answer_of(public_api, "footprint", body)["not_covered"] == []
    assert not any(answer_of(public_api, "analysis/methane", body)["baseline"]["emitted_tonnes"])
