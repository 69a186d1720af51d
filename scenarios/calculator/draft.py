"""A scenario as it stands in the form: text, exactly as typed, whether or not it makes sense yet."""

from collections.abc import Iterable
from decimal import Decimal

from django.http import QueryDict
from pydantic import BaseModel

from factors.engine.numbers import parse_number, typed
from factors.engine.vocabulary import DEFAULT_SET, PATHWAYS
from factors.forms import OPTION_FIELDS, options_data
from scenarios.calculator import stated
from scenarios.engine.request import Flow
from scenarios.store import ScenarioDocument

BASELINE = "b"
Cells = dict[str, str]
"""Typed tons by pathway."""


class Row(BaseModel):
    """A line of the baseline, which every alternative in tons repeats. Keys outlive removals."""

    key: int
    material: str
    period: str = ""
    cells: Cells = {}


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
    factor_set: str = DEFAULT_SET
    mass_unit: str = "short_ton"
    ghg_unit: str = "mtco2e"
    options: dict[str, str | list[str]] = {}
    rows: list[Row] = []
    alternatives: list[AlternativeDraft] = []
    stated: dict[str, str] = {}
    """The analyses' inputs that are not blank, by name."""
    version: int = 0


_TEXT_FIELDS = ("name", "period", "description", "factor_set", "mass_unit", "ghg_unit")


def next_key(items: Iterable[Row | MoveDraft | AlternativeDraft]) -> int:
    return max((item.key for item in items), default=0) + 1


def cell_name(prefix: str, row: Row, pathway: str) -> str:
    return f"{prefix}-{row.key}-{pathway}"


def exact(text: str) -> Decimal:
    """Typed tons as a decimal, so that sums of them print as a person would write them."""
    return Decimal(typed(parse_number(text))) if text.strip() else Decimal(0)


def from_post(post: QueryDict) -> Draft:
    def keys(name: str) -> list[int]:
        return list(dict.fromkeys(int(k) for k in post.getlist(name) if k.isdecimal() and len(k) < 10))

    def cells(prefix: str, row: Row) -> Cells:
        return {p: text for p in PATHWAYS if (text := post.get(cell_name(prefix, row, p), "")).strip()}

    draft = Draft.model_validate({name: post[name] for name in _TEXT_FIELDS if name in post})
    draft.version = next(iter(keys("version")), 0)
    draft.options = {name: post.get(name, "") for name in OPTION_FIELDS}
    draft.options["exclude_components"] = post.getlist("exclude_components")
    draft.stated = stated.from_post(post)
    for key in keys("row"):
        row = Row(key=key, material=post.get(f"r{key}-material", ""), period=post.get(f"r{key}-period", ""))
        row.cells = cells(BASELINE, row)
        draft.rows.append(row)
    for key in keys("alternative"):
        alternative = AlternativeDraft(key=key, name=post.get(f"a{key}-name", ""))
        if post.get(f"a{key}-kind") == "moves":
            alternative.moves = [
                MoveDraft(
                    key=move,
                    materials=post.getlist(f"a{key}-m{move}-materials"),
                    **{part: post.get(f"a{key}-m{move}-{part}", "") for part in ("percent", "source", "to")},
                )
                for move in keys(f"a{key}-move")
            ]
        else:
            alternative.cells = {row.key: cells(alternative.prefix, row) for row in draft.rows}
        draft.alternatives.append(alternative)
    return draft


def from_document(document: ScenarioDocument, version: int = 0) -> Draft:
    draft = Draft(
        **{name: getattr(document, name) for name in _TEXT_FIELDS},
        options=options_data(document.options),
        stated=stated.from_calculation(document),
        version=version,
    )
    rows: dict[tuple[str, str], Row] = {}

    def cells_of(flows: Iterable[Flow]) -> dict[int, Cells]:
        cells: dict[int, Cells] = {}
        for flow in flows:
            line = (flow.material, flow.period or "")
            if line not in rows:
                rows[line] = Row(key=len(rows) + 1, material=line[0], period=line[1])
            if flow.tons:
                mine = cells.setdefault(rows[line].key, {})
                mine[flow.pathway] = typed(float(exact(mine.get(flow.pathway, "")) + exact(typed(flow.tons))))
        return cells

    baseline = cells_of(document.baseline)
    for key, alternative in enumerate(document.alternatives, start=1):
        entry = AlternativeDraft(key=key, name=alternative.name, cells=cells_of(alternative.flows or ()))
        if alternative.moves is not None:
            entry.moves = [
                MoveDraft(
                    key=number,
                    percent=stated.percentage_of(move.share),
                    source=move.source,
                    to=move.to,
                    materials=list(move.materials or ()),
                )
                for number, move in enumerate(alternative.moves, start=1)
            ]
        draft.alternatives.append(entry)
    for row in rows.values():
        row.cells = baseline.get(row.key, {})
        draft.rows.append(row)
    return draft
