"""A `rediss://` queue, on a Redis with a certificate that the test signs itself."""

import json
import subprocess

import pytest

from tests.support.services import RedisServer, free_port, program
from tests.support.site import Site

pytestmark = pytest.mark.slow
TRY_BOTH = """
import json
from django.conf import settings
from warm.jobs import JobType
from warm.protection import counters

unsent = JobType("nothing", 1, 1, 1).send({"job": []})
for _ in range(2):
    counters._redis_resting_until = 0
    counters.count("key")
print(json.dumps([not unsent, not (settings.DATA_DIR / "rates.sqlite3").exists()]))
"""


@pytest.fixture(scope="module")
def secure(tmp_path_factory):
    """Its port, and its certificate, which is for 127.0.0.1 alone."""
    folder, port = tmp_path_factory.mktemp("tls"), free_port()
    request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem -subj /CN=test"
    command = [program("openssl"), *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    options = (
        f"--tls-port {port} --tls-cert-file certificate.pem --tls-key-file key.pem --tls-auth-clients no"
    )
    with RedisServer(folder, *options.split()):
        yield port, folder / "certificate.pem"


@pytest.mark.parametrize(
    ("address", "works"),
    [
        ("127.0.0.1:{port}/0", False),
        ("localhost:{port}/0?ssl_ca_certs={certificate}", False),
        ("127.0.0.1:{port}/0?ssl_ca_certs={certificate}", True),
        ("127.0.0.1:{port}/0?ssl_ca_certs={certificate}&ssl_cert_reqs=CERT_REQUIRED", True),
        ("127.0.0.1:{port}/0?ssl_cert_reqs=none", True),
    ],
    ids=["unknown signer", "another host", "trusted", "as Celery spells it", "told not to check"],
)
def test_the_queue_and_the_rate_counts_verify_the_certificate(secure, tmp_path, address, works):
    url = "rediss://" + address.format(port=secure[0], certificate=secure[1])
    with Site(tmp_path, env={"CELERY_BROKER_URL": url}) as site:
        done = site.command("shell", "--no-imports", "-c", TRY_BOTH)
    assert json.loads(done.stdout) == [works, works]
    fallbacks = [line for line in done.stderr.splitlines() if "kept on this machine" in line]
    assert ["certificate verify failed" in line for line in fallbacks] == ([] if works else [True])
