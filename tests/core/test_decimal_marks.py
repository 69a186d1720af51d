import pytest

from warm.core.decimal_marks import DecimalMark, guess_decimal_mark


@pytest.mark.parametrize(
    "cell", ["1.5", "1.2345", "0.125", "-.125", "1234.567", "1,234.567", "1.125E-03", "1,234,567", "(2.5)"]
)
def test_one_cell_settles_the_others(cell):
    swapped = cell.translate(str.maketrans(",.", ".,"))
    assert guess_decimal_mark(f"1.125\n{cell}", ";") == DecimalMark(".", certain=True)
    assert guess_decimal_mark(f"1,125\n{swapped}", "\t") == DecimalMark(",", certain=True)


@pytest.mark.parametrize(
    ("cells", "separator", "expected"),
    [
        (["12", "1.125"], ";", DecimalMark(",", doubt="1.125")),
        (["12", "1.125"], ",", DecimalMark(".")),
        (["12", "1,125"], ",", DecimalMark(".", doubt="1,125")),
        (["1.5", "2,5", "3,5", "1.125"], ",", DecimalMark(",", doubt="1.125")),
    ],
)
def test_otherwise_the_likelier_mark_comes_with_the_cell_in_doubt(cells, separator, expected):
    assert guess_decimal_mark("\n".join(cells), separator) == expected
