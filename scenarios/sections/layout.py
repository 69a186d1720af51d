"""A result arranged as the tables that pages and reports print."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

from factors.engine.units import GHG_UNITS, MASS_UNITS, Unit
from factors.engine.vocabulary import COMPONENTS, INDICATOR_UNITS, INDICATORS, PATHWAYS
from factors.forms import describe_options
from scenarios.calculation import Result
from scenarios.engine.corrections import FAULT
from scenarios.engine.notes import Note
from scenarios.engine.response import AlternativeAnswer
from scenarios.sections.answers import AchievedAnswer, todays_saving
from warm.core.numbers import places_for


@dataclass(frozen=True)
class Row:
    """Without an alternative, only `baseline` has a value."""

    key: str
    label: str
    baseline: float
    alternative: float | None
    change: float | None

    @property
    def headline(self) -> float:
        return self.baseline if self.change is None else self.change

    @property
    def places(self) -> int:
        return places_for(max(abs(self.baseline), abs(self.alternative or 0), abs(self.change or 0)))


@dataclass(frozen=True)
class Table:
    kind: str
    """`material`, `pathway` or `component`."""
    rows: list[Row]


@dataclass(frozen=True)
class Section:
    """One balanced alternative beside the baseline, or the baseline alone."""

    number: int | None
    alternative: AlternativeAnswer | None
    total: Row
    tables: list[Table]
    indicators: list[Row]
    """The indicators other than greenhouse gases."""


@dataclass(frozen=True)
class NoteEntry:
    note: Note
    factors: list[tuple[str, str, str]]
    """Each factor's material, pathway and name."""


@dataclass(frozen=True)
class Layout:
    result: Result

    @property
    def ghg_unit(self) -> str:
        return GHG_UNITS[self.result.calculation.ghg_unit].plural

    @property
    def mass_unit(self) -> Unit:
        return MASS_UNITS[self.result.calculation.mass_unit]

    @property
    def material_names(self) -> Mapping[str, str]:
        return self.result.factor_set.compiled.material_names

    @property
    def assumptions(self) -> list[str]:
        return describe_options(self.result.calculation.options, self.result.factor_set.compiled)

    @cached_property
    def sections(self) -> list[Section]:
        alternatives = enumerate(self.result.answer["alternatives"])
        return [self._section(n, a) for n, a in alternatives if a["change"]] or [self._section(None, None)]

    @property
    def best(self) -> Section:
        return min(self.sections, key=lambda section: section.total.headline)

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
        notes = [*([] if answer["alternatives"] else self.achieved["notes"]), *answer["notes"]]
        return next((note["message"] for note in notes if note["code"] == FAULT), "")

    @cached_property
    def places(self) -> int:
        """One number of decimals for every greenhouse gas figure, so that columns line up."""
        return min(section.total.places for section in self.sections)

    @property
    def notes(self) -> list[NoteEntry]:
        names = self.material_names
        return [
            NoteEntry(note, [(m, p, f"{names[m]}, {PATHWAYS[p].lower()}") for m, p in note.factors])
            for note in self.result.notes
        ]

    def _section(self, number: int | None, alternative: AlternativeAnswer | None) -> Section:
        # Read by computed key from here on.
        base, other = cast(Any, self.result.answer["baseline"]), cast(Any, alternative)
        labels = {name: f"{label}, {INDICATOR_UNITS[name]}" for name, label in INDICATORS.items()}
        total, *indicators = _rows(
            labels, base["totals"], other and other["totals"], other and other["change"]
        )
        tables = []
        for kind, names in (
            ("material", self.material_names),
            ("pathway", PATHWAYS),
            ("component", COMPONENTS),
        ):
            by = f"by_{kind}"
            sides = [other and other[part][by] for part in ("breakdown", "change_breakdown")]
            rows = _rows(names, base["breakdown"][by], *sides)
            if kind != "pathway":
                rows.sort(key=lambda row: (-abs(row.headline), -abs(row.baseline)))
            tables.append(Table(kind, rows))
        return Section(number, alternative, total, tables, indicators)


def _rows(
    labels: Mapping[str, str],
    baseline: Mapping[str, float],
    alternative: Mapping[str, float] | None,
    change: Mapping[str, float] | None,
) -> list[Row]:
    return [
        Row(
            key,
            label,
            baseline.get(key, 0.0),
            None if alternative is None else alternative.get(key, 0.0),
            None if change is None else change.get(key, 0.0),
        )
        for key, label in labels.items()
        if key in baseline or key in (alternative or ())
    ]
