"""An organisation's own sets. A version is its base with all its custom factors, published and so frozen."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db import IntegrityError, transaction
from django.db.models import F, Prefetch, QuerySet
from django.utils import timezone
from django.utils.text import slugify

from factors import catalogue
from factors import services as factor_services
from factors.derivations.custom_factors import Derived
from factors.derivations.models import CustomFactor, OwnSet, OwnSetVersion
from factors.engine.options import Options
from factors.engine.terms import Term
from factors.engine.vocabulary import PATHWAYS
from factors.methods.base import refuse
from factors.models import FactorSet, Material
from warm.accounts.models import Membership, Organisation
from warm.core.errors import InvalidInput, Problem, quoted

LONGEST_NAME = 150
# Each version holds a full copy of its base's terms.
MOST_VERSIONS = 500
FIXED = (
    "Your organisation's own factors are fixed values, distances included: the options do not change them."
)

Place = tuple[str, str]
"""A material and a pathway."""


def of(organisation: Organisation) -> QuerySet[OwnSet]:
    versions = Prefetch("versions", OwnSetVersion.objects.select_related("factor_set"))
    return organisation.own_sets.select_related("base").prefetch_related(versions)


def find_base(slug: str) -> FactorSet:
    try:
        return catalogue.find(slug).record
    except InvalidInput as refusal:
        raise refuse("base", refusal.problems[0].message, "unknown_factor_set") from None


def check_name(organisation: Organisation, name: str) -> None:
    if len(name) > LONGEST_NAME:
        raise refuse("name", f"Use at most {LONGEST_NAME} characters.")
    if organisation.own_sets.filter(name=name).exists():
        raise _taken(name)


def _taken(name: str) -> InvalidInput:
    return refuse(
        "name", f"You have a set called {quoted(name)}. Add to that one, or choose another name.", "taken"
    )


@transaction.atomic
def create(
    member: Membership, name: str, base: str, factors: Sequence[Derived], reason: str = ""
) -> OwnSetVersion:
    check_name(member.organisation, name)
    try:
        with transaction.atomic():
            own = OwnSet.objects.create(organisation=member.organisation, name=name, base=find_base(base))
    except IntegrityError:
        raise _taken(name) from None
    return revise(own, member, factors, reason=reason)


@transaction.atomic
def revise(
    own: OwnSet,
    member: Membership,
    factors: Sequence[Derived],
    remove: Collection[Place] = (),
    reason: str = "",
) -> OwnSetVersion:
    """The next version: the latest one's custom factors, less `remove`, with `factors` added or replaced."""
    # One change at a time, so that each builds on the last and a new material is made once.
    Organisation.objects.select_for_update(no_key=True).get(pk=own.organisation_id)
    if OwnSetVersion.objects.filter(own_set__organisation=own.organisation_id).count() >= MOST_VERSIONS:
        raise refuse(
            "", f"An organisation can keep {MOST_VERSIONS} versions of its sets, and yours has that many."
        )
    last = OwnSetVersion.objects.filter(own_set=own).first()
    earlier = last.factor_set.custom_factors.select_related("material") if last else ()
    rows = {(row.material.slug, row.pathway): row for row in earlier}
    _check_change(factors, remove, rows)
    changes = [f"Removed {_label(rows.pop(place))}" for place in dict.fromkeys(remove)]
    terms = [term for term in _terms(last.factor_set) if _place(term) in rows] if last else []

    def put(row: CustomFactor, new: list[Term]) -> None:
        place = row.material.slug, row.pathway
        changes.append(f"{'Changed' if place in rows else 'Set'} {_label(row)}")
        row.author, row.made_at = member.user.get_username(), timezone.now()
        rows[place], terms[:] = row, [*(term for term in terms if _place(term) != place), *new]

    for factor in factors:
        origin = {"recipe": factor.recipe.name, "inputs": factor.inputs, "coefficients": factor.coefficients}
        put(
            CustomFactor(material=_saved(factor.material), pathway=factor.made.pathway, **origin),
            factor.terms,
        )
    for factor in factors:
        if (factor.material.slug, "landfilling") not in rows and (landfill := companion(factor, own.base)):
            material = _saved(factor.material)
            put(CustomFactor(material=material, pathway="landfilling", inputs={}, coefficients=[]), landfill)
    summary = f"{'; '.join(changes)}. {reason}".strip()
    return _publish(own, last.number + 1 if last else 1, member, rows, terms, summary)


