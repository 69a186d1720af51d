"""What only the user knows: what things cost, and what is possible."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool

from factors.engine.table import unknown_material
from factors.engine.terms import CompiledSet
from factors.engine.vocabulary import Pathway
from warm.core.errors import Problem, quoted
from warm.core.validation import TYPED, Input, Share, Slug

MOST_MATERIALS = 500
# A starting assumption for advice, which pages label as one. It is no measurement.
STARTING_CAPTURE = 0.5

Price = Annotated[float, Field(ge=-1e6, le=1e6), TYPED]
Amount = Annotated[float, Field(ge=0, le=1e15), TYPED]
SignedAmount = Annotated[float, Field(ge=-1e15, le=1e15), TYPED]
LandfillSetting = Literal["landfill_gas", "collection", "moisture"]


class Costs(Input):
    """Dollars for one `mass_unit`; revenue is negative. A cost that is not given is unknown, not zero."""

    pathways: dict[Pathway, Price] = Field(default_factory=dict, description="For every material.")
    materials: dict[Slug, dict[Pathway, Price]] = Field(
        default_factory=dict,
        max_length=MOST_MATERIALS,
        description="By material and pathway, in place of the pathway's cost.",
    )


class Limits(Input):
    """What the best plan must keep to. Diverted means source reduced, recycled, composted or digested."""

    pathway_tons: dict[Pathway, Amount] = Field(
        default_factory=dict,
        description="The most that a pathway takes, in `mass_unit`. Source reduction is 0 unless given.",
    )
    capture_rates: dict[Slug, Share] = Field(
        default_factory=dict,
        max_length=MOST_MATERIALS,
        description="By material: the highest share of it that can be diverted.",
    )
    budget: SignedAmount | None = Field(None, description="The most that the whole plan costs, in dollars.")
    ghg_saving: SignedAmount | None = Field(
        None, description="The least that the plan avoids against the baseline, in `ghg_unit`."
    )
    diversion_rate: Share | None = Field(None, description="The least share of all tons that is diverted.")
    capture: Share | None = Field(
        None,
        description="The most, of each material's tons that are disposed of today, that can be newly "
        "diverted. A material's `capture_rates` replaces it.",
    )
    keep_diversion: StrictBool | None = Field(
        None, description="If true, tons that are diverted today are not disposed of."
    )
    disposal: Literal["mixed", "sorted"] | None = Field(
        None,
        description="`mixed`: what is not diverted is not sorted, so the same share of every landfilled "
        "material that can burn goes to combustion, or the reverse. `sorted`: each material goes its own "
        "way. Without this, `mixed` where a composition, `capture` or `capture_rates` is given.",
    )


def unknown_materials(compiled: CompiledSet, costs: Costs | None, limits: Limits | None) -> list[Problem]:
    named = {
        "costs.materials": costs.materials if costs else (),
        "limits.capture_rates": limits.capture_rates if limits else (),
    }
    return [
        Problem(f"{field}.{quoted(slug)[1:-1]}", "unknown_material", unknown_material(compiled, slug))
        for field, slugs in named.items()
        for slug in slugs
        if slug not in compiled.material_index
    ]
