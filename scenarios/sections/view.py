"""A result with what its sections share: names, decimals, lines and the finding."""

from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlencode

import numpy as np
from django.urls import reverse

from factors.engine.option_words import describe_options
from factors.engine.table import FactorTable, applied_terms
from factors.engine.terms import Term
from factors.engine.vocabulary import GHG, PATHWAYS
from factors.forms import options_data
from scenarios.engine.corrections import FAULT
from scenarios.engine.response import AlternativeAnswer
from scenarios.sections.answers import AchievedAnswer, todays_saving
from scenarios.sections.words import MOST_DETAILED, Words
from warm.core.numbers import places_for

UNBALANCED = "Tons do not balance"


@dataclass(frozen=True)
class Subject:
    """A balanced alternative, to be set beside the baseline. If there is none, the baseline alone."""

    name: str
    headline: float
    """The alternative's change, or the baseline's total."""
    number: int | None = None
    alternative: AlternativeAnswer | None = None


@dataclass(frozen=True)
class FlowLine:
    """A material on a pathway, in the scenario's own units and over all its periods."""

    material: str
    name: str
    pathway: str
    table: FactorTable
    cell: tuple[int, int]
    """Its place in the table."""
    factor: float
    tons: list[float]
    """In the baseline, then in each alternative."""

    @cached_property
    def terms(self) -> list[Term]:
        applied = applied_terms(self.table, self.material, self.pathway)
        return [each.term for each in applied if each.amount or each.term.driver == "ton"]

    @property
    def bases(self) -> list[str]:
        return list(dict.fromkeys(term.basis for term in self.terms))

    @property
    def sources(self) -> list[str]:
        return list(dict.fromkeys(term.source for term in self.terms))


@dataclass(frozen=True, eq=False)
class ResultView(Words):
    @cached_property
    def names(self) -> list[str]:
        """Of the baseline and each alternative, made distinct so that a table never merges two."""
        names: dict[str, str] = {}
        for given in ["Baseline", *(each.name for each in self.result.calculation.alternatives)]:
            name = given
            repeat = 1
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
    def subjects(self) -> list[Subject]:
        answer = self.result.answer
        found = [
            Subject(self.names[number + 1], each["change"]["ghg"], number, each)
            for number, each in enumerate(answer["alternatives"])
            if each["change"]
        ]
        return found or [Subject("Baseline", answer["baseline"]["totals"]["ghg"])]

    @cached_property
    def ranked(self) -> list[Subject]:
        """The lowest emissions first."""
        return sorted(self.subjects, key=lambda subject: subject.headline)

    @property
    def best(self) -> Subject:
        return self.ranked[0]

    @property
    def in_detail(self) -> list[Subject]:
        """Those that a report gives a chapter."""
        return self.ranked[:MOST_DETAILED]

    @cached_property
    def places(self) -> int:
        """One number of decimals for every greenhouse gas figure, so that columns line up."""
        baseline = self.result.answer["baseline"]["totals"]["ghg"]
        figures = [baseline]
        for subject in self.subjects:
            if subject.alternative:
                figures += [subject.headline, baseline + subject.headline]
        return places_for(max(map(abs, figures)))

    @cached_property
    def achieved(self) -> AchievedAnswer:
        return todays_saving(self.result)

    @property
    def finding(self) -> str:
        """Of the best alternative; without any, what the baseline's own diversion saves."""
        alternatives = self.result.answer["alternatives"]
        if not alternatives:
            return self.achieved["finding"]
        return (self.best.alternative or alternatives[0])["finding"]

    @property
    def fault(self) -> str:
        """The line on a fault of EPA's workbook, for the figure in the finding if that has one."""
        answer = self.result.answer
        notes = answer["notes"] if answer["alternatives"] else [*self.achieved["notes"], *answer["notes"]]
        return next((note["message"] for note in notes if note["code"] == FAULT), "")

    @property
    def assumptions(self) -> list[str]:
        """The options that are not at their defaults."""
        return describe_options(self.result.calculation.options, self.result.factor_set.compiled)

    @cached_property
    def lines(self) -> list[FlowLine]:
        """Wherever the baseline or an alternative has tons, by material and then pathway."""
        comparison = self.result.evaluation.comparison
        table = comparison.table
        outcomes = [comparison.baseline, *(each.outcome for each in comparison.alternatives)]
        tons = np.stack([outcome.tons for outcome in outcomes], axis=2) / self.mass_unit.size
        lines = []
        for m, p in np.argwhere(tons.any(axis=2)).tolist():
            material = table.compiled.materials[m]
            pathway = list(PATHWAYS)[p]
            factor = float(table.values[m, p, GHG]) * self.result.calculation.factor_scale
            lines.append(
                FlowLine(material.slug, material.name, pathway, table, (m, p), factor, tons[m, p].tolist())
            )
        return lines

    @cached_property
    def factor_places(self) -> int:
        return places_for(max(abs(line.factor) for line in self.lines)) + 1

    @cached_property
    def sources(self) -> dict[str, int]:
        """The number by which tables cite each source of a factor."""
        distinct = dict.fromkeys(source for line in self.lines for source in line.sources)
        return {source: number for number, source in enumerate(distinct, start=1)}

    def citation(self, line: FlowLine) -> str:
        numbers = sorted(self.sources[source] for source in line.sources)
        return " ".join(f"[{number}]" for number in numbers)

    def factor_url(self, material: str, pathway: str) -> str:
        calculation = self.result.calculation
        url = reverse("factor-detail", args=[calculation.factor_set, material, pathway])
        query = options_data(calculation.options) | {"ghg_unit": calculation.ghg_unit}
        return f"{url}?{urlencode(query, doseq=True)}"