def companion(factor: Derived, base: FactorSet) -> list[Term]:
    """Slag needs a landfilling factor for its baseline. Like fly ash it does not decay, so it takes that."""
    if factor.recipe.name != "cement_replacement":
        return []
    landfilled = [term for term in _terms(base) if term.pathway == "landfilling"]
    if any(term.material == factor.material.slug for term in landfilled):
        return []
    source = f"Taken to be that of fly ash in {base.slug}: hauling and landfill equipment"
    return [
        replace(term, material=factor.material.slug, basis="custom", source=source)
        for term in landfilled
        if term.material == "fly-ash"
    ]


def _check_change(factors: Sequence[Derived], remove: Collection[Place], present: Collection[Place]) -> None:
    places = [factor.place for factor in factors]
    problems = [
        Problem(
            f"remove[{n}]",
            "invalid",
            f"The latest version has no custom factor for {quoted(', '.join(place))}.",
        )
        for n, place in enumerate(remove)
        if place not in present
    ]
    problems += [
        Problem(f"factors[{n}]", "duplicate", f"{quoted(', '.join(place))} is given twice.")
        for n, place in enumerate(places)
        if place in places[:n]
    ]
    if not factors and not remove:
        problems.append(Problem("factors", "required", "Give a factor to add or one to remove."))
    if problems:
        raise InvalidInput(*problems)


def _publish(
    own: OwnSet,
    number: int,
    member: Membership,
    rows: dict[Place, CustomFactor],
    terms: list[Term],
    summary: str,
) -> OwnSetVersion:
    by: dict[str, Any] = {"user": member.user, "reason": summary}
    # Slugs are unique across organisations; the random part also keeps one from learning of another's.
    slug = f"{slugify(own.name)[:40] or 'own'}-{own.pk.hex[:10]}-v{number}"
    name = f"{own.name}, version {number}"
    draft = factor_services.clone(own.base, slug=slug, name=name, organisation=own.organisation, **by)
    inherited = catalogue.load(own.base.uid).compiled.terms
    kept = [term for term in inherited if term.indicator != "ghg" or _place(term) not in rows]
    factor_services.set_terms(draft, [*kept, *terms], **by)
    draft.description = (
        f"{own.base.name}, with these greenhouse gas factors of your organisation's own: "
        f"{'; '.join(map(_label, rows.values())) or 'none'}. The description of {own.base.name} follows."
        f"\n\n{own.base.description}"
    )
    draft.caveats = [*own.base.caveats, *_caveats(terms)]
    draft.save()
    for row in rows.values():
        row.pk, row.factor_set = None, draft
    CustomFactor.objects.bulk_create(rows.values())
    factor_services.publish(draft, **by)
    author = member.user.get_username()
    return OwnSetVersion.objects.create(
        own_set=own, number=number, factor_set=draft, summary=summary, author=author
    )


def _caveats(terms: list[Term]) -> list[dict[str, Any]]:
    """So that an option which a custom factor ignores is not ignored in silence."""
    fixed = {_place(term) for term in terms} - {_place(term) for term in terms if term.driver != "ton"}
    return [
        {
            "code": f"fixed_custom_{pathway}",
            "text": FIXED,
            "pathway": pathway,
            "materials": materials,
            "changed": list(Options.model_fields),
            "custom": True,
        }
        for pathway in PATHWAYS
        if (materials := sorted(material for material, its in fixed if its == pathway))
    ]


def _saved(material: Material) -> Material:
    if material.pk:
        return material
    details = {"name": material.name, "category": material.category}
    return Material.objects.get_or_create(
        organisation=material.organisation, slug=material.slug, defaults=details
    )[0]


def _terms(record: FactorSet) -> list[Term]:
    return [term for term in catalogue.load(record.uid).compiled.terms if term.indicator == "ghg"]


def _place(term: Term) -> Place:
    return term.material, term.pathway


def _label(row: CustomFactor) -> str:
    return f"{row.material.name}, {PATHWAYS[row.pathway].lower()}"


def earlier_versions(uids: list[UUID]) -> Iterable[str]:
    """The slugs of those among these factor sets that are not their own set's latest version."""
    earlier = OwnSetVersion.objects.filter(
        factor_set__uid__in=uids, own_set__versions__number__gt=F("number")
    )
    return earlier.values_list("factor_set__slug", flat=True)
