"""The form that starts a run.

The input `move` lists the user's own moves as `POLICY-MOVE` keys, and each key prefixes its fields.
"""

import re
from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import QueryDict

from factors import catalogue
from factors.compositions import services as compositions
from factors.engine.units import GHG_UNITS
from factors.engine.vocabulary import WORKBOOK_SET
from factors.forms import options_data
from scenarios.runs.engine.request import MOST_MOVES_IN_ALL, PRESETS, RunRequest
from scenarios.runs.forms.parts import PolicyForm, RunMoveForm, RunOptionsForm, RunUncertaintyForm, SweepForm
from scenarios.runs.models import Inventory
from warm.accounts.models import Organisation
from warm.core.errors import Problem
from warm.forms import RequestForm
from warm.forms.fields import PlainField, choice_field
from warm.forms.paths import Body

MoveKey = tuple[int, int]
_KEY = re.compile(r"(\d{1,6})-(\d{1,6})", re.ASCII)
_LEVELS = {"county": "Counties, or your own places", "state": "States", "nation": "The nation only"}
_FIRST_SWEEP = {"sweep-source": "landfilling", "sweep-to": "composting", "sweep-steps": "10"}
_FIRST_MOVE = {"percent": "50", "source": "landfilling", "to": "recycling"}


class RunForm(RequestForm):
    level = choice_field(_LEVELS, label="Results for")
    ghg_unit = choice_field({name: unit.plural for name, unit in GHG_UNITS.items()}, label="Results in")
    name = PlainField(help_text="Optional.")
    presets = PlainField(label="Ready policies", widget=forms.CheckboxSelectMultiple(choices=PRESETS.items()))
    sweeps = forms.BooleanField(label="Try one move at every share from 0 to 100%", required=False)

    def __init__(self, data: Any, keys: list[MoveKey], organisation: Organisation) -> None:
        super().__init__(data)
        sets = catalogue.usable_sets(organisation)
        slug = next((each.slug for each in sets if each.slug == data.get("factor_set")), WORKBOOK_SET)
        inventories = Inventory.objects.usable_by(organisation)
        studies = [each for each in compositions.usable(organisation).values() if each.stream == "trash"]
        self.fields["inventory"] = choice_field({each.key: each.name for each in inventories})
        self.fields["factor_set"] = choice_field({s.slug: s.name for s in catalogue.offered(sets, slug)})
        self.fields["composition"] = choice_field(
            {"": "Leave it unsplit", **{each.slug: each.name for each in studies}},
            label="What is in the Mixed MSW?",
            help_text="Mixed MSW cannot be diverted until a composition splits it into materials.",
        )

        compiled = catalogue.pick(slug, sets).compiled
        materials = compiled.material_names
        self.options = RunOptionsForm(data, compiled)
        self.uncertainty = RunUncertaintyForm(data)
        self.sweep = SweepForm(compiled, materials, data=data, prefix="sweep")
        moves: dict[int, dict[str, RunMoveForm]] = {}
        for number, position in keys:
            key = f"{number}-{position}"
            moves.setdefault(number, {})[key] = RunMoveForm(compiled, materials, data=data, prefix=f"m{key}")
        self.policies = [(PolicyForm(data, prefix=f"p{number}"), own) for number, own in moves.items()]

    def parts(self) -> Iterator[tuple[str, RequestForm]]:
        yield "", self.uncertainty
        for number, (policy, moves) in enumerate(self.policies):
            yield f"policies[{number}]", policy
            for position, move in enumerate(moves.values()):
                yield f"policies[{number}].moves[{position}]", move
        if self["sweeps"].data:
            yield "sweep", self.sweep

    def is_valid(self) -> bool:
        return super().is_valid() and self.options.is_valid()

    def body(self) -> Body:
        body = super().body()
        del body["sweeps"]
        presets = [{"preset": preset} for preset in body.pop("presets", ())]
        return body | {"policies": body.get("policies", []) + presets, "options": self.options.options()}

    def at_top(self, problem: Problem) -> str:
        return problem.message

    def has_marked_fields(self) -> bool:
        return bool(self.options.errors) or any(field.errors for field in self.inputs().values())

    def uses_options(self) -> bool:
        return bool(self.options.errors or self.options.options().changed())


def blank(inventory: str, organisation: Organisation) -> RunForm:
    policies = [{"preset": preset} for preset in PRESETS]
    given = {
        "inventory": inventory[:200],
        "level": "county",
        "factor_set": WORKBOOK_SET,
        "policies": policies,
    }
    return filled(RunRequest.model_validate(given), organisation)


def filled(request: RunRequest, organisation: Organisation) -> RunForm:
    body = request.model_dump()
    body["policies"] = [policy for policy in body["policies"] if policy["moves"]]
    body["presets"] = [policy.preset for policy in request.policies if policy.preset]
    body["uncertainty"] = request.uncertainty and request.uncertainty.model_dump(exclude_defaults=True)
    keys = [(n, move) for n, policy in enumerate(body["policies"]) for move in range(len(policy["moves"]))]
    # The set and the sweep decide which fields there are to fill.
    data = {"factor_set": request.factor_set, "sweeps": bool(request.sweep)}
    form = RunForm(data | _FIRST_SWEEP | options_data(request.options), keys, organisation)
    form.fill(body)
    return form


def edited(posted: QueryDict, action: str, organisation: Organisation) -> tuple[RunForm, str]:
    """The form after `add-policy`, `add-move:KEY` or `remove:KEY`, and the name of the input to focus."""
    matches = filter(None, map(_KEY.fullmatch, posted.getlist("move")[: MOST_MOVES_IN_ALL + 1]))
    keys = {(int(match[1]), int(match[2])) for match in matches}
    verb, _, subject = action.partition(":")
    target = next((key for key in keys if subject == "{}-{}".format(*key)), None)
    data = posted.copy()
    focus = "" if verb == "start" else "add-policy"
    if verb == "remove" and target:
        keys.remove(target)
    elif verb == "add-policy" or (verb == "add-move" and target):
        policy = target[0] if target else max((number for number, _ in keys), default=-1) + 1
        position = max((move for number, move in keys if number == policy), default=-1) + 1
        keys.add((policy, position))
        prefix = f"m{policy}-{position}"
        data.update({f"{prefix}-{name}": text for name, text in _FIRST_MOVE.items()})
        focus = f"{prefix}-percent" if target else f"p{policy}-name"
    form = RunForm(data, sorted(keys), organisation)
    form.mark(focus)
    return form, focus
