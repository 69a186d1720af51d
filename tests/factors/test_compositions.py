"""Compositions: the shipped ones, an organisation's audit, their curation, and what is suggested."""

import pytest
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.test import Client

from factors import curators, places
from factors.compositions.suggestions import PLACE_KINDS, suggest
from factors.models import Composition, CompositionShare, Edit, Material
from tests.scenarios.bodies import answer_of, refusal_of
from tests.support.forms import form_fields


def share(material, percent, **more):
    return {"material": material, "percent": percent, **more}


def test_the_shipped_ones_have_their_studies_figures(public_api):
    def shares(slug):
        found = public_api.get(f"/api/v1/compositions/{slug}/").json()["shares"]
        return {(each["material"], each["residue"]): each["share"] for each in found}

    assert shares("mn-2013-trash")["food-waste", False] == pytest.approx(0.178, abs=0.0005)
    assert shares("co-boulder-2019-recycling")["mixed-msw", True] == pytest.approx(0.144, abs=0.0005)
    counts = [
        public_api.get(f"/api/v1/compositions/?stream={s}").json()["count"]
        for s in ("trash", "recycling", "organics")
    ]
    assert counts == [70, 21, 6]


@pytest.mark.parametrize(
    ("shares", "field", "words"),
    [
        ([share("food-waste", 40), share("mixed-msw", 59.5)], "shares", "add up to 99.5%, not 100%. Add 0.5"),
        ([share("food-waste", 41), share("mixed-msw", 60)], "shares", "add up to 101%, not 100%. Take off 1"),
        ([share("fod-waste", 100)], "shares[0].material", "Did you mean “food-waste”"),
        ([share("glass", 50), share("glass", 50)], "shares[1].material", "Glass is listed twice"),
        ([share("glass", 110), share("pet", -10)], "shares[0].percent", "at most 100"),
        ([{"material": "glass"}], "shares[0]", "either percent or share"),
    ],
)
def test_a_bad_audit_is_refused_and_nothing_is_saved(api, shares, field, words):
    error = refusal_of(api, "compositions", {"name": "Audit", "shares": shares})
    assert error["field"] == field
    assert words in error["message"]
    assert Composition.objects.count() == 98


def test_shares_may_be_fractions(api):
    shares = [{"material": "glass", "share": 0.93}, {"material": "mixed-msw", "share": 0.07, "residue": True}]
    made = answer_of(api, "compositions", {"name": "Cart", "stream": "recycling", "shares": shares})
    assert [each["share"] for each in made["shares"]] == [0.93, 0.07]


@pytest.mark.parametrize(
    "change",
    [
        lambda record: Composition.objects.filter(pk=record.pk).update(published_at=None),
        lambda record: record.shares.update(percent=1),
        lambda record: record.shares.all().delete(),
        lambda record: record.shares.create(material=Material.objects.get(slug="tires"), percent=1),
        lambda record: record.delete(),
    ],
)
def test_the_database_refuses_to_change_a_published_one(db, change):
    with pytest.raises(IntegrityError, match="published composition cannot change"), transaction.atomic():
        change(Composition.objects.get(slug="mn-2013-trash"))


def test_an_audit_is_typed_in_on_a_page_and_nothing_typed_is_lost(signed_in, member):
    fields = form_fields(signed_in.get("/compositions/own/new/"), "audit")
    fields |= {"name": "<b>Hall</b>", "s0-percent": "60%", "s1-percent": "39", "action": "save"}
    refused = signed_in.post("/compositions/own/new/", fields)
    assert "add up to 99%, not 100%" in refused.text
    assert form_fields(refused, "audit")["s1-percent"] == ["39"]

    page = signed_in.post("/compositions/own/new/", fields | {"s1-percent": "40"}, follow=True)
    record = member.organisation.compositions.get()
    assert list(record.shares.values_list("material__slug", "percent")) == [
        ("mixed-msw", 60),
        ("food-waste", 40),
    ]
    assert "&lt;b&gt;Hall" in page.text
    assert Client().get(record.get_absolute_url()).status_code == 404


def test_an_audit_can_start_from_a_published_study(signed_in, member):
    fields = form_fields(signed_in.get("/compositions/own/new/?from=co-boulder-2019-recycling"), "audit")
    signed_in.post("/compositions/own/new/", fields | {"name": "Ours", "action": "save"})
    record = member.organisation.compositions.get()
    assert (record.stream, record.shares.get(residue=True).percent) == ("recycling", 14.4297)


def test_a_curator_copies_edits_and_publishes(db, public_api):
    curator, client = User.objects.create_user("curator"), Client()
    curators.appoint(curator)
    client.force_login(curator)
    original = Composition.objects.get(slug="us-2018-composted")
    base = "/admin/factors/composition"
    assert "cannot change" in client.get(f"{base}/{original.pk}/change/").text
    assert client.post(f"{base}/{original.pk}/change/", {}).status_code == 403

    url = client.post(f"{base}/{original.pk}/copy/", {"slug": "local-organics", "reason": "Newer sort"}).url
    assert public_api.get("/api/v1/compositions/local-organics/").status_code == 404
    fields = {
        name: value
        for name, value in form_fields(client.get(url), "composition_form").items()
        if name[0] != "_"
    }
    fields |= {"shares-0-percent": "80", "publish": "on", "reason": "Table 2"}
    assert "Not published. The shares add up to 90.4058%" in client.post(url, fields).text
    assert not CompositionShare.objects.filter(percent=80).exists()

    assert client.post(url, fields | {"shares-1-percent": "20"}).status_code == 302
    published = public_api.get("/api/v1/compositions/local-organics/").json()
    assert [each["share"] for each in published["shares"]] == [0.8, 0.2]
    assert {"subject": "Yard Trimmings", "before": "89.5942%", "after": "80%"} in Edit.objects.get(
        summary__contains="shares"
    ).changes


def test_suggestions_go_by_kind_of_place_and_county(db):
    boulder, cook, franklin = (places.counties()[code] for code in ("08013", "17031", "39049"))
    assert (
        suggest("trash", "community", None) == suggest("trash", "community", cook) == "us-state-studies-trash"
    )
    assert suggest("trash", "community", boulder) == "co-boulder-2019-trash"
    assert suggest("organics", "community", boulder) == "co-boulder-2019-organics"
    assert suggest("recycling", "campus", cook) == "ca-2014-education-recycling"
    assert suggest("trash", "business", franklin) == "oh-franklin-2019-commercial-trash"
    streams = dict(Composition.objects.values_list("slug", "stream"))
    for name, kind in PLACE_KINDS.items():
        assert [streams[suggest(stream, name, None)] for stream in kind.streams] == list(kind.streams)
