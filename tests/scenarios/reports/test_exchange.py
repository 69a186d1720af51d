import json

import pytest

from factors import catalogue
from scenarios.reports import scenario_file
from scenarios.services import ScenarioDocument
from tests.scenarios.bodies import DATA, flow, switch
from tests.scenarios.reports.files import scenario_in
from warm.core.errors import InvalidInput
from warm.core.validation import validate

VERSION_1 = (DATA / "scenario-version-1.json").read_bytes()


def refusal(content, organisation=None):
    with pytest.raises(InvalidInput) as caught:
        scenario_in(content if isinstance(content, bytes) else json.dumps(content), organisation)
    return caught.value.problems[0]


def test_a_version_1_file_still_opens(db):
    document = scenario_in(VERSION_1, None)
    assert (document.name, document.mass_unit) == ("Café “Nord”", "tonne")
    assert document.options.haul_miles.composting == 45.5
    assert document.baseline[0].period == "2026"
    assert document.alternatives[1].moves[0].share == 0.5


def test_a_file_reads_back_as_the_same_scenario(db):
    options = {"grid_intensity": 0, "exclude_components": ["soil_carbon"]}
    body = switch(tons=0.1 + 0.2, name="=1+1 東京", description="a\nb", options=options)
    document = validate(ScenarioDocument, body)
    assert scenario_in(scenario_file.write(document, catalogue.find("warm-16")), None) == document


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"%PDF-1.4", "invalid_json"),
        ([], "not_a_scenario_file"),
        (switch(), "not_a_scenario_file"),
        ({"format": "warm-scenario", "version": 2, "anything": 1}, "newer_version"),
        ({"format": "warm-scenario", "scenario": switch(name="A")}, "required"),
    ],
)
def test_other_files_are_refused(db, content, code):
    assert refusal(content).code == code


def test_a_private_set_opens_only_for_its_organisation(private_set, member, make_member):
    body = {"name": "Own", "factor_set": "secret-set", "baseline": [flow("secret-slag", "recycling", 1)]}
    document = validate(ScenarioDocument, body)
    content = scenario_file.write(document, catalogue.load(private_set.uid))
    assert scenario_in(content, member.organisation) == document
    assert "organisation's own factor set" in refusal(content, make_member("other").organisation).message


def test_other_values_under_the_same_slug_are_refused_until_the_user_chooses_them(db):
    file = json.loads(VERSION_1)
    file["scenario"]["factor_set"] = "warm-15"
    assert refusal(file).code == "different_factors"
    del file["factors"]
    assert scenario_file.from_json(file, None).factor_set == "warm-15"
