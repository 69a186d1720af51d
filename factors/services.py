"""Cloning, editing, checking and publishing factor sets. Callers check who may; refusals are InvalidInput."""

from collections.abc import Collection, Iterable, Sequence
from typing import cast

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.dispatch import Signal
from django.utils import timezone

from factors.catalogue import available_materials, read_terms, store_terms
from factors.engine import checks
from factors.engine.differences import TermChange, ValueChange, term_changes
from factors.engine.terms import Term
from factors.engine.vocabulary import INDICATORS
from factors.guards import REFUSAL
from factors.models import Edit, Equivalent, FactorSet, Material, Region, State
from warm.accounts.models import Organisation
from warm.core.errors import InvalidInput, Problem, quoted

cloned = Signal()
"""Sent with `parent` and `draft` inside the clone's transaction: copy rows of your own here."""
checking = Signal()
"""Sent with `record` whenever a set is checked: a receiver returns a list of Problems."""

PRODUCT = "(the product)"


def record_edit(
    record: FactorSet | None,
    summary: str,
    changes: Iterable[ValueChange] = (),
    *,
    user: User | None,
    reason: str,
) -> Edit:
    """Call it in the transaction of the change, which is then undone if there is no reason."""
    if not reason.strip():
        raise InvalidInput(Problem("reason", "required", "Say why, for the history."))
    return Edit.objects.create(
        factor_set=record,
        set_slug=record.slug if record else "",
        organisation_id=record.organisation_id if record else None,
        author=user.get_username() if user else PRODUCT,
        summary=summary,
        reason=reason.strip(),
        changes=[vars(change) for change in changes],
    )


def revision(record: FactorSet) -> int:
    """A number that grows with every edit of the set."""
    return record.edits.values_list("pk", flat=True).first() or 0


def lock_draft(record: FactorSet, seen: int | None = None) -> FactorSet:
    """The draft as it now stands, held until the transaction ends. `seen` is the `revision` expected."""
    current = FactorSet.objects.select_for_update().filter(pk=record.pk).first()
    if current is None:
        raise InvalidInput(Problem("", "deleted", "This draft has been deleted."))
    if current.is_published:
        raise InvalidInput(Problem("", "published", REFUSAL))
    if seen is not None and seen != revision(current):
        message = "The draft was edited after you opened this page. Look at the differences, then try again."
        raise InvalidInput(Problem("", "conflict", message))
    return current


@transaction.atomic
def clone(
    parent: FactorSet,
    *,
    slug: str,
    name: str,
    user: User | None,
    reason: str,
    organisation: Organisation | None = None,
) -> FactorSet:
    """A draft copy of a published set: public, or private to `organisation`."""
    if not FactorSet.objects.usable_by(organisation).filter(pk=parent.pk).exists():
        message = "Only a published set can be cloned, and a private one only within its organisation."
        raise InvalidInput(Problem("", "not_clonable", message))
    draft = FactorSet(
        slug=slug,
        name=name,
        description=f"A changed copy of {parent.name}, whose description follows.\n\n{parent.description}",
        parent=parent,
        organisation=organisation,
        ghg_unit=parent.ghg_unit,
        equivalents_edition=parent.equivalents_edition,
        caveats=parent.caveats,
    )
    try:
        draft.clean_fields(exclude={f.name for f in FactorSet._meta.fields} - {"slug", "name"})
        with transaction.atomic():
            draft.save()
    except ValidationError as error:
        found = error.message_dict.items()
        raise InvalidInput(*(Problem(field, "invalid", " ".join(said)) for field, said in found)) from None
    except IntegrityError:
        raise InvalidInput(Problem("slug", "taken", f"{quoted(slug)} is taken. Choose another.")) from None
    record_edit(draft, f"Cloned from {parent.slug}", user=user, reason=reason)
    regions = parent.regions.values("region", "grid_intensity", "heat_rate")
    Region.objects.bulk_create(Region(factor_set=draft, **region) for region in regions)
    store_terms(draft, read_terms(parent))
    cloned.send(FactorSet, parent=parent, draft=draft)
    return draft


