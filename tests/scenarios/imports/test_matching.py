import csv
import re

import pytest

from factors import catalogue
from scenarios.imports.engine.match.labels import FileLabel, material_of, pathway_of
from scenarios.imports.engine.match.names import LexiconEntry, build_lexicon, phrase_of
from scenarios.imports.reference_data import aliases, reference_data


@pytest.fixture
def lexicon(db):
    return reference_data(catalogue.find("warm-16").compiled).lexicon


def certain(guess):
    return guess.value if guess.certain else None


def test_every_material_matches_by_name_and_slug_and_every_alias_is_in_force(lexicon):
    for slug, material in lexicon.materials.items():
        assert [certain(material_of(lexicon, FileLabel(text))) for text in (slug, material.name.upper())] == [
            slug
        ] * 2
    assert [alias for alias in aliases() if lexicon.phrases[phrase_of(alias.name)] != alias] == []


@pytest.mark.parametrize(
    "alias",
    [
        LexiconEntry("Recycling", "pathway", pathway="landfilling"),
        LexiconEntry("Recycling", "no_pathway"),
        LexiconEntry("Glass", "material", "pet"),
    ],
)
def test_an_alias_never_turns_an_own_name_into_something_else(lexicon, alias):
    changed = build_lexicon(lexicon.materials.values(), [alias])
    label = FileLabel("Glass", "Recycling", True)
    assert certain(material_of(changed, label)) == "glass"
    assert certain(pathway_of(changed, label)) == "recycling"


def test_names_as_people_write_them(lexicon):
    expected = {
        "OCC": "corrugated-containers",
        "#1 plastic": "pet",
        "MGP": "mixed-recyclables",
        "SSO": "mixed-organics",
        "FoodWaste": "food-waste",
        "XMASTREETONS": "branches",
        "R-Cardboard": "corrugated-containers",
        "HDPE Plastics": "hdpe",
        "Used motor oil": "",
        "Dry cell batteries/landfill": "",
        "Textiles": "",
    }
    assert {text: certain(material_of(lexicon, FileLabel(text))) for text in expected} == expected


def test_doubtful_names_are_never_certain(lexicon):
    names = [
        *("Paper cups", "Food containers", "Fiberglass boats", "Glass and plastic", "Non-recyclable paper"),
        *("Pet waste", "Plastic lumber", "Oil-soaked cardboard", "Wood", "Aluminum", "C&D", "Glas", "Other"),
        *(
            "Mixed paper and OCC",
            "Plastics #3-7",
            "Paper (not OCC)",
            "Steel toe boots",
            "Scrap yard",
            "Yard signs",
        ),
        *("Recycling and trash", "Asphalt/Concrete", "Bulk", "Compostable cups", "Food grade oil drums"),
        *("Trash and furniture", "Organics and manure", "Oil-free scrap", "Food service waste", "E-glass"),
        *("Compostable paper", "Non-recyclable glass", "Paper towels"),
    ]
    assert [text for text in names if material_of(lexicon, FileLabel(text)).certain] == []


@pytest.mark.parametrize(
    "text", ["Pets", "Ash", "Combustion wastes", "Food containers", "Yard signs", "Donated food bank", "Plan"]
)
def test_nothing_is_suggested_that_would_do_harm(lexicon, text):
    label = FileLabel(text, "Landfilled" * ("food" not in text), "food" not in text)
    pathway = pathway_of(lexicon, label)
    assert not material_of(lexicon, label).value or (pathway.certain and not pathway.value)


def test_a_studys_exact_name_matches_and_its_proxy_is_only_suggested(lexicon):
    expected = {
        "Leaves/Grass/Mixed Yard Waste": ("yard-trimmings", True),
        "Plywood": ("medium-density-fiberboard", False),
    }
    expected |= {"Clean Pallets & Crates": ("dimensional-lumber", False), "PP&E": ("pp", False)}
    guesses = {text: material_of(lexicon, FileLabel(text)) for text in expected}
    assert {text: (guess.value, guess.certain) for text, guess in guesses.items()} == expected


def test_pathways(lexicon):
    expected = {
        "WTE": "combustion",
        "TDS LANDFILL": "landfilling",
        "MSW Compost": "composting",
        "Anaerobic Digestion": "digestion",
        "Reuse": "",
        "Not recycled": None,
        "Diverted from landfill": None,
        "Landfill or incinerator": None,
        "Disposal": None,
        "Transfer station": None,
        "Hornsby Bend": None,
        "Landfill cover": None,
    }
    assert {
        text: certain(pathway_of(lexicon, FileLabel("Glass", text, True))) for text in expected
    } == expected


def test_counties_own_names_have_no_wrong_confident_match(lexicon, shared):
    with (shared / "samples" / "material-names.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    matched = [
        (row, slug) for row in rows if (slug := certain(material_of(lexicon, FileLabel(row["Material"]))))
    ]
    assert len(matched) > 30
    families = {
        "Paper": {"Paper"},
        "Glass": {"Glass"},
        "Plastic": {"Plastics"},
        "Metal": {"Metals"},
        "Hazardous": set(),
    }
    for row, slug in matched:
        assert not re.search("batter|oil|textile|paint|grease|lamp|bulb", row["Material"], re.IGNORECASE)
        category = lexicon.materials[slug].category
        assert category in families.get(row["Category"], {category}), row
