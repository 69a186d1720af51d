"""Loading the shipped factor data from `fixtures/`. Whatever is already there is left alone."""

import tomllib
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from django.conf import settings
from django.core.management import CommandError
from django.utils import timezone

from factors import curators, services
from factors.catalogue import default_set, materials_by_slug, store_terms
from factors.compositions import services as compositions
from factors.engine.terms import Term
from factors.engine.vocabulary import INDICATORS
from factors.models import (
    Composition,
    CompositionShare,
    Constant,
    Edition,
    Equivalent,
    FactorSet,
    Material,
    Region,
    State,
)
from warm.fixtures import fixture_rows

EQUIVALENT_SOURCES = {
    "current": "EPA's Greenhouse Gas Equivalencies Calculator, from a second-hand transcription of 2026",
    "warm-15": "EPA's WARM version 15 workbook",
}
# What a shipped set lacks of its parent, as its source does. Any other loss stops it from loading.
WITHDRAWN = {
    "warm-16": ("energy", "labor", "wages", "taxes", "medium-density-fiberboard, recycling, ghg"),
    "warm-16-epa": tuple(f"medium-density-fiberboard, recycling, {name}" for name in INDICATORS),
}


def load() -> list[str]:
    """Returns the names of what was new."""
    curators.create_group()
    present = set(Material.objects.filter(organisation=None).values_list("slug", flat=True))
    Material.objects.bulk_create(
        Material(slug=row["material"], name=row["name"], category=row["category"])
        for row in fixture_rows("materials.csv")
        if row["material"] not in present
    )
    if not State.objects.exists():
        State.objects.bulk_create(State(code=row.pop("state"), **row) for row in fixture_rows("states.csv"))
    # By edition, so that a row that a curator renamed or removed does not come back.
    editions = set(Equivalent.objects.values_list("edition", flat=True))
    Equivalent.objects.bulk_create(
        Equivalent(name=row.pop("equivalent"), source=EQUIVALENT_SOURCES[row["edition"]], **row)
        for row in fixture_rows("equivalents.csv")
        if row["edition"] not in editions
    )

    # First, as a set takes its landfill data along when it is compiled.
    loaded = _load_editions()
    manifest = tomllib.loads((settings.FIXTURES_DIR / "factor-sets.toml").read_text(encoding="utf-8"))
    for entry in manifest["sets"]:
        if not FactorSet.objects.filter(slug=entry["slug"]).exists():
            sources, parent = entry.pop("sources"), entry.pop("parent", None)
            record = FactorSet.objects.create(parent=FactorSet.objects.filter(slug=parent).first(), **entry)
            terms = [
                Term(value=float(row.pop("value")), source=sources[row["basis"]], **row)
                for row in fixture_rows(f"{record.slug}.csv")
            ]
            fill_and_publish(record, terms)
            loaded.append(record.slug)
    return loaded + _load_compositions()


def _load_editions() -> list[str]:
    manifest = tomllib.loads((settings.FIXTURES_DIR / "editions/editions.toml").read_text(encoding="utf-8"))
    present = set(Edition.objects.values_list("slug", flat=True))
    missing = [entry for entry in manifest["editions"] if entry["slug"] not in present]
    for entry in missing:
        rows = [row for name in entry.pop("files") for row in fixture_rows(f"editions/{name}")]
        record = Edition.objects.create(**entry)
        Constant.objects.bulk_create(Constant(edition=record, **row) for row in rows)
        record.published_at = timezone.now()
        record.save()
    return [f"{len(missing)} editions of constants"] if missing else []


def _load_compositions() -> list[str]:
    present = set(Composition.objects.filter(organisation=None).values_list("slug", flat=True))
    missing = [row for row in fixture_rows("compositions.csv") if row["composition"] not in present]
    if not missing:
        return []
    materials = materials_by_slug(None)
    shares = defaultdict(list)
    for row in fixture_rows("composition-shares.csv"):
        shares[row["composition"]].append(row)
    for row in missing:
        slug = row.pop("composition")
        record = Composition.objects.create(slug=slug, **row | {"second_hand": row["second_hand"] == "yes"})
        CompositionShare.objects.bulk_create(
            CompositionShare(
                composition=record,
                material=materials[each["material"]],
                percent=float(Decimal(each["share"]) * 100),
                residue=each["residue"] == "yes",
            )
            for each in shares[slug]
        )
        compositions.publish(record)
    return [f"{len(missing)} compositions"]


def is_loaded() -> bool:
    return FactorSet.objects.published().filter(slug=default_set()).exists()


def check() -> None:
    public = list(FactorSet.objects.usable_by(None).values_list("slug", flat=True))
    if default_set() not in public:
        raise CommandError(
            f"WARM_DEFAULT_FACTOR_SET is “{default_set()}”, which is not a published factor set. "
            f"Use one of: {', '.join(public)}."
        )


def fill_and_publish(record: FactorSet, terms: Iterable[Term]) -> None:
    Region.objects.bulk_create(Region(factor_set=record, **row) for row in fixture_rows("regions.csv"))
    store_terms(record, terms)
    services.publish(
        record, user=None, reason="Shipped with the product.", withdrawn=WITHDRAWN.get(record.slug, ())
    )
