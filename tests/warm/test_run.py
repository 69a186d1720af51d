"""run.py's decisions. Its real installing is exercised by `.ci/run`."""

import re
import sys
import tomllib

import pytest

import run
from tests.support import services
from tests.support.site import ROOT


def test_every_dependency_is_pinned_without_an_address():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    pins = (ROOT / "constraints.txt").read_text()
    pinned = set(re.findall(r"^([\w-]+)==", pins, re.MULTILINE))
    assert {re.match(r"[\w-]+", line)[0].lower() for group in groups for line in group} <= pinned
    assert "://" not in pins


def test_it_installs_again_only_for_new_pins_or_extras(monkeypatch, tmp_path):
    installs = []
    for name in ("pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_text("first")
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "PYTHON", sys.executable)
    monkeypatch.setattr(run, "succeeds", lambda *command: True)
    monkeypatch.setattr(run.subprocess, "call", lambda command, **options: installs.append(command[-1]))
    for extras in [(), (), ("test",), ()]:
        run.install(*extras)
    (tmp_path / "constraints.txt").write_text("second")
    run.install()
    assert installs == [".", ".[test]", ".[test]"]


def test_an_old_python_is_told_so(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 10, 0))
        with pytest.raises(SystemExit, match=r"3\.11 or newer"):
            run.main(["serve"])


def test_a_python_without_ensurepip_is_told_what_to_install(monkeypatch):
    monkeypatch.setattr(run, "succeeds", lambda *command: False)
    with pytest.raises(SystemExit, match=r"apt install python3\.\d+-venv"):
        run.create_environment()


def ending_with(probe, sqlite, postgres=None):
    """Stands in for `run.python`, with the status of each of its three uses."""

    def python(*arguments, database_url="", output=None):
        if database_url:
            output.write(b"The report from PostgreSQL")
            return postgres
        return sqlite if "pytest" in arguments else probe

    return python


@pytest.mark.parametrize(
    ("ci", "probe_sqlite_postgres", "status", "summary"),
    [
        ("", [0, 0, 0], 0, "SQLite: passed. PostgreSQL: passed"),
        ("", [0, 1, 0], 1, "SQLite: FAILED. PostgreSQL: passed"),
        ("", [0, 0, 1], 1, "SQLite: passed. PostgreSQL: FAILED"),
        ("", [1, 0], 0, "PostgreSQL: skipped"),
        ("true", [1, 0], 1, "CI may not skip"),
        ("", [0, 0, -9], -9, "PostgreSQL: FAILED"),
        ("", [0, 0, 5], 5, "PostgreSQL: no tests"),
    ],
)
def test_the_test_command_reports_both_databases(
    monkeypatch, capsys, ci, probe_sqlite_postgres, status, summary
):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setattr(run, "install", lambda *extras: None)
    monkeypatch.setattr(run, "python", ending_with(*probe_sqlite_postgres))
    assert run.main(["test", "--all"]) == status
    printed = capsys.readouterr()
    assert summary in printed.err
    assert ("The report from PostgreSQL" in printed.out) == (len(probe_sqlite_postgres) == 3)


@pytest.mark.parametrize(("given", "quick"), [([], [True]), (["--all"], [False, False])])
def test_only_the_default_run_is_quick_and_both_pass_on_their_options(monkeypatch, given, quick):
    commands = []
    monkeypatch.setattr(run, "install", lambda *extras: None)
    monkeypatch.setattr(run, "python", lambda *arguments, **variables: commands.append(arguments) or 0)
    assert run.main(["test", *given, "-x"]) == 0
    passes = [command for command in commands if "pytest" in command]
    assert ["--quick" in command for command in passes] == quick
    assert all("-x" in command and "--all" not in command for command in passes)


@pytest.mark.parametrize(("sqlite", "postgres", "status"), [(0, 5, 0), (5, 0, 0), (5, 1, 1), (5, 5, 5)])
def test_chosen_tests_may_all_belong_to_one_pass(monkeypatch, sqlite, postgres, status):
    monkeypatch.setattr(run, "python", ending_with(0, sqlite, postgres))
    assert run.test_all(["tests/warm"]) == status


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)])
def test_a_missing_program_skips_but_fails_in_ci(monkeypatch, tmp_path, ci, outcome):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="redis-server is not") as raised:
        services.RedisServer(tmp_path)
    assert raised.type is outcome
