import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client
from hypothesis import settings
from rest_framework.test import APIClient

from warm.accounts.models import Membership, Role, Token

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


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
