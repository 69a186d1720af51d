"""Calculating a draft, and putting each thing that is wrong with it beside the field at fault."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from factors import catalogue
from factors.compositions import services as compositions
from factors.engine.compositions import MIXED_MSW, MIXTURES, STREAMS
from factors.engine.table import FactorTable, factor_table
from factors.engine.vocabulary import WORKBOOK_SET
from factors.forms import LANDFILL_FIELDS, SWITCH_FIELDS, OptionsForm
from scenarios.calculation import Result, calculate
from scenarios.calculator import location
from scenarios.calculator.balance import gap_of, remedy_label
from scenarios.calculator.forms import analysis_inputs
from scenarios.calculator.forms.draft import (
    BASELINE,
    AlternativeDraft,
    Cells,
    Draft,
    DraftRow,
    MoveDraft,
    cell_name,
)
from scenarios.engine.evaluate import gap_message
from scenarios.engine.move_notes import is_blocked, move_text
from scenarios.engine.streams import Mixes
from scenarios.forms import MoveForm
from scenarios.sections.moves import SPLIT_TRASH
from warm.accounts.models import Organisation
from warm.core.errors import InvalidInput, Problem
from warm.forms import read_inputs
from warm.forms.paths import nearest

GENERAL = "general"
_MOVE_FIELDS = MoveForm.base_fields | {"percent": analysis_inputs.PERCENTAGE}
_MOVE_INPUTS = [(name, MoveForm.paths.get(name, name), field) for name, field in _MOVE_FIELDS.items()]


@dataclass(frozen=True)
class FormMessage:
    text: str
    field: str = ""
    """The name of the input to mark."""
    action: str = ""
    action_label: str = ""
    is_error: bool = True
    is_quiet: bool = False
    """Whether it only informs."""


@dataclass
class Review:
    usable_sets: list[catalogue.SetSummary]
    factor_set: catalogue.LoadedSet
    options: OptionsForm
    table: FactorTable
    """Says which pathways are open to a material, even while the draft has errors."""
    mixes: Mixes
    """The compositions that the draft names, likewise."""
    result: Result | None = None
    messages: dict[str, list[FormMessage]] = field(default_factory=lambda: defaultdict(list))
    """By the place on the page that shows them."""

    @property
    def errors(self) -> list[FormMessage]:
        return [message for found in self.messages.values() for message in found if message.is_error]

    def stream_of(self, row: DraftRow) -> str:
        """The kind of stream that a line is, if it is one."""
        mix = self.mixes.get(row.composition)
        return (
            mix.stream
            if mix
            else row.stream or MIXTURES.get(row.material, "trash" if row.composition else "")
        )

    def name_of(self, row: DraftRow) -> str:
        if row.composition:
            return STREAMS[self.stream_of(row)]
        return self.table.compiled.material_names.get(row.material, row.material)

    def materials_in(self, rows: Iterable[DraftRow]) -> list[str]:
        """The slugs of the lines' materials, with those inside their streams."""
        slugs = []
        for row in rows:
            mix = self.mixes.get(row.composition)
            slugs += [each.material for each in mix.ingredients] if mix else [row.material]
        return list(dict.fromkeys(filter(None, slugs)))


def review(draft: Draft, organisation: Organisation | None) -> Review:
    usable = catalogue.usable_sets(organisation)
    # A set that is not usable is refused below; the form is still drawn, from the default one.
    slug = draft.factor_set if any(s.slug == draft.factor_set for s in usable) else WORKBOOK_SET
    factor_set = catalogue.pick(slug, usable)
    form = OptionsForm(draft.options, factor_set.compiled)
    options = (form if form.is_valid() else OptionsForm({}, factor_set.compiled)).options()
    mixes = compositions.find({row.composition for row in draft.rows if row.composition}, organisation)
    found = Review(usable, factor_set, form, factor_table(factor_set.compiled, options), mixes)
    for name, errors in form.errors.items():
        place = "switches" if name in SWITCH_FIELDS else "options"
        if name in LANDFILL_FIELDS:
            place = "landfill"
        found.messages[place] += [FormMessage(f"{form[name].label}: {error}", name) for error in errors]
    if not draft.rows:
        return found

    request = _DraftRequest(draft, found)
    try:
        result = calculate({**request.body, "options": options}, organisation, draft=True)
    except InvalidInput as refusal:
        for problem in refusal.problems:
            request.report(problem)
    else:
        if not found.errors:
            found.result = result
            _report_gaps(draft, found, result)
            _report_moves(draft, found, result)
    return found


def _report_gaps(draft: Draft, found: Review, result: Result) -> None:
    first_rows = {row.subject: row for row in reversed(draft.rows)}
    for number, alternative in enumerate(draft.alternatives):
        gaps = _gaps(draft, found, result, number)
        for subject, text in gaps.items():
            key = first_rows[subject].key
            action, label = f"balance:{alternative.key}:{key}", remedy_label(draft, alternative, subject)
            message = FormMessage(text, action=action, action_label=label, is_error=False)
            found.messages[f"{alternative.prefix}-{key}"].append(message)
        if len(gaps) > 1:
            what = "lines" if any(first_rows[subject].composition for subject in gaps) else "materials"
            text = f"{len(gaps)} {what} do not match the baseline's tons."
            message = FormMessage(text, "", f"balance:{alternative.key}", "Balance them all", False)
            found.messages[alternative.prefix].append(message)


