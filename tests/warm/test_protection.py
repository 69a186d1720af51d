"""Rate limits, body limits, error pages, logs and production settings."""

import json
import secrets
import tracemalloc
from urllib.parse import urlencode

import pytest
from django.http import QueryDict
from django.test import Client, RequestFactory
from hypothesis import given
from hypothesis import strategies as st
from rest_framework.viewsets import ViewSet

from scenarios import views
from warm.core.json import read_request
from warm.logs import without_secrets
from warm.protection import clients, counters, large_forms, rates


@pytest.fixture
def limits(settings, tmp_path, db):
    settings.DATA_DIR = tmp_path
    settings.RATE_LIMITS = {"anonymous": 2, "user": 3, "files": 1, "account": 1}


def statuses(client, path, times, **more):
    return [client.get(path, **more).status_code for _ in range(times)]


def test_each_address_and_each_user_has_an_allowance(limits, client, api, signed_in):
    assert statuses(client, "/api/v1/factor-sets/", 3) == [200, 200, 429]
    assert statuses(client, "/", 1, REMOTE_ADDR="192.0.2.9") == [200]
    assert statuses(client, "/api/v1/factor-sets/", 1, HTTP_AUTHORIZATION="Token made-up") == [429]
    assert statuses(api, "/api/v1/scenarios/", 2) + statuses(signed_in, "/", 2) == [200, 200, 200, 429]
    assert statuses(client, "/healthz", 1) == [200]
    refused = client.get("/api/v1/factor-sets/")
    assert "2 requests a minute" in refused.json()["detail"]
    assert 0 < int(refused["Retry-After"]) <= 60


@pytest.mark.parametrize("path", ["/account/sign-up/", "/account/sign-in/", "/admin/login/"])
def test_account_forms_have_their_own_limit(limits, client, path):
    assert [client.post(path).status_code for _ in range(2)] == [200, 429]
    assert statuses(client, path, 1) == [200]


def test_a_view_is_limited_by_the_class_that_it_declares(limits, signed_in, monkeypatch):
    monkeypatch.setattr(views.deleted, "rate_class", "download")
    assert statuses(signed_in, "/scenarios/deleted/", 2) == [200, 429]
    assert statuses(signed_in, "/scenarios/", 1) == [200]


def test_an_action_overrides_the_rate_class_of_its_view_set():
    @rates.rate_class("ordinary")
    class Things(ViewSet):
        def list(self, request): ...

        @rates.rate_class("upload")
        def create(self, request): ...

    view = Things.as_view({"get": "list", "post": "create"})
    assert [rates.declared(view, method) for method in ("GET", "POST")] == ["ordinary", "upload"]


def test_an_allowance_comes_back_when_its_window_ends(limits, monkeypatch):
    assert [counters.count("key")[0] for _ in range(2)] == [1, 2]
    later = counters.time.time() + 61
    monkeypatch.setattr(counters.time, "time", lambda: later)
    assert counters.count("key")[0] == 1


@pytest.mark.parametrize(
    ("proxies", "forwarded", "expected"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1, 192.0.2.2", "192.0.2.2"),
        (1, "192.0.2.1:51234", "192.0.2.1"),
        (1, "[2001:db8::1]:51234", "2001:db8::1"),
        (1, "[2001:db8::1]", "2001:db8::1"),
        (1, "2001:db8::1:80", "2001:db8::1:80"),
        (1, "[fe80::1%12]:51234", "fe80::1"),
        (1, "::ffff:192.0.2.1", "192.0.2.1"),
        (1, "junk", "127.0.0.1"),
        (2, "", "127.0.0.1"),
    ],
)
def test_only_trusted_proxies_name_the_client(rf, settings, proxies, forwarded, expected):
    settings.TRUSTED_PROXIES = proxies
    assert clients.address(rf.get("/", HTTP_X_FORWARDED_FOR=forwarded)) == expected


def test_an_ipv6_client_counts_by_its_network(rf):
    assert clients.network(rf.get("/", REMOTE_ADDR="2001:db8:ffff:1::9")) == "2001:db8:ffff:1::/64"


def test_a_stranger_behind_a_proxy_that_adds_ports_cannot_lock_the_owner_out(member, settings):
    settings.TRUSTED_PROXIES = 1

    def sign_in(address, password):
        form = {"username": "owner", "password": password}
        return Client().post("/account/sign-in/", form, HTTP_X_FORWARDED_FOR=address).status_code

    assert [sign_in(f"192.0.2.1:{port}", "guess") for port in range(5000, 5006)][-1] == 429
    assert sign_in("192.0.2.2:5000", "correct horse battery") == 302


@pytest.mark.parametrize("broker", ["embedded", "redis"])
@pytest.mark.once_on(database="sqlite")
def test_a_limit_holds_across_processes_and_logs_hold_no_secret(make_site, broker):
    site = make_site(broker=broker, env={"WARM_RATE_USER": "4", "WARM_REQUEST_LOG": "on"})
    token, link, answers = site.token("ann"), None, []
    for _ in range(2):
        site.serve("--no-worker")
        link = site.setup_link()
        assert site.request(link.removeprefix(site.url))[0] == 200
        answers += [site.request("/api/v1/scenarios/?search=private", token=token)[0] for _ in range(3)]
        site.stop()
    assert answers == [200] * 4 + [429] * 2

    entries = [json.loads(line) for line in site.log().splitlines() if line.startswith("{")]
    assert [e["status"] for e in entries if e.get("path") == "/api/v1/scenarios/"] == answers
    assert "/account/set-up/[hidden]/" in {entry.get("path") for entry in entries}
    for secret in (token, link.split("/")[-2], "private"):
        assert secret not in json.dumps(entries)


