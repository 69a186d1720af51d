"""Each material's landfill methane over the years, such that it adds up to the set's methane term."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from factors.engine.editions import AGES, Constants
from factors.engine.landfill import decay
from factors.engine.landfill.decay import BURNED, EMITTED, ENERGY, MADE, OXIDISED, Handling
from factors.engine.landfill.own_terms import landfill_data, with_landfill
from factors.engine.options import DEFAULT_OPTIONS, Options
from factors.engine.registry.options import DEFAULT_METHANE_GWP
from factors.engine.registry.own_landfill import REPLACED
from factors.engine.table import factor_table
from factors.engine.terms import Bools, CompiledSet, Floats, read_only
from factors.engine.vocabulary import BASIS_INDEX, COMPONENT_INDEX, PATHWAY_INDEX

_LANDFILL = PATHWAY_INDEX["landfilling"]


class GasHistories(NamedTuple):
    tonnes: Floats
    """Of methane, for a landfilled short ton: by material, fate and age. The last age is all later years."""
    known: Bools
    """By material. Where it is false, `tonnes` holds zeros."""
    source: str


def gas_histories(compiled: CompiledSet, options: Options) -> GasHistories:
    of_landfill = {name: getattr(options, name) for name in (*REPLACED, "landfill")}
    return _histories(with_landfill(compiled, None), DEFAULT_OPTIONS.model_copy(update=of_landfill))


@lru_cache(maxsize=32)
def _histories(compiled: CompiledSet, options: Options) -> GasHistories:
    data = landfill_data(compiled, "factor_set")
    table = factor_table(compiled, options)
    terms = table.components[:, _LANDFILL, COMPONENT_INDEX["methane"]] / DEFAULT_METHANE_GWP
    # An organisation's own factor does not say how much of it is methane, or when.
    known = ~table.bases[:, _LANDFILL, BASIS_INDEX["custom"]]
    landfill = options.landfill
    own = decay.own_handling(data, landfill) if landfill else None
    moistures = decay.moisture_weights(data, options.moisture)
    usual = {m: decay.average_handling(data, options.landfill_gas, options.collection, m) for m in moistures}
    no_collection = dict.fromkeys(moistures, decay.average_handling(data, "none", "", ""))

    tonnes = np.zeros((len(compiled.materials), EMITTED + 1, AGES + 1))
    for row, material in enumerate(compiled.materials):
        kilograms = decay.methane_kg(data, material.slug)
        if kilograms is None or not known[row]:
            known[row] &= not terms[row]
        elif landfill and own:
            tonnes[row] = decay.own_history(data, material.slug, landfill, own) * kilograms / 1000
        elif terms[row]:
            average, uncollected = (
                _over_moistures(data, material.slug, options.moisture, handlings) * kilograms / 1000
                for handlings in (usual, no_collection)
            )
            tonnes[row] = _fitted(average, uncollected, terms[row])
    return GasHistories(read_only(tonnes), read_only(known), data.source)


def _over_moistures(data: Constants, material: str, moisture: str, handlings: dict[str, Handling]) -> Floats:
    histories = [
        weight * decay.gas_history(data, material, data.value("bulk_decay_rate", name), handlings[name])
        for name, weight in decay.moisture_weights(data, moisture).items()
    ]
    return np.sum(histories, axis=0)


def _fitted(average: Floats, uncollected: Floats, term: float) -> Floats:
    """The average landfill's history, with its emissions scaled so that they add up to `term`."""
    history = average.copy()
    emitted, most = average[EMITTED].sum(), uncollected[EMITTED].sum()
    if (average[EMITTED] * term / emitted > average[MADE]).any() and most > emitted:
        # Scaled, it would emit more than it makes. WARM collects little or no gas from some wood.
        history += (uncollected - average) * min(1, (term - emitted) / (most - emitted))
    history[EMITTED] *= term / history[EMITTED].sum()
    history[MADE] = np.maximum(history[MADE], history[EMITTED])
    before = history[BURNED] + history[OXIDISED]
    after = history[MADE] - history[EMITTED]
    history[[BURNED, ENERGY, OXIDISED]] *= np.divide(
        after, before, out=np.zeros_like(after), where=before > 0
    )
    return history
