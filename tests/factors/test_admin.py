import re

import pytest
from django.contrib.auth.models import Group, User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from factors import services as factor_services
from factors.catalogue import read_terms
from factors.models import Edit, Equivalent, FactorSet, Material
from tests.factors.small import TERMS

SET_PAGES = ["change", "clone", "download", "upload", "differences", "publish", "delete", "history"]


def url(name, row=None):
    return reverse(f"admin:factors_{name}", args=[row.pk] if row else [])


def submit(client, address, **values):
    """Posts a form as it is drawn, with these changes."""
    form = client.get(address).context["adminform"].form
    return client.post(address, {f.name: "" if f.value() is None else f.value() for f in form} | values)


def download(client, record):
    return b"".join(client.get(url("factorset_download", record)).streaming_content)


def upload(client, record, content, others="remove", **more):
    data = {"file": SimpleUploadedFile("terms.csv", content), "others": others, "reason": "New study", **more}
    return client.post(url("factorset_upload", record), data, follow=True)


def test_a_term_edit_needs_a_reason_and_is_recorded(curating, draft):
    address = url("term_change", draft.terms.first())
    assert "This field is required" in submit(curating, address, value="1.5").text
    assert read_terms(draft) == TERMS
    assert submit(curating, address, value="1.5", reason="Measured").status_code == 302
    edit = draft.edits.first()
    assert (edit.author, edit.reason) == ("curator", "Measured")
    assert edit.changes == [{"subject": "value", "before": "1.0", "after": "1.5"}]
    assert "Measured" in curating.get(url("factorset_history", draft), follow=True).text
    assert "<td>1.5</td>" in curating.get(url("edit_change", edit)).text
    assert curating.post(url("edit_delete", edit), {"post": "yes"}).status_code == 403
    differences = curating.get(url("factorset_differences", draft)).text
    assert re.search(r"0\.7500.*1\.250.*\+0\.500", differences, re.S)
    assert "still cites the old value" in differences


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"value": "nan"}, "finite"),
        ({"value": "5,000"}, "Check its unit"),
        ({"landfill_gas": "flare"}, "would count twice"),
        ({"landfill_gas": ""}, "overlaps"),
        ({"seen": "what another curator has since changed"}, "Somebody changed this"),
    ],
)
def test_a_bad_term_is_refused(curating, draft, values, said):
    assert said in submit(curating, url("term_change", draft.terms.first()), reason="Test", **values).text
    assert read_terms(draft) == TERMS


def test_adding_a_material_and_its_term(curating, draft, parent):
    submit(curating, url("material_add"), name="Slag", slug="slag", category="Other", reason="New")
    slag = Material.objects.get(slug="slag")
    values = {"material": slag.pk, "pathway": "recycling", "component": "unsplit", "value": "-1"}
    values |= {"basis": "derived", "source": "Study", "reason": "New"}
    assert submit(curating, url("term_add"), factor_set=parent.pk, **values).status_code == 200
    assert submit(curating, url("term_add"), factor_set=draft.pk, **values).status_code == 302
    assert slag.terms.get().factor_set == draft
    assert "still uses this" in curating.post(url("material_delete", slag), {"reason": "Oops"}).text
    assert not Edit.objects.filter(reason="Oops").exists()


def test_regions_details_and_equivalents(curating, draft):
    region = url("region_change", draft.regions.get(region="pacific"))
    assert "from 0 to 5" in submit(curating, region, grid_intensity="490", reason="Unit slip").text
    assert submit(curating, region, grid_intensity="0.2", reason="Cleaner").status_code == 302
    differences = curating.get(url("factorset_differences", draft)).text
    assert "pacific, grid_intensity" in differences
    assert "Food Waste: landfilling" in differences
    details = url("factorset_change", draft)
    assert "caveats[0].text" in submit(curating, details, caveats='[{"code": "c"}]', reason="Note").text
    assert submit(curating, details, name="Renamed", reason="Clearer").status_code == 302
    equivalent = url("equivalent_change", Equivalent.objects.first())
    assert "more than 0" in submit(curating, equivalent, per_unit="0", reason="Test").text


def test_deleting_needs_a_reason_and_the_history_stays(curating, draft):
    assert curating.post(url("factorset_delete", draft), {"post": "yes"}).status_code == 200
    assert curating.post(url("factorset_delete", draft), {"reason": "Abandoned"}).status_code == 302
    assert not FactorSet.objects.filter(slug="local").exists()
    assert [edit.reason for edit in Edit.objects.filter(set_slug="local")] == ["Abandoned", "Local study"]


