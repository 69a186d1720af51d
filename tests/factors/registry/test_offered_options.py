"""A set shows only the options that its terms respond to."""

import pytest

from factors.engine.option_words import option_settings
from factors.engine.options import Options
from factors.engine.registry.options import OPTION_ENTRIES
from factors.engine.rule import has_option, options_of
from factors.engine.vocabulary import CONDITIONS
from tests.factors import small
from tests.scenarios.bodies import answer_of, switch
from tests.scenarios.reports.files import export, pdf_text
from tests.support.forms import form_fields

ASH = switch("fly-ash", "recycling", name="Ash", factor_set="epa-2003", options={"moisture": "wet"})


@pytest.mark.parametrize(
    ("more", "names"),
    [
        ({}, []),
        ({"digester": "wet"}, ["digester"]),
        ({"region": "pacific"}, ["state"]),
        ({"driver": "grid"}, ["state", "grid_intensity"]),
        ({"driver": "heat_rate"}, ["state"]),
        ({"driver": "haul"}, ["haul_digestion"]),
        ({"component": "methane"}, ["methane_gwp"]),
        ({"component": "methane", "indicator": "energy"}, []),
        ({"component": "soil_carbon"}, ["exclude_components"]),
    ],
)
def test_a_sets_options_follow_from_its_terms(more, names):
    compiled = small.compiled([small.term("grass", "digestion", 1, **more)])
    assert [entry.name for entry in options_of(compiled)] == names


def test_a_bar_of_the_tornado_is_known_by_its_path():
    assert has_option(small.compiled(), "exclude_components.soil_carbon")
    assert has_option(small.compiled(), "haul_miles.digestion")
    assert not has_option(small.compiled(), "haul_miles.recycling")


def test_settings_in_words():
    chosen = Options(state="OR", grid_intensity=0.3, exclude_components=["soil_carbon"])
    assert option_settings(chosen, small.compiled()) == [
        ("State", "Oregon", "National Average"),
        ("Landfill gas", "National average", "National average"),
        ("Digester", "Dry", "Dry"),
        ("Miles to digestion", "20", "20"),
        ("Miles to landfilling", "20", "20"),
        ("Grid intensity", "0.3 t CO₂e per MWh", "The state's"),
        ("Landfill methane's warming potential", "25", "25"),
        ("Credits left out", "Carbon stored in soil", "None"),
    ]


def test_a_conditions_default_is_its_first_choice():
    defaults = {entry.name: entry.default for entry in OPTION_ENTRIES if entry.name in CONDITIONS}
    assert defaults == {name: next(iter(choices)) for name, choices in CONDITIONS.items()}


def test_a_dead_option_is_accepted_and_kept_but_not_shown(api, signed_in):
    editor = signed_in.get(f"/scenarios/{answer_of(api, 'scenarios', ASH)['id']}/")
    assert form_fields(editor, "editor")["moisture"] == ["wet"]
    browser = signed_in.get("/factors/epa-2003/?moisture=wet")
    for text in (editor.text, browser.text, pdf_text(export(api, "pdf", ASH))):
        assert "Miles to recycling" in text
        for label in (
            "Landfill moisture",
            "Miles to composting",
            "Grid intensity",
            "IPCC AR",
            "own landfill",
        ):
            assert label not in text


def test_a_dead_option_that_is_at_fault_is_shown_so_that_it_can_be_mended(client, db):
    page = client.get("/factors/epa-2003/?haul_composting=far").text
    assert '<input type="text" name="haul_composting" value="far"' in page
