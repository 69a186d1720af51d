"""What users stored with each release still opens, with the results that it had."""

import json

import pytest

from factors import catalogue
from scenarios.portability.importing import import_organisation
from scenarios.reports.exchange import fingerprint
from tests.release import RELEASES, USER
from tests.support import sample
from warm import __version__


@pytest.fixture(params=sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def expected(release):
    return json.loads((release / "expected.json").read_text())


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


def test_this_release_is_stored():
    assert (RELEASES / __version__).is_dir(), "Run `python -m tests.release`."


def test_its_database_migrates_with_identical_results(release, expected, make_site):
    site = make_site()
    site.command("restore", release / "backup.zip")
    site.serve("--no-worker")
    assert_holds(sample.results(sample.over_http(site, site.token(USER))), expected["results"])


def test_its_organisation_export_imports(release, expected, member, api_as):
    with (release / "organisation.zip").open("rb") as file:
        membership = import_organisation(file, member.user)
    assert_holds(sample.results(sample.through(api_as(membership))), expected["results"])


def test_its_factor_sets_are_still_shipped_unchanged(db, expected):
    shipped = {slug: fingerprint(catalogue.find(slug).compiled) for slug in expected["factor_sets"]}
    assert shipped == expected["factor_sets"]
