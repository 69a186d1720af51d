"""A scenario as it stands in the form: text, exactly as typed, whether or not it makes sense yet."""

from collections.abc import Iterable
from decimal import Decimal

from pydantic import BaseModel

from factors.compositions.suggestions import COMMUNITY
from factors.engine.vocabulary import WORKBOOK_SET
from factors.forms import options_data
from scenarios.calculator.forms import analysis_inputs
from scenarios.engine.request import Flow, Move
from scenarios.services import ScenarioDocument
from warm.core.numbers import parse_number, typed
from warm.forms.fields import percent_of

BASELINE = "b"
Cells = dict[str, str]
"""Typed tons by pathway."""


class DraftRow(BaseModel):
    """A line of the baseline, which every alternative in tons repeats. Keys outlive removals."""

    key: int
    material: str
    period: str = ""
    cells: Cells = {}
    composition: str = ""
    """If this is given, the line is a stream, and `material` is blank."""
    residue_to: str = ""
    stream: str = ""
    """The kind of stream that the line was added as, if any. It stays when it is left unsplit."""

    @property
    def subject(self) -> str:
        """What its tons are of, as the list under “What is in it?” names it."""
        return f"composition:{self.composition}" if self.composition else f"material:{self.material}"

    def set_subject(self, subject: str) -> None:
        kind, _, slug = subject.partition(":")
        self.composition, self.material = (slug, "") if kind == "composition" else ("", slug)

    def flow_fields(self) -> dict[str, str | None]:
        if self.composition:
            return {"composition": self.composition, "residue_to": self.residue_to or None}
        return {"material": self.material}


class MoveDraft(BaseModel):
    key: int
    percent: str = "50"
    source: str = "landfilling"
    to: str = "recycling"
    materials: list[str] = []


class AlternativeDraft(BaseModel):
    key: int
    name: str
    cells: dict[int, Cells] = {}
    """By row key."""
    moves: list[MoveDraft] | None = None

    @property
    def prefix(self) -> str:
        return f"a{self.key}"


class Draft(BaseModel):
    name: str = ""
    period: str = ""
    description: str = ""
    factor_set: str = WORKBOOK_SET
    mass_unit: str = "short_ton"
    ghg_unit: str = "mtco2e"
    options: dict[str, str | list[str]] = {}
    rows: list[DraftRow] = []
    alternatives: list[AlternativeDraft] = []
    stated: dict[str, str] = {}
    """The analyses' inputs that are not blank, by name."""
    version: int = 0
    kind: str = COMMUNITY
    county: str = ""
    landfill: str = ""
    """These three say where the tons are from, for the suggestions."""
    has_periods: bool = False
    """Whether lines have a field for their period before any is typed."""
    is_edited: bool = False
    """Whether it may differ from the saved scenario that it was made from."""
    chosen: int | None = None
    """The key of the alternative that the pages show in detail. None is the best one."""
    shown_period: str = ""
    """Of a scenario too long for one page: a period among those on view."""

    @property
    def is_blank(self) -> bool:
        """Whether it has nothing but the streams that a new page offers, with no tons typed."""
        return all(row.stream and not row.cells for row in self.rows) and not self.alternatives


TEXT_FIELDS = ("name", "period", "description", "factor_set", "mass_unit", "ghg_unit")


def next_key(items: Iterable[DraftRow | MoveDraft | AlternativeDraft]) -> int:
    return max((item.key for item in items), default=0) + 1


def cell_name(prefix: str, row: DraftRow, pathway: str) -> str:
    return f"{prefix}-{row.key}-{pathway}"


def exact(text: str) -> Decimal:
    """Typed tons as a decimal, so that sums of them print as a person would write them."""
    return Decimal(typed(parse_number(text))) if text.strip() else Decimal(0)


def move_drafts(moves: Iterable[Move]) -> list[MoveDraft]:
    return [
        MoveDraft(
            key=number,
            percent=percent_of(move.share),
            source=move.source,
            to=move.to,
            materials=list(move.materials or ()),
        )
        for number, move in enumerate(moves, start=1)
    ]


def from_document(document: ScenarioDocument, version: int = 0) -> Draft:
    draft = Draft(
        **{name: getattr(document, name) for name in TEXT_FIELDS},
        options=options_data(document.options),
        stated=analysis_inputs.from_calculation(document),
        version=version,
    )
    if place := document.place:
        draft.kind = place.kind or COMMUNITY
        draft.county, draft.landfill = place.county or "", str(place.landfill or "")
    rows: dict[tuple[str, ...], DraftRow] = {}

    def cells_of(flows: Iterable[Flow]) -> dict[int, Cells]:
        cells: dict[int, Cells] = {}
        for flow in flows:
            named = {
                name: getattr(flow, name) or ""
                for name in ("material", "composition", "residue_to", "period")
            }
            line = tuple(named.values())
            if line not in rows:
                rows[line] = DraftRow.model_validate({"key": len(rows) + 1, **named})
            if flow.tons:
                mine = cells.setdefault(rows[line].key, {})
                mine[flow.pathway] = typed(float(exact(mine.get(flow.pathway, "")) + exact(typed(flow.tons))))
        return cells

    baseline = cells_of(document.baseline)
    for key, alternative in enumerate(document.alternatives, start=1):
        entry = AlternativeDraft(key=key, name=alternative.name, cells=cells_of(alternative.flows or ()))
        if alternative.moves is not None:
            entry.moves = move_drafts(alternative.moves)
        draft.alternatives.append(entry)
    for row in rows.values():
        row.cells = baseline.get(row.key, {})
        draft.rows.append(row)
    return draft
