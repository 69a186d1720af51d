"""The full report: findings first, nothing twice, and no plan that was not asked for."""

import io
import json
import re

import pypdf
import pytest

from scenarios.reports.contents import analyses, as_document, chapters
from scenarios.reports.report import prepare
from tests.scenarios.bodies import DATA, flow, move, switch, town
from tests.scenarios.reports.files import export, pdf_text, workbook

pytestmark = pytest.mark.django_db

CAMPUS = json.loads((DATA.parents[1] / "fixtures" / "example-scenario.json").read_text())
COSTS = {"pathways": {"landfilling": 60, "composting": 45, "digestion": 70, "combustion": 90}}
THREE = [
    {"name": name, "moves": [move("landfilling", to, 0.4)]}
    for name, to in (("Compost", "composting"), ("Recycle", "recycling"), ("Burn", "combustion"))
]


def by_key(body):
    return {section.key: section for section in analyses(prepare({"name": "Test", **body}, None))}


def test_the_campus_takes_at_most_eight_pages_with_its_findings_first(public_api):
    pages = pypdf.PdfReader(io.BytesIO(export(public_api, "pdf", CAMPUS, organisation="Campus"))).pages
    assert len(pages) <= 8
    assert "The alternatives, ranked" in pages[0].extract_text()
    assert "What today's programmes save" in pages[0].extract_text()


def test_paper_has_a_chart_or_its_table_and_a_page_has_both():
    report = prepare(CAMPUS, None)
    printed = [section for chapter in as_document(report).chapters for section in chapter.parts]
    assert [section.key for section in printed if section.chart and section.table] == ["ranking"]
    assert not {"flows", "waterfall", "moves-per-ton"} & {section.kind for section in printed}
    charted = [section for chapter in chapters(report) for section in chapter.parts if section.chart]
    assert all(section.folds_table for section in charted)


@pytest.mark.parametrize(
    ("stated", "has_plan"),
    [
        ({}, False),
        ({"limits": {"capture": 0.3}}, False),
        ({"costs": COSTS}, False),
        ({"minimize": "ghg"}, True),
        ({"limits": {"keep_diversion": False}}, True),
        ({"limits": {"pathway_tons": {"composting": 5000}}}, True),
    ],
)
def test_a_plan_is_printed_only_when_asked_for(public_api, stated, has_plan):
    body = town(**stated)
    titles = [row[0] for row in workbook(export(public_api, "xlsx", body))["Analysis"].values]
    for printed in (titles, pdf_text(export(public_api, "pdf", body))):
        assert ("The best plan" in printed) == has_plan
        assert ("What holds the plan back" in printed) == has_plan
        assert ("What each alternative costs" in printed) == ("costs" in stated)


@pytest.mark.parametrize("factor_set", ["warm-16", "warm-16-epa"])
def test_no_caveat_is_printed_twice(public_api, factor_set):
    options = {"methane_gwp": 81.2, "moisture": "dry"}
    body = town(alternatives=THREE, options=options, minimize="ghg", factor_set=factor_set)
    body["baseline"].append(flow("mixed-msw", "landfilling", 100))
    words = pdf_text(export(public_api, "pdf", body))
    for caveat in (
        "This result differs from standard WARM",
        "not an emissions inventory",
        "Nothing can be diverted from the",
        "with the other hauls as they are",
        "gives estimates" if factor_set == "warm-16" else "A fault in EPA's workbook",
    ):
        assert words.count(caveat) == 1, caveat


def test_sentences_have_three_digits_and_no_jargon():
    body = town(name="Town", alternatives=THREE, minimize="ghg", costs=COSTS, uncertainty={"tons": 0.1})
    body["costs"] = {"pathways": {**COSTS["pathways"], "recycling": 33.3}}
    report = prepare(body, None)
    sections = [section for chapter in chapters(report)[:-1] for section in chapter.parts]
    # What is filed needs the whole figure.
    sections = [section for section in sections if section.key != "disclosure"]
    words = " ".join(
        [report.finding, *(line for each in sections for line in each.paragraphs + each.bullets)]
    )
    figures = re.findall(r"\d[\d,]*[,.]\d+", words)
    assert len(figures) > 50
    assert [each for each in figures if len(re.sub(r"\D", "", each).strip("0")) > 3] == []
    assert not re.findall(r"at the margin|\bbinds?\b|warm-1|github|\w_\w", words)


@pytest.mark.parametrize(
    ("body", "opening"),
    [
        (switch("aluminum-cans", "recycling"), "Yes: “Plan” saves emissions under every"),
        # Buried branches keep their carbon, unless that credit is left out.
        (switch("branches", "composting"), "No: “Plan” saves nothing at your settings, though it would"),
        (switch("mixed-msw", "combustion"), "No, not always: “Plan” saves at your settings, but not"),
        (switch(to="landfilling"), "No: “Plan” saves nothing under any"),
    ],
)
def test_a_verdict_opens_with_yes_or_no(body, opening):
    first = next(each for each in by_key(body).values() if each.kind in ("tornado", "verdict"))
    assert first.sentences[0].startswith(opening)


def test_a_tornado_leaves_out_what_has_no_effect():
    # Cans neither rot nor go to a digester.
    tornado = by_key(switch("aluminum-cans", "recycling"))["tornado-0"]
    options = [row[0] for row in tornado.table.rows]
    assert options
    assert not {"Digester", "Landfill gas", "Methane's warming potential"} & set(options)
    assert "Digester" not in tornado.chart.svg


def test_a_single_moves_saving_is_negative_in_its_chart_and_positive_in_its_table():
    # Composting 100 tons of food waste saves 65.36 in the workbook; half of them are captured.
    moves = by_key(switch(factor_set="warm-16-epa"))["moves"]
    assert moves.table.rows[0][1] == pytest.approx(32.68, abs=0.005)
    assert ">-32.7<" in moves.chart.svg
    assert "‹ Saves" in moves.chart.svg
