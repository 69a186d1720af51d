"""Tons, diversion rate and emissions over time."""

from collections.abc import Callable, Iterator, Sequence

from scenarios.calculation import Result
from scenarios.engine.periods import Progress, periods
from scenarios.sections.words import Words
from warm.core.numbers import percentage, quantity
from warm.documents.charts.lines import SERIES_COLOURS, Line, line_chart
from warm.documents.charts.svg import NEUTRAL
from warm.documents.model import Section
from warm.documents.tables import Column, Kind, Table


def over_time(result: Result) -> Iterator[Section]:
    if not any(flow.period for flow in result.calculation.baseline):
        return
    words = Words(result)
    found = periods(result.evaluation, only=words.detailed)
    sides: list[tuple[str, Progress]] = [("Baseline", found["baseline"])]
    sides += [(each["name"], each) for each in found["alternatives"]]
    # Alternatives seldom alter a period's tons, and would only hide the baseline's line.
    tons = [(name, side["tons"]) for name, side in sides]
    tons[1:] = [
        (n, values)
        for n, values in tons[1:]
        if list(map(quantity, values)) != list(map(quantity, tons[0][1]))
    ]
    rates = [(name, side["diversion_rate"]) for name, side in sides]
    ghg = [(name, side["ghg"]) for name, side in sides]
    yield _series("periods-tons", "Tons over time", words.tons, "number", words.mass, found["periods"], tons)
    yield _series(
        "periods-diversion", "Diversion rate over time", "%", "share", percentage, found["periods"], rates
    )
    yield _series(
        "periods-ghg", "Emissions over time", words.ghg_unit, "number", words.ghg, found["periods"], ghg
    )


def _series(
    key: str,
    title: str,
    unit: str,
    kind: Kind,
    say: Callable[[float], str],
    names: Sequence[str | None],
    sides: Sequence[tuple[str, Sequence[float | None]]],
) -> Section:
    steps, scale = [name for name in names if name], 100 if kind == "share" else 1
    known = [(name, value) for name, value in zip(steps, sides[0][1], strict=False) if value is not None]
    ends = [f"{say(value)} in {name}" for name, value in dict(known[:1] + known[-1:]).items()]
    sentences = [f"The baseline goes from {ends[0]} to {ends[1]}."] if len(ends) > 1 else []
    if None in names:
        sentences.append("Tons without a period are in the table, and not in the chart.")
    lines = [
        Line(name, [(n, v * scale) for n, v in enumerate(values[: len(steps)]) if v is not None], colour)
        for (name, values), colour in zip(sides, [NEUTRAL, *SERIES_COLOURS], strict=False)
    ]
    chart = (
        line_chart(title, lines, "Period", unit[0].upper() + unit[1:], steps=steps)
        if len(steps) > 1
        else None
    )
    columns = [Column(name if kind == "share" else f"{name}, {unit}", kind) for name, _ in sides]
    rows = [[name or "No period", *(values[n] for _, values in sides)] for n, name in enumerate(names)]
    return Section(key, title, sentences, chart, Table([Column("Period"), *columns], rows))
