from typing import Any

from pydantic import BaseModel, Field

from scenarios.engine.years import Amounts, Measure, Reason
from scenarios.progress.findings import REASONS, Verdict, YearlyProgress
from scenarios.progress.targets import ProgressTarget


class ProgressFigures(BaseModel):
    tons: float
    diverted_tons: float
    diversion_rate: float
    saving: float = Field(description="Against landfilling it all. Below zero, diverting adds emissions.")


class ProgressYear(ProgressFigures):
    year: int = Field(description="Of a fiscal year, the one in which it ends.")
    name: str
    months: int = Field(description="How many of its 12 months have tons.")
    whole: bool = Field(description="Only whole years are compared with each other or with the target.")


class UnplacedPeriod(ProgressFigures):
    period: str | None
    reason: Reason
    message: str


class TargetVerdict(BaseModel):
    """Of the latest whole year. Without one, `year`, `value`, `gap` and `met` are null."""

    measure: Measure
    target: float
    year: int | None
    value: float | None
    gap: float | None = Field(description="The value minus the target.")
    met: bool | None
    message: str


class ScenarioProgress(BaseModel):
    """Of the baseline. `years` and `unplaced` add up to `total`."""

    target: ProgressTarget
    mass_unit: str
    ghg_unit: str
    finding: str
    total: ProgressFigures
    years: list[ProgressYear]
    unplaced: list[UnplacedPeriod]
    verdicts: list[TargetVerdict]
    notes: list[str]


def represent(progress: YearlyProgress) -> dict[str, Any]:
    baseline = progress.baseline
    years = [
        ProgressYear(
            year=year.number,
            name=year.name,
            months=year.months,
            whole=year.is_whole,
            **_figures(year.amounts),
        )
        for year in progress.years.years
    ]
    unplaced = [
        UnplacedPeriod(
            period=each.period,
            reason=each.reason,
            message=f"{REASONS[each.reason]}.",
            **_figures(each.amounts),
        )
        for each in progress.years.unplaced
    ]
    answer = ScenarioProgress(
        target=progress.target,
        mass_unit=baseline.mass_unit,
        ghg_unit=baseline.ghg_unit,
        finding=f"{progress.finding} {progress.comparison}".strip(),
        total=ProgressFigures(**_figures(baseline.total)),
        years=years,
        unplaced=unplaced,
        verdicts=[_verdict(each) for each in progress.verdicts],
        notes=[*progress.warnings, *baseline.caveats, *progress.readings],
    )
    return answer.model_dump()


def _figures(amounts: Amounts) -> dict[str, float]:
    return {name: getattr(amounts, name) for name in ProgressFigures.model_fields}


def _verdict(verdict: Verdict) -> TargetVerdict:
    standing = verdict.standing
    return TargetVerdict(
        measure=verdict.measure,
        target=verdict.target,
        year=standing.year.number if standing else None,
        value=standing.value if standing else None,
        gap=standing.gap if standing else None,
        met=standing.is_met if standing else None,
        message=verdict.sentence,
    )
