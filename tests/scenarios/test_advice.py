"""Advice that a manager can act on. The cases in `data/advice` each used to mislead."""

import io
import json

import pytest
from pypdf import PdfReader

from scenarios.calculation import calculate
from scenarios.sections.topics import analysis_sections, topic_sections
from tests.scenarios.bodies import DATA, answer_of, flow, move, notes_of, refusal_of, town

STARTING = {
    "capture": 0.5,
    "keep_diversion": True,
    "disposal": "mixed",
    "pathway_tons": {"combustion": 0, "digestion": 0},
}


def case(number):
    [path] = (DATA / "advice").glob(f"{number}-*.json")
    return json.loads(path.read_text())


def shown(body, part):
    return {each.key: each for each in topic_sections(calculate(body), part)}


def words(exhibit):
    return " ".join(exhibit.sentences)


def pathway_tons(plan, pathway):
    return sum(each["tons"] for each in plan["flows"] if each["pathway"] == pathway)


def test_what_the_towns_programmes_save_today(public_api):
    answer = answer_of(public_api, "analysis/achieved", town())
    assert answer["change"]["ghg"] == pytest.approx(-25_232.39, abs=0.005)
    assert answer["diversion_rate"] == pytest.approx(12_000 / 52_000)
    assert sum(each["change"] for each in answer["pathways"]) == pytest.approx(answer["change"]["ghg"])
    assert answer["finding"].startswith("Today's recycling and composting avoid 25,200 MTCO₂e")
    assert notes_of(answer)["landfill_storage"].startswith("Composting adds")
    assert "workbook_fault" not in notes_of(answer)


def test_burned_tons_stay_burned_and_no_diversion_saves_nothing(public_api):
    answer = answer_of(public_api, "analysis/achieved", {"baseline": [flow("glass", "combustion", 10)]})
    assert (answer["change"]["ghg"], answer["diversion_rate"], answer["pathways"]) == (0, 0, [])


def test_the_towns_programmes_are_ranked_at_its_capture_rate(public_api):
    answer = answer_of(public_api, "analysis/programmes", town())
    ranked = {each["key"]: each for each in answer["programmes"]}
    # By hand, cans and bottles save about 2,090: steel 880, aluminum 790, PET 230, HDPE 100 and glass 90.
    assert list(ranked) == ["paper", "food", "containers", "yard"]
    assert (ranked["food"]["change"], ranked["food"]["tons"]) == pytest.approx((-2152.78, 3293.74), abs=0.005)
    assert "assumption" in notes_of(answer)["assumed_capture"]
    assert notes_of(answer)["landfill_storage"].startswith("Yard waste adds")

    alternatives = [{"name": key, "moves": each["moves"]} for key, each in ranked.items()]
    tried = answer_of(public_api, "calculate", town(alternatives=alternatives))["alternatives"]
    assert [each["change"]["ghg"] for each in tried] == pytest.approx(
        [each["change"] for each in ranked.values()]
    )
    fifth = answer_of(public_api, "analysis/programmes", town(limits={"capture": 0.2}))["programmes"]
    assert fifth[1]["change"] == pytest.approx(-2152.78 * 0.4, abs=0.005)


def test_the_towns_starting_plan_burns_nothing(public_api):
    plan = answer_of(public_api, "optimize", town(limits=STARTING))
    assert plan["change"]["ghg"] == pytest.approx(-14_009.77, abs=0.005)
    assert (pathway_tons(plan, "combustion"), pathway_tons(plan, "digestion")) == (0, 0)
    assert not {"less_diversion", "no_limit"} & set(notes_of(plan))
    assert [each["field"] for each in plan["limits"]][:2] == ["limits.capture", "limits.keep_diversion"]

    page = shown(town(), "plan")
    assert "avoids 14,000 MTCO₂e" in page["plan"].sentences[0]
    assert "50% capture" in words(page["plan"])
    assert "held back by: at most 50% captured" in words(page["plan-limits"])


def test_no_single_move_on_a_page_sends_tons_to_disposal(db):
    for body in (town(), case("02"), case("06")):
        actions = [a for each in shown(body, "moves").values() if each.table for a in each.table.actions]
        assert not [action for action in actions if action.endswith((":combustion", ":landfilling"))]
    assert (
        shown(town(), "moves")["moves"].table.actions[0]
        == "try-move:corrugated-containers:landfilling:recycling"
    )


