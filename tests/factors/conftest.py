import pytest
from django.contrib.auth.models import User
from django.test import Client

from factors import curators
from factors import services as factor_services
from factors.models import FactorSet, Material
from tests.factors.small import make_draft, term


@pytest.fixture
def curator(db):
    user = User.objects.create_user("curator")
    curators.appoint(user)
    return user


@pytest.fixture
def curating(curator):
    client = Client()
    client.force_login(curator)
    return client


@pytest.fixture
def parent(db):
    """The small set, published."""
    return factor_services.publish(make_draft("small"), user=None, reason="Test")


@pytest.fixture
def draft(parent, curator):
    return factor_services.clone(parent, slug="local", name="Local", user=curator, reason="Local study")


@pytest.fixture
def warm16(db):
    return FactorSet.objects.get(slug="warm-16")


@pytest.fixture
def private_set(parent, member):
    """An organisation's own published set, with a material of its own."""
    organisation, by = member.organisation, {"user": member.user, "reason": "Secret reason"}
    Material.objects.create(
        slug="secret-slag", name="=Secret Slag", category="Own", organisation=organisation
    )
    own = factor_services.clone(parent, slug="secret-set", name="Secret set", organisation=organisation, **by)
    slag = term("secret-slag", "recycling", -0.5, basis="custom", source="=1+1 <b>Secret</b>")
    factor_services.set_terms(own, [slag], keep_others=True, **by)
    return factor_services.publish(own, **by)
