"""The shipped inventories and the county populations in `fixtures/`."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from factors import places
from factors.engine.compositions import MIXED_MSW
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


class Facilities(NamedTuple):
    """An inventory of measured places."""

    name: str
    source: str
    singular: str
    plural: str
    flag: str
    """Its main limit, in a few words."""
    main_limit: str
    other_limits: str

    @property
    def limits(self) -> str:
        return f"{self.main_limit} {self.other_limits}"


LANDFILLS, FLY_ASH = "us-landfills-2022", "us-fly-ash-2019"
FIRST_LANDFILL_YEAR = 2020
FACILITIES = {
    LANDFILLS: Facilities(
        name="US landfills, 2022",
        source=f"{places.LANDFILL_SOURCE}: the open landfills that report tons for 2020 or later. "
        "Their gas recovery, moisture and composition are model-labelled.",
        singular="landfill",
        plural="landfills",
        flag="totals are an upper bound",
        main_limit="Read totals as an upper bound, and the ranking per ton as the finding. All tons that a "
        "landfill accepts count as trash here, construction and industrial waste included: 354 million "
        "nationally, where EPA models 146 million of municipal waste.",
        other_limits="Tons count where they are buried, not where they arise. EPA's list is not complete. "
        "A landfill's composition is the most local study of trash, or else a national one. Gas that is "
        "used as fuel counts as electricity, the only use that WARM has.",
    ),
    FLY_ASH: Facilities(
        name="US coal plants' fly ash, 2019",
        source="Form EIA-923, Schedule 8A, 2019 final revision." + _MATCHING,
        singular="plant",
        plural="plants",
        flag="tons of 2019, and plants have closed since",
        main_limit="These are the tons of 2019, and coal plants have closed since. Ash that is sold counts "
        "as recycled, though not all of it replaces cement, and ash in ponds as landfilled.",
        other_limits="Tons are as each plant reported them: check one before acting on it. "
        "Ash from fluidised beds and from units with dry scrubbers is not modelled, as it "
        "seldom meets the standard for concrete. Nor is ash that is used or stored, as its use is not "
        "stated. Two plants could not be located, and are in no state.",
    ),
}
SLUGS = (*FACILITIES, *NATIONAL)


def load() -> list[str]:
    """Returns the names of what was new."""
    present = set(Inventory.objects.filter(organisation=None).values_list("slug", flat=True))
    missing = [slug for slug in SLUGS if slug not in present]
    # Lists show the latest first.
    for slug in reversed(missing):
        if slug in NATIONAL:
            _store_national(slug)
        else:
            _store_facilities(slug)
    return missing


def _store_national(slug: str) -> None:
    rows = (_row(row) for row in fixture_rows("national-inventories.csv") if row["inventory"] == slug)
    name, source = NATIONAL[slug]
    inventories.store(rows, None, slug=slug, name=name, source=source + _MATCHING)


def _store_facilities(slug: str) -> None:
    rows, details, ids = [], {}, {}
    for source_id, row, cells in _landfills() if slug == LANDFILLS else _plants():
        rows.append(row)
        details[row.place, row.state] = cells
        ids[row.place, row.state] = source_id
    about = FACILITIES[slug]
    inventories.store(
        rows, None, details=details, source_ids=ids, slug=slug, name=about.name, source=about.source
    )


def _landfills() -> Iterator[tuple[str, inventories.InventoryRow, dict[str, str]]]:
    for each in fixture_rows("landfills.csv"):
        tons = float(each["tons_per_year"] or 0)
        if tons and int(each["tons_year"] or 0) >= FIRST_LANDFILL_YEAR:
            row = inventories.InventoryRow(each["name"], each["state"], MIXED_MSW, "landfilling", tons)
            # In this list `national` means that it is not known, so the run's own setting applies.
            own = {name: each[name] for name in ("composition", "landfill_gas", "moisture")}
            known = {name: value for name, value in own.items() if value != "national"}
            yield each["lmop_id"], row, {"latitude": each["lat"], "longitude": each["lon"], **known}


def _plants() -> Iterator[tuple[str, inventories.InventoryRow, dict[str, str]]]:
    for each in fixture_rows("fly-ash-2019.csv"):
        yield each["eia_id"], _row(each), {"latitude": each["lat"], "longitude": each["lon"]}


def _row(row: dict[str, str]) -> inventories.InventoryRow:
    route = "" if row["pathway"] else f" ({row['reported_route'].replace('_', ' ').lower()})"
    return inventories.InventoryRow(
        place=row.get("name", "United States"),
        state=row.get("state", "US"),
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
