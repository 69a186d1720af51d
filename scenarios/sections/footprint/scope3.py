"""The Scope 3 figure: in all, line by line, by period, and as a paragraph for a disclosure."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from factors.engine.vocabulary import PATHWAYS, SOURCE_REDUCTION
from scenarios.calculation import Result
from scenarios.engine.footprint import sides
from scenarios.engine.footprint.scope3 import NO_PERIOD, UNIT, by_period, factors_for
from scenarios.engine.wording import listed
from scenarios.sections.footprint import answers, shared
from scenarios.sections.footprint.answers import Scope3Answer
from scenarios.sections.footprint.shared import emitted
from scenarios.sections.words import Words
from warm.core.periods import read_periods, year_of
from warm.documents.model import Item, Section
from warm.documents.tables import Column, Table, Value

NOT_COVERED = "not covered"
TITLE = "Scope 3, category 5"


def sections(result: Result) -> Iterator[Section]:
    words, found = Words(result), answers.scope3_answer(result)
    sentences = [
        finding(result, found),
        *_by_year(result, found),
        *shared.alternatives_sentences(found),
        *(note["message"] for note in found["notes"]),
    ]
    by_pathway = [(name, side["by_pathway"]) for name, side in shared.shown_sides(found)]
    has_amounts = any(side["total"] for _, side in shared.shown_sides(found))
    chart = shared.pathway_chart("Scope 3 emissions", by_pathway) if has_amounts else None
    yield Section("scope3", TITLE, sentences, chart, shared.totals_table(words, found), items=_avoided(found))
    yield Section("disclosure", "A paragraph for your disclosure", ["", found["disclosure"]])
    yield _lines(words, found)
    if found["baseline"]["by_period"]:
        yield _periods(result, found)


def finding(result: Result, found: Scope3Answer) -> str:
    baseline = found["baseline"]
    if not baseline["by_pathway"]:
        return "There is no Scope 3 figure: the Hub has a factor for none of today's tons."
    when = sides.period_phrase(result.evaluation)
    return f"The Scope 3 emissions of this waste{when} are {emitted(baseline['total'])}."


def _avoided(found: Scope3Answer) -> list[Item]:
    if found["avoided"] <= 0:
        return []
    saving = f"Today's programmes avoid {emitted(found['avoided'])} over their life cycle."
    return [Item(f"{saving} Report that separately, and never subtract it.")]


def _by_year(result: Result, found: Scope3Answer) -> Iterator[str]:
    """Several years' emissions must not pass for one year's."""
    if sides.years_covered(result.evaluation) <= 1:
        return
    amounts = found["baseline"]["by_period"]
    years: dict[str, float] = defaultdict(float)
    for period, amount in zip(read_periods(list(amounts))[0], amounts.values(), strict=True):
        years[year_of(period)] += amount
    phrases = [
        f"{emitted(amount)} {'with no period' if year == NO_PERIOD else f'in {year}'}"
        for year, amount in years.items()
    ]
    yield f"An annual report takes one year: {listed(phrases, most=6)}."


def _lines(words: Words, found: Scope3Answer) -> Section:
    evaluation = words.result.evaluation
    factors = factors_for(evaluation, answers.hub_of(words.result))
    by_number = {side.number: side for side in sides.sides(evaluation)}
    shown = shared.shown_sides(found)
    tons = np.stack([by_number[side.get("number")].tons for _, side in shown], axis=2)
    rows: list[list[Value]] = []
    for m, p in np.argwhere(tons.any(axis=2)).tolist():
        if p == SOURCE_REDUCTION:
            continue
        name = words.factor(evaluation.table.compiled.materials[m].slug, list(PATHWAYS)[p])
        if factors.covered[m, p]:
            factor = float(factors.values[m, p])
            rows.append([name, factor * words.mass_unit.size, *(tons[m, p] * factor).tolist()])
        else:
            left_out = (f"{words.mass(t / words.mass_unit.size)} left out" if t else None for t in tons[m, p])
            rows.append([name, NOT_COVERED, *left_out])
    columns = [
        Column("Material and pathway"),
        Column("Factor", "quantity", digits=4),
        *(Column(name, "number") for name, _ in shown),
    ]
    table = Table(columns, rows, total=["Total", "", *(side["total"] for _, side in shown)])
    return Section(
        "scope3-lines",
        "Scope 3 by material and pathway",
        ["", f"In {UNIT}. Factors are for one {words.ton}, from {found['source']}."],
        table=table,
    )


def _periods(result: Result, found: Scope3Answer) -> Section:
    shown = shared.shown_sides(found)
    numbers = [side.get("number") for _, side in shown]
    factors = factors_for(result.evaluation, answers.hub_of(result))
    amounts = by_period(result.evaluation, factors, numbers)
    periods = dict.fromkeys(period for number in numbers for period in amounts[number])
    rows: list[list[Value]] = [[p, *(amounts[number].get(p) for number in numbers)] for p in periods]
    columns = [Column("Period"), *(Column(f"{name}, {UNIT}", "number") for name, _ in shown)]
    table = Table(columns, rows, total=["Total", *(side["total"] for _, side in shown)])
    return Section("scope3-periods", "Scope 3 by period", table=table)
