import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from factors.derivations.methods import METHODS
from factors.derivations.models import KilnFuel, OwnSet, SavedCalculation
from tests.factors.methods.test_openepd import document, record
from tests.support.forms import form_fields

pytestmark = pytest.mark.django_db
EXAMPLES = [f"/methods/{name}/?example={slug}" for name, m in METHODS.items() for slug in m.examples]


def finding(response):
    return re.search(r'class="finding">(.*?)<', response.text)[1]


def submit(client, page, form="method", changes=None, **more):
    address = re.search(rf'id="{form}".*? action="(.*?)#', page.text)[1]
    return client.post(address, form_fields(page, form) | (changes or {}) | more, follow=True)


@pytest.mark.parametrize("address", [*EXAMPLES, "/methods/clay-bricks/", "/methods/allocation/"])
def test_a_page_gives_the_same_answer_sent_back_and_saved(signed_in, address):
    page = signed_in.get(address)
    assert "<svg" in page.text
    assert "Worked steps" in page.text
    assert finding(submit(signed_in, page)) == finding(page)
    saved = submit(signed_in, page, action="save", save_as="<b>Mine</b>")
    assert finding(saved) == finding(page)
    assert "&lt;b&gt;Mine" in signed_in.get("/methods/").text
    assert "Your set" in submit(signed_in, saved, action="use:0").text


def test_a_factors_page_shows_its_chain_fuel_by_fuel(client):
    page = client.get("/factors/epa-2003/fly-ash/recycling/").text
    assert re.search(r"Petroleum coke</th>.*?0\.8316.*?0\.02785.*?0\.023160", page)
    assert "Calcination" in page
    assert "0.010479" in client.get("/factors/epa-2003/concrete/landfilling/").text
    assert "How it is derived" not in client.get("/factors/warm-16/fly-ash/recycling/").text


def test_a_mistake_is_at_its_field_and_nothing_typed_is_lost(client):
    typed = {"compare_with[0].fuels[2].share": "0.3", "non_carbonate_cao": "0.7"}
    page = submit(client, client.get("/methods/kiln/?example=case-1"), changes=typed)
    assert page.status_code == 400
    assert 'id="id_compare_with[0].fuels[2].share_error">The fuels total 110%' in page.text
    assert 'id="id_non_carbonate_cao_error"' in page.text
    assert 'class="finding"' not in page.text
    assert form_fields(page, "method")["non_carbonate_cao"] == ["0.7"]


def test_rows_come_and_go(client):
    page = client.get("/methods/kiln/?example=case-1")
    for action in ("remove-case:0", "copy-case", "remove-fuel:1:0", "add-fuel:1"):
        page = submit(client, page, action=action)
    fields = form_fields(page, "method")
    assert fields["name"] == ["Case 1, alternative fuels"]
    assert [fields[f"compare_with[0].fuels[{n}].fuel"] for n in range(3)] == [
        ["natural-gas"],
        ["woodchips"],
        [""],
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_openepd_file_joins_the_typed_ones(client, encoding):
    file = SimpleUploadedFile(
        "mix.json", json.dumps(document(product_name="Béton"), ensure_ascii=False).encode(encoding)
    )
    page = client.post("/methods/epd-uncertainty/", {"gwp": "290", "action": "read", "openepd": file})
    assert (
        finding(page)
        == "The ranking flips: at the 80th percentile, “Béton” is lowest, with 311.3 kg CO₂e per m³."
    )


def test_both_uplifts_of_a_record_of_ec3_stay_on_the_page(client):
    file = SimpleUploadedFile("ec3.json", json.dumps(record()).encode())
    read = client.post("/methods/epd-uncertainty/", {"action": "read", "openepd": file})
    for page in (read, submit(client, read)):
        assert "11.24% above the declared 400. EC3 itself adds 9.5" in page.text


@pytest.mark.parametrize(
    "fields",
    [
        {"rows": [f"fuels[{n}]" for n in range(26)]},
        {"rows": [f"compare_with[{case}].fuels[{n}]" for case in range(11) for n in range(20)]},
        {"name": "x" * 10_001},
    ],
)
def test_a_form_far_past_the_limits_is_not_drawn(client, fields):
    page = client.post("/methods/kiln/", fields)
    assert (page.status_code, "may hold at most" in page.text) == (413, True)


def test_a_bad_file_is_named(client):
    page = client.post(
        "/methods/epd-uncertainty/", {"gwp": "290", "openepd": SimpleUploadedFile("a.json", b"{")}
    )
    assert "“a.json”: This is not valid JSON" in page.text
    assert form_fields(page, "method")["gwp"] == ["290"]


def test_what_was_typed_outlives_signing_in(client, member):
    response = client.post(
        "/methods/concrete/", {"virgin_miles": "77", "action": "save", "save_as": "Ours"}, follow=True
    )
    assert not SavedCalculation.objects.exists()
    credentials = {"username": "owner", "password": "correct horse battery"}
    fields = form_fields(client.post(response.redirect_chain[-1][0], credentials, follow=True), "method")
    assert (fields["virgin_miles"], fields["save_as"]) == (["77"], ["Ours"])


def test_only_what_was_reviewed_is_kept(signed_in):
    page = submit(signed_in, signed_in.get("/methods/kiln/?example=case-2"), action="use:1")
    assert "Name the new set" in submit(signed_in, page, "own-factor").text
    page = submit(signed_in, page, "own-factor", {"to.name": "Local", "to.base": "epa-2003"})
    assert "It replaces -0.8707 MTCO₂e" in page.text
    KilnFuel.objects.filter(slug="natural-gas").update(co2_kg_per_mmbtu=60)
    page = submit(signed_in, page, "own-factor", action="commit")
    assert "Nothing was kept" in page.text
    assert not OwnSet.objects.exists()
    assert "Made Local, version 1" in submit(signed_in, page, "own-factor", action="commit").text
    assert "You have a set called" in submit(signed_in, page, "own-factor", action="commit").text


def test_a_factor_by_hand_then_its_removal(signed_in):
    typed = {"new_material": "Foundry sand", "pathway": "recycling", "value": "-20", "ghg_unit": "kgco2e"}
    typed |= {"to.name": "Local", "to.base": "epa-2003"}
    page = submit(signed_in, signed_in.get("/methods/use/by_hand/"), "own-factor", typed)
    assert 'id="id_source_error"' in page.text
    page = submit(signed_in, page, "own-factor", source="Our survey")
    assert "has no landfilling factor" in page.text
    assert "-0.02000" in submit(signed_in, page, "own-factor", action="commit").text
    remove = f"{OwnSet.objects.get().get_absolute_url()}remove/"
    assert "version 2" in signed_in.post(remove, {"factor": "foundry-sand:recycling"}, follow=True).text
    assert (
        "has no custom factor"
        in signed_in.post(remove, {"factor": "foundry-sand:recycling"}, follow=True).text
    )
