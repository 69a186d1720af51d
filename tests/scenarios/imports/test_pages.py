from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from scenarios.imports import upkeep
from scenarios.imports.models import Alias, RememberedAnswers, Upload, UploadContent
from scenarios.models import Scenario
from scenarios.runs.models import Inventory
from tests.support.forms import form_fields
from warm.accounts.models import Role

MARCH = "Material,Mar 2025\nCardboard,8000\nBlue cart,4000\nBatteries,1000\n"
pytestmark = pytest.mark.usefixtures("db")


def send(client, text, name="march.csv"):
    return client.post("/import/", {"file": SimpleUploadedFile(name, text.encode())}, follow=True)


def press(client, page, action, **changes):
    fields = form_fields(page, "review") | {name.replace("__", "-"): value for name, value in changes.items()}
    return client.post(page.request["PATH_INFO"], fields | {"action": action}, follow=True)


def answer_march(client, page):
    return press(
        client,
        page,
        "confirm",
        question0="pound",
        question1="diverted",
        label1__material0="mixed-recyclables",
    )


def tons(scenario):
    return {flow["material"]: flow["tons"] for flow in scenario.definition["baseline"]}


def test_nothing_is_saved_until_it_is_confirmed_and_then_one_click_is_enough(signed_in):
    page = press(signed_in, send(signed_in, MARCH), "confirm")
    assert "Not imported yet. 3 questions" in " ".join(page.text.split())
    assert not Scenario.objects.exists()
    assert not RememberedAnswers.objects.exists()

    answer_march(signed_in, page)
    march = Scenario.objects.get()
    assert (march.name, march.period) == ("march", "2025-03")
    assert tons(march) == {"corrugated-containers": 4, "mixed-recyclables": 2}
    assert "6.5 short tons read = 6 imported + 0.5 left out" in march.description
    assert "Batteries, 0.5 tons: not a material that WARM models (row 4)" in march.description
    assert not UploadContent.objects.exists()

    april = send(signed_in, "Material,Apr 2025\nBLUE CART,6000\nCardboard,2000\n", "april.csv")
    press(signed_in, april, "confirm")
    assert tons(Scenario.objects.get(name="april")) == {"corrugated-containers": 1, "mixed-recyclables": 3}


def test_answers_belong_to_one_organisation_and_can_be_cleared(signed_in, client_as, make_member):
    answer_march(signed_in, send(signed_in, MARCH))
    other = client_as(make_member("other"))
    assert "3 questions" in send(other, MARCH).text
    page = send(signed_in, MARCH)
    assert other.get(page.request["PATH_INFO"]).status_code == 404
    assert "Ready to import" in page.text
    assert "3 questions" in press(signed_in, page, "reset").text


def test_visitors_and_viewers_import_into_the_calculator(client, client_as, make_member, member):
    viewer = client_as(make_member("viewer", member.organisation, Role.VIEWER))
    for each, other in ((client, viewer), (viewer, client)):
        page = each.post("/import/", {"text": MARCH.replace(",", "\t")}, follow=True)
        assert other.get(page.request["PATH_INFO"]).status_code == 404
        draft = answer_march(each, page).context["draft"]
        assert {row.material: row.cells for row in draft.rows}["mixed-recyclables"] == {"recycling": "2"}
    assert not Scenario.objects.exists()
    assert not Upload.objects.exists()


def test_signing_in_halfway_shows_remembered_answers_before_importing(client, signed_in, member):
    answer_march(signed_in, send(signed_in, MARCH))
    page = send(client, MARCH)
    client.force_login(member.user)
    page = press(client, page, "confirm")
    assert ("are filled in" in page.text, Scenario.objects.count()) == (True, 1)
    press(client, page, "confirm")
    assert Scenario.objects.count() == 2


def test_splitting_keeps_what_was_typed_through_a_mistake(signed_in):
    page = press(signed_in, send(signed_in, "Material,Tons\nCommingled,200\n"), "split:0")
    parts = {"label0__material0": "glass", "label0__material1": "pet", "label0__percent1": "25"}
    page = press(signed_in, page, "confirm", label0__percent0="most", **parts)
    assert "Commingled, percent: “most” is not a number" in page.text
    press(signed_in, page, "confirm", label0__percent0="75")
    assert tons(Scenario.objects.get()) == {"glass": 150, "pet": 50}


