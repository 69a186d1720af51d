import pytest

from factors.engine.caveats import Caveat, affected
from factors.engine.options import Options
from factors.engine.table import applied_terms, factor_table, unknown_material, why_missing
from factors.engine.terms import ANY
from factors.engine.vocabulary import BASIS_INDEX, COMPONENT_INDEX, GHG, INDICATOR_INDEX, PATHWAY_INDEX
from tests.factors.small import compiled, term
from warm.core.errors import InvalidInput

SMALL = compiled()
FOOD, GLASS, GRASS = range(3)
LANDFILL, DIGEST, RECYCLE = (PATHWAY_INDEX[name] for name in ("landfilling", "digestion", "recycling"))


def table(**options):
    return factor_table(SMALL, Options(**options))


def test_terms_become_read_only_columns():
    assert SMALL.material.tolist() == [0] * 8 + [1] * 3 + [2] * 2
    assert SMALL.conditions[2].tolist() == [ANY, 2, ANY, ANY, ANY, ANY]
    assert SMALL.terms[2].conditions == {"landfill_gas": "flare"}
    for array in (SMALL.value, table().values):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, 1 - 0.25),
        ({"landfill_gas": "none"}, 2 - 0.25),
        ({"landfill_gas": "energy"}, 0.5 - 0.4 * 0.5 - 0.25),
        ({"landfill_gas": "energy", "state": " or"}, 0.5 - 0.4 * 0.25 - 0.25),
        ({"landfill_gas": "energy", "state": "OR", "grid_intensity": 0}, 0.5 - 0.25),
        ({"haul_miles": {"landfilling": 120}}, 0.75 + 100 * 0.001),
        ({"haul_miles": {"landfilling": 0, "composting": 500}}, 0.75 - 20 * 0.001),
        ({"methane_gwp": 50}, 2 - 0.25),
        ({"exclude_components": ["landfill_carbon"]}, 1),
    ],
)
def test_landfilled_food_by_hand(options, expected):
    found = table(**options)
    assert found.values[FOOD, LANDFILL, GHG] == pytest.approx(expected)
    assert found.components[FOOD, LANDFILL].sum() == pytest.approx(expected)
    assert sum(t.amount for t in applied_terms(found, "food-waste", "landfilling")) == pytest.approx(expected)


def test_components_bases_and_other_indicators():
    assert table().components[FOOD, LANDFILL, COMPONENT_INDEX["landfill_carbon"]] == -0.25
    assert not table().bases[FOOD, LANDFILL, BASIS_INDEX["reconstructed"]]
    assert table(landfill_gas="none").bases[FOOD, LANDFILL, BASIS_INDEX["reconstructed"]]
    assert table(state="OR").values[GLASS, RECYCLE, INDICATOR_INDEX["energy"]] == -2 - 0.5 * 8


def test_a_factor_needs_a_ton_term():
    wet = table(digester="wet", haul_miles={"digestion": 100})
    assert table().modelled[GRASS, DIGEST]
    assert not wet.modelled[GRASS, DIGEST]
    assert applied_terms(wet, "grass", "digestion") == []
    assert why_missing(wet, GRASS, DIGEST).endswith("with a wet digester. It has one with a dry digester.")
    assert why_missing(table(), GLASS, DIGEST).endswith("Its pathways are: recycling.")


def test_unknown_names_get_the_nearest():
    assert "Did you mean “food-waste”?" in unknown_material(SMALL, "food wast")
    with pytest.raises(InvalidInput, match="Did you mean “OR”"):
        table(state="Oregon")


@pytest.mark.parametrize(
    ("fields", "options", "applies"),
    [
        ({}, {}, True),
        ({"materials": ["glass"]}, {}, False),
        ({"indicator": "energy"}, {}, False),
        ({"when": {"landfill_gas": ["flare"]}}, {}, False),
        ({"when": {"landfill_gas": ["flare"]}}, {"landfill_gas": "flare"}, True),
        ({"changed": ["state"]}, {"moisture": "wet"}, False),
        ({"changed": ["state"]}, {"state": "OR"}, True),
        ({"component": "avoided_electricity"}, {}, False),
        ({"component": "avoided_electricity"}, {"landfill_gas": "energy"}, True),
    ],
)
def test_when_a_caveat_applies(fields, options, applies):
    cells = affected(Caveat(code="c", text="Note", pathway="landfilling", **fields), table(**options))
    assert cells[FOOD, LANDFILL] == applies
    assert cells.sum() == applies


def test_a_caveat_leaves_a_custom_factor_alone():
    own = factor_table(compiled([term("glass", "recycling", 1, basis="custom")]), Options())
    assert not affected(Caveat(code="c", text="Note", pathway="recycling"), own).any()