@transaction.atomic
def set_terms(
    draft: FactorSet,
    terms: Sequence[Term],
    *,
    user: User | None,
    reason: str,
    keep_others: bool = False,
    seen: int | None = None,
) -> list[TermChange]:
    """Make these the draft's terms, or with `keep_others` add and update only. All or nothing."""
    draft = lock_draft(draft, seen)
    before, given = read_terms(draft), set(map(checks.identity, terms))
    after = [*(term for term in before if keep_others and checks.identity(term) not in given), *terms]
    known = set(available_materials(draft.organisation_id).values_list("slug", flat=True))
    problems = [
        Problem("material", "unknown_material", f"{quoted(slug)} is not a known material.")
        for slug in sorted({term.material for term in terms} - known)
    ]
    if problems := problems + checks.check_each_term(after):
        raise InvalidInput(*problems)
    changes = term_changes(before, after)
    if changes:
        record_edit(draft, count_changes(changes), [c.written() for c in changes], user=user, reason=reason)
        # Terms that stay as they are keep their rows, and so their addresses in the admin.
        gone = {change.before for change in changes}
        rows = zip(draft.terms.values_list("pk", flat=True), before, strict=True)
        ids = [pk for pk, term in rows if term in gone]
        for start in range(0, len(ids), 500):
            draft.terms.filter(pk__in=ids[start : start + 500]).delete()
        store_terms(draft, [change.after for change in changes if change.after])
    return changes


def count_changes(changes: Sequence[TermChange]) -> str:
    added, removed = sum(c.before is None for c in changes), sum(c.after is None for c in changes)
    return f"Terms: {len(changes) - added - removed:,} changed, {added:,} added, {removed:,} removed"


def regions_of(record: FactorSet) -> dict[str, dict[str, float]]:
    return {
        r.region: {"grid_intensity": r.grid_intensity, "heat_rate": r.heat_rate} for r in record.regions.all()
    }


def check(record: FactorSet) -> list[Problem]:
    """Everything that stands between a set and its publication."""
    terms, materials = read_terms(record), available_materials(record.organisation_id)
    problems = checks.check_terms(terms)
    if record.parent:
        problems += checks.vanished_factors(terms, read_terms(record.parent))
    problems += checks.check_regions(regions_of(record), set(State.objects.values_list("region", flat=True)))
    problems += checks.check_caveats(record.caveats, set(materials.values_list("slug", flat=True)))
    if record.terms.exclude(material__in=materials).exists():
        problems.append(Problem("", "private_material", "A term is for another organisation's material."))
    if not Equivalent.objects.filter(edition=record.equivalents_edition).exists():
        message = f"There are no equivalents of the edition {quoted(record.equivalents_edition)}."
        problems.append(Problem("equivalents_edition", "unknown_choice", message))
    for _, found in checking.send(FactorSet, record=record):
        problems += cast(list[Problem] | None, found) or []
    return problems


@transaction.atomic
def publish(
    draft: FactorSet,
    *,
    user: User | None,
    reason: str,
    withdrawn: Collection[str] = (),
    seen: int | None = None,
) -> FactorSet:
    """Check a draft and freeze it. `withdrawn` holds the `field` of each factor that is meant to vanish."""
    current = lock_draft(draft, seen)
    # These freeze with the set, so an edit of one must finish first or find it published.
    list(Material.objects.filter(pk__in=current.terms.values("material")).select_for_update(no_key=True))
    list(State.objects.select_for_update(no_key=True))
    problems = check(current)
    meant = [p for p in problems if p.code == "vanished_factor" and p.field in withdrawn]
    if len(meant) < len(problems):
        raise InvalidInput(*(problem for problem in problems if problem not in meant))
    withdrawals = [ValueChange(problem.field, "In the parent", "Withdrawn on purpose") for problem in meant]
    record_edit(current, "Published", withdrawals, user=user, reason=reason)
    present = set(current.terms.values_list("indicator", flat=True))
    current.indicators = [name for name in INDICATORS if name in present]
    current.published_at, current.published_by = timezone.now(), user
    current.save()
    draft.refresh_from_db()
    return draft
