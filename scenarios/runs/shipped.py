"""The national inventories and county populations in `fixtures/`."""

from functools import cache

from scenarios.runs import inventories
from scenarios.runs.engine.ledger import Place
from scenarios.runs.models import Inventory
from warm.fixtures import fixture_rows

_MATCHING = " The match to WARM's materials and pathways is model-labelled."
NATIONAL = {
    "us-msw-2018": ("US municipal solid waste, 2018", "EPA's Facts and Figures for 2018."),
    "us-cd-2014": (
        "US construction and demolition debris, 2014",
        "EPA's CDDPath (Townsend et al. 2019), which overstates asphalt pavement by about 1.06 million tons.",
    ),
    "us-fly-ash-2001": ("US fly ash, 2001", "EPA's 2003 report on fly ash as a cement replacement."),
    "us-concrete-2003": ("US waste concrete, 2003", "EPA's 2003 report on concrete recycling."),
}


def load() -> list[str]:
    """Returns the names of what was new."""
    present = set(Inventory.objects.filter(organisation=None).values_list("slug", flat=True))
    missing = [slug for slug in NATIONAL if slug not in present]
    # Lists show the latest first.
    for slug in reversed(missing):
        rows = (_row(row) for row in fixture_rows("national-inventories.csv") if row["inventory"] == slug)
        name, source = NATIONAL[slug]
        inventories.store(rows, None, slug=slug, name=name, source=source + _MATCHING)
    return missing


def _row(row: dict[str, str]) -> inventories.InventoryRow:
    route = "" if row["pathway"] else f" ({row['reported_route'].replace('_', ' ').lower()})"
    return inventories.InventoryRow(
        place="United States",
        state="US",
        material=row["material"],
        pathway=row["pathway"],
        tons=float(row["tons"]),
        proxy=row["match"] == "proxy",
        label=row["reported_as"] + route,
    )


@cache
def populations() -> dict[Place, int]:
    """The US Census Bureau's Vintage 2024. Stored runs refer to counties by their position in this."""
    rows = sorted(fixture_rows("counties-2024.csv"), key=lambda row: (row["state"], row["name"].casefold()))
    return {Place(row["name"], row["state"], row["fips"]): int(row["population"]) for row in rows}
