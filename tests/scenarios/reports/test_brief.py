"""The two-page brief. The town's figures are those of `test_advice.py`, to three digits."""

import io

import pypdf
import pytest

from scenarios import services as scenario_services
from tests.scenarios.bodies import flow, move, switch, town
from tests.scenarios.reports.files import export, pdf_text

FOOD = {"name": "Food", "moves": [move("landfilling", "composting", 0.5, "food-waste")]}
HEADINGS = [
    *("What today's programmes save", "The alternatives, ranked", "What to do next"),
    *("Does the answer hold?", "Assumptions and sources"),
]


def crowded(letter, **more):
    """Fifty alternatives, the longest of names, periods, a draft and warnings."""
    alternatives = [
        {"name": f"{letter * 197} {n:02}", "moves": [move("landfilling", "recycling", n / 50)]}
        for n in range(1, 50)
    ]
    options = {"methane_gwp": 81.2, "grid_intensity": 0.1, "moisture": "dry", "state": "CA"}
    options["exclude_components"] = ["forest_carbon", "landfill_carbon"]
    body = town(name=letter * 200, description=f"{letter * 9}\n" * 300, options=options, **more)
    body["baseline"] += [flow("glass", "combustion", 5, period=f"2025-{n:02}") for n in range(1, 13)]
    body["baseline"] += [flow("food-waste", "digestion", 5), flow("mixed-msw", "landfilling", 5)]
    return body | {"alternatives": [*alternatives, {"name": "Draft", "flows": []}]}


def smallest_type(page):
    sizes = []

    def note(words, matrix, _, font, size):
        if words.strip():
            sizes.append(size * abs(matrix[0]))

    page.extract_text(visitor_text=note)
    return min(sizes)


@pytest.mark.parametrize(
    "body",
    [
        town(),
        town(alternatives=[FOOD]),
        town(alternatives=[{"name": "Draft", "flows": []}]),
        switch(to="landfilling"),
        {"baseline": [flow("mixed-msw", "landfilling", 1e9)], "mass_unit": "pound", "ghg_unit": "mtce"},
        crowded("W"),
        crowded("W", factor_set="warm-16"),
        crowded("東"),
    ],
    ids=["town", "one", "draft", "no change", "unsplit", "crowded", "estimates", "Japanese"],
)
def test_it_is_two_legible_letter_pages_with_every_heading(public_api, body):
    content = export(public_api, "brief", body, organisation="O" * 200)
    pages = pypdf.PdfReader(io.BytesIO(content)).pages
    assert [(page.mediabox.width, page.mediabox.height) for page in pages] == [(612, 792)] * 2
    assert min(map(smallest_type, pages)) >= 8
    words = pdf_text(content)
    assert [heading for heading in HEADINGS if heading not in words] == []
    assert "github" not in words
    assert "warm-16" not in words


def test_without_an_alternative_it_tests_the_first_programme(public_api):
    words = pdf_text(export(public_api, "brief", town()))
    assert words.count("avoid 25,200 MTCO₂e") == 1
    for expected in ("52,000", "23.1%", "-2,150", "Yes: “Recycle paper and cardboard” saves"):
        assert expected in words
    assert "25,232" not in words
    assert words.count("not an emissions inventory") == 1


def test_it_says_what_it_leaves_out_and_keeps_every_warning(public_api):
    words = pdf_text(export(public_api, "brief", crowded("x")))
    for expected in ("of 49 alternatives", "differs from standard WARM", "Draft: one alternative", "x 49”"):
        assert expected in words


def test_it_is_the_first_download_of_a_shared_link(api, client, member):
    scenario = scenario_services.create(member, town(name="Salem"))
    url = api.post(f"/api/v1/scenarios/{scenario.pk}/links/").json()["url"]
    assert client.get(url).text.split("?export=")[1].startswith("brief")
    for response in (
        client.get(f"{url}export/?export=brief"),
        api.get(f"/api/v1/scenarios/{scenario.pk}/exports/brief/"),
    ):
        assert response["Content-Type"] == "application/pdf"
        assert "salem-brief.pdf" in response["Content-Disposition"]
