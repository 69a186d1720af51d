"""EPA's version 16 workbook exactly, the same corrected, and the estimate that they supersede."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from factors import catalogue
from factors.engine.checks import check_terms
from factors.engine.options import Options
from factors.engine.table import factor_table
from factors.engine.terms import Term
from factors.engine.vocabulary import INDICATOR_INDEX, PATHWAY_INDEX
from scenarios.imports.engine.answers import Answers
from scenarios.imports.services import examine
from tests.scenarios.bodies import DATA, answer_of, flow, move, notes_of, switch

CASES = [json.loads(line) for line in (DATA / "workbook-16-scenarios.jsonl").read_text().splitlines()]
CARDBOARD = {
    "factor_set": "warm-16-epa",
    "options": {"landfill_gas": "flare", "moisture": "moderate"},
    "baseline": [flow("corrugated-containers", "landfilling", 100)],
}


def test_forty_scenarios_match_the_workbook(public_api):
    assert len(CASES) == 40
    for number, case in enumerate(CASES):
        answer = answer_of(public_api, "calculate", case["request"])
        ours = {"baseline": answer["baseline"]["totals"], "change": answer["alternatives"][0]["change"]}
        ours["alternative"] = answer["alternatives"][0]["totals"]
        for indicator, expected in case["expected"].items():
            found = {side: ours[side][indicator] for side in expected}
            assert found == pytest.approx(expected, rel=1e-6, abs=1e-6), (number, indicator)


def test_each_fault_has_the_size_that_was_measured_in_the_workbook(db, shared):
    workbook, corrected = catalogue.find("warm-16-epa"), catalogue.find("warm-16-corrected")
    states = {grid.region: code for code, grid in workbook.compiled.grids.items()}
    with (shared / "data" / "warm-16-fault-effects.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 50
    for row in rows:
        at = dict(pair.split("=") for pair in row["at"].split())
        options = Options(state=states[at.pop("region")], **at)
        cell = (
            workbook.compiled.material_index[row["material"]],
            PATHWAY_INDEX[row["pathway"]],
            INDICATOR_INDEX[row["indicator"]],
        )
        found = [
            factor_table(each, options).values[cell]
            for each in (workbook.compiled, corrected.compiled, workbook.repaired)
        ]
        expected = [float(row[name]) for name in ("workbook", "corrected", "corrected")]
        assert found == pytest.approx(expected, abs=1e-6), row


def test_at_default_options_only_mixed_organics_is_corrected(db):
    workbook, corrected = (
        factor_table(catalogue.find(s).compiled, Options()) for s in ("warm-16-epa", "warm-16-corrected")
    )
    rows = np.flatnonzero((abs(workbook.values - corrected.values) > 1e-9).any(axis=(1, 2)))
    assert [workbook.compiled.materials[row].slug for row in rows] == ["mixed-organics"]
    assert workbook.modelled.sum() == 232


def test_a_factor_may_not_exist_in_some_regions_alone():
    regional = Term("glass", "recycling", "ghg", "transport", "ton", 1, source="Test", region="pacific")
    everywhere = replace(regional, component="process_energy", region="")
    assert [problem.code for problem in check_terms([regional])] == ["regional_factor"]
    assert check_terms([regional, everywhere, replace(regional, region="mountain")]) == []


def test_a_fault_is_told_with_the_corrected_figure(public_api):
    answer = answer_of(public_api, "calculate", CARDBOARD)
    assert answer["baseline"]["totals"]["ghg"] == pytest.approx(3.96, abs=0.005)
    assert answer["corrected"]["baseline"]["ghg"] == pytest.approx(46.70, abs=0.005)
    assert answer["corrected"]["factor_set"] == "warm-16-corrected"
    assert "the baseline is 46.7 MTCO₂e, not 3.96" in notes_of(answer)["workbook_fault"]


@pytest.mark.parametrize(
    "changes",
    [
        {"options": {"landfill_gas": "flare", "moisture": "wet"}},
        {"options": {"landfill_gas": "none", "moisture": "moderate"}},
        {"baseline": [flow("glass", "landfilling", 100)]},
        {"factor_set": "warm-16-corrected"},
        {"factor_set": "warm-15"},
    ],
)
def test_nothing_is_said_where_no_fault_changes_the_result(public_api, changes):
    answer = answer_of(public_api, "calculate", CARDBOARD | changes)
    assert "corrected" not in answer
    assert "workbook_fault" not in notes_of(answer)


def test_a_fault_in_another_indicator_is_told_too(public_api):
    body = switch(to="digestion", factor_set="warm-16-epa", options={"digester": "wet", "state": "VT"})
    answer = answer_of(public_api, "calculate", body)
    # 2.436112 hours a ton for 2.217162.
    gained = (
        answer["corrected"]["alternatives"][0]["change"]["labor"]
        - answer["alternatives"][0]["change"]["labor"]
    )
    assert gained == pytest.approx(21.895, abs=1e-3)
    assert "hours of labor" in notes_of(answer)["workbook_fault"]


def test_an_analysis_that_tries_a_faulty_setting_says_so(public_api):
    body = switch("corrugated-containers", "recycling", factor_set="warm-16-epa")
    assert "workbook_fault" not in notes_of(answer_of(public_api, "calculate", body))
    assert "workbook_fault" in notes_of(answer_of(public_api, "analysis/sensitivity", body))
    sound = switch("glass", "recycling", factor_set="warm-16-epa")
    assert "workbook_fault" not in notes_of(answer_of(public_api, "analysis/sensitivity", sound))


def test_an_own_set_inherits_the_faults_and_their_note(api):
    factor = {"cement_replacement": {"by_product": "slag", "cement": "allocation", "k": 0.9, "rule": "mass"}}
    own = answer_of(api, "own-sets", {"name": "Ours", "base": "warm-16-epa", "factors": [factor]})
    answer = answer_of(api, "calculate", CARDBOARD | {"factor_set": own["factor_set"]})
    assert answer["corrected"]["baseline"]["ghg"] == pytest.approx(46.70, abs=0.005)


def test_the_factor_itself_carries_the_fault(public_api):
    def codes(moisture):
        query = f"material=corrugated-containers&pathway=landfilling&landfill_gas=flare&moisture={moisture}"
        [row] = public_api.get(f"/api/v1/factor-sets/warm-16-epa/factors/?{query}").json()["results"]
        return [caveat["code"] for caveat in row["caveats"]]

    assert (codes("moderate"), codes("wet")) == (["workbook_fault"], [])


def test_a_request_that_names_no_set_keeps_the_superseded_one(public_api):
    answer = answer_of(public_api, "calculate", switch())
    assert answer["factor_set"] == "warm-16"
    assert "a newer set holds EPA's own workbook" in notes_of(answer)["superseded"]
    assert "superseded" not in notes_of(answer_of(public_api, "calculate", switch(factor_set="warm-16-epa")))
    sets = {each["slug"]: each for each in public_api.get("/api/v1/factor-sets/").json()["results"]}
    assert (sets["warm-16"]["default"], sets["warm-16"]["superseded_by"]) == (True, "warm-16-epa")


def test_the_operator_can_choose_another_default(api, settings):
    settings.DEFAULT_FACTOR_SET = "warm-15"
    baseline = {"baseline": switch()["baseline"]}
    run = {"inventory": "us-msw-2018", "policies": [{"moves": [move("landfilling", "recycling", 1)]}]}
    bodies = {
        "calculate": baseline,
        "optimize": baseline,
        "scenarios": {"name": "A", **baseline},
        "runs": run,
    }
    assert {answer_of(api, route, body)["factor_set"] for route, body in bodies.items()} == {"warm-15"}
    table = b"scenario,material,pathway,tons\nbaseline,Glass,landfilling,5\n"
    assert examine(table, "a.csv", Answers()).documents[0].factor_set == "warm-15"
    assert answer_of(api, "calculate", switch(factor_set="warm-16"))["factor_set"] == "warm-16"

    settings.DEFAULT_FACTOR_SET = "warm-61"
    with pytest.raises(CommandError, match="WARM_DEFAULT_FACTOR_SET is “warm-61”"):
        call_command("load_data", verbosity=0)


def test_a_workbook_that_a_user_filled_in_excel(public_api, shared):
    found = examine((shared / "samples" / "warm-v16-filled.xlsx").read_bytes(), "filled.xlsx", Answers())
    [document] = found.documents
    body = document.model_dump(mode="json", exclude={"name", "period", "description"})
    answer = answer_of(public_api, "calculate", body)
    assert answer["factor_set"] == "warm-16-epa"
    assert answer["baseline"]["totals"]["ghg"] == pytest.approx(5.496285, abs=1e-6)
    assert answer["alternatives"][0]["change"]["ghg"] == pytest.approx(-7.038166, abs=1e-6)
    assert "a blank distance counts as 0 miles" in found.preview.notes[0]
    assert "blank distance" in notes_of(answer)["no_haul"]
