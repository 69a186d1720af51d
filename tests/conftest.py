import gc
from contextlib import ExitStack

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.test.utils import setup_databases, teardown_databases
from hypothesis import settings
from rest_framework.test import APIClient

from scenarios.runs import jobs
from scenarios.runs.models import Chunk
from tests.support import sample, selection, services
from tests.support.prepared import PreparedSite, copy_of_test_database
from tests.support.site import ROOT, Site
from warm.accounts.models import Membership, Role, Token

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests, unless paths are given")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    selection.apply(config, items)


def pytest_collection_finish():
    # All that has been imported stays, so the garbage collector need not go through it again and again.
    gc.freeze()
    gc.set_threshold(50_000)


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
def django_db_setup(django_test_environment, django_db_blocker, tmp_path_factory):
    """Migrates and loads the test database, once a process. Gives a copy of it, for sites to start from."""
    with django_db_blocker.unblock():
        databases = setup_databases(verbosity=0, interactive=False, serialized_aliases=set())
    try:
        with ExitStack() as stack:
            with django_db_blocker.unblock():
                call_command("load_data", verbosity=0)
                template = stack.enter_context(copy_of_test_database(tmp_path_factory.mktemp("database")))
            yield template
    finally:
        with django_db_blocker.unblock():
            teardown_databases(databases, verbosity=0)


@pytest.fixture(scope="session")
def new_site(django_db_setup, django_db_blocker, tmp_path_factory):
    """Like `make_site`, for fixtures of a wider scope: `with new_site() as site`."""

    def make(*, empty=False, database=connection.vendor, **options):
        folder = tmp_path_factory.mktemp("site")
        if empty or database != connection.vendor:
            return Site(folder, database=database, **options)
        return PreparedSite(
            folder, database=database, template=django_db_setup, blocker=django_db_blocker, **options
        )

    return make


@pytest.fixture(scope="session")
def site(new_site):
    """The running product, shared by all tests: use names of your own in it, and do not stop it."""
    with new_site() as running:
        running.serve()
        yield running


@pytest.fixture
def make_site(new_site):
    """An installation of a test's own, not yet started. Takes the options of `Site`.

    Its database is migrated and holds the shipped data, unless `empty=True` or it is of the other kind.
    """
    with ExitStack() as stack:
        sites = []

        def make(**options):
            sites.append(stack.enter_context(new_site(**options)))
            return sites[-1]

        yield make
        for made in sites:
            print(made.log())


@pytest.fixture
def redis_server(tmp_path):
    with services.RedisServer(tmp_path) as server:
        yield server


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
        jobs.do(run, chunk)
    return ids