def test_secrets_are_hidden_and_ids_and_names_are_not():
    kept = (
        "/factors/warm-16/mixed-paper-primarily-residential/ /scenarios/7f0be7df-75e6-4700-9cc9-b59a68026a0d/"
    )
    assert without_secrets(kept) == kept
    assert without_secrets("redis://:hunter2@localhost/0") == "redis://:[hidden]@localhost/0"
    assert (
        without_secrets(f"/join/{secrets.token_urlsafe(32)}/ Token {secrets.token_hex(24)}")
        == "/join/[hidden]/ Token [hidden]"
    )


@pytest.mark.parametrize("path", ["/", "/api/v1/calculate/", "/account/sign-in/"])
def test_a_large_body_is_refused_unread(db, client, path):
    response = client.generic("POST", path, "{}", CONTENT_LENGTH=str(11 * 2**20))
    assert (response.status_code, "10 MB" in response.text) == (413, True)


def test_error_pages(signed_in, member, monkeypatch):
    missing = signed_in.get("/nowhere/")
    assert (missing.status_code, "no such page" in missing.text, "Sign out" in missing.text) == (
        404,
        True,
        True,
    )
    assert signed_in.get("/api/v1/nowhere/").json()["errors"][0]["code"] == "not_found"
    stale = Client(enforce_csrf_checks=True).post("/")
    assert (stale.status_code, "has expired" in stale.text) == (403, True)

    monkeypatch.setattr(views, "Paginator", None)
    signed_in.raise_request_exception = False
    broken = signed_in.get("/scenarios/")
    assert (broken.status_code, "went wrong" in broken.text, "NoneType" in broken.text) == (500, True, False)


def test_the_content_security_policy_allows_nothing_inline_or_foreign(db, client):
    policy = dict(part.split(" ", 1) for part in client.get("/")["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["script-src"] == policy["style-src"] == "'self'"
    assert policy["frame-ancestors"] == policy["object-src"] == "'none'"


@pytest.mark.once_on(database="sqlite")
def test_production_settings_need_their_secrets_and_pass_the_deployment_checks(make_site):
    site = make_site(env={"WARM_ENV": "production"})
    refused = site.command("serve", check=False)
    assert refused.returncode == 1
    assert "WARM_SECRET_KEY" in refused.stderr
    assert "WARM_URL" in refused.stderr
    site.env |= {"WARM_SECRET_KEY": secrets.token_urlsafe(50), "WARM_URL": "https://warm.example.org"}
    assert "no issues (0 silenced)" in site.command("check", "--deploy", "--fail-level=WARNING").stdout


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (lambda: [[]] * 200_000, "at most 200,000 lists"),
        (lambda: [{}] * 250_001, "at most 250,000 objects"),
        (lambda: [dict.fromkeys("abcde", 0)] * 160_001, "at most 800,000 fields"),
        (lambda: [0] * 2_000_002, "at most 2,000,000 values"),
        (lambda: dict.fromkeys(range(100_001), 0), "at most 100,000 fields"),
        (lambda: [dict.fromkeys(range(39), 0)] * 3000, "at most 100,000 fields"),
        (lambda: {"baseline": [dict.fromkeys("abc", 0)] * 20_000}, "has 120,001 faults"),
    ],
)
def test_json_that_is_small_only_as_text_is_refused(public_api, body, words):
    response = public_api.post("/api/v1/calculate/", json.dumps(body()), content_type="application/json")
    assert (response.status_code, words in response.json()["detail"]) == (400, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_brackets_in_a_text_do_not_count(encoding):
    body = {"text": '\\"[{:' * 900_000}
    assert read_request(json.dumps(body).encode(encoding)) == body


def posted(rf, body):
    request = rf.post("/", body, "application/x-www-form-urlencoded")
    large_forms.decode(request)
    return request.POST


@given(st.lists(st.tuples(st.text(), st.text() | st.text("=%+& \r\n_3D") | st.binary())))
def test_a_large_form_reads_as_django_reads_it(pairs):
    body = urlencode([*pairs, ("padding", "x" * large_forms.LARGE_BYTES)]) + "&&bare&sum=1=%3d1"
    assert list(posted(RequestFactory(), body).lists()) == list(QueryDict(body).lists())


def test_a_form_full_of_escapes_takes_little_memory(db, client):
    body = "username=" + "%22" * 500_000
    client.get("/account/sign-in/")
    tracemalloc.start()
    try:
        response = client.post("/account/password/forgotten/", body, "application/x-www-form-urlencoded")
        assert len(response.wsgi_request.POST["username"]) == 500_000
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 20 * len(body)


@pytest.mark.parametrize(
    ("body", "status"), [("a=1&" * 100_001, 413), ("a=" + "%" * 200_000, 400)], ids=["many", "broken"]
)
def test_a_large_faulty_form_is_refused(db, client, body, status):
    assert client.post("/account/sign-in/", body, "application/x-www-form-urlencoded").status_code == status
