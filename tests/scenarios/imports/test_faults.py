"""Small files that each show one way to be silently wrong. The figures are added up by hand from each."""

from pathlib import Path

import pytest

from tests.scenarios.imports.conftest import asked, flows

FOLDER = Path(__file__).parents[2] / "data" / "imports"
TRASH, MIXED = "mixed-msw landfilling", "mixed-recyclables recycling"
TONS = {"unit": "short_ton"}
# By file: the answers to all that it asks about the file, its short tons, and some of its flows.
CASES = {
    "00a": (TONS, 2805, {TRASH: 2150, MIXED: 655}),
    "00b": (TONS, 2805, {TRASH: 2150, MIXED: 655}),
    "01": ({}, 1405, {"glass recycling": 410, "newspaper recycling": 735, "tires recycling": 260}),
    "02": ({}, 24265, {TRASH: 24265}),
    "03": ({}, 820, {"fly-ash landfilling": 335}),
    "04a": ({}, 25469.5, {TRASH: 19036.3, MIXED: 6433.2}),
    "04b": ({}, 0.009, {TRASH: 0.006}),
    "05a": (
        {},
        857,
        {"corrugated-containers recycling": 500, "steel-cans recycling": 65, "pet recycling": 30},
    ),
    "05b": ({}, 1530, {"newspaper recycling": 410}),
    "06": ({}, 1400, {"glass landfilling": 200, "glass recycling": 160}),
    "07": ({}, 3350, {"glass recycling": 120}),
    "08": (TONS, 2135, {}),
    "09": ({}, 1565, {"glass recycling": 300}),
    "10": ({}, 13.9, {TRASH: 12.8, "corrugated-containers recycling": 1.1}),
    "11a": ({}, 25465, {TRASH: 19034, MIXED: 6431}),
    "11b": ({}, 25465, {TRASH: 19034, MIXED: 6431}),
    "12": ({"decimal_mark": "."}, 467420, {TRASH: 277480, "mixed-msw combustion": 72560, MIXED: 117380}),
    "13": ({}, 48000, {"food-waste landfilling": 14880}),
    "14": ({"decimal_mark": "."}, 394860, {TRASH: 277480}),
    "15": ({}, 2666, {}),
    "16": ({"pathway": "diverted"}, 7140, {MIXED: 1300}),
    "17": ({"sums": {"Overall": "leave_out"}}, 423, {}),
    "18": ({}, 14000, {}),
    "19": ({}, 4427, {"glass recycling": 190, "pp recycling": 25}),
    "20": ({"repeats": "leave_out"}, 9.3, {"food-waste landfilling": 7.3}),
    "21": ({}, 2090, {"glass landfilling": 1200}),
    "22": ({}, 100.1385, {"glass recycling": 100}),
    "23a": ({"bad_rows": "leave_out"}, 103, {}),
    "23b": ({"bad_rows": "leave_out"}, 147, {}),
    "24": ({"hidden": "leave_out"}, 111, {}),
    "25": ({"pathway": "recycling"}, 5, {"glass recycling": 5}),
}


def case(number):
    return next(FOLDER.glob(f"{number}-*")).read_bytes()


def label_questions(preview):
    return {q.subject: q.suggestion for q in preview.questions if q.field == "labels"}


@pytest.mark.parametrize("path", sorted(FOLDER.iterdir()), ids=lambda path: path.name)
def test_each_asks_what_it_must_and_reaches_its_tons(look, path):
    answers, total, some = CASES[path.name.partition("-")[0]]
    assert set(asked(look(path.read_bytes()))) - {"labels"} == set(answers)
    preview = look(path.read_bytes(), **answers)
    assert set(asked(preview)) <= {"labels"}
    assert preview.tons.total == pytest.approx(total)
    assert {key: flows(preview).get(key) for key in some} == pytest.approx(some)
    assert [column.name for column in preview.columns if column.role == "ignore" and not column.reason] == []


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        ("03", {"Sold": "", "Used offsite": ""}),
        ("05b", {"Food and drink": "Glass, recycling", "Window": "Glass, recycling"}),
        ("07", {"The rest": "Landfilling"}),
        ("09", {"Combustion wastes": "", "Incinerator waste": ""}),
        ("19", {"Disposed tons": "Landfilling"}),
    ],
)
def test_a_name_or_a_destination_is_asked_about_once(look, number, expected):
    assert label_questions(look(case(number))) == expected


@pytest.mark.parametrize("subject", ["destination", "label"])
def test_one_answer_places_all_that_was_not_recycled(look, subject):
    preview = look(case("07"), labels=[{subject: "The rest", "pathway": "combustion"}])
    assert preview.questions == []
    assert sum(flow.tons for flow in preview.flows if flow.pathway == "combustion") == 2135


def test_no_suggestion_does_harm(look):
    preview = look(case("16"), pathway="diverted", other_labels="suggested")
    expected = {
        "mixed-msw combustion": 4800,
        MIXED: 1300,
        "mixed-metals recycling": 510,
        "glass recycling": 200,
    }
    assert flows(preview) == expected
    assert (preview.left_out[0].label, preview.left_out[0].reason) == (
        "Food to people",
        "Not a pathway that WARM models",
    )


@pytest.mark.parametrize(
    ("number", "year", "tons", "years"), [("08", "2023", 1076, 2), ("18", "2024", 2770, 5)]
)
def test_years_are_summed_with_a_note_or_asked_about(look, number, year, tons, years):
    assert any(f"span {years} years" in note for note in look(case(number), **TONS).notes)
    assert look(case(number), periods=[year], **TONS).tons.total == tons
    [question] = look(case(number), years="ask", **TONS).questions
    assert (question.field, question.effects[year]) == ("years", tons)
    assert look(case(number), years=year, **TONS).tons.total == tons


@pytest.mark.parametrize(
    ("number", "effects"),
    [
        ("17", {"leave_out": 423, "count": 877, "rest": 453}),
        ("20", {"leave_out": 9.3, "count": 12.4}),
        ("24", {"leave_out": 111, "count": 1311}),
        ("00a", {"short_ton": 2805, "pound": 1.4025}),
    ],
)
def test_a_question_gives_the_tons_with_each_answer(look, number, effects):
    found = look(case(number)).questions[0].effects
    assert {choice: found[choice] for choice in effects} == pytest.approx(effects)


def test_the_files_own_totals_are_checked(look):
    assert [check.agrees for check in look(case("03")).checks] == [True]
    assert [check.agrees for check in look(case("17")).checks] == [False]


def test_a_formula_that_was_never_calculated_gets_advice(look):
    assert all("save it again" in look(case(number)).bad_rows[0].message for number in ("23a", "23b"))


def test_empty_cells_across_a_table_are_noted(look):
    preview = look("Month,Trash tons,Recycling tons\nJan,5,n/a\nFeb,,2\n")
    assert any(note.startswith("2 of the cells") for note in preview.notes)
