import jsonschema
import pytest
from drf_spectacular.generators import SchemaGenerator

from factors import catalogue
from factors.api.views import FACTOR_PARAMETERS
from factors.queries import FactorQuery

SMALL = "/api/v1/factor-sets/small/factors/"


def test_answers_fit_the_schema(public_api):
    schema = SchemaGenerator().get_schema(public=True)
    routes = ["factor-sets/", "factor-sets/{slug}/", "factor-sets/{slug}/factors/", "materials/"]
    for path in (f"/api/v1/{route}" for route in routes):
        for query, status in (("", 200), ("?nonsense=1", 400)):
            response = public_api.get(path.format(slug="warm-16") + query)
            assert response.status_code == status
            shape = schema["paths"][path]["get"]["responses"][str(status)]["content"]["application/json"]
            jsonschema.validate(response.json(), shape["schema"] | {"components": schema["components"]})


def test_the_schema_lists_exactly_the_parameters_read(db, rf):
    query = FactorQuery(rf.get("/").GET, catalogue.find("warm-16"), "mtco2e")
    assert {parameter.name for parameter in FACTOR_PARAMETERS} == set(query.fields)


def test_published_defaults(public_api):
    rows = public_api.get("/api/v1/factor-sets/warm-16/factors/").json()["results"]
    value = {(row["material"], row["pathway"]): row["value"] for row in rows}
    assert len(value) == 232
    assert value["food-waste", "composting"] - value["food-waste", "landfilling"] == pytest.approx(
        -0.6536, abs=5e-5
    )
    assert value["fly-ash", "recycling"] - value["fly-ash", "landfilling"] == pytest.approx(-0.8855, abs=5e-5)


def test_options_filters_and_unit(public_api, parent):
    query = (
        "?material=food-waste&pathway=landfilling&landfill_gas=energy&grid_intensity=0.5&haul_landfilling=120"
    )
    [row] = public_api.get(f"{SMALL}{query}&ghg_unit=mtce").json()["results"]
    parts = {"methane": 0.5, "avoided_electricity": -0.2, "landfill_carbon": -0.25, "transport": 0.1}
    assert row["value"] == pytest.approx(0.15 * 12 / 44)
    assert row["components"] == pytest.approx({name: part * 12 / 44 for name, part in parts.items()})
    assert [term["multiplier"] for term in row["terms"]] == [1, 0.5, 1, 100]
    assert row["terms"][0]["value"] == pytest.approx(0.5 * 12 / 44)


def test_the_gas_unit_leaves_energy_alone(public_api, parent):
    answer = public_api.get(f"{SMALL}?indicator=energy&ghg_unit=mtce").json()
    assert answer["unit"] == "million Btu per short ton"
    assert [row["value"] for row in answer["results"]] == [pytest.approx(-2 - 0.5 * 9.01461408751)]


def test_a_missing_factor_is_explained(public_api, parent):
    answer = public_api.get(f"{SMALL}?material=grass&pathway=digestion&digester=wet").json()
    assert answer["results"] == []
    assert "wet digester" in answer["missing"][0]["reason"]


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("landfil_gas=flare", "Did you mean “landfill_gas”?"),
        ("state=OR&state=WA", "only once"),
        ("material=glas", "Did you mean “glass”?"),
        ("pathway=burning", "Choose one of"),
        ("haul_recycling=inf", "finite"),
        ("search=%00", "Null characters"),
        ("indicator=energy", "Use warm-15 or warm-16-corrected or warm-16-epa."),
    ],
)
def test_refusals_name_the_parameter(public_api, query, said):
    response = public_api.get(f"/api/v1/factor-sets/warm-16/factors/?{query}")
    [error] = response.json()["errors"]
    assert (response.status_code, error["field"]) == (400, query.split("=")[0])
    assert said in error["message"]


def test_materials_and_their_pathways(public_api):
    rows = {row["slug"]: row for row in public_api.get("/api/v1/materials/").json()["results"]}
    assert len(rows) == 61
    assert rows["fly-ash"]["pathways"]["warm-16"] == ["recycling", "landfilling"]
    assert public_api.get("/api/v1/materials/?factor_set=warm-15").json()["count"] == 60


def test_private_sets_are_for_members_and_drafts_for_nobody(
    api, api_as, make_member, public_api, private_set, draft
):
    for client, sees in ((api, True), (public_api, False), (api_as(make_member("other")), False)):
        for route in ("factor-sets/", "materials/"):
            assert ("secret" in client.get(f"/api/v1/{route}").text) == sees
        for route in ("", "factors/"):
            assert client.get(f"/api/v1/factor-sets/secret-set/{route}").status_code == (200 if sees else 404)
            assert client.get(f"/api/v1/factor-sets/local/{route}").status_code == 404