def _gaps(draft: Draft, found: Review, result: Result, number: int) -> dict[str, str]:
    """By subject. The engine finds gaps by material, and those inside a stream have no line to stand at."""
    imbalances = [each for each in result.evaluation.imbalances if each.alternative == number]
    if not imbalances:
        return {}
    alternative = draft.alternatives[number]
    rows = {row.subject: row for row in draft.rows}
    gaps = {subject: gap for subject in rows if (gap := gap_of(draft, alternative, subject))}
    if not any(rows[subject].composition for subject in gaps):
        return {f"material:{each.material}": each.message for each in imbalances}
    hint = " To take materials out of a stream, add an alternative as moves."
    return {
        subject: gap_message(found.name_of(rows[subject]), gap, draft.mass_unit)
        + (hint if rows[subject].composition and gap > 0 else "")
        for subject, gap in gaps.items()
    }


def _report_moves(draft: Draft, found: Review, result: Result) -> None:
    evaluation = result.evaluation
    for number, effects in evaluation.move_effects.items():
        alternative = draft.alternatives[number]
        for position, (move, effect) in enumerate(zip(alternative.moves or (), effects, strict=True)):
            action = SPLIT_TRASH if is_blocked(evaluation, number, position) else ("", "")
            text = f"This {move_text(evaluation, number, position)}"
            message = FormMessage(
                text, "", *action, is_error=False, is_quiet=not (effect.idle or effect.passed_over)
            )
            found.messages[f"{alternative.prefix}-m{move.key}"].append(message)


class _DraftRequest:
    """A draft as the body of a calculation, and where on the page each part of that body came from."""

    def __init__(self, draft: Draft, found: Review) -> None:
        self.draft, self.found = draft, found
        self.origins: dict[str, tuple[str, str]] = {}
        self.body: dict[str, Any] = {
            "factor_set": draft.factor_set,
            "mass_unit": draft.mass_unit,
            "ghg_unit": draft.ghg_unit,
            "place": location.as_request(draft),
            "baseline": self._flows("baseline", BASELINE, {row.key: row.cells for row in draft.rows}),
            "alternatives": [self._alternative(n, each) for n, each in enumerate(draft.alternatives)],
        }
        stated, unreadable = analysis_inputs.as_request(draft.stated)
        self.body |= stated
        self.unreadable: set[str] = set()
        for problem in unreadable:
            self.report(problem)
            self.unreadable.add(problem.field)

    def report(self, problem: Problem) -> None:
        name = analysis_inputs.input_for(problem.field)
        if name in self.unreadable:
            # The request lacks it, and saying that it is required would not help.
            return
        if stated := analysis_inputs.find(name):
            slug = analysis_inputs.material_of(problem.field) or ""
            label = stated.label.replace("MATERIAL", self.found.table.compiled.material_names.get(slug, slug))
            self.found.messages[stated.part].append(FormMessage(f"{label}: {problem.message}", name))
            return
        path = nearest(problem.field, self.origins)
        place, name = self.origins.get(path, (GENERAL, ""))
        is_blocked_move = problem.material == MIXED_MSW and problem.code == "no_factor" and ".moves[" in path
        offer = is_blocked_move and any(row.material == MIXED_MSW for row in self.draft.rows)
        action = SPLIT_TRASH if offer else ("", "")
        self.found.messages[place].append(
            FormMessage(problem.message if path else str(problem), name, *action)
        )

    def _flows(self, path: str, prefix: str, cells: Mapping[int, Cells]) -> list[dict[str, Any]]:
        flows: list[dict[str, Any]] = []
        for row in self.draft.rows:
            # No tons, rather than no flow, so that a saved draft keeps a line that is still blank.
            blank = {"landfilling": "0"} if prefix == BASELINE else {}
            for pathway, tons in (cells.get(row.key) or blank).items():
                self.origins[f"{path}[{len(flows)}]"] = (
                    f"{prefix}-{row.key}",
                    cell_name(prefix, row, pathway),
                )
                period = row.period.strip() or None
                flows.append({**row.flow_fields(), "pathway": pathway, "tons": tons, "period": period})
        return flows

    def _alternative(self, number: int, alternative: AlternativeDraft) -> dict[str, Any]:
        path, prefix = f"alternatives[{number}]", alternative.prefix
        self.origins[path] = (prefix, f"{prefix}-name")
        name = alternative.name.strip() or f"Alternative {number + 1}"
        if alternative.moves is None:
            return {"name": name, "flows": self._flows(f"{path}.flows", prefix, alternative.cells)}
        moves = enumerate(alternative.moves)
        return {
            "name": name,
            "moves": [self._move(f"{path}.moves[{n}]", f"{prefix}-m{m.key}", m) for n, m in moves],
        }

    def _move(self, path: str, place: str, move: MoveDraft) -> dict[str, Any]:
        self.origins[path] = (place, f"{place}-{MoveForm.blamed}")
        body, unreadable = read_inputs((at, field, getattr(move, name)) for name, at, field in _MOVE_INPUTS)
        for problem in unreadable:
            self.found.messages[place].append(FormMessage(problem.message, f"{place}-percent"))
        # With a share in place of an unreadable one, the rest of the request is still checked.
        return {"share": 0, **body}
