"""A scenario ready to be handed to somebody: what every kind of export starts from."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
from django.utils import timezone
from django.utils.dateformat import format as format_date

from factors.catalogue import with_default_set
from factors.engine.table import applied_terms
from factors.engine.terms import Floats
from factors.engine.vocabulary import GHG, PATHWAYS
from scenarios.calculation import Result, calculate
from scenarios.models import Scenario
from scenarios.sections.layout import Layout, Section
from scenarios.sections.words import MOST_DETAILED
from scenarios.services import ScenarioDocument
from warm.accounts.models import Organisation
from warm.core.numbers import places_for
from warm.core.validation import validate

UNTITLED = "Comparison of waste options"
UNBALANCED = "Tons do not balance"
INDEPENDENT = (
    "Made with Warm, which is built on the factors of the US EPA's Waste Reduction Model (WARM). "
    "It is an independent tool that EPA has not endorsed."
)
MOST_CHARTED = 12


@dataclass(frozen=True)
class Line:
    """A material on a pathway, in the scenario's own units and over all its periods."""

    material: str
    name: str
    pathway: str
    cell: tuple[int, int]
    """Its place in the factor table."""
    factor: float
    tons: list[float]
    """In the baseline, then in each alternative."""
    bases: tuple[str, ...]
    sources: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Report:
    document: ScenarioDocument
    result: Result
    organisation: str
    day: date

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.result)

    @property
    def particulars(self) -> list[tuple[str, str]]:
        pairs = [
            ("Organisation", self.organisation),
            ("Period", self.period),
            ("Factors", self.result.factor_set.record.name),
            ("Prepared", format_date(self.day, "F j, Y")),
        ]
        return [(label, value) for label, value in pairs if value]

    @property
    def period(self) -> str:
        """As stated, or else as the baseline's lines give it."""
        periods = list(dict.fromkeys(flow.period for flow in self.document.baseline if flow.period))
        listed = ", ".join(periods) if len(periods) <= 4 else f"{len(periods):,} periods"
        return self.document.period or listed

    @property
    def finding(self) -> str:
        return self.layout.finding

    @property
    def marks(self) -> list[str]:
        """What a reader must know before any figure."""
        notes = {note.code: note.message for note in self.result.notes}
        marks = [notes["not_standard"]] if "not_standard" in notes else []
        if "custom" in notes:
            marks.append(
                "This result differs from standard WARM: it uses custom factors, not published ones."
            )
        if self.layout.fault:
            marks.append(self.layout.fault)
        if "estimated" in notes:
            marks.append("Some factors are estimates under the options chosen.")
        if count := sum(bool(each["gaps"]) for each in self.result.answer["alternatives"]):
            which = "one alternative does" if count == 1 else f"{count} alternatives do"
            marks.append(f"Draft: {which} not place the same tons as the baseline, so no change is given.")
        return marks

    @cached_property
    def names(self) -> list[str]:
        """Of the baseline and each alternative, made distinct so that a table never merges two."""
        names: dict[str, str] = {}
        for given in ["Baseline", *(each.name for each in self.document.alternatives)]:
            name, repeat = given, 1
            while name.casefold() in names:
                repeat += 1
                name = f"{given} ({repeat})"
            names[name.casefold()] = name
        return list(names.values())

    @property
    def balanced(self) -> list[bool]:
        """For each of `names`."""
        return [True, *(not each["gaps"] for each in self.result.answer["alternatives"])]

    @cached_property
    def charted(self) -> list[Section]:
        """The alternatives in the chart of totals, the lowest emissions first."""
        return sorted(self.layout.sections, key=lambda section: section.total.headline)[:MOST_CHARTED]

    @property
    def detailed(self) -> list[Section]:
        """Those that get pages of their own."""
        return self.charted[:MOST_DETAILED]

    @cached_property
    def factor_places(self) -> int:
        return places_for(max(abs(line.factor) for line in self.lines)) + 1

    @cached_property
    def lines(self) -> list[Line]:
        """Wherever the baseline or an alternative has tons, by material and then pathway."""
        comparison, lines = self.result.evaluation.comparison, []
        table, outcomes = (
            comparison.table,
            [comparison.baseline, *(c.outcome for c in comparison.alternatives)],
        )
        tons: Floats = np.stack([outcome.tons for outcome in outcomes], axis=2) / self.layout.mass_unit.size
        for m, p in np.argwhere(tons.any(axis=2)).tolist():
            material, pathway = table.compiled.materials[m], list(PATHWAYS)[p]
            applied = applied_terms(table, material.slug, pathway)
            terms = [each.term for each in applied if each.amount or each.term.driver == "ton"]
            lines.append(
                Line(
                    material.slug,
                    material.name,
                    pathway,
                    (m, p),
                    float(table.values[m, p, GHG]) * self.document.factor_scale,
                    tons[m, p].tolist(),
                    tuple(dict.fromkeys(term.basis for term in terms)),
                    tuple(dict.fromkeys(term.source for term in terms)),
                )
            )
        return lines

    @cached_property
    def sources(self) -> dict[str, int]:
        """The number by which tables cite each source of a factor."""
        distinct = dict.fromkeys(source for line in self.lines for source in line.sources)
        return {source: number for number, source in enumerate(distinct, start=1)}

    def citation(self, line: Line) -> str:
        return " ".join(f"[{number}]" for number in sorted(self.sources[source] for source in line.sources))


def prepare(document: object, organisation: Organisation | None, author: str = "") -> Report:
    """`document` is a `ScenarioDocument` or its JSON. `author` is printed for the organisation's name."""
    scenario = with_default_set(validate(ScenarioDocument, document))
    result = calculate(scenario, organisation, draft=True)
    # Notes suggest other sets by name. Readers cannot choose one, and must not learn of private ones.
    known = [s for s in result.usable_sets if s.slug in (scenario.factor_set, scenario.compare_with)]
    name = author or (organisation.name if organisation else "")
    return Report(scenario, replace(result, usable_sets=known), name, timezone.localdate())


def of_scenario(scenario: Scenario, author: str = "") -> Report:
    return prepare(scenario.document, scenario.organisation, author)
