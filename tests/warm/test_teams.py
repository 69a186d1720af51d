import re
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from warm.accounts.models import Invitation, Membership, Role

pytestmark = pytest.mark.django_db
PASSWORD, NEW_PASSWORD = "correct horse battery", "another long phrase"
NEWCOMER = {"username": "newcomer", "password1": PASSWORD, "password2": PASSWORD}
RESET = {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}


def invite(client, role="viewer"):
    return client.post("/account/team/invitations/", {"note": "A colleague", "role": role}).context["link"]


def roles(organisation):
    return dict(organisation.memberships.values_list("user__username", "role"))


def signs_in(username, password, **more):
    return (
        Client().post("/account/sign-in/", {"username": username, "password": password}, **more).status_code
    )


def test_an_invitation_admits_one_person_even_with_sign_up_off(signed_in, member, settings):
    settings.SIGN_UP = False
    link = invite(signed_in)
    assert Client().post("/account/sign-up/", NEWCOMER).status_code == 403
    assert link.split("/")[-2] not in str(list(Invitation.objects.values()))
    assert Client().post(link, NEWCOMER).url == "/scenarios/"
    assert Client().post(link, {**NEWCOMER, "username": "second"}).status_code == 404
    assert roles(member.organisation) == {"owner": "owner", "newcomer": "viewer"}
    assert User.objects.count() == Membership.objects.count() == 2


def test_a_member_neither_uses_up_an_invitation_nor_changes_role(signed_in, client_as, make_member, member):
    link, outsider = invite(signed_in), client_as(make_member("outsider"))
    signed_in.post(link)
    outsider.post(link)
    assert roles(member.organisation) == {"owner": "owner", "outsider": "viewer"}
    assert outsider.get("/scenarios/").context["membership"].organisation == member.organisation


def test_invitations_expire_and_can_be_withdrawn(signed_in, client):
    old = invite(signed_in)
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    withdrawn = invite(signed_in)
    assert (client.get(old).status_code, client.get(withdrawn).status_code) == (404, 200)
    signed_in.post(f"/account/team/invitations/{Invitation.objects.last().pk}/withdraw/")
    assert client.get(withdrawn).status_code == 404


def test_an_organisation_always_keeps_an_owner(signed_in, make_member, member):
    editor = make_member("editor", member.organisation)
    signed_in.post(f"/account/team/members/{member.pk}/", {"role": "viewer"})
    signed_in.post("/account/team/leave/")
    assert roles(member.organisation) == {"owner": "owner", "editor": "editor"}
    signed_in.post(f"/account/team/members/{editor.pk}/", {"role": "owner"})
    signed_in.post("/account/team/leave/")
    assert roles(member.organisation) == {"editor": "owner"}


def test_a_removed_owner_loses_tokens_and_invitations(signed_in, api_as, client_as, make_member, member):
    other = make_member("other", member.organisation, Role.OWNER)
    api, session = api_as(other), client_as(other)
    link = invite(session, "owner")
    signed_in.post(f"/account/team/members/{other.pk}/", {"remove": ""})
    assert (api.get("/api/v1/scenarios/").status_code, session.post(link).status_code) == (401, 404)


def test_an_editor_cannot_manage_the_team(client_as, make_member, member):
    editor = make_member("editor", member.organisation)
    assert client_as(editor).post(f"/account/team/members/{editor.pk}/", {"role": "owner"}).status_code == 403


def test_changing_a_password_signs_other_sessions_out(signed_in, client_as, member):
    other = client_as(member)
    signed_in.post("/account/password/", {"old_password": PASSWORD, **RESET})
    assert (signed_in.get("/account/").status_code, other.get("/account/").status_code) == (200, 302)
    assert (signs_in("owner", PASSWORD), signs_in("owner", NEW_PASSWORD)) == (200, 302)


def test_five_wrong_passwords_lock_that_user_out_from_that_address(member, make_member):
    make_member("colleague")
    assert [signs_in("owner", "wrong") for _ in range(5)] == [200] * 4 + [429]
    assert signs_in("owner", PASSWORD) == 429
    assert signs_in("owner", PASSWORD, HTTP_X_FORWARDED_FOR="192.0.2.9") == 429
    assert (signs_in("colleague", PASSWORD), signs_in("owner", PASSWORD, REMOTE_ADDR="192.0.2.9")) == (
        302,
        302,
    )


def test_a_reset_link_needs_no_mail_works_once_and_lifts_a_lock_out(client, member, capsys):
    for _ in range(5):
        signs_in("owner", "wrong")
    call_command("reset_link", "owner")
    path = capsys.readouterr().out.strip().removeprefix("http://127.0.0.1:8000")
    assert client.post(client.get(path).url, RESET).url == "/account/sign-in/"
    assert signs_in("owner", NEW_PASSWORD) == 302
    assert "no longer works" in Client().get(path).text


def test_a_reset_link_is_mailed_only_where_mail_is_set_up(client, signed_in, settings, mailoutbox):
    signed_in.post("/account/email/", {"email": "owner@example.org"})
    assert "administrator" in client.post("/account/password/forgotten/", {"email": "owner@example.org"}).text
    assert not mailoutbox
    settings.SENDS_MAIL = True
    client.post("/account/password/forgotten/", {"email": "owner@example.org"})
    [link] = re.findall(r"http\S+", mailoutbox[0].body)
    client.post(client.get(link).url, RESET)
    assert signs_in("owner", NEW_PASSWORD) == 302


def test_the_administrator_can_make_a_reset_link(admin_client, client, member):
    chosen = {"action": "reset_link", "_selected_action": member.user_id}
    [link] = re.findall(
        r"http\S+/password/reset/[^<\s]+", admin_client.post("/admin/auth/user/", chosen, follow=True).text
    )
    client.post(client.get(link).url, RESET)
    assert signs_in("owner", NEW_PASSWORD) == 302
