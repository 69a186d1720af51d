"""What a reading becomes: flows, a baseline with its alternatives, or the rows of an inventory."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from factors.engine.compositions import MIXED_MSW
from factors.engine.terms import Bools
from scenarios.imports.engine.detect.cells import Coded, constant, pair
from scenarios.imports.engine.detect.rows import REASONS
from scenarios.imports.engine.match.decisions import LEFT_OUT, MATCHED, ReferenceData
from scenarios.imports.engine.read.sheets import fold
from scenarios.imports.engine.reading import FileReading
from warm.core import periods
from warm.core.errors import InvalidInput, Problem, quoted
from warm.core.numbers import quantity

BASELINE = "baseline"
SHORTFALLS = {
    "source_reduction": "Missing tons were reduced at source, and extra tons are growth",
    "unchanged": "Materials that an alternative does not list stay as in the baseline",
    "draft": "I will balance them in the calculator",
}


class FlowKey(NamedTuple):
    scenario: str
    period: str
    material: str
    pathway: str


Flows = dict[FlowKey, float]


def _tidy(tons: float) -> float:
    """Without the noise that adding in binary leaves in the last digits."""
    return float(f"{tons:.13g}")


def flows_of(reading: FileReading, among: Bools | None = None) -> Flows:
    """The matched tons. Where the file has no scenarios, they are the baseline."""
    entries, grouping = reading.entries, reading.dialogue.answers.group_periods
    chosen = reading.with_status(MATCHED) & ~np.isnan(reading.tons) & (True if among is None else among)
    when = constant("", len(chosen)) if grouping == "together" else entries.periods
    when = when.map(periods.year_of) if grouping == "year" else when
    cells = pair(Coded(reading.decisions, entries.labels.codes), pair(entries.scenarios, when))
    sums = cells.sums(np.where(chosen, reading.tons, 0)).tolist()
    flows: Flows = defaultdict(float)
    for (decision, (scenario, period)), tons in zip(cells.values, sums, strict=True):
        for part in decision.parts if tons else ():
            line = FlowKey(scenario or BASELINE, period, str(part.material), str(part.pathway))
            flows[line] += tons * (part.percent / 100)
    return {
        line: _tidy(tons) for line, tons in sorted(flows.items(), key=lambda item: item[0].period) if tons
    }


def _scenario_names(reading: FileReading) -> list[str]:
    """In the file's order."""
    scenarios = reading.entries.scenarios
    used, first = np.unique(scenarios.codes, return_index=True) if len(scenarios.values) > 1 else ([0], [0])
    names = [scenarios.values[code] for _, code in sorted(zip(first, used, strict=True)) if scenarios.values]
    return list(dict.fromkeys(name or BASELINE for name in names)) or [BASELINE]


def scenarios_from(reading: FileReading, flows: Flows, known: ReferenceData) -> dict[str, Flows]:
    """The baseline, and then its alternatives, balanced as the answers say."""
    dialogue, names = reading.dialogue, _scenario_names(reading)
    baseline = next((name for name in names if fold(name) == BASELINE), None)
    chosen = next((name for name in names if fold(name) == fold(dialogue.answers.baseline or "")), None)
    if not chosen:
        dialogue.answers = dialogue.answers.model_copy(update={"baseline": None})
    if len(names) > 1 or not baseline:
        message = "Which scenario is the baseline?" + ("" if baseline else " None is called “baseline”.")
        choices = {name: name for name in names[:500]}
        dialogue.ask("baseline", message, choices, suggestion=baseline or names[0], settled=bool(baseline))
    baseline = chosen or baseline or names[0]
    by_scenario: dict[str, Flows] = {name: {} for name in names}
    for line, tons in flows.items():
        by_scenario[line.scenario][line] = tons
    before = by_scenario.pop(baseline)
    return {baseline: before} | {
        name: _balanced(name, before, after, reading, known) for name, after in by_scenario.items()
    }


def calculation_of(scenarios: dict[str, Flows]) -> dict[str, Any]:
    """The body for `calculate/`."""
    baseline, *alternatives = ({"name": name, "flows": _listed(flows)} for name, flows in scenarios.items())
    return {"baseline": baseline["flows"], "alternatives": alternatives}


def _listed(flows: Flows) -> list[dict[str, Any]]:
    return [
        {"material": line.material, "pathway": line.pathway, "tons": tons, "period": line.period or None}
        for line, tons in flows.items()
    ]


