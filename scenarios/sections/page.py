"""The sections of a result in the workspace, and on the page of a past version."""

from dataclasses import dataclass, replace
from functools import cached_property

from scenarios.sections import assumptions, detail, moves, totals
from scenarios.sections.view import ResultView, Subject
from warm.core.numbers import rounded
from warm.core.periods import span
from warm.documents.model import Chapter, Section
from warm.documents.tables import Table


@dataclass(frozen=True, eq=False)
class ResultPage(ResultView):
    number: int | None = None
    """The alternative to show in detail."""

    breakdowns = detail.BREAKDOWNS

    @property
    def headline(self) -> tuple[str, str]:
        """The finding in a few words: what it is about, and its figure."""
        answer = self.result.answer
        if self.best.alternative:
            return self.best.name, self.effect(self.best.headline)
        if answer["alternatives"]:
            return self.names[1], "does not balance yet"
        if self.achieved["pathways"]:
            change = self.achieved["change"]["ghg"]
            return (
                "Today's programmes",
                f"{'add' if change > 0 else 'avoid'} {rounded(abs(change))} {self.ghg_unit}",
            )
        return "Today's waste", f"comes to {rounded(self.best.headline)} {self.ghg_unit}"

    @property
    def period(self) -> str:
        """Several years' tons must not pass for one year's."""
        return span({flow.period or "" for flow in self.result.calculation.baseline})

    @property
    def unbalanced(self) -> list[str]:
        return [name for name, is_balanced in zip(self.names, self.balanced, strict=True) if not is_balanced]

    @property
    def tons_today(self) -> Section:
        return totals.baseline_tons(self)

    @cached_property
    def today(self) -> Section | None:
        return next(moves.today(self.result), None)

    @cached_property
    def picture(self) -> Section:
        """What goes under the finding, and so without words of its own."""
        if self.best.alternative:
            return replace(totals.ranking(self), title="")
        if self.today and not self.result.answer["alternatives"]:
            others = [sentence for sentence in self.today.sentences[1:] if sentence != self.fault]
            return replace(self.today, title="", sentences=others)
        return replace(totals.totals(self), sentences=[])

    @cached_property
    def costs(self) -> Table | None:
        return totals.brief_costs(self)

    @cached_property
    def subject(self) -> Subject | None:
        """None while the chosen alternative does not balance."""
        return next((each for each in self.subjects if each.number == self.number), None)

    @cached_property
    def details(self) -> tuple[list[Section], list[Section]]:
        """Of the subject: the sections in view, and those a click away."""
        parts = detail.detail(self, self.subject).parts if self.subject else []
        in_view = [section for section in parts if section.key.startswith(("brief", "material"))]
        return in_view, [section for section in parts if section not in in_view]

    @property
    def chapters(self) -> list[Chapter]:
        return [detail.detail(self, subject) for subject in self.in_detail]

    @property
    def notes(self) -> Section:
        return assumptions.notes(self)
