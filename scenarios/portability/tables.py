"""What an organisation's export holds."""

from typing import Any

from django.db.models import Model, Q, QuerySet

from factors.derivations.models import CustomFactor, OwnSet, OwnSetVersion, SavedCalculation, SetCoefficient
from factors.models import Edit, FactorSet, Material, Region, Term
from scenarios.imports.models import RememberedAnswers, Upload, UploadContent
from scenarios.models import Scenario
from scenarios.reports.models import ShareLink
from scenarios.runs.models import Chunk, Inventory, Run
from warm.accounts.models import Invitation, Membership, Organisation, Token

KIND, VERSION = "Warm organisation export", 1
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
    RememberedAnswers,
    Inventory,
    Run,
    Chunk,
)
# Access is granted anew where the data arrives, and an upload is not saved work yet.
LEFT_OUT: tuple[type[Model], ...] = (Membership, Invitation, Token, ShareLink, Upload, UploadContent)


def rows_of(organisation: Organisation) -> dict[type[Model], QuerySet[Any]]:
    """With the public sets that its work rests on, which another installation may not have."""
    owners: dict[type[Model], str] = {OwnSetVersion: "own_set__organisation", Chunk: "run__organisation"}
    work = {m: m._base_manager.filter(**{owners.get(m, "organisation"): organisation}) for m in WORK}
    used = Q(organisation=organisation) | Q(pk__in=work[OwnSet].values("base"))
    for model in (Scenario, Version, Run):
        used |= Q(pk__in=work[model].values("factor_set"))
    sets = FactorSet.objects.published().filter(used)
    parts = {model: model._base_manager.filter(factor_set__in=sets) for model in SET_PARTS}
    materials = Material.objects.filter(
        Q(organisation=organisation) | Q(pk__in=parts[Term].values("material"))
    )
    return {Material: materials, FactorSet: sets, **parts, **work}