def test_a_shipped_set_survives_download_and_upload(curating, warm16):
    curating.post(url("factorset_clone", warm16), {"slug": "copy", "name": "Copy", "reason": "Test"})
    copy = FactorSet.objects.get(slug="copy")
    page = upload(curating, copy, download(curating, copy)).text
    assert "0 changed, 0 added, 0 removed" in page
    assert "No factor differs" in page
    assert read_terms(copy) == read_terms(warm16)


def test_a_spreadsheets_rounding_is_not_an_edit(curating, draft):
    draft.terms.filter(value=0.001).update(value=0.0000164204358729)
    content = download(curating, draft).replace(b",0.0000164204358729,", b",1.64204E-05,")
    page = upload(curating, draft, content.replace(b"-0.125", b"-0.12500001")).text
    assert "Terms: 1 changed" in page
    assert "keep their full precision: 1." in page
    assert draft.terms.filter(value=0.0000164204358729).exists()


def test_a_bad_or_stale_upload_saves_nothing(curating, draft):
    edited = download(curating, draft).replace(b"-0.125", b"-0.5")
    page = upload(curating, draft, edited.replace(b"grass", b"gras")).text
    assert re.findall(r"Line (\d+), material", page) == ["13", "14"]
    assert (
        "edited after you opened"
        in upload(curating, draft, edited, seen=factor_services.revision(draft) - 1).text
    )
    assert read_terms(draft) == TERMS
    assert "1 changed, 0 added, 0 removed" in upload(curating, draft, edited).text


def test_a_vanished_factor_must_be_withdrawn_on_purpose(curating, draft):
    without_grass = b"\n".join(download(curating, draft).splitlines()[:-2])
    assert "not in the file: 2" in upload(curating, draft, without_grass, "keep").text
    assert "2 removed" in upload(curating, draft, without_grass).text
    address = url("factorset_publish", draft)
    refused = curating.post(address, {"reason": "Ready"}).text
    assert "Not published" in refused
    assert "grass, digestion, ghg" in refused
    assert curating.post(address, {"reason": "Ready", "withdraw": "on"}).status_code == 302
    assert draft.edits.first().changes[0]["subject"] == "grass, digestion, ghg"


def test_not_even_a_superuser_changes_what_is_published(admin_client, parent):
    rows = [parent, parent.terms.first(), parent.regions.first(), Material.objects.get(slug="glass")]
    for row in rows:
        change, delete = (url(f"{row._meta.model_name}_{page}", row) for page in ("change", "delete"))
        assert "cannot change" in admin_client.get(change).text
        assert {admin_client.post(a, {"reason": "Test"}).status_code for a in (change, delete)} == {403}
    assert upload(admin_client, parent, download(admin_client, parent)).status_code == 403


def test_private_sets_never_appear(curating, private_set, draft):
    lists = [url(f"{name}_changelist") for name in ("factorset", "term", "region", "material", "edit")]
    lookup = "/admin/autocomplete/?app_label=factors&model_name=term&field_name=material&term=slag"
    for address in [*lists, f"{lists[1]}?q=slag", url("term_add"), lookup]:
        response = curating.get(address)
        assert response.status_code == 200
        assert "secret" not in response.text.lower()
    rows = [private_set.terms.last(), private_set.regions.first(), private_set.edits.first()]
    pages = [url(f"factorset_{name}", private_set) for name in SET_PAGES]
    for address in pages + [url(f"{row._meta.model_name}_change", row) for row in rows]:
        response = curating.get(address)
        assert response.status_code == 404 or response.url == "/admin/"


def test_only_curators_curate(client, curating, draft):
    client.force_login(User.objects.create_user("staff", is_staff=True))
    assert {client.get(url(f"factorset_{name}", draft)).status_code for name in SET_PAGES} == {403}
    assert curating.get(reverse("admin:auth_user_changelist")).status_code == 403


def test_appointing_and_dismissing_a_curator(admin_client, member):
    def act(action):
        data = {"action": action, "_selected_action": member.user.pk}
        admin_client.post(reverse("admin:auth_user_changelist"), data)
        user = User.objects.get(pk=member.user.pk)
        return user.is_staff, user.has_perm("factors.publish_factorset"), user.is_superuser

    assert act("appoint") == (True, True, False)
    assert act("dismiss") == (False, False, False)
    Group.objects.get(name="Curators").user_set.add(member.user)
    assert User.objects.get(pk=member.user.pk).is_staff
