"""A draft's tons arranged as the lines and cells that the page draws, and its moves as forms."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from factors.compositions import services as compositions
from factors.engine.compositions import StreamMix, split
from factors.engine.table import why_missing
from factors.engine.vocabulary import PATHWAY_INDEX, PATHWAYS
from factors.models import Composition
from scenarios.calculator.forms.draft import BASELINE, Cells, Draft, DraftRow, cell_name
from scenarios.calculator.streams import UNSPLIT, USUAL_PATHWAYS
from scenarios.calculator.validation import Review
from scenarios.forms import MoveForm
from warm.accounts.models import Organisation
from warm.core.errors import InvalidInput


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


def grids(draft: Draft, review: Review, organisation: Organisation | None = None) -> dict[str, TonsGrid]:
    """By prefix: the baseline's, and that of each alternative in tons."""
    subjects = {row.subject: row for row in draft.rows}
    reasons = {
        (subject, p): _why_closed(review, row, p) for subject, row in subjects.items() for p in PATHWAYS
    }
    # Disposal first: it is where most baselines start.
    every_pathway = list(reversed(PATHWAYS))
    of_today = [pathway for pathway in every_pathway if pathway != "source_reduction"]

    def line(prefix: str, row: DraftRow, typed: Cells, pathways: Iterable[str]) -> TonsLine:
        cells = [
            TonsCell(cell_name(prefix, row, p), p, typed.get(p, ""), reasons[row.subject, p])
            for p in pathways
        ]
        return TonsLine(row, review.name_of(row), f"{prefix}-{row.key}", cells)

    def alternative(prefix: str, typed: Mapping[int, Cells]) -> TonsGrid:
        return TonsGrid(
            every_pathway, [line(prefix, row, typed.get(row.key, {}), every_pathway) for row in draft.rows]
        )

    has_streams = any(map(review.stream_of, draft.rows))
    offered = list(compositions.usable(organisation).values()) if has_streams else []
    leaders: dict[tuple[str, str], int] = {}
    lines = []
    for row in draft.rows:
        stream = review.stream_of(row)
        is_stream = bool(row.stream or row.composition)
        pathways = dict.fromkeys([*USUAL_PATHWAYS[stream], *row.cells]) if is_stream else of_today
        leader = leaders.setdefault((row.subject, row.residue_to), row.key)
        like = leader if stream and row.period and leader != row.key else None
        contents = _contents(review, row, offered) if stream and like is None else None
        plain = line(BASELINE, row, row.cells, pathways)
        lines.append(replace(plain, contents=contents, like=like, labels_its_cells=is_stream))
    alternatives = [each for each in draft.alternatives if each.moves is None]
    return {
        BASELINE: TonsGrid(of_today, lines),
        **{e.prefix: alternative(e.prefix, e.cells) for e in alternatives},
    }


def move_forms(
    draft: Draft, review: Review, focus: str, invalid: set[str]
) -> dict[int, list[tuple[int, MoveForm]]]:
    """By alternative's key, each move's key and form. They are unbound, as the review has the messages."""
    moves = [(alternative, move) for alternative in draft.alternatives for move in alternative.moves or ()]
    slugs = review.materials_in(draft.rows) + [slug for _, move in moves for slug in move.materials]
    found: dict[int, list[tuple[int, MoveForm]]] = {alternative.key: [] for alternative in draft.alternatives}
    for alternative, move in moves:
        prefix = f"{alternative.prefix}-m{move.key}"
        form = MoveForm(review.table.compiled, slugs, initial=dict(move), prefix=prefix, auto_id="%s")
        form.mark(focus, invalid)
        found[alternative.key].append((move.key, form))
    return found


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
