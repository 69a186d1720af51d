"""Progress as charts and tables."""

from collections.abc import Sequence

from scenarios.engine.years import Measure, Year
from scenarios.progress.findings import REASONS, YearlyProgress
from warm.core.numbers import percentage, rounded
from warm.documents.charts.bars import Bar, Segment, bar_chart
from warm.documents.charts.lines import Line, line_chart
from warm.documents.charts.svg import INCREASE, NEUTRAL, SAVING, Chart
from warm.documents.model import Section
from warm.documents.tables import Column, Row, Table

TITLES: dict[Measure, str] = {
    "tons": "Tons",
    "diversion_rate": "Diversion rate",
    "saving": "Saving against landfilling it all",
}
TARGET_COLOUR = "#997700"
# With fewer whole years than this, a line shows no trend and bars are easier to read.
FEWEST_FOR_A_LINE = 4
MOST_SMALL_BARS = 5


def charts(progress: YearlyProgress, key: str, *, small: bool) -> list[Section]:
    """One for each measure. `key` tells them from another scenario's on the same page."""
    if not progress.years.years:
        return []
    sections = []
    for measure, title in TITLES.items():
        chart = _chart(progress, measure, small)
        table = _measure_table(progress, measure)
        sections.append(Section(f"{key}-{measure}", title, chart=chart, table=table))
    return sections


def omission(progress: YearlyProgress, *, small: bool) -> str:
    """Which years the charts leave to the tables, if any."""
    if _drawn_years(progress, small) == progress.years.years:
        return ""
    if _has_line(progress):
        return "The charts show whole years only."
    return f"The charts show the last {MOST_SMALL_BARS} years only."


def unplaced_table(progress: YearlyProgress, most: int | None = None) -> Table:
    columns = [Column("Period"), _column(progress, "tons"), Column("Why it is in no year")]
    rows: list[Row] = [
        [each.period or "No period", each.amounts.tons, REASONS[each.reason]]
        for each in progress.years.unplaced[:most]
    ]
    return Table(columns, rows)


def _column(progress: YearlyProgress, measure: Measure) -> Column:
    if measure == "diversion_rate":
        return Column("Diversion rate", "share")
    return Column(_axis_label(progress, measure), "number")


def _axis_label(progress: YearlyProgress, measure: Measure) -> str:
    unit = progress.unit(measure)
    return {"tons": unit.capitalize(), "diversion_rate": "% diverted", "saving": f"{unit} saved"}[measure]


def _measure_table(progress: YearlyProgress, measure: Measure) -> Table:
    columns = [Column("Year"), _column(progress, measure)]
    rows: list[Row] = [[year.label, year.amounts.of(measure)] for year in progress.years.years]
    if measure in progress.goals:
        rows.append([f"Target{progress.deadline}", progress.goals[measure]])
    return Table(columns, rows)


def _chart(progress: YearlyProgress, measure: Measure, small: bool) -> Chart:
    title = f"{TITLES[measure]} by year, {_axis_label(progress, measure)}"
    draw = _line if _has_line(progress) else _bars
    return draw(progress, measure, title, _drawn_years(progress, small))


def _drawn_years(progress: YearlyProgress, small: bool) -> list[Year]:
    # On a line, a part of a year would read as a fall.
    if _has_line(progress):
        return progress.years.whole
    return progress.years.years[-MOST_SMALL_BARS:] if small else progress.years.years


def _has_line(progress: YearlyProgress) -> bool:
    return len(progress.years.whole) >= FEWEST_FOR_A_LINE


def _bars(progress: YearlyProgress, measure: Measure, title: str, years: Sequence[Year]) -> Chart:
    scale = _scale(measure)
    bars = []
    for year in years:
        value = year.amounts.of(measure)
        colour = NEUTRAL if not year.is_whole else INCREASE if value < 0 else SAVING
        bars.append(Bar(year.label, _bar_figure(measure, value), [Segment(value * scale, colour)]))
    if measure in progress.goals:
        goal = progress.goals[measure]
        segment = Segment(goal * scale, TARGET_COLOUR)
        bars.append(Bar(f"Target{progress.deadline}", _bar_figure(measure, goal), [segment]))
    return bar_chart(title, bars, axis=_chart_axis(progress, measure), of_change=measure == "saving")


def _bar_figure(measure: Measure, value: float) -> str:
    """Without the unit, which is on the axis, so that a label has room for its months."""
    if measure == "diversion_rate":
        return percentage(value)
    if measure == "saving":
        return f"{'adds' if value < 0 else 'saves'} {rounded(abs(value))}"
    return rounded(value)


def _line(progress: YearlyProgress, measure: Measure, title: str, years: Sequence[Year]) -> Chart:
    numbers = range(years[0].number, years[-1].number + 1)
    scale = _scale(measure)
    points = [(year.number - numbers.start, year.amounts.of(measure) * scale) for year in years]
    lines = [Line("Reached", points)]
    if measure in progress.goals:
        level = progress.goals[measure] * scale
        lines.append(Line("Target", [(0, level), (len(numbers) - 1, level)], TARGET_COLOUR))
    steps = [progress.kind.name(number) for number in numbers]
    x_label = "Fiscal year" if progress.kind.is_fiscal else "Year"
    return line_chart(title, lines, x_label, _chart_axis(progress, measure), steps=steps)


def _scale(measure: Measure) -> int:
    """As in every chart, a saving is a fall in emissions, and points left or down."""
    return {"tons": 1, "diversion_rate": 100, "saving": -1}[measure]


def _chart_axis(progress: YearlyProgress, measure: Measure) -> str:
    return f"Change, {progress.unit(measure)}" if measure == "saving" else _axis_label(progress, measure)
