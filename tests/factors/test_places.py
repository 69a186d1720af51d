import pytest


def found(api, path):
    return api.get(f"/api/v1/{path}").json()


@pytest.mark.parametrize(
    ("search", "fips"),
    [
        ("maricopa", "04013"),
        ("Cook, Illinois", "17031"),
        ("marion or", "41047"),
        ("dona ana", "35013"),
        ("08013", "08013"),
        ("saint louis county mo", "29189"),
    ],
)
def test_a_county_is_found_as_people_type_it(public_api, search, fips):
    assert found(public_api, f"counties/?search={search}")["results"][0]["fips"] == fips


def test_counties_have_their_rainfall_and_its_class(public_api):
    [maricopa] = found(public_api, "counties/?search=maricopa")["results"]
    assert (maricopa["precipitation_inches"], maricopa["moisture"]) == (8.6, "dry")
    assert found(public_api, "counties/")["count"] == 3144


def test_landfills_are_found_by_a_former_name_and_by_distance(public_api):
    assert found(public_api, "landfills/")["count"] == 1242
    assert found(public_api, "landfills/?search=soldotna+landfill")["results"][0]["id"] == 12216
    nearest = found(public_api, "landfills/?near=02020")["results"]
    assert (nearest[0]["name"], nearest[0]["landfill_gas"]) == ("Anchorage Regional Landfill", "energy")
    # About 0.12 degrees north and 0.22 east of the centre of population, at 69 and 33 miles a degree.
    assert 9 < nearest[0]["miles"] < 13
    assert [each["miles"] for each in nearest] == sorted(each["miles"] for each in nearest)
    assert "September 2024" in nearest[0]["source"]


def test_an_unknown_county_or_parameter_is_refused(public_api):
    assert found(public_api, "landfills/?near=2020")["errors"][0]["field"] == "near"
    assert found(public_api, "counties/?serch=cook")["errors"][0]["code"] == "unknown_field"
