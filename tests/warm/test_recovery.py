"""Backups, a killed server, and a database that goes away."""

import itertools
import json
import os
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException

import psycopg2
import pytest
from django.contrib.auth.models import User

from scenarios.models import Scenario
from tests.scenarios.bodies import switch
from tests.support.services import wait_for
from warm.recovery import migration_history
from warm.recovery.rows import UnusableArchive

URL = "/api/v1/scenarios/"


def tables(path):
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if name.endswith(".jsonl")]
        return {name: [json.loads(line) for line in archive.open(name)] for name in names}


def usernames(site):
    with site.connected():
        return [user.username for user in User.objects.order_by("pk")]


# One direction is enough, as it shows that both kinds write the same backup.
@pytest.mark.once_on(database="sqlite")
def test_a_backup_of_a_running_site_restores_on_the_other_kind_of_database(
    site, make_site, database_kind, tmp_path
):
    token, backup = site.token("archivist"), tmp_path / "backup.zip"
    _, saved = site.request(URL, switch(name="Café ☂", tons=1 / 3), token=token)
    results = site.request(f"{URL}{saved['id']}/results/", token=token)
    site.command("backup", backup)
    assert "there already" in site.command("backup", backup, check=False).stderr

    other = make_site(database={"sqlite": "postgresql", "postgresql": "sqlite"}[database_kind])
    other.command("restore", backup)
    other.command("backup", tmp_path / "again.zip")
    assert tables(tmp_path / "again.zip") == tables(backup)
    other.serve("--no-worker")
    assert other.request(f"{URL}{saved['id']}/", token=token) == (200, saved)
    assert other.request(f"{URL}{saved['id']}/results/", token=token) == results
    assert other.request(URL, switch(name="After the move"), token=token)[0] == 201
    frozen = other.command("shell", "-c", "Term.objects.update(value=0)", check=False)
    assert "published factor set cannot change" in frozen.stderr


def test_restoring_replaces_everything_or_nothing(make_site, tmp_path):
    site, backup, damaged = make_site(), tmp_path / "backup.zip", tmp_path / "damaged.zip"
    site.token("before")
    site.command("backup", backup)
    site.token("after")
    with zipfile.ZipFile(backup) as whole, zipfile.ZipFile(damaged, "w") as cut:
        for name in whole.namelist():
            lines = whole.read(name).splitlines(keepends=True)
            cut.writestr(name, b"".join(lines[:-1] if name == "factors.term.jsonl" else lines))

    for arguments, cause in [
        ([backup], "--replace"),
        ([damaged, "--replace"], "damaged"),
        ([__file__, "--replace"], "not a Warm backup"),
    ]:
        refused = site.command("restore", *arguments, check=False)
        assert (refused.returncode, cause in refused.stderr) == (2, True), refused.stderr
    assert usernames(site) == ["before", "after"]
    site.command("restore", backup, "--replace")
    assert usernames(site) == ["before"]


def test_killing_the_server_loses_no_acknowledged_save(make_site):
    site = make_site()
    token, acknowledged, numbers = site.token("ann"), {}, itertools.count(1)
    server = site.serve("--no-worker")

    def save_until_it_dies(_):
        with suppress(OSError, HTTPException):
            while (tons := next(numbers)) < 5000:
                status, body = site.request(URL, switch(name="Save", tons=tons), token=token)
                assert status == 201
                acknowledged[body["id"]] = tons

    with ThreadPoolExecutor(4) as pool:
        savers = pool.map(save_until_it_dies, range(4))
        wait_for(lambda: len(acknowledged) >= 30, "some saves")
        server.kill()
        list(savers)
    site.serve("--no-worker")
    stored = site.request(f"{URL}?page_size=1000", token=token)[1]["results"]
    assert acknowledged.items() <= {each["id"]: each["baseline"][0]["tons"] for each in stored}.items()
    with site.connected():
        assert Scenario.history.count() == len(stored)


@pytest.mark.once_on(database="postgresql")
def test_a_database_that_is_down_gives_503_and_the_site_recovers(make_site, database_kind):
    if database_kind != "postgresql":
        pytest.skip("Only a database server can go down; `--all` runs this on PostgreSQL.")
    site = make_site()
    token, name = site.token("ann"), site.env["DATABASE_URL"].rpartition("/")[2].partition("?")[0]
    site.serve()
    paths = ["/healthz", "/", URL]
    assert [site.request(path, token=token)[0] for path in paths] == [200] * 3

    server = psycopg2.connect(os.environ["DATABASE_URL"])
    server.autocommit = True
    with server.cursor() as cursor:
        cursor.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        cursor.execute(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [name]
        )
        answers = [site.request(path, token=token) for path in paths]
        cursor.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    server.close()
    assert [status for status, _ in answers] == [503] * 3
    assert "The database is not answering" in answers[1][1]
    assert answers[2][1]["errors"][0]["code"] == "unavailable"
    assert [site.request(path, token=token)[0] for path in paths * 4] == [200] * 12


def test_a_backup_with_a_migration_that_this_release_lacks_is_refused():
    with pytest.raises(UnusableArchive, match=r"newer release of Warm \(it has scenarios\.9000_later\)"):
        migration_history.check([("scenarios", "0001_initial"), ("scenarios", "9000_later")], "backup")
