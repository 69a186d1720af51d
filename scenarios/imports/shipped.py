"""Loading the shipped aliases. Each edition is added once, and is then the curators'."""

from django.db.models import Max

from factors import curators
from factors.models import Material
from scenarios.imports.engine.match.names import phrase_of
from scenarios.imports.models import Alias
from warm.fixtures import fixture_rows


def load() -> list[str]:
    curators.grant(Alias)
    loaded = Alias.objects.aggregate(latest=Max("edition"))["latest"] or 0
    rows = [row for row in fixture_rows("aliases.csv") if int(row["edition"]) > loaded]
    if not rows:
        return []
    taken = set(map(phrase_of, Alias.objects.values_list("name", flat=True)))
    materials = dict(Material.objects.filter(organisation=None).values_list("slug", "pk"))
    Alias.objects.bulk_create(
        Alias(
            name=row["name"],
            kind=row["kind"],
            material_id=materials[row["material"]] if row["material"] else None,
            pathway=row["pathway"],
            certain=row["certain"] == "yes",
            model_labelled=True,
            edition=int(row["edition"]),
        )
        for row in rows
        if phrase_of(row["name"]) not in taken
    )
    return ["aliases"]
