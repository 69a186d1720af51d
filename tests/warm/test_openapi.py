"""Schemathesis against the product's own schema, on the running product."""

import os
import subprocess
import sys

import pytest
from django.core.management import call_command

from tests.support import sample
from tests.support.services import wait_for

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]
# Most calls name things that exist, so that answers are checked as well as refusals.
KNOWN_THING = """
[dictionaries.{name}]
values = ["{id}"]
[[operations]]
include-path-regex = "^/api/v1/{name}/"
exclude-method = "DELETE"
parameters = {{ "path.id" = {{ dictionary = "{name}", probability = 0.9 }} }}
"""
OTHER_PARAMETERS = """
[parameters]
"path.slug" = "warm-15"
"path.code" = "OR"
"path.place" = "1"
"""
THOROUGH = bool(os.environ.get("WARM_TEST_THOROUGH"))


@pytest.mark.once_on(database="sqlite")
def test_the_schema_is_valid_and_complete(db, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/optimize/" in (tmp_path / "schema.yaml").read_text()


# PostgreSQL refuses more than SQLite does: NUL characters, long text, large numbers.
@pytest.mark.once_on(database="postgresql")
def test_schemathesis_finds_no_error_and_no_mismatch(make_site, tmp_path):
    site = make_site(env={"WARM_RATE_FILES": "0", "WARM_RATE_USER": "0"})
    site.serve()
    token = site.token("tester")
    call = sample.over_http(site, token)
    ids = sample.fill(call)
    wait_for(lambda: call("GET", f"runs/{ids['runs']}/", None)["result"], "the run")
    things = [KNOWN_THING.format(name=name, id=value) for name, value in ids.items()]
    (tmp_path / "schemathesis.toml").write_text("".join([OTHER_PARAMETERS, *things]))
    options = {
        "checks": ",".join(CHECKS),
        "header": f"Authorization: Token {token}",
        "phases": "examples,coverage,fuzzing" if THOROUGH else "examples,fuzzing",
        "max-examples": 15 if THOROUGH else 5,
        "seed": 1,
        "suppress-health-check": "all",
    }
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{site.url}/api/v1/schema/"]
    done = subprocess.run(
        [*command, *(f"--{name}={value}" for name, value in options.items())],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
