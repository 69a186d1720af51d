import os
import signal
import socket
import time

import pytest

from tests.support import processes
from tests.support.probe import traces
from tests.support.services import free_port, wait_for
from tests.support.site import ROOT, Site

pytestmark = pytest.mark.once_on(database="sqlite")
posix_only = pytest.mark.skipif(os.name != "posix", reason="Needs POSIX signals.")


def test_the_first_start_serves_styled_pages_and_prints_a_link_until_there_is_an_administrator(make_site):
    site = make_site(empty=True)
    site.serve("--no-worker")
    link = site.setup_link().removeprefix(site.url)
    key = (site.data_dir / "secret-key").read_text()
    assert site.request(link)[0] == 200
    assert site.request("/static/warm/site.css")[0] == 200
    assert len(key) >= 50

    site.create_user("chief", superuser=True)
    site.stop()
    site.serve("--no-worker")
    assert site.log().count("/set-up/") == 1
    assert site.request(link)[0] == 404
    assert (site.data_dir / "secret-key").read_text() == key


@pytest.fixture(scope="module")
def installation(new_site):
    with new_site(env=traces.ENV) as site:
        yield site


@pytest.fixture
def serving(installation):
    (installation.data_dir / "ticks").unlink(missing_ok=True)
    parent = installation.serve()
    wait_for(lambda: traces.read(installation, "ticks"), "the worker")
    yield parent
    installation.stop()


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", 0), ("SIGINT", 0), ("SIGKILL", -9)])
def test_stopping_it_stops_everything(serving, name, status):
    family = processes.descendants(serving.pid)
    assert len(family) == 3  # gunicorn's master and its one process, and the worker
    serving.send_signal(getattr(signal, name))
    assert serving.wait(30) == status
    wait_for(lambda: not processes.alive(family), "the children to end", 10)


@posix_only
def test_children_that_die_are_replaced(installation, serving):
    family = processes.descendants(serving.pid)
    worker = traces.read(installation, "ticks")[0][0]
    server = next(pid for pid, command in family.items() if "child web" in command)
    niceness = os.getpriority(os.PRIO_PROCESS, server)
    wait_for(lambda: os.getpriority(os.PRIO_PROCESS, worker) > niceness, "the worker to give way")

    os.kill(worker, signal.SIGKILL)
    os.kill(server, signal.SIGKILL)
    wait_for(lambda: not processes.alive(family), "the old processes to end")
    wait_for(installation.is_ready, "a new web server")
    wait_for(lambda: traces.read(installation, "ticks")[-1][0] != worker, "a new worker")
    assert "The worker ended with status -9" in installation.log()


def test_waitress_serves_where_gunicorn_cannot(make_site, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.modules['gunicorn'] = None\n")
    site = make_site(env={"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])})
    site.serve("--no-worker")
    with socket.create_connection(("127.0.0.1", site.port)) as connection:
        connection.sendall(b"GET /healthz HTTP/1.0\r\nHost: localhost\r\n\r\n")
        assert b"Server: waitress" in connection.makefile("rb").read()


def test_a_taken_port_is_one_line(installation):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = installation.command("serve", "--port", port, check=False)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert f"Cannot listen on 127.0.0.1:{port}" in line
    assert "--port" in line


@pytest.mark.parametrize(
    ("command", "name", "value"),
    [
        ("serve", "WARM_TIME_ZONE", "Eastern"),
        ("serve", "WARM_UPLOAD_HOURS", "1.5"),
        ("worker", "WARM_RUN_STALL_SECONDS", "10s"),
    ],
)
def test_a_faulty_setting_is_one_line(make_site, command, name, value):
    site = make_site(env={name: value})
    process = site.start(command, *(["--port", site.port] if command == "serve" else []))
    assert process.wait(60) == 1
    (line,) = site.log().splitlines()
    assert line.startswith(f"warm: {name} must ")


@posix_only
def test_only_the_first_start_in_a_terminal_opens_the_browser(make_site, tmp_path):
    opened, browser = tmp_path / "opened", tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" >> {opened}\n')
    browser.chmod(0o755)
    site = make_site(env={"BROWSER": str(browser)})

    def pages_opened(*options):
        screen, terminal = os.openpty()
        with open(terminal, "w") as output:
            site.start("serve", "--port", site.port, "--no-worker", *options, output=output)
        with open(screen) as lines:
            next(line for line in lines if "is running" in line)
            time.sleep(1)
            site.stop()
        return opened.read_text().split() if opened.exists() else []

    assert pages_opened("--no-browser") == []
    (site.data_dir / "started").unlink()
    site.serve("--no-worker")
    wait_for(lambda: "is running" in site.log(), "the start without a terminal")
    site.stop()
    assert pages_opened() == [f"{site.url}/"]
    assert pages_opened() == [f"{site.url}/"]


def test_an_unreachable_database_is_one_line_without_its_password(tmp_path):
    port = free_port()
    with Site(tmp_path, env={"DATABASE_URL": f"postgres://warm:hush@127.0.0.1:{port}/warm"}) as site:
        done = site.command("serve", "--port", site.port, check=False)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert "Cannot use the database" in line
    assert str(port) in line
    assert "hush" not in line
