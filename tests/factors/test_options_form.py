import pytest
from django.http import QueryDict
from django.template.loader import render_to_string
from django.utils.http import urlencode

from factors import catalogue
from factors.engine.option_words import describe_options
from factors.engine.options import Options
from factors.forms import OPTION_FIELDS, OptionsForm, options_data
from warm.core.errors import InvalidInput

CHOSEN = Options(
    state="OR",
    landfill_gas="flare",
    haul_miles={"composting": 1200.5, "recycling": 0},
    grid_intensity=0,
    methane_gwp=28,
    exclude_components=["soil_carbon", "forest_carbon"],
)


@pytest.fixture
def compiled(db):
    return catalogue.find("warm-16").compiled


@pytest.mark.parametrize("data", [None, {}, dict.fromkeys(OPTION_FIELDS, ""), {"haul_recycling": " "}])
def test_missing_or_blank_means_the_default(compiled, data):
    assert OptionsForm(data, compiled).options() == Options()


def test_options_survive_a_query_string(compiled):
    query = QueryDict(urlencode(options_data(CHOSEN), doseq=True))
    assert OptionsForm(query, compiled).options() == CHOSEN
    assert OptionsForm(options_data(CHOSEN), compiled).options() == CHOSEN
    assert options_data(Options()) == {}


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [
        ("state", "Oregon", "Did you mean “OR”?"),
        ("landfill_gas", "burn", "is not one of"),
        ("haul_composting", "-1", "at least 0"),
        ("haul_landfilling", "nan", "finite"),
        ("methane_gwp", "1,5", "ambiguous"),
    ],
)
def test_an_error_stands_at_its_field(compiled, name, value, said):
    form = OptionsForm({name: value}, compiled)
    assert list(form.errors) == [name]
    assert said in form.errors[name][0]
    with pytest.raises(InvalidInput, match=name):
        form.options()


def test_changed_options_in_words(compiled):
    assert describe_options(Options(), compiled) == []
    assert describe_options(CHOSEN, compiled)[:4] == [
        "State: Oregon",
        "Landfill gas: recovered and flared",
        "Miles to recycling: 0",
        "Miles to composting: 1,200.5",
    ]


def test_what_is_in_force_is_drawn(compiled):
    def draw(data):
        return render_to_string("factors/options.html", {"form": OptionsForm(data, compiled)})

    assert '<option value="OR" selected>' in draw({"state": "or"})
    assert "methane_gwp" not in draw({})
    assert 'name="methane_gwp" value="28"' in draw({"methane_gwp": "28"})
