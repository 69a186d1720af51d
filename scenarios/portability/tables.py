"""What an organisation's export holds."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Model, Q, QuerySet

from factors.derivations.models import CustomFactor, OwnSet, OwnSetVersion, SavedCalculation, SetCoefficient
from factors.models import Composition, CompositionShare, Edit, FactorSet, Material, Region, Term
from scenarios.imports.models import RememberedAnswers, Upload, UploadContent
from scenarios.models import Scenario, Target
from scenarios.reports.models import ShareLink
from scenarios.runs.engine.ledger import unpack
from scenarios.runs.models import Chunk, Inventory, Run
from warm.accounts.models import Invitation, Membership, Organisation, Token

KIND, VERSION = "Warm organisation export", 2
Version: type[Model] = Scenario.history.model

SET_PARTS: tuple[type[Model], ...] = (Region, Term, SetCoefficient, CustomFactor)
# Each after those that it refers to.
WORK: tuple[type[Model], ...] = (
    Edit,
    OwnSet,
    OwnSetVersion,
    SavedCalculation,
    Scenario,
    Version,
    Target,
    RememberedAnswers,
    Inventory,
    Run,
    Chunk,
)
# Access is granted anew where the data arrives, and an upload is not saved work yet.
LEFT_OUT: tuple[type[Model], ...] = (Membership, Invitation, Token, ShareLink, Upload, UploadContent)


def rows_of(organisation: Organisation) -> dict[type[Model], QuerySet[Any]]:
    """With the public sets and compositions that its work rests on, which another site may lack."""
    owners: dict[type[Model], str] = {
        OwnSetVersion: "own_set__organisation",
        Chunk: "run__organisation",
        Target: "scenario__organisation",
    }
    work = {m: m._base_manager.filter(**{owners.get(m, "organisation"): organisation}) for m in WORK}
    used = Q(organisation=organisation) | Q(pk__in=work[OwnSet].values("base"))
    for model in (Scenario, Version, Run):
        used |= Q(pk__in=work[model].values("factor_set"))
    sets = FactorSet.objects.published().filter(used)
    parts = {model: model._base_manager.filter(factor_set__in=sets) for model in SET_PARTS}
    named = {slug for model in (Scenario, Version, Run) for slug in _composition_slugs(work[model])}
    named.update(_place_compositions(work[Inventory]))
    compositions = Composition.objects.usable_by(organisation).filter(
        Q(organisation=organisation) | Q(slug__in=named)
    )
    shares = CompositionShare.objects.filter(composition__in=compositions)
    materials = Material.objects.filter(
        Q(organisation=organisation)
        | Q(pk__in=parts[Term].values("material"))
        | Q(pk__in=shares.values("material"))
    )
    return {
        Material: materials,
        FactorSet: sets,
        **parts,
        Composition: compositions,
        CompositionShare: shares,
        **work,
    }


def _place_compositions(inventories: QuerySet[Any]) -> Iterator[str]:
    for ledger in inventories.values_list("ledger", flat=True).iterator(chunk_size=1):
        yield from {place.composition for place in unpack(ledger).places if place.composition}


def _composition_slugs(saved: QuerySet[Any]) -> Iterator[str]:
    """Of scenarios, their versions, or runs."""
    for definition in saved.values_list("definition", flat=True).iterator():
        sides = [
            definition.get("baseline", ()),
            *(a.get("flows", ()) for a in definition.get("alternatives", ())),
        ]
        holders = [definition, *(flow for flows in sides for flow in flows)]
        yield from (each["composition"] for each in holders if "composition" in each)
