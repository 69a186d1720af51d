from io import BytesIO
from xml.etree import ElementTree

import pytest
import resvg_py
from openpyxl import load_workbook
from pypdf import PdfReader

from scenarios.calculation import calculate
from scenarios.sections.topics import analysis_sections, topic_sections
from tests.scenarios.bodies import WORKBOOK_CASES, flow, move, switch

pytestmark = pytest.mark.django_db

EVERYTHING = {
    "options": {"exclude_components": ["forest_carbon"]},
    "baseline": [
        flow("food-waste", "landfilling", t, period=p) for p, t in [("2025-02", 60), ("2025-01", 40)]
    ],
    "alternatives": [{"name": "<b>&Half", "moves": [move("landfilling", "composting", 0.5)]}],
    "costs": {"pathways": {"landfilling": 50, "composting": 90, "combustion": 80, "digestion": 60}},
    "uncertainty": {"tons": 0.1},
    "compare_with": "warm-15",
}


def by_key(body):
    found = analysis_sections(calculate(body, draft=True))
    assert len({each.key for each in found}) == len(found)
    for each in found:
        assert each.sentences or each.table
        if each.chart:
            assert each.table, "Every chart has its table."
            assert ElementTree.fromstring(each.chart.svg).tag == "svg"
        if each.table:
            assert {len(row) for row in each.table.printed} == {len(each.table.columns)}
    return {each.key: each for each in found}


def test_every_analysis_has_an_exhibit_whose_chart_can_be_rasterised():
    found = by_key(EVERYTHING)
    assert set(found) == {
        *("scope3", "disclosure", "scope3-lines", "scope3-periods", "difference", "methane", "methane-ages"),
        "programmes",
        *("moves", "prevention", "plan", "plan-limits", "curve", "costs", "switches", "monte-carlo"),
        *("verdict-0", "tornado-0", "break-even-0", "sets-0", "sets", "flows-0", "waterfall-0"),
        *("periods-tons", "periods-diversion", "periods-ghg"),
    }
    for chart in filter(None, (each.chart for each in found.values())):
        svg = chart.svg.replace('width="100%"', 'xmlns="http://www.w3.org/2000/svg" width="600"', 1)
        assert bytes(resvg_py.svg_to_bytes(svg_string=svg, skip_system_fonts=True)).startswith(b"\x89PNG")
    assert found["periods-diversion"].table.printed == [
        ["2025-01", "0.0%", "50.0%"],
        ["2025-02", "0.0%", "50.0%"],
    ]


@pytest.mark.parametrize("case", WORKBOOK_CASES[:6], ids=range(6))
def test_the_waterfall_arrives_at_the_alternatives_total(case):
    *_, last_step, total = by_key(case["request"])["waterfall-0"].table.rows
    assert last_step[2] == pytest.approx(total[2])


@pytest.mark.parametrize(
    ("body", "key", "words"),
    [
        ({"baseline": [flow("glass", "recycling", 1)]}, "moves", "already on its lowest pathway"),
        (switch(to="landfilling"), "waterfall-0", "No component changes"),
        (switch(to="landfilling"), "tornado-0", "No option or switch"),
        (switch("leaves", "digestion"), "tornado-0", "a factor does not exist then: digester “Wet”"),
        (
            switch("structural-steel", "recycling", compare_with="warm-15"),
            "no-differences",
            "Structural Steel",
        ),
        (
            switch(costs={"pathways": {"landfilling": 5}}),
            "costs",
            "without a cost for Food Waste (composting)",
        ),
        (switch(costs={"pathways": {"landfilling": 5}}), "curve", "Composting has no cost"),
        (
            {
                **switch(),
                "alternatives": [
                    {
                        "flows": [
                            flow("food-waste", "source_reduction", -20),
                            flow("food-waste", "composting", 120),
                        ]
                    }
                ],
            },
            "flows-0",
            "growth of 20 short tons",
        ),
    ],
)
def test_what_cannot_be_shown_is_said(body, key, words):
    assert words in " ".join(by_key(body)[key].sentences)


def test_a_baseline_without_tons_has_none():
    assert by_key({"baseline": [flow("glass", "recycling", 0)]}) == {}


def test_of_many_alternatives_the_lowest_are_detailed():
    alternatives = [{"moves": [move("landfilling", "composting", n / 10)]} for n in range(9)]
    notice, *found = topic_sections(calculate({**switch(), "alternatives": alternatives}), "pictures")
    assert "Of the 9 alternatives, the 7" in notice.sentences[0]
    assert [each.key for each in found[:7]] == [f"flows-{n}" for n in range(2, 9)]


def test_the_exhibits_reach_the_reports(public_api):
    pdf, workbook = (
        public_api.post(f"/api/v1/exports/{kind}/", EVERYTHING | {"minimize": "ghg"}).getvalue()
        for kind in ("pdf", "xlsx")
    )
    printed = " ".join(" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages)
    cells = " ".join(str(row) for sheet in load_workbook(BytesIO(workbook)) for row in sheet.values)
    for title in ("What holds the plan back", "How sure the result is", "Diversion rate over time"):
        assert title in printed
        assert title in cells


def test_a_break_even_distance_says_what_its_miles_stand_for():
    found = by_key(switch("concrete", "recycling", factor_set="epa-2003"))
    assert "20 miles to recycling stand for" in " ".join(found["break-even-0"].sentences)
