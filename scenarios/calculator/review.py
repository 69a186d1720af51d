"""Calculating a draft, and putting each thing that is wrong with it beside the field at fault."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from factors import catalogue
from factors.engine.errors import InvalidInput, Problem
from factors.engine.table import FactorTable, factor_table
from factors.engine.vocabulary import DEFAULT_SET
from factors.forms import SWITCH_FIELDS, OptionsForm
from scenarios.calculation import Result, calculate
from scenarios.calculator import stated
from scenarios.calculator.balance import remedy_label
from scenarios.calculator.draft import BASELINE, AlternativeDraft, Cells, Draft, MoveDraft, cell_name
from warm.accounts.models import Organisation

GENERAL = "general"


@dataclass(frozen=True)
class Message:
    text: str
    field: str = ""
    """The name of the input to mark."""
    action: str = ""
    action_label: str = ""
    is_error: bool = True


@dataclass
class Review:
    usable_sets: list[catalogue.SetSummary]
    factor_set: catalogue.LoadedSet
    options: OptionsForm
    table: FactorTable
    """Says which pathways are open to a material, even while the draft has errors."""
    result: Result | None = None
    messages: dict[str, list[Message]] = field(default_factory=lambda: defaultdict(list))
    """By the place on the page that shows them."""

    @property
    def errors(self) -> list[Message]:
        return [message for found in self.messages.values() for message in found if message.is_error]


def review(draft: Draft, organisation: Organisation | None) -> Review:
    usable = catalogue.usable_sets(organisation)
    # A set that is not usable is refused below; the form is still drawn, from the default one.
    slug = draft.factor_set if any(s.slug == draft.factor_set for s in usable) else DEFAULT_SET
    factor_set = catalogue.pick(slug, usable)
    form = OptionsForm(draft.options, factor_set.compiled)
    options = (form if form.is_valid() else OptionsForm({}, factor_set.compiled)).options()
    found = Review(usable, factor_set, form, factor_table(factor_set.compiled, options))
    for name, errors in form.errors.items():
        place = "switches" if name in SWITCH_FIELDS and draft.rows else "options"
        found.messages[place] += [Message(f"{form[name].label}: {error}", name) for error in errors]
    if not draft.rows:
        return found

    request = _Request(draft, found)
    try:
        result = calculate({**request.body, "options": options}, organisation, draft=True)
    except InvalidInput as refusal:
        for problem in refusal.problems:
            request.report(problem)
    else:
        if not found.errors:
            found.result = result
            _report_gaps(draft, found, result)
    return found


def _report_gaps(draft: Draft, found: Review, result: Result) -> None:
    first_rows = {row.material: row for row in reversed(draft.rows)}
    for gap in result.evaluation.imbalances:
        alternative, row = draft.alternatives[gap.alternative], first_rows[gap.material]
        action, label = f"balance:{alternative.key}:{row.key}", remedy_label(draft, alternative, gap.material)
        found.messages[f"{alternative.prefix}-{row.key}"].append(
            Message(gap.message, action=action, action_label=label, is_error=False)
        )
    for number, alternative in enumerate(draft.alternatives):
        if (count := sum(gap.alternative == number for gap in result.evaluation.imbalances)) > 1:
            text, action = (
                f"{count} materials do not match the baseline's tons.",
                f"balance:{alternative.key}",
            )
            found.messages[alternative.prefix].append(Message(text, "", action, "Balance them all", False))


class _Request:
    """A draft as the body of a calculation, and where on the page each part of that body came from."""

    def __init__(self, draft: Draft, found: Review) -> None:
        self.draft, self.found = draft, found
        self.origins: dict[str, tuple[str, str]] = {}
        self.body: dict[str, Any] = {
            "factor_set": draft.factor_set,
            "mass_unit": draft.mass_unit,
            "ghg_unit": draft.ghg_unit,
            "baseline": self._flows("baseline", BASELINE, {row.key: row.cells for row in draft.rows}),
            "alternatives": [self._alternative(n, each) for n, each in enumerate(draft.alternatives)],
        }
        fields, unreadable = stated.as_request(draft.stated)
        self.body |= fields
        for name, message in unreadable.items():
            self.report(Problem(name, "invalid", message))

    def report(self, problem: Problem) -> None:
        if described := stated.describe(problem.field, self.found.table.compiled.material_names):
            part, label = described
            self.found.messages[part].append(Message(f"{label}: {problem.message}", problem.field))
            return
        path = problem.field
        while path and path not in self.origins:
            path = path.rpartition(".")[0]
        place, name = self.origins.get(path, (GENERAL, ""))
        self.found.messages[place].append(Message(problem.message if path else str(problem), name))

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
                flows.append({"material": row.material, "pathway": pathway, "tons": tons, "period": period})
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
        self.origins[path] = (place, f"{place}-to")
        try:
            share = stated.share_of(move.percent)
        except ValueError as error:
            self.found.messages[place].append(Message(str(error), f"{place}-percent"))
            share = 0
        return {"from": move.source, "to": move.to, "share": share, "materials": move.materials or None}
