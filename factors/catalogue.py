"""From stored factor sets and editions to the engine's compiled ones."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache
from typing import Any, TypeVar
from uuid import UUID

from django.conf import settings
from django.db import connection, transaction
from django.db.models import Exists, IntegerField, OuterRef, Q, QuerySet
from pydantic import BaseModel

from factors import extensions
from factors.engine import faults
from factors.engine import terms as engine
from factors.engine.caveats import Caveat
from factors.engine.editions import Constants, read_numbers
from factors.engine.vocabulary import CORRECTED_SET, DEFAULT_STATE, SUCCESSORS, WORKBOOK_SET
from factors.models import Edition, FactorSet, Material, State, Term
from warm.accounts.models import Organisation
from warm.core.errors import InvalidInput, Problem, did_you_mean, quoted
from warm.queries import Prepared

_TERM_COLUMNS = ["material__slug" if f.name == "material" else f.name for f in fields(engine.Term)]
# An older SQLite takes 999 values in one statement.
_TERMS_A_STATEMENT = 50

Request = TypeVar("Request", bound=BaseModel)


@dataclass(frozen=True, eq=False)
class LoadedSet:
    """A published set, ready to calculate with."""

    record: FactorSet
    compiled: engine.CompiledSet
    caveats: tuple[Caveat, ...]

    @cached_property
    def repaired(self) -> engine.CompiledSet | None:
        """The same set without the faults that it has from EPA's version 16 workbook, if it has any."""
        ancestor: FactorSet | None = self.record
        while ancestor and ancestor.slug not in (WORKBOOK_SET, CORRECTED_SET):
            ancestor = ancestor.parent
        if ancestor is None or ancestor.slug == CORRECTED_SET:
            return None
        workbook, corrected = find(WORKBOOK_SET).compiled, find(CORRECTED_SET).compiled
        return faults.repair(self.compiled, workbook.terms, corrected.terms)


@dataclass(frozen=True)
class SetSummary:
    slug: str
    name: str
    indicators: list[str]
    uid: UUID
    organisation_id: int | None


def default_set() -> str:
    """The slug of the set for a request or a command that names none."""
    return settings.DEFAULT_FACTOR_SET


def with_default_set(request: Request, field: str = "factor_set") -> Request:
    if field in request.model_fields_set:
        return request
    return request.model_copy(update={field: default_set()})


def _summaries(organisation: Any) -> QuerySet[FactorSet, Any]:
    return FactorSet.objects.usable_by(organisation).values_list(*(f.name for f in fields(SetSummary)))


_SUMMARIES = Prepared(_summaries, IntegerField())


def usable_sets(organisation: Organisation | None) -> list[SetSummary]:
    """The sets that somebody may calculate with, the default first."""
    rows = _SUMMARIES(organisation and organisation.pk)
    return sorted((SetSummary(*row) for row in rows), key=lambda summary: summary.slug != default_set())


def offered(among: list[SetSummary], chosen: str = "") -> list[SetSummary]:
    """For a page's list: no superseded set, nor an earlier version of an own one, unless it is `chosen`."""
    private = [summary.uid for summary in among if summary.organisation_id and summary.slug != chosen]
    superseded = SUCCESSORS.keys() - {chosen}
    for earlier_versions in extensions.superseded:
        superseded.update(earlier_versions(private))
    current = [summary for summary in among if summary.slug not in superseded]
    return sorted(current, key=lambda summary: (summary.slug != WORKBOOK_SET, summary.slug != CORRECTED_SET))


def successor_of(slug: str, among: list[SetSummary]) -> SetSummary | None:
    return next((summary for summary in among if summary.slug == SUCCESSORS.get(slug)), None)


def pick(slug: str, among: list[SetSummary]) -> LoadedSet:
    for summary in among:
        if summary.slug == slug:
            return load(summary.uid)
    known = [summary.slug for summary in among]
    message = (
        f"{quoted(slug)} is not a published factor set.{did_you_mean(slug, known)} Use: {', '.join(known)}."
    )
    raise InvalidInput(Problem("factor_set", "unknown_factor_set", message))


def find(slug: str, organisation: Organisation | None = None) -> LoadedSet:
    return pick(slug, usable_sets(organisation))


