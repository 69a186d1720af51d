"""Monte Carlo on the user's ranges."""

from collections.abc import Iterator

from factors.engine.vocabulary import COMPONENTS
from scenarios.calculation import Result
from scenarios.engine.monte_carlo import FIXED_RANKING, Spread, monte_carlo
from scenarios.engine.wording import listed
from scenarios.sections.words import Words
from warm.core.numbers import percentage, rounded
from warm.documents.charts.bars import Bar, Segment, bar_chart
from warm.documents.charts.svg import INK, NEUTRAL
from warm.documents.model import Section
from warm.documents.tables import Column, Table, Value


def chances(result: Result) -> Iterator[Section]:
    words, ranges = Words(result), result.calculation.uncertainty
    if ranges is None or not ranges.is_stated():
        return
    found = monte_carlo(result.evaluation)
    baseline, alternatives = found["baseline"], found["alternatives"]
    rows: list[list[Value]] = [["Baseline total", *_cells(baseline["total"]), None, baseline["chance_best"]]]
    rows += [
        [f"Change with {each['name']}", *_cells(each["change"]), each["chance_saves"], each["chance_best"]]
        for each in alternatives
    ]
    if alternatives:
        best = max(alternatives, key=lambda each: (each["chance_best"], -each["change"]["value"]))
        winner = f"“{best['name']}”" if best["chance_best"] >= baseline["chance_best"] else "The baseline"
        chance, span = max(best["chance_best"], baseline["chance_best"]), _span(best["change"])
        sentences = [
            f"{winner} is best in {percentage(chance)} of the draws.",
            f"In nine draws out of ten, the change with “{best['name']}” is {span} {words.ghg_unit}.",
        ]
        if found["fixed_ranking"]:
            sentences[:1] = [f"{winner} is best at your settings.", FIXED_RANKING]
        bars = [
            _bar(each["name"], each["change"]) for each in alternatives if each["number"] in words.detailed
        ]
    else:
        sentences = [
            f"In nine draws out of ten, the baseline is {_span(baseline['total'])} {words.ghg_unit}."
        ]
        bars = [_bar("Baseline", baseline["total"])]
    sentences.append(
        f"This is from {found['draws']:,} random draws (seed {found['seed']}) on your own ranges: "
        f"{ranges.in_words()}. Everything else is taken as exact."
    )
    if idle := [f"“{COMPONENTS[name]}”" for name in found["idle_components"]]:
        sentences.append(
            f"None of these factors has an amount of {listed(idle, 'or')}, so that range does nothing."
        )
    columns = [
        Column(words.ghg_unit),
        *(Column(heading, "number") for heading in ("Result", "5th percentile", "95th percentile")),
        Column("Chance of saving", "share"),
        Column("Chance of being best", "share"),
    ]
    chart = bar_chart(
        f"90% intervals, in {words.ghg_unit}",
        bars,
        [("90% interval", NEUTRAL), ("Result", INK)],
        axis=f"{'Change' if alternatives else 'Emissions'}, {words.ghg_unit}",
        of_change=bool(alternatives),
    )
    yield Section("monte-carlo", "How sure the result is", sentences, chart, Table(columns, rows))


def _cells(spread: Spread) -> list[Value]:
    return [spread["value"], spread["p5"], spread["p95"]]


def _span(spread: Spread) -> str:
    return f"{rounded(spread['p5'])} to {rounded(spread['p95'])}"


def _bar(name: str, spread: Spread) -> Bar:
    segment = Segment(spread["p95"] - spread["p5"], NEUTRAL)
    return Bar(name, _span(spread), [segment], start=spread["p5"], marker=spread["value"])
