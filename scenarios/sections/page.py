"""The sections of a result on the calculator's page and on that of a past version."""

from dataclasses import dataclass
from functools import cached_property

from scenarios.sections import assumptions, detail, totals
from scenarios.sections.view import ResultView
from warm.documents.model import Chapter, Section
from warm.documents.tables import Table


@dataclass(frozen=True, eq=False)
class ResultPage(ResultView):
    breakdowns = detail.BREAKDOWNS

    @cached_property
    def totals(self) -> Section:
        return totals.totals(self)

    @cached_property
    def costs(self) -> Table | None:
        return totals.brief_costs(self)

    @property
    def chapters(self) -> list[Chapter]:
        return [detail.detail(self, subject) for subject in self.subjects]

    @property
    def notes(self) -> Section:
        return assumptions.notes(self)
