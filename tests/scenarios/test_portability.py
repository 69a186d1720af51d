"""An organisation's export, and its import."""

import io
import json
import zipfile

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile

from factors import catalogue
from factors import services as factor_services
from scenarios import services as scenario_services
from scenarios.calculation import calculate
from scenarios.portability import tables
from scenarios.portability.importing import import_organisation
from tests.scenarios.bodies import switch
from tests.support import sample
from warm.accounts.models import Organisation
from warm.recovery.rows import UnusableArchive

URL = "/account/data/"


def download(client):
    return b"".join(client.get(f"{URL}export/").streaming_content)


def altered(content, name, change):
    """The archive with `change` applied to one member's text."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as before, zipfile.ZipFile(result, "w") as after:
        for member in before.namelist():
            text = before.read(member).decode()
            after.writestr(member, change(text) if member == name else text)
    return result


def with_value(column, value):
    def change(text):
        names, *rows = map(json.loads, text.splitlines())
        rows[-1][names.index(column)] = value
        return "\n".join(map(json.dumps, [names, *rows]))

    return change


def test_every_model_that_an_organisation_owns_is_exported_or_left_out_on_purpose(member):
    owned = {Organisation}
    for _ in range(3):
        owned |= {m for m in apps.get_models() if any(f.related_model in owned for f in m._meta.fields)}
    known = {Organisation, *tables.rows_of(member.organisation), *tables.LEFT_OUT}
    assert {model._meta.label for model in owned - known} == {"imports.Alias"}  # Public, and curators' own.


def test_another_installation_gets_the_same_results(signed_in, api, everything, make_site, tmp_path):
    (tmp_path / "export.zip").write_bytes(download(signed_in))
    site = make_site()
    site.python(
        "from warm.preparation import prepare; prepare()\n"
        "from django.contrib.auth.models import User; User.objects.create_user('ann')"
    )
    site.command("import_organisation", tmp_path / "export.zip", "ann")
    site.serve("--no-worker")
    assert sample.results(sample.over_http(site, site.token("ann"))) == sample.results(sample.through(api))


def test_an_import_beside_the_original_is_a_working_copy(
    signed_in, api, api_as, client_as, make_member, everything
):
    content, before, newcomer = (
        download(signed_in),
        sample.results(sample.through(api)),
        make_member("newcomer"),
    )
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert not any(everything["shared"].encode() in archive.read(name) for name in archive.namelist())
    assert (
        client_as(newcomer).post(f"{URL}import/", {"file": SimpleUploadedFile("a.zip", content)}).url
        == "/scenarios/"
    )
    call = sample.through(api_as(newcomer.user.memberships.last()))
    assert sample.results(call) == before == sample.results(sample.through(api))

    for run in call("GET", "runs/", None)["results"]:
        assert call("POST", f"runs/{run['id']}/rerun/", {})["status"] == "queued"
    factor = {"by_hand": {"material": "slag", "pathway": "combustion", "value": 1, "source": "A study"}}
    [own] = call("GET", "own-sets/", None)["results"]
    assert call("POST", f"own-sets/{own['id']}/versions/", {"factors": [factor]})
    plan = next(each for each in call("GET", "scenarios/", None)["results"] if each["version"] == 2)
    assert (
        call("GET", f"scenarios/{plan['id']}/versions/", None)["results"][0]["reason"] == "Edited (by owner)"
    )


def test_a_public_set_with_other_values_here_comes_as_a_private_copy(signed_in, member):
    by = {"user": None, "reason": "A test"}
    factor_services.publish(
        factor_services.clone(catalogue.find("warm-16").record, slug="state", name="State", **by), **by
    )
    scenario_services.create(member, switch(name="Ours", factor_set="state"))
    content = altered(
        download(signed_in), "manifest.json", lambda text: text.replace('"state": "', '"state": "0')
    )
    organisation = import_organisation(content, member.user).organisation
    copy = organisation.scenarios.get()
    assert (copy.factor_set.name, copy.factor_set.organisation) == ("State (imported)", organisation)
    change = calculate(copy.request, organisation).answer["alternatives"][0]["change"]
    assert change["ghg"] == pytest.approx(-65.36, abs=0.005)


def test_a_faulty_export_is_refused_whole(signed_in, member, everything):
    content = download(signed_in)
    for name, change, cause in [
        ("manifest.json", lambda text: text.replace('"version": 2', '"version": 3'), "newer release"),
        ("manifest.json", lambda text: "[]", "not a Warm organisation export"),
        ("runs.chunk.jsonl", lambda text: text[:-50], "damaged at row"),
        ("runs.run.jsonl", with_value("factor_set_id", 10**6), "damaged in its runs"),
        ("runs.inventory.jsonl", with_value("ledger", "AAAA"), "damaged in its inventories"),
        ("factors.term.jsonl", with_value("value", float("nan")), "damaged in its terms"),
        ("factors.term.jsonl", with_value("pathway", "dumping"), "dumping"),
        ("scenarios.scenario.jsonl", with_value("definition", switch("glas")), "not a known material"),
    ]:
        with pytest.raises(UnusableArchive, match=cause):
            import_organisation(altered(content, name, change), member.user)
    with pytest.raises(UnusableArchive, match="more than 1 MB"):
        import_organisation(io.BytesIO(content), member.user, 2**20)
    assert (
        "Nothing was imported"
        in signed_in.post(f"{URL}import/", {"file": SimpleUploadedFile("a", b"x")}).text
    )
    assert Organisation.objects.count() == 1
