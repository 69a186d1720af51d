"""What one visitor can make the calculator draw, and leave in the table of sessions."""

import random

import pytest
from django.contrib.sessions.models import Session
from django.test import Client

from scenarios.calculator.forms import posting, sizes
from scenarios.models import Scenario
from tests.scenarios.bodies import many_months
from tests.scenarios.test_calculator import RESULT, fields, text, typed
from tests.scenarios.test_calculator_streams import opened, press
from warm.protection import session_room

pytestmark = pytest.mark.django_db


def form(lines, alternatives, *, periods=True):
    rows = {f"r{n}-material": "glass" for n in range(lines)}
    rows |= {f"r{n}-period": str(n) for n in range(lines)} if periods else {}
    return {"row": list(range(lines)), "alternative": list(range(alternatives)), **rows}


@pytest.mark.parametrize("url", ["/", "/calculator/analysis/", "/calculator/figure/", "/export/"])
@pytest.mark.parametrize(
    ("posted", "words"),
    [
        (form(600, 600), "500 alternatives, and this would be 600"),
        (form(600, 400), "50,000 lines times alternatives in tons, and this would be 240,000"),
        (form(301, 0, periods=False), "300 lines in one period"),
        (form(1, 1) | {"a0-kind": "moves", "a0-move": list(range(5001))}, "5,000 moves"),
    ],
)
def test_too_large_a_form_is_refused_before_its_cells_are_read(client, monkeypatch, url, posted, words):
    monkeypatch.delattr(posting, "_read_cells")
    response = client.post(url, posted | {"part": "scope3"})
    assert (response.status_code, words in text(response)) == (413, True)
    assert not Session.objects.exists()


def test_a_saved_scenario_past_the_limit_opens_and_saves_but_does_not_grow(signed_in, member, monkeypatch):
    monkeypatch.setitem(sizes._LIMITS, "grid_lines", (5, "lines times alternatives in tons"))
    page, url = opened(signed_in, member, many_months(["glass"], 3, 2), "improve/")
    page = press(signed_in, page, "add-alternative:tons", url)
    assert "Not added. The calculator holds at most 5 lines times" in text(page)
    assert press(signed_in, page, "save", url).status_code == 302
    assert len(Scenario.objects.get().definition["alternatives"]) == 2


def test_too_large_a_draft_is_not_kept_and_the_page_says_so(client, signed_in):
    client.post("/", fields(name="Small"))
    large = fields(name="Large", description="x" * 3 * 2**20)
    assert "larger than 2 MB, so it is not kept" in text(client.post("/", large))
    assert client.post("/", large | {"action": "keep"}).status_code == 413
    assert typed(client.get(RESULT))["name"] == ["Small"]
    assert signed_in.post("/", large | {"action": "keep"}).status_code == 204


def test_the_drafts_that_are_set_aside_share_one_limit(client):
    for name in ("First", "Second"):
        client.post("/", fields(name=name, description="x" * 3 * 2**19, action="clear"))
    assert [each["data"]["name"] for each in client.session["drafts_set_aside"]] == ["Second"]


def test_a_flood_of_large_drafts_costs_neither_a_member_nor_a_small_draft(client, signed_in, monkeypatch):
    monkeypatch.setattr(session_room, "MOST_BYTES", 300_000)
    monkeypatch.setattr(session_room, "BYTES_BETWEEN_CHECKS", 50_000)
    # Sessions are compressed, and this is not to shrink much.
    noise = random.Random(1).randbytes(100_000).hex()
    signed_in.post("/", fields(name="Member's", description=noise, action="keep"))
    client.post("/", fields(name="Small", action="keep"))
    for _ in range(12):
        Client().post("/", fields(description=noise[:100_000], action="keep"))

    stored = sum(len(session.session_data) for session in Session.objects.all())
    # The limit, the member's, and the draft that was written after the last check.
    assert stored < 300_000 + 160_000 + 80_000
    assert typed(client.get(RESULT))["name"] == ["Small"]
    assert typed(signed_in.get(RESULT))["name"] == ["Member's"]