def test_01_what_cannot_be_separated_goes_one_way(public_api):
    plan = answer_of(public_api, "optimize", case("01"))
    assert (plan["change"]["ghg"], plan["disposal"]) == (0, "mixed")
    body = case("01")
    body["limits"]["disposal"] = "sorted"
    sorted_plan = answer_of(public_api, "optimize", body)
    assert sorted_plan["change"]["ghg"] == pytest.approx(-63.57, abs=0.005)
    assert "sorted_disposal" in notes_of(sorted_plan)


def test_01b_the_uncaptured_has_one_destination(public_api):
    body = case("01b")
    assert answer_of(public_api, "optimize", body)["change"]["ghg"] == pytest.approx(-4551.02, abs=0.005)
    body["limits"]["pathway_tons"] = {"combustion": 0}
    assert answer_of(public_api, "optimize", body)["change"]["ghg"] == pytest.approx(-4363.58, abs=0.005)


def test_02_a_plan_for_unsplit_trash_says_what_it_cannot_see(public_api):
    plan = answer_of(public_api, "optimize", case("02"))
    notes = notes_of(plan)
    assert plan["change"]["ghg"] == pytest.approx(-2410.10, abs=0.005)
    assert "Split it by a composition first. Recycling 851 short tons" in notes["unsplit_trash"]
    assert "ends composting. Diversion falls from 20% to 15%" in notes["less_diversion"]
    assert "an incinerator that takes 8,500 short tons" in notes["needs_facility"]

    page = shown(case("02"), "plan")
    assert page["plan-blocked"].action == ("split-trash", "What is in it?")
    assert "No one limit" not in words(page["plan-limits"])
    assert "Nothing" not in [row[-1] for row in page["plan-limits"].table.rows]


def test_02b_a_target_out_of_reach_names_the_mixed_msw(public_api):
    message = refusal_of(public_api, "optimize", case("02b"))["message"]
    assert (
        "most that can be diverted is 20%. Nothing can be diverted from the 8,000 short tons of Mixed MSW"
        in message
    )
    assert shown(case("02b"), "plan")["plan"].action == ("split-trash", "What is in it?")


def test_03_a_move_says_what_it_moved_and_passed_over(public_api):
    answer = answer_of(public_api, "calculate", case("03"))
    [alternative] = answer["alternatives"]
    assert alternative["change"]["ghg"] == pytest.approx(-14.82, abs=0.005)
    assert alternative["moves"] == [
        {
            "available_tons": 10_000,
            "moved_tons": 50,
            "passed_over_tons": 9900,
            "passed_over": [{"material": "mixed-msw", "tons": 9900}],
        }
    ]
    note = notes_of(answer)["passed_over"]
    assert "moves 50 of the 10,000 short tons" in note
    assert "9,900 short tons of Mixed MSW, which has no recycling factor" in note


def test_03b_tons_that_cannot_move_are_not_called_no_tons(public_api):
    answer = answer_of(public_api, "calculate", case("03b"))
    assert "8,000 short tons of Mixed MSW, which has no recycling factor" in notes_of(answer)["passed_over"]
    assert "no tons to move" not in " ".join(notes_of(answer).values())
    assert "moves no tons" in answer["alternatives"][0]["finding"]


def test_a_move_that_names_its_materials_passes_over_nothing(public_api):
    body = case("03") | {"alternatives": [{"moves": [move("landfilling", "recycling", 0.5, "glass")]}]}
    assert "passed_over" not in notes_of(answer_of(public_api, "calculate", body))


def test_06_a_plan_that_landfills_compost_names_the_credit(public_api):
    plan = answer_of(public_api, "optimize", case("06"))
    assert plan["change"]["ghg"] == pytest.approx(-94.6, abs=0.05)
    assert "rests on the credit for carbon stored in landfills" in notes_of(plan)["storage_credit"]
    assert "from 100% to 0%" in notes_of(plan)["less_diversion"]
    without = answer_of(
        public_api, "optimize", case("06") | {"options": {"exclude_components": ["landfill_carbon"]}}
    )
    assert pathway_tons(without, "landfilling") == 0


