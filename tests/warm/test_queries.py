"""The short cuts to the database give what the long way gives."""

import pytest
from django.db import DatabaseError, connection, transaction
from django.http import Http404

from scenarios import services
from scenarios.models import COLUMNS
from tests.scenarios.bodies import switch
from tests.support.services import wait_for
from warm.accounts.authentication import presented_token
from warm.accounts.models import Token


def test_a_prepared_query_reads_what_is_there_now(member, make_member):
    saved = services.create(member, switch(name="First"))
    assert services.find_quickly(member.organisation, saved.pk).name == "First"
    services.update(saved, member, {"name": "Second"}, None)
    quick = services.find_quickly(member.organisation, str(saved.pk))
    plain = services.find(member.organisation, saved.pk)
    assert [getattr(quick, name) for name in COLUMNS] == [getattr(plain, name) for name in COLUMNS]
    assert (quick.name, quick.factor_set.name) == ("Second", plain.factor_set.name)
    for organisation, key in [(make_member("other").organisation, saved.pk), (member.organisation, "x")]:
        with pytest.raises(Http404):
            services.find_quickly(organisation, key)


def test_a_token_takes_one_query_and_leads_to_whole_rows(member, rf, django_assert_num_queries):
    request = rf.get("/", HTTP_AUTHORIZATION=f"Token {Token.issue(member, 'Reports', read_only=True)}")
    with django_assert_num_queries(1):
        token = presented_token(request)
        assert (token.read_only, token.membership, token.membership.user.username) == (True, member, "owner")
    assert (token.name, token.membership.organisation.name) == ("Reports", "owner")


@pytest.mark.once_on(database="postgresql")
def test_a_busy_site_notices_a_connection_that_was_just_ended(make_site):
    if connection.vendor != "postgresql":
        pytest.skip("Only PostgreSQL ends connections.")
    site = make_site()
    site.serve("--no-worker")
    others = "FROM pg_stat_activity WHERE datname = current_database() AND pid != pg_backend_pid()"
    with site.connected() as database, database.cursor() as cursor:
        for _ in range(3):
            assert [site.request("/healthz")[0] for _ in range(8)] == [200] * 8
            cursor.execute(f"SELECT pg_terminate_backend(pid) {others}")
            wait_for(lambda: cursor.execute(f"SELECT 1 {others}") or not cursor.fetchall(), "them to end")


def test_a_stored_number_that_is_not_finite_is_refused(member):
    saved = services.create(member, switch(name="Łódź"))
    saved.definition["baseline"][0]["tons"] = float("nan")
    with pytest.raises(DatabaseError), transaction.atomic():
        saved.save()
