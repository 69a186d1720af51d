"""An export becomes a new organisation, whole or not at all.

Every row gets a new key, and may refer only to rows of the same file or to public data. So whatever a
file holds, it cannot reach what another organisation has.
"""

import io
import secrets
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, transaction
from django.db.models import BinaryField, FloatField, Model

from factors import catalogue
from factors import services as factor_services
from factors.compositions import services as compositions
from factors.engine.terms import fingerprint
from factors.models import Composition, CompositionShare, Edit, FactorSet, Material
from scenarios.calculation import calculate
from scenarios.models import Scenario
from scenarios.portability.tables import KIND, SET_PARTS, VERSION, WORK, Version
from scenarios.runs.engine.request import RunRequest
from scenarios.runs.models import Chunk, Inventory, Run, RunStatus
from scenarios.services import Label, ScenarioDocument
from warm.accounts import teams
from warm.accounts.models import Membership, Organisation
from warm.core.errors import InvalidInput
from warm.core.numbers import parse_number
from warm.core.stored import NewerVersion
from warm.core.validation import validate
from warm.fields import VersionedJSONField
from warm.recovery.rows import UnusableArchive, batch_size, columns, opened, read_table

Row = dict[str, Any]


def import_organisation(file: IO[bytes], owner: User, most_bytes: int | None = None) -> Membership:
    """Raises `UnusableArchive`. `most_bytes` limits the unpacked size."""
    with opened(file, KIND, VERSION) as (archive, manifest):
        if most_bytes and sum(member.file_size for member in archive.infolist()) > most_bytes:
            raise UnusableArchive(
                f"It unpacks to more than {most_bytes // 2**20} MB. "
                "The site's operator can load it with `warm import_organisation`."
            )
        arrival = _Arrival(archive, manifest)
        try:
            with transaction.atomic():
                return arrival.load(owner)
        except NewerVersion as error:
            raise UnusableArchive(str(error)) from error
        except (
            InvalidInput,
            ValidationError,
            LookupError,
            TypeError,
            ValueError,
            AttributeError,
            ArithmeticError,
            DataError,
            IntegrityError,
            zipfile.BadZipFile,
        ) as error:
            cause = (
                str(error)[:300] if isinstance(error, InvalidInput) else "a value is missing or not valid."
            )
            raise UnusableArchive(f"The archive is damaged in {arrival.place}: {cause}") from error