def _balanced(name: str, before: Flows, after: Flows, reading: FileReading, known: ReferenceData) -> Flows:
    gaps: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    sizes: dict[str, float] = defaultdict(float)
    for flows, sign in ((before, 1), (after, -1)):
        for line, tons in flows.items():
            gaps[line.material][line.period] += sign * tons
            sizes[line.material] += abs(tons)
    listed, balanced = {line.material for line in after}, dict(after)
    for material, by_period in gaps.items():
        gap, noise = sum(by_period.values()), 1e-10 * sizes[material]
        if abs(gap) <= noise:
            continue
        message = (
            f"{quoted(name)} has {quantity(abs(gap), 7)} {'fewer' if gap > 0 else 'more'} short tons of"
            f" {known.lexicon.materials[material].name} than the baseline. What do such differences mean?"
        )
        reading.dialogue.ask("shortfall", message, SHORTFALLS)
        answer = reading.dialogue.answers.shortfall
        if answer == "unchanged" and material not in listed:
            balanced |= {
                line._replace(scenario=name): tons
                for line, tons in before.items()
                if line.material == material
            }
        elif answer == "source_reduction":
            for period, tons in by_period.items():
                if abs(tons) > noise:
                    line = FlowKey(name, period, material, "source_reduction")
                    balanced[line] = _tidy(balanced.get(line, 0) + tons)
    return balanced


def composition_of(reading: FileReading, flows: Flows) -> dict[str, float]:
    """Percents by material. What is not matched stays in as Mixed MSW, which also takes up any rounding."""
    tons: dict[str, float] = defaultdict(float)
    for line, size in flows.items():
        tons[line.material] += size
    named = sum(size for material, size in tons.items() if material != MIXED_MSW)
    whole = max(reading.whole or float(np.nansum(reading.tons[reading.selected])), named)
    tons[MIXED_MSW] = whole - named
    return {material: _tidy(100 * size / whole) for material, size in tons.items() if size > 1e-9 * whole > 0}


def place_details(reading: FileReading) -> dict[tuple[str, str], dict[str, str]]:
    """By place and state: the cells that describe it, such as its coordinates."""
    found: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    entries, state = reading.entries, reading.dialogue.answers.state or ""
    for detail, texts in entries.details.items():
        for (place, own_state), text in (
            pair(pair(entries.places, entries.states), texts).take(reading.selected).values
        ):
            if text and found[place, own_state or state].setdefault(detail, text) != text:
                message = f"{quoted(place)} has two values of {detail.replace('_', ' ')}. Give it one."
                raise InvalidInput(Problem("", "invalid", message))
    return found


InventoryRow = tuple[str, str, str | None, str | None, float, bool, str, int]


def inventory_rows(reading: FileReading) -> Iterator[InventoryRow]:
    """Tons by place and label, each with its first row. Those that were left out have no pathway."""
    entries, state = reading.entries, reading.dialogue.answers.state or ""
    chosen = reading.selected & ~np.isnan(reading.tons)
    places, width = pair(entries.places, entries.states), len(reading.decisions)
    keys = places.codes[chosen].astype(np.int64) * width + entries.labels.codes[chosen]
    used, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    sums, numbers = np.bincount(inverse, reading.tons[chosen]), entries.rows[chosen][first]
    streams = [
        [(part.material, part.pathway, part.percent / 100) for part in decision.parts]
        if decision.status == MATCHED
        else [(decision.parts[0].material if len(decision.parts) == 1 else None, None, 1.0)]
        for decision in reading.decisions
    ]
    names = [str(decision.label) for decision in reading.decisions]
    for key, tons, number in zip(map(int, used), map(float, sums), map(int, numbers), strict=True):
        (place, own_state), label = places.values[key // width], key % width
        for material, pathway, share in streams[label]:
            yield place, own_state or state, material, pathway, tons * share, False, names[label], number


def left_out_rows(reading: FileReading) -> Iterator[tuple[str, int, str, float | None, str]]:
    """Sheet, row, label, short tons and reason, for every row that is not imported."""
    entries = reading.entries
    for reason, mask in [("", reading.with_status(LEFT_OUT)), *reading.filtered.items()]:
        for index in map(int, np.flatnonzero(mask & (entries.amounts != 0))):
            decision, tons = reading.decisions[entries.labels.codes[index]], float(reading.tons[index])
            where = entries.sheets.at(index), int(entries.rows[index])
            yield *where, str(decision.label), None if np.isnan(tons) else tons, reason or decision.reason
    for table in reading.tables:
        for reason, rows in table.skipped.items():
            yield from (
                (table.cells.table.sheet.name, row, "", None, REASONS[reason]) for row in rows.tolist()
            )
