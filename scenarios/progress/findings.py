"""A scenario's progress in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from scenarios.engine.wording import listed
from scenarios.engine.years import (
    Measure,
    Reason,
    Standing,
    Unplaced,
    Year,
    YearKind,
    Years,
    by_year,
    standing,
)
from scenarios.progress.baselines import Baseline
from scenarios.progress.targets import ProgressTarget
from warm.core.numbers import percentage, quantity, rounded

REASONS: dict[Reason, str] = {
    "no_period": "These tons have no period",
    "unreadable": "Not a month, quarter or year that can be dated",
    "ambiguous": "Can be read as more than one date",
    "calendar_year": "A calendar year spans two fiscal years",
    "fiscal_year": "A fiscal year spans two calendar years",
    "straddles": "This quarter spans two fiscal years",
}
MOST_NAMED = 3


@dataclass(frozen=True)
class Verdict:
    measure: Measure
    target: float
    standing: Standing | None
    """Of the latest whole year, if there is one."""
    sentence: str


@dataclass(frozen=True)
class YearlyProgress:
    baseline: Baseline
    target: ProgressTarget

    @cached_property
    def kind(self) -> YearKind:
        return YearKind(self.target.first_month)

    @cached_property
    def years(self) -> Years:
        return by_year(self.baseline.periods, self.kind)

    @property
    def goals(self) -> dict[Measure, float]:
        given: dict[Measure, float | None] = {
            "diversion_rate": self.target.diversion_rate,
            "saving": self.target.yearly_saving,
        }
        return {measure: goal for measure, goal in given.items() if goal is not None}

    @property
    def deadline(self) -> str:
        """To follow a target: ` by 2030`, or nothing."""
        return f" by {self.kind.name(self.target.by_year)}" if self.target.by_year else ""

    def unit(self, measure: Measure) -> str:
        units = {"tons": self.baseline.mass.plural, "diversion_rate": "%", "saving": self.baseline.ghg.plural}
        return units[measure]

    def amount(self, measure: Measure, value: float) -> str:
        return percentage(value) if measure == "diversion_rate" else f"{rounded(value)} {self.unit(measure)}"

    def goal_text(self, measure: Measure) -> str:
        """As it was typed, not rounded."""
        goal = self.goals[measure]
        if measure == "diversion_rate":
            return f"{quantity(goal * 100)}%"
        return f"{quantity(goal)} {self.unit(measure)}"

    @property
    def kind_sentence(self) -> str:
        if not self.kind.is_fiscal:
            return "Calendar years."
        return f"Fiscal years (FY) run from {self.kind.months}, and are named by the year in which they end."

    @property
    def finding(self) -> str:
        if not self.years.years:
            kind = "fiscal" if self.kind.is_fiscal else "calendar"
            return f"None of these tons can be placed in a {kind} year."
        year = (self.years.whole or self.years.years)[-1]
        amounts = year.amounts
        effect = "added" if amounts.saving < 0 else "saved"
        return (
            f"In {year.label}, {percentage(amounts.diversion_rate)} of {self.amount('tons', amounts.tons)} "
            f"was diverted, which {effect} {self.amount('saving', abs(amounts.saving))}."
        )

    @property
    def comparison(self) -> str:
        """Of the last two whole years."""
        if len(self.years.whole) < 2:
            return ""
        before, latest = self.years.whole[-2:]
        tons = self._change("tons", before, latest)
        rate = self._change("diversion_rate", before, latest)
        saving = self._change("saving", before, latest)
        return f"From {before.name}, tons {tons}, the diversion rate {rate} and the saving {saving}."

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return [self._verdict(measure, goal) for measure, goal in self.goals.items()]

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before using any year's figure."""
        return list(self._warnings())

    @property
    def readings(self) -> list[str]:
        """How the periods were read."""
        readings = [self.kind_sentence]
        if self.kind.is_fiscal and "quarter" in self.years.units:
            readings.append("A quarter such as 2025-Q1 is read as a calendar quarter: January to March.")
        if "year" in self.years.units:
            readings.append("Tons that are given by the year are taken to cover all 12 months.")
        if "day" in self.years.units:
            readings.append("A month counts as covered when any of its days has tons.")
        return readings

    def _warnings(self) -> Iterator[str]:
        if partial := self.years.partial:
            names = listed([year.label for year in reversed(partial)], most=MOST_NAMED)
            verb = "is" if len(partial) == 1 else "are"
            yield f"{names} {verb} only partly covered, and not compared with whole years or a target."
        if overlapping := [year.name for year in self.years.years if year.overlaps]:
            yield (
                f"In {listed(overlapping, most=MOST_NAMED)}, one period contains another. Their tons are "
                "added, so check that none are there twice. Only the shorter ones count as months covered."
            )
        if unplaced := self.years.unplaced:
            total = self.amount("tons", sum(each.amounts.tons for each in unplaced))
            names = listed(map(self._with_tons, unplaced), most=MOST_NAMED)
            yield f"{total} cannot be placed in one year: {names}."

    def _with_tons(self, unplaced: Unplaced) -> str:
        name = f"“{unplaced.period}”" if unplaced.period else "no period"
        return f"{name} ({self.amount('tons', unplaced.amounts.tons)})"

    def _change(self, measure: Measure, before: Year, latest: Year) -> str:
        change = Standing(latest, latest.amounts.of(measure), before.amounts.of(measure)).gap
        if not change:
            return "did not change"
        return f"{'rose' if change > 0 else 'fell'} by {self._difference(measure, change)}"

    def _difference(self, measure: Measure, difference: float) -> str:
        if measure != "diversion_rate":
            return self.amount(measure, abs(difference))
        points = percentage(abs(difference)).removesuffix("%")
        return f"{points} percentage points"

    def _verdict(self, measure: Measure, goal: float) -> Verdict:
        aim = "diverting {}" if measure == "diversion_rate" else "saving {} a year"
        subject = f"The target of {aim.format(self.goal_text(measure))}{self.deadline}"
        latest = standing(self.years, measure, goal)
        if latest is None:
            return Verdict(measure, goal, None, f"{subject} cannot be judged until a year has all 12 months.")
        due = self.target.by_year
        if due is None or latest.year.number <= due:
            has_time = due is not None and latest.year.number < due
            outcome = "met" if latest.is_met else "not met yet" if has_time else "not met"
            sentence = f"{subject} is {outcome}: {self._distance(measure, latest)}."
            return Verdict(measure, goal, latest, sentence)

        when_due = standing(self.years, measure, goal, due)
        if when_due is None:
            then = f"cannot be judged for {self.kind.name(due)}, which lacks a whole year of tons"
        else:
            outcome = "met" if when_due.is_met else "missed"
            then = f"was {outcome} when due: {self._distance(measure, when_due)}"
        now = f"It is {'met' if latest.is_met else 'not met'} now: {self._distance(measure, latest)}"
        return Verdict(measure, goal, latest, f"{subject} {then}. {now}.")

    def _distance(self, measure: Measure, found: Standing) -> str:
        reached = f"{found.year.name} reached {self.amount(measure, found.value)}"
        if not found.gap:
            return f"{reached}, exactly on target"
        return f"{reached}, {self._difference(measure, found.gap)} {'above it' if found.is_met else 'short'}"
