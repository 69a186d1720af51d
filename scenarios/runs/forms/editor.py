"""From the form's flat fields to a run's request, and back.

The field `move` lists the user's own moves as `POLICY-MOVE` keys, and each key prefixes its fields.
"""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict

from factors import catalogue
from factors.compositions import services as compositions
from factors.engine.vocabulary import WORKBOOK_SET
from factors.forms import options_data
from scenarios.engine.sampling import SAMPLED_COMPONENTS
from scenarios.runs.engine.request import DEFAULT_DRAWS, MOST_MOVES_IN_ALL, PRESETS, Route, RunRequest
from scenarios.runs.forms.fields import MoveForm, PolicyForm, RunForm, RunOptionsForm, SweepForm
from scenarios.runs.models import Inventory
from warm.accounts.models import Organisation
from warm.core.errors import InvalidInput
from warm.core.numbers import typed

_KEY = re.compile(r"(\d{1,6})-(\d{1,6})", re.ASCII)
_FORM_NAMES = {"from": "source", "share": "percent"}
_SWEEP = {"sweep-source": "landfilling", "sweep-to": "composting", "sweep-steps": "10"}


def blank(inventory: str) -> QueryDict:
    request = RunRequest(inventory=inventory[:200], level="county", factor_set=WORKBOOK_SET)
    data = filled(request)
    data.setlist("presets", list(PRESETS))
    return data


def filled(request: RunRequest) -> QueryDict:
    fields: dict[str, Any] = {
        **request.model_dump(
            include={"name", "inventory", "level", "factor_set", "ghg_unit", "draws", "seed", "composition"}
        ),
        **options_data(request.options),
        **_SWEEP,
        "presets": [policy.preset for policy in request.policies if policy.preset],
        "move": [],
    }
    for number, policy in enumerate(request.policies):
        fields[f"p{number}-name"] = policy.name
        for position, move in enumerate(policy.moves or ()):
            fields["move"].append(key := f"{number}-{position}")
            fields |= _route_fields(f"m{key}", move) | {f"m{key}-percent": _percent(move.share)}
    if sweep := request.sweep:
        fields |= _route_fields("sweep", sweep) | {"sweeps": "on", "sweep-steps": sweep.steps}
    if stated := request.uncertainty:
        ranges = {"tons": stated.tons, **stated.components}
        fields |= {f"range_{name}": _percent(width) for name, width in ranges.items() if width}
    data = QueryDict(mutable=True)
    for name, value in fields.items():
        if value is not None:
            data.setlist(name, value if isinstance(value, list) else [str(value)])
    return data


def _route_fields(prefix: str, route: Route) -> dict[str, Any]:
    fields = {"source": route.source, "to": route.to, "materials": list(route.materials or ())}
    return {f"{prefix}-{name}": value for name, value in fields.items()}


# Through decimals, so that 7% is 0.07 and comes back as 7.
def _percent(share: float) -> str:
    return typed(float(Decimal(typed(share)) * 100))


def _share(percent: float) -> float:
    return float(Decimal(typed(percent)) / 100)


def _keys(data: QueryDict) -> list[tuple[int, int]]:
    found = filter(None, map(_KEY.fullmatch, data.getlist("move")[: MOST_MOVES_IN_ALL + 1]))
    return sorted({(int(key[1]), int(key[2])) for key in found})


def edited(posted: QueryDict, action: str) -> tuple[QueryDict, str]:
    """The fields after `add-policy`, `add-move:KEY` or `remove:KEY`, and the name of the field to focus."""
    data, keys, focus = posted.copy(), _keys(posted), "add-policy"
    verb, _, subject = action.partition(":")
    target = next((key for key in keys if subject == "{}-{}".format(*key)), None)
    if verb == "remove" and target:
        keys.remove(target)
    elif verb == "add-policy" or (verb == "add-move" and target):
        policy = target[0] if target else max((number for number, _ in keys), default=-1) + 1
        position = max((move for number, move in keys if number == policy), default=-1) + 1
        keys.append((policy, position))
        prefix = f"m{policy}-{position}"
        data.update(
            {f"{prefix}-percent": "50", f"{prefix}-source": "landfilling", f"{prefix}-to": "recycling"}
        )
        focus = f"{prefix}-percent" if target else f"p{policy}-name"
    data.setlist("move", ["{}-{}".format(*key) for key in keys])
    return data, focus


