"""A draft's tons arranged as the lines and cells that the page draws, and its moves as forms."""

from collections.abc import Iterable
from dataclasses import dataclass

from factors.compositions import services as compositions
from factors.engine.compositions import StreamMix, split
from factors.engine.table import why_missing
from factors.engine.vocabulary import PATHWAY_INDEX, PATHWAYS
from factors.models import Composition
from scenarios.calculator.forms.draft import BASELINE, AlternativeDraft, Cells, Draft, DraftRow, cell_name
from scenarios.calculator.streams import UNSPLIT, USUAL_PATHWAYS
from scenarios.calculator.validation import Review
from scenarios.forms import MoveForm
from warm.accounts.models import Organisation
from warm.core.errors import InvalidInput

Reasons = dict[tuple[str, str], str]
"""Why a pathway is closed, by subject and pathway."""


@dataclass(frozen=True)
class TonsCell:
    name: str
    pathway: str
    text: str
    closed_because: str


@dataclass(frozen=True)
class StreamContents:
    """The list under “What is in it?”."""

    groups: dict[str, dict[str, str]]
    """Under each heading: names by subject."""
    mix: StreamMix | None
    shares: list[tuple[str, float, bool]]
    """Each material's name, its percent, and whether it is residue."""


@dataclass(frozen=True)
class TonsLine:
    row: DraftRow
    name: str
    place: str
    cells: list[TonsCell]
    contents: StreamContents | None = None
    like: int | None = None
    """The key of the line whose contents it shares."""
    labels_its_cells: bool = False
    """A stream's line has only its usual pathways, so it does not stand under the headings."""


@dataclass(frozen=True)
class TonsGrid:
    pathways: list[str]
    lines: list[TonsLine]


def baseline_grid(rows: list[DraftRow], review: Review, organisation: Organisation | None) -> TonsGrid:
    of_today = [pathway for pathway in _disposal_first() if pathway != "source_reduction"]
    has_streams = any(map(review.stream_of, rows))
    offered = list(compositions.usable(organisation).values()) if has_streams else []
    reasons = _reasons(rows, review)
    leaders: dict[tuple[str, str], int] = {}
    lines = []
    for row in rows:
        stream = review.stream_of(row)
        is_stream = bool(row.stream or row.composition)
        pathways = dict.fromkeys([*(USUAL_PATHWAYS[stream] if is_stream else of_today), *row.cells])
        leader = leaders.setdefault((row.subject, row.residue_to), row.key)
        like = leader if stream and row.period and leader != row.key else None
        contents = _contents(review, row, offered) if stream and like is None else None
        cells = _cells(BASELINE, row, row.cells, pathways, reasons)
        place = f"{BASELINE}-{row.key}"
        lines.append(TonsLine(row, review.name_of(row), place, cells, contents, like, is_stream))
    return TonsGrid(of_today, lines)


def alternative_grid(alternative: AlternativeDraft, rows: list[DraftRow], review: Review) -> TonsGrid:
    pathways = _disposal_first()
    reasons = _reasons(rows, review)
    lines = []
    for row in rows if alternative.moves is None else ():
        cells = _cells(alternative.prefix, row, alternative.cells.get(row.key, {}), pathways, reasons)
        lines.append(TonsLine(row, review.name_of(row), f"{alternative.prefix}-{row.key}", cells))
    return TonsGrid(pathways, lines)


def move_forms(
    alternative: AlternativeDraft, draft: Draft, review: Review, focus: str, invalid: set[str]
) -> list[tuple[int, MoveForm]]:
    """Each move's key and form. They are unbound, as the review has the messages."""
    moves = alternative.moves or []
    named = review.materials_in(draft.rows) + [slug for move in moves for slug in move.materials]
    # What is no material is offered only where it is ticked: there can be any number of those.
    known = [slug for slug in dict.fromkeys(named) if slug in review.table.compiled.material_names]
    found = []
    for move in moves:
        prefix = f"{alternative.prefix}-m{move.key}"
        slugs = known + move.materials
        form = MoveForm(review.table.compiled, slugs, initial=dict(move), prefix=prefix, auto_id="%s")
        form.mark(focus, invalid)
        found.append((move.key, form))
    return found


def _disposal_first() -> list[str]:
    """It is where most baselines start."""
    return list(reversed(PATHWAYS))


def _reasons(rows: list[DraftRow], review: Review) -> Reasons:
    subjects = {row.subject: row for row in rows}
    return {
        (subject, pathway): _why_closed(review, row, pathway)
        for subject, row in subjects.items()
        for pathway in PATHWAYS
    }


def _cells(
    prefix: str, row: DraftRow, typed: Cells, pathways: Iterable[str], reasons: Reasons
) -> list[TonsCell]:
    return [
        TonsCell(
            cell_name(prefix, row, pathway), pathway, typed.get(pathway, ""), reasons[row.subject, pathway]
        )
        for pathway in pathways
    ]


def _why_closed(review: Review, row: DraftRow, pathway: str) -> str:
    table = review.table
    if mix := review.mixes.get(row.composition):
        try:
            split(table, mix, pathway)
        except InvalidInput as refusal:
            return refusal.problems[0].message
        return ""
    index = table.compiled.material_index.get(row.material)
    if index is None or table.modelled[index, PATHWAY_INDEX[pathway]]:
        return ""
    return why_missing(table, index, PATHWAY_INDEX[pathway])


def _contents(review: Review, row: DraftRow, offered: list[Composition]) -> StreamContents:
    names, stream = review.table.compiled.material_names, review.stream_of(row)
    studies = [each for each in offered if each.stream == stream]
    groups = {
        "Do not split it": {f"material:{m}": f"Not split: {names[m]}" for m in UNSPLIT[stream] if m in names},
        "Your own audits": _named(each for each in studies if each.organisation_id),
        "Published studies": _named(each for each in studies if not each.organisation_id),
    }
    if not any(row.subject in group for group in groups.values()):
        groups["As entered"] = {row.subject: names.get(row.material, row.composition or row.material)}
    mix = review.mixes.get(row.composition)
    shares = [(names.get(m, m), share * 100, residue) for m, share, residue in mix.ingredients] if mix else []
    return StreamContents({heading: group for heading, group in groups.items() if group}, mix, shares)


def _named(records: Iterable[Composition]) -> dict[str, str]:
    return {
        f"composition:{each.slug}": f"{each.name} ({each.year})" if each.year else each.name
        for each in records
    }
