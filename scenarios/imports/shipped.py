"""Loading the shipped aliases. Once there are any, they are the curators'."""

from factors import curators
from factors.models import Material
from scenarios.imports.models import Alias
from warm.fixtures import fixture_rows


def load() -> list[str]:
    curators.grant(Alias)
    if Alias.objects.exists():
        return []
    materials = dict(Material.objects.filter(organisation=None).values_list("slug", "pk"))
    Alias.objects.bulk_create(
        Alias(
            name=row["name"],
            kind=row["kind"],
            material_id=materials[row["material"]] if row["material"] else None,
            pathway=row["pathway"],
            certain=row["certain"] == "yes",
            model_labelled=True,
        )
        for row in fixture_rows("aliases.csv")
    )
    return ["aliases"]
