"""A factor set small enough to solve by hand."""

from factors.catalogue import store_terms
from factors.engine.terms import Grid, Material, Term, compile_set
from factors.models import FactorSet, Region
from warm.fixtures import fixture_rows

MATERIALS = [Material("food-waste", "Food Waste"), Material("glass", "Glass"), Material("grass", "Grass")]
GRIDS = {"US": Grid("National Average", 0.5, 9), "OR": Grid("Oregon", 0.25, 8)}


def term(material, pathway, value, component="unsplit", driver="ton", indicator="ghg", **more):
    return Term(material, pathway, indicator, component, driver, value, **{"source": "Test", **more})


TERMS = [
    term("food-waste", "landfilling", 1.0, "methane", landfill_gas="national"),
    term("food-waste", "landfilling", 2.0, "methane", landfill_gas="none", basis="reconstructed"),
    term("food-waste", "landfilling", 0.75, "methane", landfill_gas="flare"),
    term("food-waste", "landfilling", 0.5, "methane", landfill_gas="energy"),
    term("food-waste", "landfilling", -0.4, "avoided_electricity", "grid", landfill_gas="energy"),
    term("food-waste", "landfilling", -0.25, "landfill_carbon"),
    term("food-waste", "landfilling", 0.001, "transport", "haul"),
    term("food-waste", "composting", -0.125, "soil_carbon"),
    term("glass", "recycling", -0.3),
    term("glass", "recycling", -2.0, "net", indicator="energy"),
    term("glass", "recycling", -0.5, "avoided_electricity", "heat_rate", indicator="energy"),
    term("grass", "digestion", 0.1, digester="dry"),
    term("grass", "digestion", 0.002, "transport", "haul"),
]


def compiled(terms=TERMS, grids=GRIDS):
    return compile_set("small", terms, MATERIALS, grids)


def make_draft(slug):
    record = FactorSet.objects.create(slug=slug, name=slug.title())
    Region.objects.bulk_create(Region(factor_set=record, **row) for row in fixture_rows("regions.csv"))
    store_terms(record, TERMS)
    return record
