"""Agencies' own files, against the totals published beside them."""

import json
import statistics
from collections import Counter

import pytest

from scenarios.calculation import calculate
from tests.benchmarks import agency_files
from tests.scenarios.imports.conftest import asked, flows

REST = {"other_labels": "suggested"}
# What a user would say on the review page, and the total in short tons.
SAMPLES = {
    "tacoma-recycling.tsv": ({"pathway": "diverted", **REST}, 61_007.26),
    "oregon-scenarios.csv": ({"shortfall": "source_reduction"}, 5 * 16_669 - 230 - 460),
    "buffalo-monthly.csv": ({"blank_rows": "leave_out", "pathway": "diverted", **REST}, 1_515_069),
    "nyc-monthly.csv": ({"pathway": "diverted"}, None),
    "austin-loads.csv": ({"unit": "pound", "blank_rows": "leave_out", **REST}, 105_113.93),
    "minnesota-counties.csv": ({"periods": ["2021"], **REST}, 5_909_515.16),
    "washington-recovery.xlsx": (
        {
            "tables": ["Material Recovery 1986-2014"],
            "periods": ["2014"],
            "sums": {"Total MSW Disposed": "leave_out"},
        }
        | REST,
        4_038_720.8,
    ),
    "campus-ledger.csv": ({"blank_rows": "leave_out", **REST}, 53_254.36),
}
PARTS = {
    "buffalo-monthly.csv": ("label", {"Curb Garbage": 860_578, "Curb Recycling": 129_757}),
    "nyc-monthly.csv": (
        "label",
        {
            "REFUSETONSCOLLECTED": 99_005_942.6,
            "PAPERTONSCOLLECTED": 9_958_184.6,
            "MGPTONSCOLLECTED": 7_972_192.7,
        },
    ),
    "austin-loads.csv": ("label", {"GARBAGE COLLECTIONS": 47_641.09}),
    "minnesota-counties.csv": (
        "destination",
        {
            "Landfill": 2_293_083.79,
            "Recycling": 1_785_740.30,
            "WTE": 1_075_440.36,
            "Organics": 709_586.11,
            "Onsite": 45_664.60,
        },
    ),
    "campus-ledger.csv": (
        "destination",
        {"Landfill": 18_682.83, "Recycle": 23_906.59, "Compost": 10_500.25, "Reuse": 164.69},
    ),
}


@pytest.fixture
def sample(shared):
    return lambda name: (shared / "samples" / "files" / name).read_bytes()


@pytest.mark.parametrize("name", SAMPLES)
def test_each_file_reaches_its_totals(examined, sample, name):
    answers, total = SAMPLES[name]
    found = examined(sample(name), **answers)
    preview = found.preview
    assert preview.questions == []
    if total:
        assert preview.tons.total == pytest.approx(total, abs=0.05)
    field, expected = PARTS.get(name, ("label", {}))
    sums = Counter()
    for label in preview.labels:
        sums[getattr(label, field)] += label.tons
    assert {key: sums[key] for key in expected} == pytest.approx(expected, abs=0.01)
    left_out = sum(item.tons or 0 for item in preview.left_out)
    [document] = found.documents
    if not document.alternatives:
        assert sum(flow.tons for flow in document.baseline) + left_out == pytest.approx(preview.account.read)


@pytest.mark.slow
@pytest.mark.once_on(database="sqlite")
def test_twenty_files_reach_their_totals_with_few_answers(db, shared):
    efforts = {name: agency_files.effort(name, shared / "samples" / "files") for name in agency_files.FILES}
    for name, each in efforts.items():
        assert set(asked(each.preview)) <= {"labels"}, name
        if total := agency_files.FILES[name][1]:
            assert each.preview.tons.total == pytest.approx(total, rel=1e-7), name
        assert (each.questions <= 5, each.label_answers <= 10) == (True, True), name
    assert statistics.median(each.matched for each in efforts.values()) >= 0.8

    florida = Counter()
    for flow in efforts["florida-counties.pdf"].preview.flows:
        florida[flow.pathway] += flow.tons
    assert florida == {"recycling": 19_572_559, "landfilling": 23_462_005, "combustion": 4_030_019}
    maine = flows(efforts["maine-towns.csv"].preview)
    assert maine == {"mixed-msw landfilling": 113_239, "mixed-recyclables recycling": 29_940}
    recycled = [label for label in efforts["singapore.csv"].preview.labels if "Recycled" in label.destination]
    assert sum(label.amount for label in recycled) == 3039


def test_a_published_sort_is_a_composition(look, sample):
    preview = look(sample("minnesota-composition.csv"), **REST)
    assert (preview.questions, preview.composition["food-waste"]) == ([], 17.8)
    assert sum(preview.composition.values()) == pytest.approx(100)


def test_an_unstated_unit_is_never_guessed(look, sample):
    preview = look(sample("austin-loads.csv"))
    assert ("unit" in asked(preview), preview.tons.total, preview.flows) == (True, None, [])
    assert sum(problem.code == "blank_rows" for problem in preview.bad_rows) == 778


def test_missing_tons_become_source_reduction_only_once_confirmed(look, sample):
    content = sample("oregon-scenarios.csv")
    assert not any("source_reduction" in key for key in flows(look(content)))
    confirmed = look(content, shortfall="source_reduction")
    assert flows(confirmed)["reduceFW03 food-waste source_reduction"] == 230
    assert confirmed.scenarios["baseline"] == 16_669


def test_a_filled_workbook_comes_in_whole(examined, shared):
    found = examined((shared / "samples" / "warm-v15-filled.xls").read_bytes())
    reference = json.loads((shared / "samples" / "warm-v15-filled.json").read_text())
    [document] = found.documents
    assert (found.preview.questions, document.factor_set) == ([], "warm-15")
    assert document.options == calculate(reference["request"]).calculation.options
    answer = calculate(document).answer
    for indicator, expected in reference["expected"].items():
        assert answer["baseline"]["totals"][indicator] == pytest.approx(expected["baseline"])
        assert answer["alternatives"][0]["change"][indicator] == pytest.approx(expected["change"])