class _Arrival:
    def __init__(self, archive: zipfile.ZipFile, manifest: dict[str, Any]) -> None:
        self.archive, self.manifest, self.place = archive, manifest, "its manifest"
        # By model: each row's key here, under its key in the file.
        self.keys: dict[type[Model], dict[Any, Any]] = defaultdict(dict)
        self.slugs: dict[int, str] = {}
        self.inventories: dict[Any, str] = {}

    def load(self, owner: User) -> Membership:
        membership = teams.found(owner, validate(Label, {"name": self.manifest["organisation"]}).name)
        self.organisation = membership.organisation
        for shipped in Inventory.objects.filter(slug__in=self.manifest["shipped_inventories"]).only("slug"):
            self.keys[Inventory][self.manifest["shipped_inventories"][shipped.slug]] = shipped.pk
            self.inventories[shipped.pk] = shipped.key
        self._materials()
        self._factor_sets()
        self._compositions()
        for model in WORK:
            self._store(model, self._rows(model))
        return membership

    def _rows(self, model: type[Model]) -> Iterator[Row]:
        label = model._meta.label_lower
        self.place = f"its {model._meta.verbose_name_plural}"
        # An export from an earlier release has no table for a model that came later.
        if label not in self.manifest["tables"] and f"{label}.jsonl" not in self.archive.namelist():
            return iter(())
        return read_table(self.archive, label, self.manifest["tables"][label])

    def _materials(self) -> None:
        public = dict(Material.objects.filter(organisation=None).values_list("slug", "pk"))
        for row in self._rows(Material):
            if row["organisation_id"] is None and row["slug"] in public:
                self.keys[Material][row["id"]] = public[row["slug"]]
            else:
                self._store(Material, iter([row]))

    def _factor_sets(self) -> None:
        """A public set that this installation lacks, or has with other values, comes as a private copy."""
        public = {s.slug: s for s in FactorSet.objects.usable_by(None)}
        published = {}
        for row in self._rows(FactorSet):
            twin = public.get(row["slug"]) if row["organisation_id"] is None else None
            if (
                twin
                and fingerprint(catalogue.load(twin.uid).compiled) == self.manifest["public_sets"][twin.slug]
            ):
                self.keys[FactorSet][row["id"]], self.slugs[twin.pk] = twin.pk, twin.slug
                continue
            if row["organisation_id"] is None:
                row["name"] = f"{row['name'][:189]} (imported)"
            if row["organisation_id"] is None or FactorSet.objects.filter(slug=row["slug"]).exists():
                row["slug"] = f"{row['slug'][:89]}-{secrets.token_hex(5)}"
            published[row["id"]] = row.pop("published_at")
            del row["uid"]
            if row["parent_id"] not in self.keys[FactorSet]:
                row["parent_id"] = None
            self._store(FactorSet, iter([row]))
            self.slugs[self.keys[FactorSet][row["id"]]] = row["slug"]
        for model in SET_PARTS:
            self._store(model, (row for row in self._rows(model) if row["factor_set_id"] in published))
        for key, when in published.items():
            record = FactorSet.objects.get(pk=self.keys[FactorSet][key])
            self.place = f"the factor set {record.name}"
            if problems := [p for p in factor_services.check(record) if p.code != "vanished_factor"]:
                raise InvalidInput(*problems)
            record.published_at = when
            record.save()

    def _compositions(self) -> None:
        """A public one that this installation lacks, or has with other shares, comes as a private copy."""
        shares = defaultdict(list)
        for row in self._rows(CompositionShare):
            shares[row["composition_id"]].append(row)
        rows = list(self._rows(Composition))
        own_slugs = {row["slug"] for row in rows if row["organisation_id"] is not None}
        for row in rows:
            if row["organisation_id"] is None and (
                row["slug"] in own_slugs or self._is_here(row, shares[row["id"]])
            ):
                continue
            del row["uid"], row["published_at"]
            self._store(Composition, iter([row]))
            self._store(CompositionShare, iter(shares[row["id"]]))
            compositions.publish(Composition.objects.get(pk=self.keys[Composition][row["id"]]))

    def _is_here(self, composition: Row, shares: list[Row]) -> bool:
        twins = Composition.objects.usable_by(None).filter(slug=composition["slug"])
        here = CompositionShare.objects.filter(composition__in=twins).values_list(
            "material", "percent", "residue"
        )
        return set(here) == {
            (self.keys[Material][s["material_id"]], s["percent"], s["residue"]) for s in shares
        }

    def _store(self, model: type[Model], rows: Iterator[Row]) -> None:
        stamps = [f.name for f in columns(model) if vars(f).get("auto_now") or vars(f).get("auto_now_add")]
        while batch := list(islice(rows, batch_size(model))):
            made = [self._instance(model, row) for row in batch]
            times = [{name: getattr(each, name) for name in stamps} for each in made]
            model._base_manager.bulk_create(made)
            for row, each, when in zip(batch, made, times, strict=True):
                self.keys[model][row[model._meta.pk.attname]] = each.pk
                vars(each).update(when)
            if stamps:
                # Creating a row stamps it with the present.
                model._base_manager.bulk_update(made, stamps)

    def _instance(self, model: type[Model], row: Row) -> Model:
        values: Row = {}
        for field in columns(model):
            if field.primary_key or field.attname not in row:
                continue
            value, target = row[field.attname], field.related_model
            if target is Organisation:
                value = self.organisation.pk
            elif target is User:
                value = None
            elif value is not None and isinstance(target, type):
                value = self.keys[target][value]
            elif value is not None and isinstance(field, VersionedJSONField):
                value = field.stored_format.read(value)
            elif value is not None:
                value = field.to_python(parse_number(value) if isinstance(field, FloatField) else value)
                field.run_validators(value)
                if isinstance(field, BinaryField):
                    _check_arrays(value)
            values[field.attname] = value
        made = model(**values)
        self._settle(made, row)
        return made

    def _settle(self, made: Any, row: Row) -> None:
        """Mend the references that are not foreign keys, and check that the work can be opened."""
        if isinstance(made, Scenario | Version):
            self._check_scenario(made)
        if isinstance(made, Version):
            author = self.manifest["authors"].get(str(row["history_user_id"]))
            reason = row["history_change_reason"]
            vars(made).update(
                id=self.keys[Scenario][row["id"]],
                history_change_reason=f"{reason} (by {author})" if author else reason,
            )
        elif isinstance(made, Inventory):
            made.slug = None
        elif isinstance(made, Run):
            inventory = self.inventories.get(made.inventory_id, str(made.inventory_id))
            made.definition |= {"factor_set": self.slugs[made.factor_set_id], "inventory": inventory}
            validate(RunRequest, made.definition)
            if made.is_active:
                made.status = RunStatus.CANCELLED
        elif isinstance(made, Chunk):
            made.due_at = None
        elif isinstance(made, Edit):
            made.set_slug = self.slugs.get(made.factor_set_id or 0, made.set_slug)

    def _check_scenario(self, made: Any) -> None:
        labels = {name: getattr(made, name) for name in Label.model_fields}
        document = {**made.definition, **labels, "factor_set": self.slugs[made.factor_set_id]}
        calculate(validate(ScenarioDocument, document), self.organisation, draft=True)


def _check_arrays(packed: bytes | memoryview) -> None:
    """Runs store arrays uncompressed; compressed ones could unpack to any size."""
    with zipfile.ZipFile(io.BytesIO(packed)) as arrays:
        if sum(member.file_size for member in arrays.infolist()) > len(packed):
            raise ValueError("The arrays are compressed.")
