"""Filtering, splitting, densities and corrections."""

import pytest

from tests.scenarios.imports.conftest import flows
from warm.core.errors import InvalidInput

GLASS, TRASH, FOOD = "glass recycling", "mixed-msw landfilling", "food-waste composting"
LEDGER = (
    "Date,Site,Material,Tons\n2023-12-30,North,Trash,1\n2024-01-02,North,Trash,2\n2024-02-02,South,Trash,4\n"
)


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ({"periods": ["2024"]}, {TRASH: 6}),
        ({"periods": ["2024-01", "2023"]}, {TRASH: 3}),
        ({"places": ["North"], "group_periods": "year"}, {f"2023 {TRASH}": 1, f"2024 {TRASH}": 2}),
        ({"periods": ["2024"], "group_periods": "period"}, {f"2024-01 {TRASH}": 2, f"2024-02 {TRASH}": 4}),
    ],
)
def test_filters_and_groups_account_for_every_ton(look, answers, expected):
    preview = look(LEDGER, **answers)
    assert flows(preview) == expected
    assert (preview.account.read, preview.account.left_out) == (7, 7 - sum(expected.values()))
    assert sum(item.tons for item in preview.left_out) == preview.account.left_out


def test_a_scenario_for_each_place(examined):
    documents = examined(LEDGER, save_as="scenario_by_place").documents
    assert {d.name: d.baseline[0].tons for d in documents} == {"file: North": 3, "file: South": 4}


def test_dates_that_could_be_either_way_round_keep_only_their_year(look):
    preview = look("Date,Material,Tons\n01/02/2024,Trash,1\n03/04/2024,Trash,2\n")
    assert (list(preview.periods), "day or the month first" in preview.notes[0]) == (["2024"], True)
    assert list(look("Date,Material,Tons\n01/02/2024,Trash,1\n13/04/2024,Trash,2\n").periods) == [
        "2024-02",
        "2024-04",
    ]


@pytest.mark.parametrize(
    "answers", [{"periods": ["2042"]}, {"places": ["Nort"]}, {"columns": {"Ton": "amount"}}]
)
def test_an_answer_about_something_that_is_not_there_is_refused(look, answers):
    with pytest.raises(InvalidInput, match="is not in this file"):
        look(LEDGER, **answers)


def test_a_label_can_be_split_and_must_add_up(look):
    def split(first):
        parts = [{"material": "glass", "percent": first}, {"material": "pet", "percent": 25}]
        return look("Material,Tons\nCommingled,200\n", labels=[{"label": "commingled", "split": parts}])

    assert flows(split(75)) == {GLASS: 150, "pet recycling": 50}
    assert "add up to 95, not 100" in split(70).questions[0].message


def test_volumes_use_published_densities_until_overridden(look):
    table = (
        "Material,Pathway,Volume,Unit\nTrash,Landfill,100,yd3\nFood,Compost,1000,gal\nTires,Recycled,10,CY\n"
    )
    preview = look(table)
    # 138 pounds a cubic yard, and 3.8 a gallon.
    assert flows(preview) == pytest.approx({TRASH: 6.9, FOOD: 1.9})
    assert "No density" in preview.questions[0].message
    labels = [{"label": "Trash", "density": 500}, {"label": "Tires", "density": 200}]
    assert flows(look(table, labels=labels)) == pytest.approx({TRASH: 25, FOOD: 1.9, "tires recycling": 1})


def test_every_bad_row_is_listed_at_once(look):
    rows = [
        "Trash,1,tons",
        "Trash,about 3,tons",
        "Trash,NaN,tons",
        "Trash,2,each",
        "Trash,,tons",
        "Trash,1e300,tons",
    ]
    preview = look("Material,Qty,Unit\n" + "\n".join(rows))
    assert [problem.field for problem in preview.bad_rows] == [
        *("Row 3, Qty", "Row 4, Qty", "Row 5, Unit", "Row 6", "Row 7, Qty")
    ]


def test_a_total_that_does_not_match_is_pointed_out(look):
    preview = look("Material,Tons\nTrash,5\nRecycling,2\nTotal,9\n")
    assert preview.tons.total == 7
    assert "The total in row 4 is 9, and the other rows add up to 7" in preview.notes[0]


def test_the_header_row_and_columns_can_be_corrected(look):
    table = "A,B,C\nx,Trash,5\ny,Trash,7\n"
    preview = look(table, header_row=1, columns={"A": "place"}, unit="short_ton", places=["y"])
    assert flows(preview) == {TRASH: 7}
