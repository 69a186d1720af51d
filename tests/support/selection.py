"""Which tests the quick run takes, and which are repeated on PostgreSQL. Their fixtures decide."""

import pytest

SLOW_FIXTURES = {"new_site", "browser", "redis_server"}
DATABASE_FIXTURES = {"db", "django_db_setup", "database_kind"}
# No database changes a page's scripts and layout, how a file is read, or who may call a route.
SAME_ON_ANY_DATABASE = {"browser", "examined", "callers"}
# Without one of these, a test of the public API only calculates with the shipped data.
WRITING_FIXTURES = {"make_member", "parent", "curator", "new_site"}

# The quick run always has these, slow or not.
ESSENTIAL = {
    "workbook parity": "test_calculate_api.py::test_matches_epas_workbook",
    "parity with version 16": "test_version_16.py::test_forty_scenarios_match_the_workbook",
    "every route's permissions": "test_routes.py::test_every_route_keeps_its_rule",
    "the stored release": "test_releases.py::test_its_database_migrates_with_identical_results",
    "a real server and worker": "test_api.py::test_a_large_file_is_read_by_the_worker",
    "a browser journey": "test_calculator.py::test_enter_balance_read_sign_in_save_and_reopen",
}


def apply(config, items):
    for item in items:
        mark(item)
    paths_given = config.args_source == pytest.Config.ArgsSource.ARGS
    if config.getoption("quick") and not paths_given:
        check_essentials(items)
        config.hook.pytest_deselected(items=[item for item in items if not is_quick(item)])
        items[:] = [item for item in items if is_quick(item)]


def mark(item):
    fixtures = set(item.fixturenames)
    uses_libreoffice = "libreoffice" in item.originalname
    if fixtures & SLOW_FIXTURES or uses_libreoffice:
        item.add_marker("slow")
    uses_database = fixtures & DATABASE_FIXTURES or item.get_closest_marker("django_db")
    only_calculates = "public_api" in fixtures and not fixtures & WRITING_FIXTURES
    same_on_any = fixtures & SAME_ON_ANY_DATABASE or only_calculates or uses_libreoffice
    if uses_database and not same_on_any:
        item.add_marker("database")


def is_quick(item):
    return _name(item) in ESSENTIAL.values() or not item.get_closest_marker("slow")


def check_essentials(items):
    """Otherwise a renamed test would drop out of the quick run unnoticed."""
    names = {_name(item) for item in items}
    for purpose, name in ESSENTIAL.items():
        if name not in names:
            pytest.exit(f"{name} is gone. Name the test of {purpose} in tests/support/selection.py.", 4)


def _name(item):
    return f"{item.path.name}::{item.originalname}"
