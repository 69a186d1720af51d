import pytest
from django.contrib.auth.models import User

from warm.accounts.models import Membership, SetupLink, Token

pytestmark = pytest.mark.django_db
NEW_USER = {
    "username": "newcomer",
    "password1": "correct horse battery",
    "password2": "correct horse battery",
}


def test_the_set_up_link_makes_one_administrator(client):
    replaced, url = (f"/account/set-up/{SetupLink.issue()}/" for _ in range(2))
    assert client.post(replaced, NEW_USER).status_code == 404
    assert client.post(url, {**NEW_USER, "password2": "other"}).status_code == 200
    assert client.post(url, NEW_USER).status_code == 302
    assert client.post(url, {**NEW_USER, "username": "second"}).status_code == 404
    assert list(User.objects.values_list("username", "is_superuser")) == [("newcomer", True)]
    assert SetupLink.issue() is None


@pytest.mark.parametrize(
    ("asked", "reached"), [("/scenarios/", "/scenarios/"), ("https://example.com/", "/")]
)
def test_signing_up_makes_an_organisation_and_stays_on_the_site(client, asked, reached):
    response = client.post(f"/account/sign-up/?next={asked}", {**NEW_USER, "organisation": "Public works"})
    membership = Membership.objects.get()
    assert (response.url, membership.organisation.name, membership.role) == (reached, "Public works", "owner")
    assert not membership.user.is_staff


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(signed_in, public_api):
    secret = signed_in.post("/account/tokens/", {"name": "Script"}).context["secret"]
    public_api.credentials(HTTP_AUTHORIZATION=f"Token {secret}")
    assert public_api.get("/api/v1/scenarios/").status_code == 200
    assert secret not in str(list(Token.objects.values())) + signed_in.get("/account/").content.decode()
    signed_in.post(f"/account/tokens/{Token.objects.get().pk}/revoke/")
    assert public_api.get("/api/v1/scenarios/").status_code == 401


def test_a_deactivated_users_token_stops_working(api, member):
    User.objects.update(is_active=False)
    assert api.get("/api/v1/scenarios/").status_code == 401


def test_a_user_switches_only_to_their_own_organisations(signed_in, member, make_member):
    joined, foreign = make_member("second").organisation, make_member("third").organisation
    Membership.objects.create(user=member.user, organisation=joined)
    assert signed_in.post(f"/account/organisations/{foreign.pk}/switch/").status_code == 404
    signed_in.post(f"/account/organisations/{joined.pk}/switch/")
    assert "Saved by second" in signed_in.get("/scenarios/").content.decode()
