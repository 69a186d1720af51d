import pytest

from warm.core.periods import find_period, in_time_order, read_periods


@pytest.mark.parametrize(
    "names",
    [
        ["Q4 2024", "Q1 2025"],
        ["2025-9", "2025-10"],
        ["FY 2024", "FY 2025"],
        ["12/2024", "01/2025"],
        ["Dec-24", "Jan-25", "Feb-25"],
        ["December 2024", "2025-01", "Sept 2025"],
        ["2025-03-09", "2025-03-10", "2025-04-01"],
        ["2025-03-09T09:00", "2025-03-09T10:00"],
        ["9 Mar 2025", "10 Mar 2025", "Apr 1, 2025"],
        ["2nd Mar 2025", "2nd Apr 2025"],
        ["13/01/2025", "01/02/2025", "02/02/2025"],
        ["2024W52", "2025W2", "2025W10"],
        ["2025-12", "2025-13", "2025-52"],
        ["Jan 2025 - Mar 2025", "Apr 2025 - Jun 2025"],
        ["FY2024", "FY25"],
        ["2010-11", "2011-12", "2012-13"],
        ["FY2011-12", "FY2012-13"],
        ["Q4 FY2024", "Q1 FY2025", "Q2 FY2025"],
    ],
)
def test_dated_periods_are_sorted(names):
    assert in_time_order(reversed(names)) == names


@pytest.mark.parametrize(
    "names",
    [
        ["Dec", "Jan"],
        ["Spring 2025", "Fall 2025"],
        ["02/01/2025", "01/02/2025"],
        ["Dec-31", "Jan-01"],
        ["Jun 2025", "Q3 2025"],
        ["2025", "Before"],
    ],
)
def test_other_periods_stay_as_given(names):
    assert in_time_order(names) == names


@pytest.mark.parametrize(
    "form",
    [
        *(
            "{name} FY2025",
            "FY2025 {name}",
            "FY2025{name}",
            "{name} FY25",
            "{name}-FY 2025",
            "{name} SFY2025",
        ),
        *("{name} 2024-25", "{name} 2024/2025", "2024–25 {name}", "{name} 2011-12", "{name}-24/25"),
        *("{name} SFY2025", "{name} fiscal 2025", "{name} 2025 (FY)", "{name} F.Y. 2025"),
        *("FY2025-{number:02}", "FY2025 M{number}", "{number:02} 2024-25", "Fiscal 2025-{number:02}"),
    ],
)
def test_fiscal_months_stay_as_given(form):
    months = {"Jul": 7, "Dec": 12, "Jan": 1, "Jun": 6}
    names = [form.format(name=name, number=number) for name, number in months.items()]
    assert in_time_order(names) == names


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Tons Feb-25", ("2025-02", "Tons")),
        ("14 March 1999", ("1999-03", "")),
        ("2nd quarter 2025", ("2025-Q2", "")),
        ("Glass fy2025", ("FY2025", "Glass")),
        ("September", ("Sep", "")),
        ("Market waste", ("", "Market waste")),
    ],
)
def test_a_period_is_found_in_a_text(text, expected):
    assert find_period(text) == expected


def test_dates_give_months_only_if_one_shows_where_the_month_is():
    assert read_periods(["01/02/2025", "other"]) == (["2025", "other"], True)
    assert read_periods(["01/02/2025", "01/13/2025 10:30"]) == (["2025-01", "2025-01"], False)
