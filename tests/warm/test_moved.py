"""The import hook, on a small project of the test's own, and the real table of moves."""

import subprocess
import sys
from importlib import import_module, invalidate_caches
from importlib.util import find_spec
from pkgutil import resolve_name
from types import ModuleType

import pytest

from tests.support.site import ROOT
from warm.moved import MOVED, MovedFinder

FILES = {
    "__init__.py": "",
    "errors.py": "class Refusal(Exception): ...",
    "model.py": "class Table: ...\nclass Grid: ...\nclass Cell: ...",
    "tidied.py": "class Kept: ...",
    "broken.py": "import a_library_that_is_missing",
    "sections/__init__.py": "",
    "sections/ranges.py": "class Range: ...",
    "sections/words.py": "class Word: ...",
    "stale/__pycache__/split.cpython-311.pyc": "",
}
TABLE = {
    "toy.mistakes": "toy.errors",
    "toy.slips": "toy.mistakes",
    "toy.gone.deep.errors": "toy.errors",
    "toy.views": "toy.sections",
    "toy.analysis": "toy.sections",
    "toy.analysis.words": "toy.errors",
    "toy.analysis.ranges.Spread": "toy.sections.ranges.Range",
    "toy.parts": "toy.model",
    "toy.parts.Grid": "toy.model.Table",
    "toy.tidied.Left": "toy.model.Cell",
    "toy.stale.split.One": "toy.model.Cell",
    "toy.stale.split.Other": "toy.errors.Refusal",
    "toy.was_broken": "toy.broken",
}


@pytest.fixture
def toy(tmp_path, monkeypatch):
    for name, text in FILES.items():
        path = tmp_path / "toy" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", [MovedFinder(TABLE), *sys.meta_path])
    invalidate_caches()
    yield
    for name in list(sys.modules):
        if name.partition(".")[0] == "toy":
            del sys.modules[name]


def from_import(dotted):
    module, _, name = dotted.rpartition(".")
    found = {}
    exec(f"from {module} import {name} as it", found)
    return found["it"]


@pytest.mark.parametrize("load", [import_module, from_import])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("toy.mistakes", "toy.errors"),
        ("toy.slips", "toy.errors"),
        ("toy.gone.deep.errors", "toy.errors"),
        ("toy.views", "toy.sections"),
        ("toy.views.ranges", "toy.sections.ranges"),
        ("toy.analysis.words", "toy.errors"),
    ],
)
def test_a_moved_module_is_the_new_module_itself(toy, load, old, new):
    module = load(old)
    assert module is import_module(new)
    assert (module.__name__, module.__spec__.name) == (new, new)


@pytest.mark.parametrize("new_first", [False, True])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("toy.mistakes.Refusal", "toy.errors.Refusal"),
        ("toy.parts.Grid", "toy.model.Table"),
        ("toy.parts.Cell", "toy.model.Cell"),
        ("toy.tidied.Left", "toy.model.Cell"),
        ("toy.stale.split.One", "toy.model.Cell"),
        ("toy.stale.split.Other", "toy.errors.Refusal"),
        ("toy.analysis.ranges.Range", "toy.sections.ranges.Range"),
        ("toy.analysis.ranges.Spread", "toy.sections.ranges.Range"),
    ],
)
def test_an_old_name_gives_the_very_same_object(toy, old, new, new_first):
    first, second = (new, old) if new_first else (old, new)
    assert from_import(first) is from_import(second)


def test_old_names_leave_the_new_ones_alone(toy):
    words = import_module("toy.sections.words")
    ranges = import_module("toy.sections.ranges")
    import_module("toy.analysis.words")
    assert from_import("toy.analysis.ranges").Spread is ranges.Range
    assert from_import("toy.sections.words") is words
    assert from_import("toy.parts.Grid") is not from_import("toy.model.Grid")
    assert from_import("toy.tidied.Kept").__module__ == "toy.tidied"


@pytest.mark.parametrize(
    "name",
    ["toy.absent", "toy.views.absent", "toy.parts.Absent", "toy.tidied.Absent", "toy.stale.split.Absent"],
)
def test_what_never_existed_is_still_an_import_error(toy, name):
    with pytest.raises(ImportError, match="cannot import name"):
        from_import(name)


def test_only_modules_are_found_as_modules(toy):
    assert find_spec("toy.views.absent") is None
    assert find_spec("toy.parts.Grid") is None


def test_an_error_inside_the_new_module_is_not_hidden(toy):
    with pytest.raises(ModuleNotFoundError, match="a_library_that_is_missing"):
        import_module("toy.was_broken")


def test_every_entry_of_the_table_leads_to_its_new_place():
    for old, new in MOVED.items():
        target = resolve_name(new)
        has_moved_names = any(other.startswith(f"{old}.") for other in MOVED)
        if isinstance(target, ModuleType):
            path = ROOT / old.replace(".", "/")
            assert not path.with_suffix(".py").exists(), f"{old} would be hidden by its entry."
            assert not (path / "__init__.py").exists(), f"{old} would be hidden by its entry."
        if not has_moved_names:
            assert from_import(old) is target, old


@pytest.mark.parametrize("package", ["warm", "factors", "scenarios"])
def test_whichever_package_comes_first_installs_the_hook_and_loads_no_framework(package):
    code = f"""
import sys
import {package}
finder = sys.meta_path[0]
assert finder is sys.modules["warm.moved"].FINDER
assert not {{"django", "celery"}} & set(sys.modules)

finder.packages.add("{package}")
finder.table["{package}.old"] = "warm.moved"
from {package}.old import FINDER
import warm, factors, scenarios
print(FINDER is finder, sys.meta_path.count(finder))
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.split() == ["True", "1"], done.stderr
