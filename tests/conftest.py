from contextlib import ExitStack

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection
from django.test import Client
from hypothesis import settings
from rest_framework.test import APIClient

from scenarios.runs import work
from scenarios.runs.models import Chunk
from tests.support import sample, services
from tests.support.site import ROOT, Site
from warm.accounts.models import Membership, Role, Token

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

DATABASE_FIXTURES = {"db", "django_db_setup", "database_kind"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that are worth repeating on a second kind of database."""
    for item in items:
        if DATABASE_FIXTURES.intersection(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")


@pytest.fixture(scope="session")
def shared():
    """The reference data that lies beside the checkout."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("The reference data in ../shared is not there.")
    return folder


@pytest.fixture(scope="session")
def database_kind():
    """`sqlite`, or `postgresql` when DATABASE_URL is set."""
    return connection.vendor


@pytest.fixture(scope="session")
def site(database_kind, tmp_path_factory):
    """The running product, shared by all tests: use names of your own in it, and do not stop it."""
    with Site(tmp_path_factory.mktemp("site"), database=database_kind) as running:
        running.serve()
        yield running


@pytest.fixture
def make_site(database_kind, tmp_path):
    """An installation of a test's own, not yet started. Takes the options of `Site`."""
    with ExitStack() as stack:
        sites = []

        def make(**options):
            folder = tmp_path / f"site-{len(sites)}"
            sites.append(stack.enter_context(Site(folder, **{"database": database_kind, **options})))
            return sites[-1]

        yield make
        for made in sites:
            print(made.log())


@pytest.fixture
def redis_server(tmp_path):
    with services.RedisServer(tmp_path) as server:
        yield server


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        call_command("load_data", verbosity=0)


@pytest.fixture
def make_member(db):
    """A new user: in an organisation of their own, or in the one given."""

    def make(username, organisation=None, role=Role.EDITOR):
        user = User.objects.create_user(username, password="correct horse battery")
        if organisation is None:
            return Membership.first_of(user)
        return Membership.objects.create(user=user, organisation=organisation, role=role)

    return make


@pytest.fixture
def member(make_member):
    return make_member("owner")


@pytest.fixture
def api_as(db):
    def connect(membership, **token):
        client = APIClient()
        client.credentials(HTTP_AUTHORIZATION=f"Token {Token.issue(membership, 'test', **token)}")
        return client

    return connect


@pytest.fixture
def api(api_as, member):
    return api_as(member)


@pytest.fixture
def public_api(db):
    return APIClient()


@pytest.fixture
def client_as(db):
    def sign_in(membership):
        client = Client()
        client.force_login(membership.user)
        return client

    return sign_in


@pytest.fixture
def signed_in(client_as, member):
    return client_as(member)


@pytest.fixture
def everything(api):
    """The ids of one of each thing in `member`'s organisation, with its runs done."""
    ids = sample.fill(sample.through(api))
    for run, chunk in Chunk.objects.values_list("run", "pk"):
        work.do(run, chunk)
    return ids
