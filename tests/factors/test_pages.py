import csv
import io

import pytest

from warm.spreadsheets import csv_response

pytestmark = pytest.mark.django_db


def rows_of(response):
    return list(csv.DictReader(io.StringIO(b"".join(response.streaming_content).decode("utf-8-sig"))))


def test_links_carry_the_options(client):
    page = client.get("/factors/?search=fly+ash&state=or&ghg_unit=mtce").text
    assert 'href="/factors/warm-16-epa/fly-ash/recycling/?state=OR&amp;ghg_unit=mtce"' in page
    assert "Food Waste" not in page


def test_a_factor_with_its_terms(client, parent):
    page = client.get("/factors/small/food-waste/landfilling/?landfill_gas=none&haul_landfilling=70").text
    assert "Each short ton emits 1.80 MTCO₂e." in page
    assert "Part of this factor is reconstructed" in page
    assert "miles hauled beyond 20" in page


@pytest.mark.parametrize(
    ("address", "status", "said"),
    [
        ("warm-16/grass/digestion/?digester=wet", 200, "It has one with a dry digester"),
        ("warm-15/structural-steel/recycling/", 200, "warm-15 has no factors for Structural Steel"),
        ("warm-16/?indicator=wages", 200, 'Find them in <a href="/factors/warm-16-epa/?indicator=wages"'),
        (
            "warm-16/glass/recycling/?indicator=wages",
            200,
            "/factors/warm-15/glass/recycling/?indicator=wages",
        ),
        ("warm-16/food-waste/landfilling/?state=OR", 200, "ignores your state"),
        ("warm-16/?search=unobtainium", 200, "No material matches"),
        ("warm-16/?haul_recycling=far", 400, "“far” is not a number"),
        ("warm-16/glass/recycling/?stat=OR", 400, "Did you mean “state”?"),
        ("warm-16/factors.csv?state=XX", 400, "postal code"),
        ("warm-16/factors.csv?indicator=taxes", 400, "has no factors for taxes"),
        ("warm-16/glass/burning/", 404, ""),
    ],
)
def test_pages_say_why(client, address, status, said):
    response = client.get(f"/factors/{address}")
    assert response.status_code == status
    assert said in " ".join(response.text.split())


def test_the_download_follows_the_options(client, parent):
    [row] = rows_of(client.get("/factors/small/factors.csv?pathway=landfilling&landfill_gas=flare"))
    assert [row[name] for name in ("value", "methane", "landfill_carbon")] == ["0.5", "0.75", "-0.25"]
    assert (row["unit"], row["options"]) == ("MTCO₂e per short ton", "Landfill gas: recovered and flared")


def test_private_sets_and_drafts(client, client_as, make_member, signed_in, curating, private_set, draft):
    for visitor in (client, client_as(make_member("other")), curating):
        assert "secret" not in visitor.get("/factors/").text.lower()
        for page in ("", "factors.csv", "terms.csv", "glass/recycling/"):
            assert {visitor.get(f"/factors/{s}/{page}").status_code for s in ("secret-set", "local")} == {404}
    assert "&lt;b&gt;Secret" in signed_in.get("/factors/secret-set/secret-slag/recycling/").text
    slag = rows_of(signed_in.get("/factors/secret-set/factors.csv"))[-1]
    assert (slag["name"], slag["value"], slag["source"][:5]) == ("'=Secret Slag", "-0.5", "'=1+1")


def test_a_long_download_streams():
    rows = ([number, None] for number in range(50_000))
    response = csv_response("a\r\nb/é.csv", ["n", "none"], rows)
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''a--b-%C3%A9.csv"
    assert next(iter(response)).startswith("\ufeffn,none\r\n0,\r\n".encode())
    assert next(rows)[0] < 20_000
