"""Which tests the quick run takes, and which are repeated on PostgreSQL."""

from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support import selection

SOURCES = pytest.Config.ArgsSource


class Item:
    def __init__(self, name, *fixtures, markers=()):
        self.path = Path("test_some.py")
        self.originalname = name
        self.fixturenames = fixtures
        self.markers = set(markers)

    def add_marker(self, name):
        self.markers.add(name)

    def get_closest_marker(self, name):
        return name in self.markers


@pytest.fixture
def items(monkeypatch):
    monkeypatch.setattr(selection, "ESSENTIAL", {"a journey": "test_some.py::essential"})
    return [
        Item("plain"),
        Item("rows", "db"),
        Item("sums", "db", "public_api"),
        Item("saves", "db", "public_api", "make_member"),
        Item("marked", markers=["slow"]),
        Item("server", "new_site", "django_db_setup"),
        Item("journey", "browser", "new_site", "django_db_setup"),
        Item("essential", "browser"),
    ]


def selected(items, *, quick, source=SOURCES.TESTPATHS):
    hook = SimpleNamespace(pytest_deselected=lambda items: None)
    selection.apply(SimpleNamespace(args_source=source, getoption=lambda name: quick, hook=hook), items)
    return [item.originalname for item in items]


def test_the_quick_run_leaves_out_slow_tests_unless_they_are_essential_or_asked_for(items):
    assert len(selected(items, quick=False)) == 8
    assert len(selected(items, quick=True, source=SOURCES.ARGS)) == 8
    assert selected(items, quick=True) == ["plain", "rows", "sums", "saves", "essential"]


def test_only_what_depends_on_the_database_is_repeated(items):
    selected(items, quick=False)
    repeated = [item.originalname for item in items if "database" in item.markers]
    assert repeated == ["rows", "saves", "server"]


def test_the_quick_run_stops_if_an_essential_test_is_gone(items):
    with pytest.raises(pytest.exit.Exception, match="Name the test of a journey"):
        selected(items[:-1], quick=True)