class Editor:
    """All the forms of the page."""

    def __init__(self, data: QueryDict, organisation: Organisation, focus: str = "") -> None:
        sets = catalogue.usable_sets(organisation)
        slug = next((each.slug for each in sets if each.slug == data.get("factor_set")), WORKBOOK_SET)
        compiled = catalogue.pick(slug, sets).compiled
        self.form = RunForm(data, Inventory.objects.usable_by(organisation), catalogue.offered(sets, slug))
        self.form.offer_compositions(compositions.usable(organisation).values())
        self.options = RunOptionsForm(data, compiled)
        self.sweep = SweepForm(data, "sweep", compiled.materials)
        moves: dict[int, dict[str, MoveForm]] = {}
        for number, position in _keys(data):
            key = f"{number}-{position}"
            moves.setdefault(number, {})[key] = MoveForm(data, f"m{key}", compiled.materials)
        self.policies = [(PolicyForm(data, prefix=f"p{number}"), own) for number, own in moves.items()]
        self.focus = focus
        self.refusals: list[str] = []
        for form in self._forms():
            for name, field in form.fields.items():
                field.widget.attrs["autofocus"] = form.add_prefix(name) == focus

    def _forms(self) -> list[forms.Form]:
        own: list[forms.Form] = [
            form for policy, moves in self.policies for form in (policy, *moves.values())
        ]
        return [self.form, self.options, *own, *([self.sweep] if self.form["sweeps"].data else [])]

    def has_errors(self) -> bool:
        return any(form.errors for form in self._forms())

    def uses_options(self) -> bool:
        return bool(self.options.errors or self.options.options().changed())

    def request(self) -> dict[str, Any]:
        """The body for `runs/`. Call it only without errors."""
        given = self.form.cleaned_data
        ranges = {n: _share(p) for n in ("tons", *SAMPLED_COMPONENTS) if (p := given[f"range_{n}"])}
        own = [
            {
                "name": policy.cleaned_data["name"] or None,
                "moves": [m.route() | {"share": _share(m.cleaned_data["percent"])} for m in moves.values()],
            }
            for policy, moves in self.policies
        ]
        return {
            **{name: given[name] for name in ("inventory", "level", "factor_set", "ghg_unit")},
            "name": given["name"] or None,
            "composition": given["composition"] or None,
            "options": self.options.options(),
            "policies": [*own, *({"preset": preset} for preset in given["presets"])],
            "sweep": self.sweep.route() | {"steps": self.sweep.cleaned_data["steps"]}
            if given["sweeps"]
            else None,
            "uncertainty": {"tons": ranges.pop("tons", 0), "components": ranges} if ranges else None,
            "draws": DEFAULT_DRAWS if given["draws"] is None else given["draws"],
            **({} if given["seed"] is None else {"seed": given["seed"]}),
        }

    def show(self, refusal: InvalidInput) -> None:
        """Put each problem beside the field that it is about, or else at the top."""
        owners: dict[str, forms.Form] = {"": self.form, "sweep": self.sweep}
        for number, (policy, moves) in enumerate(self.policies):
            owners[f"policies[{number}]"] = policy
            owners |= {f"policies[{number}].moves[{n}]": move for n, move in enumerate(moves.values())}
        for problem in refusal.problems:
            path, _, last = problem.field.rpartition(".")
            name = _FORM_NAMES.get(last, last.partition("[")[0])
            if problem.field and problem.field in owners:
                owners[problem.field].add_error("to", problem.message)
            elif path in owners and name in owners[path].fields:
                owners[path].add_error(name, problem.message)
            else:
                self.refusals.append(problem.message)
