"""Organisations' own sets, through the API. Expected values are worked by hand."""

import pytest
from django.db import IntegrityError, transaction

from factors.derivations.models import CustomFactor, MethodCoefficient, OwnSet
from factors.models import FactorSet, Material
from warm.accounts.models import Role

SETS = "/api/v1/own-sets/"
TONNES = 0.90718474
MILE = 0.1042 / 60 * 0.01997 * 44 / 12
KILN = {"name": "Ours", "clinker_tonnes": 1000, "fuels": [{"fuel": "coal", "mmbtu": 3000}]}
# (525.6 + 11.3584 process + 280.38 fuel + 0.0333 CH4 x 21 + 0.0048 N2O x 310) / 1,075.
KILN_CEMENT = 819.5257 / 1075


def by_hand(**changes):
    return {
        "by_hand": {"material": "concrete", "pathway": "recycling", "value": -1, "source": "Study", **changes}
    }


def replacement(**changes):
    return {"cement_replacement": {"by_product": "fly-ash", "k": 1, **changes}}


def create(api, *factors, name="Local", base="epa-2003"):
    response = api.post(SETS, {"name": name, "base": base, "factors": factors})
    assert response.status_code == 201, response.content
    return response.json()


def calculate(api, slug, material, pathway, **options):
    flows = [{"material": material, "pathway": pathway, "tons": 1}]
    return api.post("/api/v1/calculate/", {"factor_set": slug, "baseline": flows, "options": options}).json()


def ghg(*args, **options):
    return calculate(*args, **options)["baseline"]["totals"]["ghg"]


@pytest.mark.parametrize(
    ("factor", "expected"),
    [
        (replacement(), -0.237468 * 44 / 12),
        (replacement(cement="kiln", kiln=KILN), -KILN_CEMENT * TONNES),
        (
            replacement(cement="kiln", kiln=KILN, add_electricity=True),
            -KILN_CEMENT * TONNES - 0.4759 * 0.01638 * 44 / 12,
        ),
        # At the limit the by-product carries half of the cement that it replaces.
        (
            replacement(
                cement="kiln", kiln=KILN, k=0.6, rule="trading_limit", cement_miles=10, by_product_miles=200
            ),
            (-0.3 * KILN_CEMENT + 0.00526) * TONNES + (200 - 6) * MILE,
        ),
        (
            replacement(by_product="slag", cement="allocation", k=0.9, rule="mass"),
            (-0.9 * 0.844 + 0.24 / 1.24 * 6.51 + 0.0169) * TONNES + 6 * MILE,
        ),
        ({"concrete": {}}, (0.000645145 - 0.000920552 - 0.1869 / 2 * 0.01997) * 44 / 12),
        ({"clay_bricks": {"natural_gas_mmbtu": 0}}, -(2.0087 * 0.01638 + 0.127 * 0.01997) * 44 / 12),
        ({"avoided_concrete": {"gwp": 300, "kg_per_m3": 2400}}, -0.125 * TONNES),
        (
            {"avoided_concrete": {"gwp": 125, "declared_unit": "tonne", "credit": "80th_percentile"}},
            -0.125 * 1.15266 * TONNES,
        ),
        (by_hand(value=-500, ghg_unit="kgco2e", mass_unit="tonne"), -0.5 * TONNES),
        (by_hand(value=0.12, ghg_unit="mtce"), 0.44),
    ],
)
def test_units_and_scope_of_each_recipe(api, factor, expected):
    [preview] = api.post(f"{SETS}preview/", {"factors": [factor]}).json()["factors"]
    assert preview["mtco2e_per_ton"] == pytest.approx(expected, rel=5e-5)
    assert not OwnSet.objects.exists()
    assert not Material.objects.exclude(organisation=None).exists()


def test_an_override_replaces_the_whole_factor_and_nothing_else(api):
    published = [ghg(api, "warm-16", "food-waste", pathway) for pathway in ("landfilling", "composting")]
    own = create(api, by_hand(material="food-waste", pathway="landfilling", value=2), base="warm-16")
    slug = own["factor_set"]
    answer = calculate(
        api, slug, "food-waste", "landfilling", landfill_gas="flare", haul_miles={"landfilling": 90}
    )
    assert answer["baseline"]["totals"]["ghg"] == 2
    assert {"custom", "fixed_custom_landfilling"} <= {note["code"] for note in answer["notes"]}
    assert [
        ghg(api, "warm-16", "food-waste", "landfilling"),
        ghg(api, slug, "food-waste", "composting"),
    ] == published


def test_slag_is_a_private_material_that_can_be_landfilled(api, public_api):
    slug = create(api, replacement(by_product="slag", k=0.9))["factor_set"]
    assert ghg(api, slug, "slag", "landfilling") == pytest.approx(0.010479 * 44 / 12)
    assert "slag" not in public_api.get("/api/v1/materials/").text


