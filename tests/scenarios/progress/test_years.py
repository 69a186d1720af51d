"""Placing periods in years. Every expected figure is worked by hand."""

import pytest

from scenarios.engine.years import Amounts, YearKind, by_year, standing

CALENDAR, JULY, SEPTEMBER = YearKind(), YearKind(7), YearKind(9)
TEN = Amounts(tons=10, diverted_tons=4, saving=2)


def months(year, first=1, last=12):
    return [f"{year}-{month:02}" for month in range(first, last + 1)]


def placed(names, kind=CALENDAR):
    found = by_year(dict.fromkeys(names, TEN), kind)
    years = [(year.label, year.amounts.tons) for year in found.years]
    return years, {each.period: each.reason for each in found.unplaced}


def test_months_are_summed_and_a_part_of_a_year_says_so():
    names = [*months(2025, last=7), *months(2024)]
    assert placed(names) == ([("2024", 120), ("2025 (7 of 12 months)", 70)], {})
    fiscal = [("FY 2024 (6 of 12 months)", 60), ("FY 2025", 120), ("FY 2026 (1 of 12 months)", 10)]
    assert placed(names, JULY) == (fiscal, {})


def test_a_years_rate_is_of_its_tons_and_not_a_mean_of_rates():
    periods = {"2025-01": Amounts(10, 10, 3), "2025-02": Amounts(90, 0, -1)}
    [year] = by_year(periods, CALENDAR).years
    assert year.amounts == Amounts(100, 10, 2)
    assert year.amounts.diversion_rate == 0.1


@pytest.mark.parametrize(
    ("name", "kind", "label"),
    [
        ("2025", CALENDAR, "2025"),
        ("March 2025", CALENDAR, "2025 (1 of 12 months)"),
        ("2025-06-30", JULY, "FY 2025 (1 of 12 months)"),
        ("2025-07-01", JULY, "FY 2026 (1 of 12 months)"),
        ("13/07/2025", JULY, "FY 2026 (1 of 12 months)"),
        ("2025-Q3", JULY, "FY 2026 (3 of 12 months)"),
        ("Q4 2025", SEPTEMBER, "FY 2026 (3 of 12 months)"),
        ("FY2025", JULY, "FY 2025"),
        ("FY 25", JULY, "FY 2025"),
        ("2024-25", JULY, "FY 2025"),
        ("FY2024/2025", JULY, "FY 2025"),
        ("FY2025 Q1", SEPTEMBER, "FY 2025 (3 of 12 months)"),
    ],
)
def test_a_period_within_one_year(name, kind, label):
    assert placed([name], kind) == ([(label, 10)], {})


@pytest.mark.parametrize(
    ("name", "kind", "reason"),
    [
        (None, CALENDAR, "no_period"),
        ("2025", JULY, "calendar_year"),
        ("FY2025", CALENDAR, "fiscal_year"),
        ("2025-Q3", SEPTEMBER, "straddles"),
        ("Spring clean", CALENDAR, "unreadable"),
        ("Summer 2025", CALENDAR, "unreadable"),
        ("Jan-Mar 2025", CALENDAR, "unreadable"),
        ("2025 H1", CALENDAR, "unreadable"),
        ("March", CALENDAR, "unreadable"),
        ("2020-2025", JULY, "unreadable"),
        ("Jul FY2025", JULY, "unreadable"),
        ("01/02/2025", CALENDAR, "ambiguous"),
        ("Dec-31", CALENDAR, "ambiguous"),
        ("2011-12", JULY, "ambiguous"),
    ],
)
def test_a_period_that_is_in_no_one_year_is_named(name, kind, reason):
    assert placed([name], kind) == ([], {name: reason})


def test_other_periods_settle_how_one_is_read():
    assert placed(months(2011)) == ([("2011", 120)], {})
    assert placed(["01/02/2025", "01/31/2025"]) == ([("2025 (1 of 12 months)", 20)], {})


def test_quarters_and_months_make_a_year_together():
    assert placed(["2025-Q1", "2025-Q2", *months(2025, first=7)]) == ([("2025", 80)], {})


def test_one_yearly_figure_does_not_complete_seven_months():
    [year] = by_year(dict.fromkeys(["2025", *months(2025, last=7)], TEN), CALENDAR).years
    assert (year.months, year.amounts.tons, year.overlaps) == (7, 80, True)


def test_only_a_whole_year_is_judged():
    years = by_year(dict.fromkeys([*months(2024), *months(2025, last=11)], TEN), CALENDAR)
    latest = standing(years, "saving", 30)
    assert (latest.year.number, latest.value, latest.gap, latest.is_met) == (2024, 24, -6, False)
    assert standing(years, "saving", 30, 2025) is None


def test_rounding_error_does_not_miss_a_target():
    years = by_year({"2025": Amounts(1, 0.7 - 0.4, 0)}, CALENDAR)
    assert standing(years, "diversion_rate", 0.3).is_met
    assert not standing(years, "diversion_rate", 0.30001).is_met
