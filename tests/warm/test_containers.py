"""What can be checked without a Docker engine: the files agree, and their commands work."""

import json
import os
import re
import subprocess
import sys
import tomllib

import pytest
import yaml

from tests.support.services import wait_for
from tests.support.site import ROOT

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]


def test_every_service_has_a_health_check_and_a_volume():
    assert set(SERVICES) == {"web", "worker", "postgres", "redis"}
    for service in SERVICES.values():
        assert service["healthcheck"]["test"]
        assert service["volumes"][0].partition(":")[0] in COMPOSE["volumes"]


def test_no_password_has_a_default():
    settings = [pair for service in SERVICES.values() for pair in service.get("environment", {}).items()]
    passwords = [value for name, value in settings if "PASSWORD" in name]
    assert len(passwords) == 3
    assert all(value.startswith("${POSTGRES_PASSWORD:?") for value in passwords)
    # Left empty, the key is generated in the data volume.
    assert {value for name, value in settings if "SECRET" in name} == {"${WARM_SECRET_KEY:-}"}
    assert not any(re.search(r"://[^/]*:[^/]*@", value) for _, value in settings)


def test_the_image_gets_all_that_the_wheel_is_built_from():
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    admitted = set(re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert {*wheel["packages"], *wheel["force-include"], "README.md", "constraints.txt"} <= admitted


def test_the_image_and_compose_check_the_site_alike():
    check = re.search(r"HEALTHCHECK.*?CMD (\[.*?\])\n", (ROOT / "Dockerfile").read_text(), re.DOTALL)
    assert ["CMD", *json.loads(check[1])] == SERVICES["web"]["healthcheck"]["test"]


@pytest.mark.skipif(os.name != "posix", reason="The containers' checks need a POSIX shell.")
@pytest.mark.once_on(database="postgresql")
def test_the_containers_commands_become_healthy_on_postgresql_and_redis(new_site, tmp_path):
    heartbeat = SERVICES["worker"]["environment"]["WARM_HEARTBEAT_FILE"]
    env = {"WARM_HEARTBEAT_FILE": str(tmp_path / "heartbeat")}
    with new_site(database="postgresql", broker="redis", env=env) as site:
        here = {"8000": str(site.port), "0.0.0.0": "127.0.0.1", heartbeat: env["WARM_HEARTBEAT_FILE"]}

        def local(words):
            return [re.sub("|".join(map(re.escape, here)), lambda m: here[m[0]], word) for word in words]

        def healthy(name):
            kind, *words = local(SERVICES[name]["healthcheck"]["test"])
            command = ["sh", "-c", *words] if kind == "CMD-SHELL" else [sys.executable, *words[1:]]
            return subprocess.run(command, capture_output=True).returncode == 0

        assert (healthy("web"), healthy("worker")) == (False, False)
        for name in ("web", "worker"):
            site.start(*local(SERVICES[name]["command"])[1:])
        wait_for(site.is_ready, "the site")
        assert healthy("web")
        wait_for(lambda: healthy("worker"), "the worker")