def test_versions_keep_scenarios_pinned(api, signed_in):
    own = create(api, by_hand(), by_hand(material=None, new_material="Foundry sand", value=-3))
    flows = [{"material": "concrete", "pathway": "recycling", "tons": 10}]
    scenario = api.post(
        "/api/v1/scenarios/", {"name": "S", "factor_set": own["factor_set"], "baseline": flows}
    ).json()
    versions = f"{SETS}{own['id']}/versions/"
    second = api.post(versions, {"factors": [by_hand(value=-2)], "reason": "New study"}).json()
    assert second["versions"][0]["summary"] == "Changed Concrete, recycling. New study"
    assert {f["material"]: f["mtco2e_per_ton"] for f in second["factors"]} == {
        "concrete": -2,
        "foundry-sand": -3,
    }
    assert api.get(f"/api/v1/scenarios/{scenario['id']}/results/").json()["baseline"]["totals"]["ghg"] == -10
    third = api.post(versions, {"remove": [{"material": "concrete", "pathway": "recycling"}]}).json()
    assert ghg(api, third["factor_set"], "concrete", "recycling") == pytest.approx(
        -0.00214 * 44 / 12, rel=1e-3
    )
    assert [version["number"] for version in api.get(SETS).json()["results"][0]["versions"]] == [3, 2, 1]
    tabs = signed_in.get(f"/factors/{own['factor_set']}/").text
    assert [f"Local, version {number}</a>" in tabs for number in (1, 2, 3)] == [True, False, True]


def test_a_derivation_is_frozen_and_outlives_a_curators_edit(api, signed_in):
    slug = create(api, replacement(cement="kiln", kiln=KILN))["factor_set"]
    MethodCoefficient.objects.filter(key="kiln.cao").update(value=0.5)
    page = signed_in.get(f"/factors/{slug}/fly-ash/recycling/").text
    assert "Ours: process CO₂" in page
    assert "(0.6 − 0) × 0.785" in page
    assert "Crushing a ton of concrete" in signed_in.get(f"/factors/{slug}/concrete/recycling/").text
    with pytest.raises(IntegrityError), transaction.atomic():
        CustomFactor.objects.update(inputs={})


def test_a_set_is_private_and_viewers_only_read(api, api_as, client_as, member, make_member):
    own = create(api, by_hand())
    address, change = f"{SETS}{own['id']}/", {"factors": [by_hand(value=5)]}
    stranger, viewer = make_member("stranger"), make_member("viewer", member.organisation, Role.VIEWER)
    for who, read, write in ((stranger, 404, 404), (viewer, 200, 403)):
        assert api_as(who).get(address).status_code == read
        assert api_as(who).post(f"{address}versions/", change).status_code == write
        assert client_as(who).get(f"/methods/own-sets/{own['id']}/").status_code == read
        assert client_as(who).post(f"/methods/own-sets/{own['id']}/remove/").status_code == write
    assert (
        api_as(stranger).post("/api/v1/methods/concrete/", {"factor_set": own["factor_set"]}).status_code
        == 400
    )
    assert create(api_as(stranger), by_hand())["factor_set"] != own["factor_set"]
    assert api.post(SETS, {"name": "Local", **change}).json()["errors"][0]["code"] == "taken"


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"base": "nothing"}, "base"),
        ({"factors": [by_hand(source=" ")]}, "factors[0].by_hand.source"),
        ({"factors": [by_hand(value=5000)]}, "factors[0].by_hand.value"),
        ({"factors": [by_hand(material="concret")]}, "factors[0].by_hand.material"),
        ({"factors": [by_hand(material=None, new_material="Sand")] * 2}, "factors[1]"),
        ({"factors": [by_hand() | replacement()]}, "factors[0]"),
        ({"factors": [replacement(cement="kiln")]}, "factors[0].cement_replacement.kiln"),
        (
            {"factors": [replacement(impacts={"global_warming": {"cement": 1}})]},
            "factors[0].cement_replacement.impacts.global_warming.cement",
        ),
        ({"factors": [{"avoided_concrete": {"gwp": 300}}]}, "factors[0].avoided_concrete.kg_per_m3"),
    ],
)
def test_a_refusal_saves_nothing(api, body, field):
    response = api.post(SETS, {"name": "Local", "factors": [by_hand()], **body})
    assert [error["field"] for error in response.json()["errors"]] == [field]
    assert not OwnSet.objects.exists()
    assert not FactorSet.objects.exclude(organisation=None).exists()


def test_new_materials_with_like_names_stay_apart_in_one_request(api):
    fine, coarse = (by_hand(material=None, new_material=name) for name in ("Sand <2 mm", "Sand >2 mm"))
    landfilled = by_hand(material=None, new_material="sand >2 MM", pathway="landfilling", value=0.02)
    coarse["by_hand"]["value"] = -3
    own = create(api, fine, coarse, landfilled)
    slugs = dict(Material.objects.exclude(organisation=None).values_list("name", "slug"))
    assert {(f["material"], f["pathway"]): f["mtco2e_per_ton"] for f in own["factors"]} == {
        (slugs["Sand <2 mm"], "recycling"): -1,
        (slugs["Sand >2 mm"], "recycling"): -3,
        (slugs["Sand >2 mm"], "landfilling"): 0.02,
    }
