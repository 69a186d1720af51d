"""EPA's workbook, changed in the ways that other copies of it differ."""

import pytest

from scenarios.imports.engine.read.sheets import read_sheets
from scenarios.imports.engine.workbook import inputs_of
from tests.scenarios.imports.conftest import flows, xlsx
from warm.core.errors import InvalidInput


@pytest.fixture
def changed(shared, examined):
    grid = inputs_of(read_sheets((shared / "samples" / "warm-v15-filled.xls").read_bytes()))

    def read(inserted=None, **cells):
        for name, value in cells.items():
            grid[int(name[1:]) - 1][ord(name[0]) - ord("A")] = value
        return examined(xlsx(**{"Analysis Inputs": grid[:68] + [inserted] * bool(inserted) + grid[68:]}))

    return read


def test_version_16_has_a_row_more_and_its_own_factor_set(changed):
    found = changed(["", "", "", "Structural Steel", "", "", 0, 7, *[""] * 8, 7], B2="Version 16")
    [document] = found.documents
    assert (document.factor_set, document.options.state, document.options.haul_miles.digestion) == (
        "warm-16-epa",
        "VT",
        7,
    )
    assert flows(found.preview)["Alternative structural-steel recycling"] == 7


def test_the_other_buttons(changed):
    cells = {"H83": "National Average", "N93": 1, "N114": 1, "N125": 4, "N138": 3, "N163": 2, "N173": 1}
    options = changed(**cells).documents[0].options
    assert options.model_dump(exclude_defaults=True) == {
        "inputs": "virgin",
        "landfill_gas": "energy",
        "collection": "california",
        "moisture": "wet",
        "digestate": "direct",
    }


def test_every_cell_at_fault_is_named(changed):
    with pytest.raises(InvalidInput) as refusal:
        changed(H15="lots", H83="Narnia", N138=9, G182="")
    assert [problem.field for problem in refusal.value.problems] == [
        "Cell H15",
        "Question 7",
        "Cell H83",
        "Cell G182",
    ]


def test_a_version_without_factors_is_refused(changed):
    with pytest.raises(InvalidInput, match="“warm-14” is not a published factor set"):
        changed(B2="Version 14")
