"""What saved scenarios' baselines come to, period by period, without calculating their alternatives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from django.core.cache.backends.locmem import LocMemCache

from factors import catalogue
from factors.compositions import services as compositions
from factors.engine.units import GHG_UNITS, MASS_UNITS, Unit
from scenarios.engine.achieved import achieved
from scenarios.engine.corrections import on_repaired
from scenarios.engine.evaluate import evaluate
from scenarios.engine.request import Calculation
from scenarios.engine.streams import Mixes
from scenarios.engine.years import Amounts, added, by_period
from scenarios.models import Scenario
from warm.accounts.models import Organisation
from warm.core.errors import InvalidInput
from warm.core.numbers import rounded
from warm.core.validation import validate

_NEEDED = ("ghg_unit", "mass_unit", "options", "baseline")
# An entry cannot go stale: it is of one version, on a factor set and compositions that never change.
_remembered = LocMemCache("baselines", {"TIMEOUT": 24 * 3600, "OPTIONS": {"MAX_ENTRIES": 500}})


@dataclass(frozen=True)
class Baseline:
    mass_unit: str
    ghg_unit: str
    is_standard: bool
    periods: dict[str | None, Amounts]
    total: Amounts
    caveats: list[str]
    """On the saving."""

    @property
    def has_periods(self) -> bool:
        return any(self.periods)

    @property
    def mass(self) -> Unit:
        return MASS_UNITS[self.mass_unit]

    @property
    def ghg(self) -> Unit:
        return GHG_UNITS[self.ghg_unit]


def baseline_of(scenario: Scenario) -> Baseline:
    """Raises `InvalidInput`."""
    found = baselines_of([scenario], scenario.organisation)[scenario.pk]
    if isinstance(found, InvalidInput):
        raise found
    return found


def baselines_of(
    scenarios: Sequence[Scenario], organisation: Organisation
) -> dict[UUID, Baseline | InvalidInput]:
    """In two queries, once the factor sets are loaded. The scenarios' `definition` may be deferred."""
    found = {scenario.pk: _remembered.get(_key(scenario)) for scenario in scenarios}
    missing = {scenario.pk: scenario for scenario in scenarios if found[scenario.pk] is None}
    rows = Scenario.objects.filter(pk__in=missing).order_by().values_list("pk", "definition")
    requests = {
        pk: {name: definition[name] for name in _NEEDED if name in definition}
        for pk, definition in rows.iterator(chunk_size=1)
    }
    flows = (flow for request in requests.values() for flow in request["baseline"])
    mixes = compositions.find({flow["composition"] for flow in flows if "composition" in flow}, organisation)
    for pk, request in requests.items():
        scenario = missing[pk]
        try:
            calculation = validate(Calculation, {**request, "factor_set": scenario.factor_set.slug})
            found[pk] = _calculate(calculation, catalogue.load(scenario.factor_set.uid), mixes)
        except InvalidInput as refusal:
            found[pk] = refusal
        else:
            _remembered.set(_key(scenario), found[pk])
    return found


def _key(scenario: Scenario) -> str:
    # A restored backup can reach the same version again with other tons, but not at the same moment.
    return f"{scenario.pk}:{scenario.version}:{scenario.updated_at.isoformat()}"


def _calculate(calculation: Calculation, factor_set: catalogue.LoadedSet, mixes: Mixes) -> Baseline:
    evaluation = evaluate(factor_set.compiled, calculation, mixes=mixes)
    periods = by_period(evaluation)
    total = added(periods.values())
    caveats = [note.message for note in achieved(evaluation).notes]
    if factor_set.repaired:
        corrected = added(by_period(on_repaired(evaluation, factor_set.repaired)).values())
        if not math.isclose(corrected.saving, total.saving, rel_tol=1e-9):
            caveats.append(_fault_caveat(corrected.saving - total.saving, calculation.ghg_unit))
    is_standard = calculation.options.is_standard()
    return Baseline(calculation.mass_unit, calculation.ghg_unit, is_standard, periods, total, caveats)


def _fault_caveat(difference: float, ghg_unit: str) -> str:
    amount = f"{rounded(abs(difference))} {GHG_UNITS[ghg_unit].plural}"
    return (
        "A fault in EPA's workbook affects this saving. "
        f"On the corrected set it is {amount} {'higher' if difference > 0 else 'lower'} in all."
    )