@lru_cache(maxsize=32)
def load(uid: UUID) -> LoadedSet:
    """Cached for the life of the process, which is safe because a published set never changes."""
    record = FactorSet.objects.published().get(uid=uid)
    return LoadedSet(record, compile_record(record), tuple(map(Caveat.model_validate, record.caveats)))


def compile_record(record: FactorSet) -> engine.CompiledSet:
    """Compile a set as it stands now, draft or published."""
    regions = {region.region: region for region in record.regions.all()}
    grids = {
        state.code: engine.Grid(
            state.name, regions[state.region].grid_intensity, regions[state.region].heat_rate, state.region
        )
        for state in sorted(State.objects.all(), key=lambda state: state.code != DEFAULT_STATE)
    }
    materials = [engine.Material(m.slug, m.name, m.category) for m in known_materials(record)]
    return engine.compile_set(record.slug, read_terms(record), materials, grids, _landfill_data(record))


def _landfill_data(record: FactorSet) -> Constants | None:
    """The set's own, or else that of its nearest ancestor."""
    rows = Edition.objects.published().filter(kind="landfill").values_list("serves", "uid")
    by_set = {slug: uid for serves, uid in rows for slug in serves.split()}
    ancestor: FactorSet | None = record
    while ancestor and ancestor.slug not in by_set:
        ancestor = ancestor.parent
    return load_edition(by_set[ancestor.slug]) if ancestor else None


def editions(kind: str) -> dict[str, UUID]:
    """The published ones of a kind, by slug."""
    return dict(Edition.objects.published().filter(kind=kind).values_list("slug", "uid"))


@lru_cache(maxsize=32)
def load_edition(uid: UUID) -> Constants:
    return compile_edition(Edition.objects.published().get(uid=uid))


def compile_edition(record: Edition) -> Constants:
    stored = record.constants.values_list("quantity", "subject", "condition", "value")
    rows = {(name, subject, condition): read_numbers(text) for name, subject, condition, text in stored}
    return Constants(record.slug, record.name, record.source, rows)


def available_materials(organisation_id: int | None) -> QuerySet[Material]:
    """The public materials, and an organisation's own."""
    return Material.objects.filter(Q(organisation=None) | Q(organisation=organisation_id))


def materials_by_slug(organisation_id: int | None) -> dict[str, Material]:
    """An organisation's own material comes before a public one of its slug."""
    rows = sorted(available_materials(organisation_id), key=lambda m: m.organisation_id is not None)
    return {material.slug: material for material in rows}


def known_materials(record: FactorSet) -> list[Material]:
    """A set's own materials, and those of the public sets, so that it can say which it lacks."""
    public = FactorSet.objects.usable_by(None)
    uses = Term.objects.filter(material=OuterRef("pk"))
    own = list(Material.objects.filter(Exists(uses.filter(factor_set=record))))
    others = Material.objects.filter(
        Exists(uses.filter(factor_set__in=public)) & ~Q(slug__in=[material.slug for material in own])
    )
    return sorted([*own, *others], key=lambda material: material.pk)


def read_terms(record: FactorSet) -> list[engine.Term]:
    return [engine.Term(*row) for row in record.terms.values_list(*_TERM_COLUMNS)]


def store_terms(record: FactorSet, terms: Iterable[engine.Term]) -> None:
    """Add terms to a draft."""
    materials = materials_by_slug(record.organisation_id)
    names = [each.name for each in fields(engine.Term) if each.name != "material"]
    rows = [
        (record.pk, materials[term.material].pk, *(getattr(term, name) for name in names)) for term in terms
    ]
    # Plain SQL, as making a model of each of a set's thousands of terms would take most of the time.
    columns = [connection.ops.quote_name(name) for name in ("factor_set_id", "material_id", *names)]
    insert = f"INSERT INTO {Term._meta.db_table} ({', '.join(columns)}) VALUES "
    blanks = f"({', '.join(['%s'] * len(columns))})"
    with transaction.atomic(), connection.cursor() as cursor:
        for start in range(0, len(rows), _TERMS_A_STATEMENT):
            batch = rows[start : start + _TERMS_A_STATEMENT]
            cursor.execute(
                insert + ", ".join([blanks] * len(batch)), [value for row in batch for value in row]
            )
