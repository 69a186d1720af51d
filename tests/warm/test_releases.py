"""What users stored with each release still opens, with the results that it had."""

import json
import zipfile

import pytest
from rest_framework.test import APIClient

from factors import catalogue
from factors.engine.terms import fingerprint
from scenarios.portability.importing import import_organisation
from scenarios.portability.tables import WORK
from scenarios.reports.models import ShareLink
from tests.release import RELEASES, USER, store
from tests.support import sample, squashing
from tests.support.promises import api, commands, names
from warm import __version__


@pytest.fixture(params=sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


def stored(release, name):
    return json.loads((release / f"{name}.json").read_text())


@pytest.fixture
def expected(release):
    return stored(release, "expected")


def assert_holds(actual, expected, place="results"):
    """A later release may add fields, and another processor may differ in the last digits."""
    if isinstance(expected, dict):
        for name, value in expected.items():
            assert_holds(actual[name], value, f"{place}.{name}")
    elif isinstance(expected, list):
        for number, pair in enumerate(zip(actual, expected, strict=True)):
            assert_holds(*pair, f"{place}[{number}]")
    else:
        assert actual == (pytest.approx(expected, rel=1e-12) if isinstance(expected, float) else expected), (
            place
        )


def assert_details_hold(actual, expected):
    """A later release may add notes, and reword them."""
    for name, released in expected.items():
        assert_holds(actual[name]["breakdowns"], released["breakdowns"], name)
        notes = [(note["code"], sorted(note["factors"])) for note in actual[name]["notes"]]
        for note in released["notes"]:
            assert (note["code"], sorted(note["factors"])) in notes, name


def assert_reads_as_released(call, release):
    assert_holds(sample.results(call), stored(release, "expected")["results"])
    assert_details_hold(sample.details(call), stored(release, "details"))


def test_this_release_is_stored():
    assert (RELEASES / __version__).is_dir(), "Run `python -m tests.release`."


def test_its_database_migrates_with_identical_results(release, make_site):
    site = make_site()
    site.command("restore", release / "backup.zip")
    site.serve("--no-worker")
    assert_reads_as_released(sample.over_http(site, site.token(USER)), release)


@pytest.mark.once_on(database="sqlite")
def test_the_oldest_database_opens_after_a_squash_and_a_new_model(make_site, tmp_path):
    release = RELEASES / "0.1.0"
    site = make_site()
    squashing.install_later_release(site, tmp_path)
    site.command("restore", release / "backup.zip")

    # A backup made now lists both the squashes and what they replace.
    site.command("backup", tmp_path / "later.zip")
    with zipfile.ZipFile(tmp_path / "later.zip") as archive:
        manifest = json.loads(archive.read("manifest.json"))
    assert manifest["tables"]["reports.novelty"] == 0
    assert ["accounts", "0001_squashed"] in manifest["migrations"]
    assert ["accounts", "0001_initial"] in manifest["migrations"]

    # There is no way on from the middle of a squash whose originals are gone.
    squashing.delete_originals(tmp_path / "later_reports", "9000")
    refused = site.command("restore", release / "backup.zip", "--replace", check=False)
    assert refused.returncode == 2
    assert "needs the migration reports.0001_initial" in refused.stderr

    # On PostgreSQL a restore drops the tables of the installed models, and this one is only a migration.
    with site.connected() as database, database.cursor() as cursor:
        cursor.execute("DROP TABLE reports_novelty")
    site.command("restore", tmp_path / "later.zip", "--replace")
    client = APIClient(headers={"Authorization": f"Token {site.token(USER)}"})
    with site.connected():
        assert_reads_as_released(sample.through(client), release)


def test_its_organisation_export_imports(release, member, api_as):
    with (release / "organisation.zip").open("rb") as file:
        membership = import_organisation(file, member.user)
    assert_reads_as_released(sample.through(api_as(membership)), release)


def test_its_organisation_export_imports_after_a_new_model(release, member, api_as, monkeypatch):
    # No export holds links, so they stand for a model of a later release.
    monkeypatch.setattr("scenarios.portability.importing.WORK", (*WORK, ShareLink))
    with zipfile.ZipFile(release / "organisation.zip") as archive:
        assert "reports.sharelink.jsonl" not in archive.namelist()
    test_its_organisation_export_imports(release, member, api_as)


def test_its_factor_sets_are_still_shipped_unchanged(db, expected):
    shipped = {slug: fingerprint(catalogue.find(slug).compiled) for slug in expected["factor_sets"]}
    assert shipped == expected["factor_sets"]


def test_its_api_has_only_grown(release):
    losses = api.losses(stored(release, "openapi"), api.snapshot())
    # A scenario is given back as it was entered, so only one that was saved with a stream lacks it.
    losses = [loss for loss in losses if loss != "Flow.material: it may now be absent"]
    assert not losses, "\n".join(losses)


def test_its_commands_have_only_grown(release):
    losses = commands.losses(stored(release, "commands"), commands.snapshot())
    assert not losses, "\n".join(losses)


def test_its_python_names_can_still_be_imported_and_called(release):
    losses = names.losses(stored(release, "names"))
    assert not losses, "\n".join(losses)


@pytest.mark.parametrize(
    "change",
    [
        {"notes": [{"code": "another", "factors": [["glass", "recycling"]]}]},
        {"notes": [{"code": "proxy", "factors": [["glass", "landfilling"]]}]},
        {"breakdowns": [{"by_material": {"glass": 1.001}}]},
    ],
)
def test_a_lost_note_or_a_changed_breakdown_is_noticed_and_a_new_note_is_not(change):
    note = {"code": "proxy", "factors": [["glass", "recycling"]]}
    released = {"notes": [note], "breakdowns": [{"by_material": {"glass": 1.0}}]}
    grown = {**released, "notes": [{"code": "new", "factors": []}, note]}
    assert_details_hold({"plan": grown}, {"plan": released})
    with pytest.raises(AssertionError, match="plan"):
        assert_details_hold({"plan": released | change}, {"plan": released})


@pytest.mark.once_on(database="sqlite")
def test_a_new_release_stores_all_that_the_earlier_ones_did(make_site, tmp_path):
    site = make_site()
    store(site, tmp_path)
    assert {path.name for path in tmp_path.iterdir()} >= {path.name for path in RELEASES.glob("*/*")}
    assert_reads_as_released(sample.over_http(site, site.token(USER)), tmp_path)
    assert stored(tmp_path, "openapi") == api.snapshot()
    assert "--replace" in stored(tmp_path, "commands")["backup"]
    assert stored(tmp_path, "names")["warm.logs.without_secrets"] == "(text)"
