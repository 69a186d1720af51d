import pytest

from warm.documents.tables import Cell, Column, NumberFormat, Table


@pytest.mark.parametrize(
    ("number_format", "number", "text", "decimals"),
    [
        (NumberFormat("number", 2), 1234.5, "1,234.50", 2),
        (NumberFormat("number", 2), 0.00042, "0.0004", 4),
        (NumberFormat("number", digits=4), 0.0123456, "0.01235", 5),
        (NumberFormat("effect", 1), 3, "+3.0", 1),
        (NumberFormat("quantity"), 1200.25, "1,200.25", 2),
        (NumberFormat("quantity", digits=3), 50, "50", 0),
        (NumberFormat("share", 1), 0.4567, "45.7%", 1),
        (NumberFormat("share", digits=3), 0.004567, "0.457%", 3),
        (NumberFormat("money", 2), -7.5, "-$7.50", 2),
    ],
)
def test_a_spreadsheet_shows_the_decimals_that_are_printed(number_format, number, text, decimals):
    assert number_format.text(number) == text
    assert number_format.decimals(number) == decimals


def test_a_column_takes_its_decimals_from_its_largest_figure():
    rows = [
        ["Large", 250_000.4],
        ["Small", 12.3],
        ["Unknown", None],
        ["Own", Cell(1, NumberFormat("number", 1))],
    ]
    table = Table([Column("Name"), Column("Tons", "number")], rows)
    assert [row[1] for row in table.printed] == ["250,000", "12", "–", "1.0"]


def test_a_row_that_does_not_fit_the_columns_is_an_error():
    with pytest.raises(ValueError, match="zip"):
        _ = Table([Column("Name")], [["Glass", 5]]).printed
