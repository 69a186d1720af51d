"""Numbers, units, options and the wording of their refusals."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from factors.engine import units
from factors.engine.options import Options
from warm.core import numbers
from warm.core.errors import InvalidInput, quoted
from warm.core.validation import validate


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,200", 1200),
        (" 3.5 ", 3.5),
        ("1\u00a0200.5", 1200.5),
        ("−2", -2),
        (".5", 0.5),
        ("1E3", 1000),
        (7, 7),
    ],
)
def test_typed_numbers(text, number):
    assert numbers.parse_number(text) == number


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("1,5", "ambiguous"),
        ("0,125", "ambiguous"),
        ("1.200,5", "ambiguous"),
        ("NaN", "finite"),
        ("1e999", "finite"),
        (10**400, "too large"),
        ("1_000", "not a number"),
        (True, "Enter a number"),
        ("", "Enter a number"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_refused_numbers(text, said):
    with pytest.raises(ValueError, match=said):
        numbers.parse_number(text)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_typed_reads_back_exactly(number):
    assert numbers.parse_number(numbers.typed(number)) == number


def test_printed_numbers():
    assert [numbers.figure(n) for n in (0, -65.36, 12345.6, 0.000123456)] == [
        "0",
        "-65.4",
        "12,346",
        "0.000123",
    ]
    assert numbers.figure(2, signed=True) == "+2.00"
    assert numbers.quantity(1200.5) == "1,200.5"


def test_units_by_definition():
    assert units.to_short_tons(2000, "pound") == 1
    assert units.from_short_tons(1, "kilogram") == pytest.approx(907.18474)
    assert units.to_short_tons(0.90718474, "tonne") == pytest.approx(1)
    assert units.from_mtco2e(44, "mtce") == pytest.approx(12)
    assert units.to_mtco2e(12, "mtce") == pytest.approx(44)


def test_options_know_what_changed():
    options = validate(Options, {"state": "us", "moisture": "wet", "haul_miles": {"composting": "1,200"}})
    assert options.changed() == {"moisture", "haul_miles"}
    assert options.haul_miles.composting == 1200
    assert options.is_standard()
    assert not Options(grid_intensity=0).is_standard()


def test_every_fault_is_reported_with_its_place():
    with pytest.raises(InvalidInput) as refusal:
        validate(
            Options, {"moistur": "wet", "digester": "damp", "haul_miles": {"recycling": -1, "compost": 1}}
        )
    found = {problem.field: problem.message for problem in refusal.value.problems}
    assert len(found) == 4
    assert "Did you mean “moisture”?" in found["moistur"]
    assert "Did you mean “composting”?" in found["haul_miles.compost"]
    assert found["digester"] == "“damp” is not one of dry or wet."
    assert found["haul_miles.recycling"] == "Must be at least 0."


def test_quoted_text_is_short_and_printable():
    assert quoted("a\nb" + "c" * 100, 5) == "“a?bcc…”"