@pytest.mark.parametrize(
    ("limits", "told"),
    [
        ({"pathway_tons": {"combustion": 0}}, True),
        ({"diversion_rate": 0.3}, True),
        ({"capture": 1}, True),
        ({"capture": 0.5}, False),
        ({"capture_rates": {"glass": 0.5}}, False),
        ({"pathway_tons": {"recycling": 200}}, False),
    ],
)
def test_07_the_caveat_stays_until_the_move_has_a_limit(public_api, limits, told):
    notes = notes_of(answer_of(public_api, "optimize", case("07") | {"limits": limits}))
    assert ("assumes that every ton can be moved" in notes.get("no_limit", "")) == told


def test_07_a_report_starts_from_half_and_keeps_the_caveat_at_all(public_api):
    pdf = public_api.post("/api/v1/exports/pdf/", case("07") | {"name": "Glass", "minimize": "ghg"}).content
    text = " ".join(" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages)
    assert "diverts 50.0% of the tons" in text
    assert "50% capture" in text
    plan = next(
        e for e in analysis_sections(calculate(case("07") | {"limits": {"capture": 1}})) if e.key == "plan"
    )
    assert "assumes that every ton can be moved" in words(plan)


def test_08_no_other_move_pays_for_a_haul(public_api):
    distances = answer_of(public_api, "analysis/break-even", case("08"))["alternatives"][0]["distances"]
    assert {each["pathway"]: (each["miles"], each["saves"]) for each in distances} == {
        "source_reduction": (None, "always"),
        "recycling": (None, "never"),
    }


def test_10_the_banner_names_the_credit_that_the_grid_switch_misses(public_api):
    def banner(**options):
        body = case("10")
        body["options"] |= options
        return notes_of(answer_of(public_api, "calculate", body))["not_standard"]

    assert "credited at 0 t CO₂e per MWh, except at the national average landfill" in banner()
    assert "except" not in banner(landfill_gas="energy")


def test_11_prevention_has_no_economic_model(public_api):
    answer = answer_of(public_api, "calculate", case("11"))
    assert answer["alternatives"][0]["change"]["labor"] == pytest.approx(-324.48, abs=0.005)
    assert "no economic model for source reduction" in notes_of(answer)["no_economic_model"]
    no_economy = answer_of(public_api, "calculate", case("11") | {"factor_set": "warm-16"})
    assert "no_economic_model" not in notes_of(no_economy)


def test_12_a_capacity_is_for_all_periods_together(public_api):
    plan = answer_of(public_api, "optimize", case("12"))
    assert plan["change"]["ghg"] == pytest.approx(-65.36, abs=0.005)
    assert "at most 100 short tons to composting over all 2 periods together" in [
        e["label"] for e in plan["limits"]
    ]
    assert "enter 2 times as much" in notes_of(plan)["limits_span_periods"]


def test_13_flips_are_counted_among_distinct_results(public_api):
    found = answer_of(public_api, "analysis/sensitivity", case("13"))["alternatives"][0]["landfill"]
    assert (len(found["flips"]), found["distinct"], found["combinations"]) == (7, 46, 80)
    verdict = shown(case("13"), "robustness")["verdict-0"]
    assert "flips in 7 of their 46 distinct results" in words(verdict)
    assert [row[2] != "Not recovered" for row in verdict.table.rows if row[0] == "Flips"].count(True) == 6


def test_14_prevention_that_adds_is_explained(public_api):
    answer = answer_of(public_api, "calculate", case("14"))
    assert answer["alternatives"][0]["change"]["ghg"] == pytest.approx(43.3, abs=0.05)
    assert "it would avoid 18.6 MTCO₂e" in notes_of(answer)["prevention_against_current_mix"]


def test_15_others_never_nets_increases_against_savings(public_api):
    svg = public_api.post(
        "/api/v1/exports/svg/?chart=material-0", case("15") | {"name": "Many"}
    ).content.decode()
    # Leaves add 25.677 and drywall 17.426, and the nine smallest come to -44.295.
    assert ">+43.1<" in svg
    assert ">-87.4<" in svg
    assert "-44.3" not in svg


def test_16_a_ranking_that_no_draw_can_change_is_not_called_certain(public_api):
    assert "fixed_ranking" in notes_of(answer_of(public_api, "analysis/monte-carlo", case("16")))
    assert "100.0%" not in words(shown(case("16"), "ranges")["monte-carlo"])
    open_question = case("16") | {"uncertainty": {"components": {"avoided_electricity": 0.3}}}
    answer = answer_of(public_api, "analysis/monte-carlo", open_question)
    assert not answer["fixed_ranking"]
    assert 0 < answer["alternatives"][0]["chance_best"] < 1
