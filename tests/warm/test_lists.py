from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support import sample
from warm.accounts.models import Invitation

PAGES = [
    "/",
    "/scenarios/",
    "/scenarios/deleted/",
    "/runs/",
    "/methods/",
    "/import/",
    "/account/",
    "/account/team/",
]
COLLECTIONS = [
    "scenarios",
    "deleted-scenarios",
    "runs",
    "inventories",
    "own-sets",
    "method-calculations",
    "factor-sets",
    "materials",
]


def test_no_list_takes_more_queries_for_more_rows(signed_in, api, api_as, member, make_member):
    def queries_after_adding(name):
        sample.fill(sample.through(api), name)
        api_as(member)
        make_member(name, member.organisation)
        Invitation.issue(member, name, "viewer")
        counts = {}
        calls = [*((signed_in, url) for url in PAGES), *((api, f"/api/v1/{each}/") for each in COLLECTIONS)]
        # Twice, so that filling a cache is not counted.
        for client, url in calls * 2:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(url).status_code == 200
            counts[url] = len(queries)
        return counts

    assert queries_after_adding("first") == queries_after_adding("second")


def test_the_first_page_is_the_same_with_or_without_its_number(api):
    body = {"name": "Plan", "baseline": [{"material": "glass", "pathway": "recycling", "tons": 1}]}
    for saves, has_next in ((50, False), (1, True)):
        for _ in range(saves):
            api.post("/api/v1/scenarios/", body)
        page = api.get("/api/v1/scenarios/").json()
        assert page == api.get("/api/v1/scenarios/?page=1").json()
        assert (len(page["results"]), bool(page["next"])) == (50, has_next)
