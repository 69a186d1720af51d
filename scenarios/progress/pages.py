"""What the home page and a scenario's progress page show."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from scenarios.models import Scenario
from scenarios.progress import sections
from scenarios.progress.baselines import Baseline, baselines_of
from scenarios.progress.findings import YearlyProgress
from scenarios.progress.targets import target_of
from warm.accounts.models import Organisation
from warm.core.errors import InvalidInput
from warm.core.numbers import percentage, rounded
from warm.documents.model import Section, Stat
from warm.documents.tables import Table

MOST_UNPLACED_AT_HOME = 24


@dataclass(frozen=True)
class Overview:
    scenario: Scenario
    baseline: Baseline | None
    problem: str = ""
    """Why there is no baseline."""
    small: bool = True

    @property
    def headline(self) -> list[Stat]:
        if self.baseline is None:
            return []
        total = self.baseline.total
        unit = self.baseline.ghg.plural
        period_count = sum(1 for period in self.baseline.periods if period)
        scope = f" over {period_count:,} periods" if period_count > 1 else ""
        effect = "added" if total.saving < 0 else "saved"
        return [
            Stat(rounded(total.tons), f"{self.baseline.mass.plural}{scope}"),
            Stat(_rate(total.diversion_rate) if total.tons else "–", "diversion rate"),
            Stat(rounded(abs(total.saving)), f"{unit} {effect} against landfilling it all"),
            self._best(self.baseline),
        ]

    @cached_property
    def progress(self) -> YearlyProgress | None:
        if self.baseline is None:
            return None
        return YearlyProgress(self.baseline, target_of(self.scenario, self.baseline.ghg_unit))

    @cached_property
    def charts(self) -> list[Section]:
        key = f"progress-{self.scenario.pk}"
        return sections.charts(self.progress, key, small=self.small) if self.progress else []

    @property
    def omission(self) -> str:
        return sections.omission(self.progress, small=self.small) if self.progress else ""

    @cached_property
    def unplaced_table(self) -> Table | None:
        most = MOST_UNPLACED_AT_HOME if self.small else None
        return sections.unplaced_table(self.progress, most) if self.progress else None

    def _best(self, baseline: Baseline) -> Stat:
        change = self.scenario.best_change_mtco2e
        if change is None:
            return Stat("–", "no alternative to compare yet")
        effect = "added by even the best alternative" if change > 0 else "more saved by the best alternative"
        return Stat(rounded(abs(change) / baseline.ghg.size), f"{baseline.ghg.plural} {effect}")


def overviews(
    scenarios: Sequence[Scenario], organisation: Organisation, *, small: bool = True
) -> list[Overview]:
    baselines = baselines_of(scenarios, organisation)
    found = []
    for scenario in scenarios:
        baseline = baselines[scenario.pk]
        if isinstance(baseline, InvalidInput):
            found.append(Overview(scenario, None, baseline.problems[0].message, small))
        else:
            found.append(Overview(scenario, baseline, small=small))
    return found


def _rate(share: float) -> str:
    """Three significant digits, but nearly all must not read as all."""
    return percentage(share) if 0.9995 <= share < 1 - 1e-9 else f"{rounded(share * 100)}%"