def test_a_suggestion_is_taken_with_one_tick(signed_in):
    page = send(signed_in, "Material,Pathway,Tons\nWood,Recycled,9\n")
    press(signed_in, page, "confirm", label0__accept="on")
    assert tons(Scenario.objects.get()) == {"dimensional-lumber": 9}


def test_a_stale_page_changes_nothing(signed_in):
    page = send(signed_in, MARCH)
    press(signed_in, page, "update", question0="kilogram")
    assert "changed in another tab" in answer_march(signed_in, page).text
    assert not Scenario.objects.exists()


def test_a_table_with_places_becomes_an_inventory(signed_in):
    table = "place,state,material,pathway,tons\nAda,ID,glass,recycling,5\nLane,OR,Batteries,recycling,2\n"
    press(signed_in, send(signed_in, table), "confirm")
    inventory = Inventory.objects.get(organisation__isnull=False)
    assert (inventory.places, inventory.tons) == (2, 7)


def test_the_template_imports_as_it_is(signed_in):
    template = b"".join(signed_in.get("/import/template.csv").streaming_content).decode()
    press(signed_in, send(signed_in, template), "confirm")
    assert Scenario.objects.get().best_change_mtco2e < 0


def test_names_stay_text_and_every_left_out_row_can_be_downloaded(signed_in):
    page = send(signed_in, "Material,Tons\n<b>x</b>,1\n=1+1 batteries,2\nTotal,3\n")
    assert "<b>x</b>" not in page.text
    download = signed_in.get(f"{page.request['PATH_INFO']}left-out.csv")
    assert b"".join(download.streaming_content).decode().splitlines()[1:] == [
        ",3,'=1+1 batteries,2,Not a material that WARM models",
        ",4,,,The file's own totals and rates",
    ]


def test_a_file_that_cannot_be_read_is_not_kept(signed_in):
    response = send(signed_in, "%PDF-1.7")
    assert (response.status_code, "is a PDF" in response.text, Upload.objects.count()) == (400, True, 0)


def test_uploads_expire(signed_in):
    page = send(signed_in, MARCH)
    upkeep.tick()
    assert Upload.objects.update(expires_at=timezone.now() - timedelta(days=1)) == 1
    assert signed_in.get(page.request["PATH_INFO"]).status_code == 404
    upkeep.tick()
    assert not Upload.objects.exists()


def test_a_curators_alias_is_used_at_once(client_as, member, look):
    from factors import curators

    curators.appoint(member.user)
    client, glass = client_as(member), Alias.objects.get(name="cullet")
    assert glass.model_labelled
    alias = {"kind": "material", "material": glass.material_id, "certain": "on", "reason": "Local usage"}
    assert "reads the same as" in client.post("/admin/imports/alias/add/", alias | {"name": "CULLET"}).text
    client.post("/admin/imports/alias/add/", alias | {"name": "Purple bin"})
    assert look("Material,Pathway,Tons\npurple bins,recycled,1\n").flows[0].material == "glass"


@pytest.mark.parametrize(
    ("typed", "material"),
    [("cardboard", "corrugated-containers"), ("OCC", "corrugated-containers"), ("trash", "mixed-msw")],
)
def test_the_calculator_finds_materials_by_alias(client, typed, material):
    response = client.post("/", {"action": "search", "search": typed})
    assert [row.material for row in response.context["draft"].rows] == [material]


def test_only_the_latest_version_of_an_own_set_is_offered(api, signed_in):
    def factors(value):
        return [{"by_hand": {"material": "glass", "pathway": "recycling", "value": value, "source": "Study"}}]

    own = api.post("/api/v1/own-sets/", {"name": "Local", "base": "warm-16", "factors": factors(-1)}).json()
    api.post(f"/api/v1/own-sets/{own['id']}/versions/", {"factors": factors(-2)})
    page = send(signed_in, MARCH).text
    assert [f"Local, version {number}" in page for number in (1, 2)] == [False, True]
