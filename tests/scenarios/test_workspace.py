"""The workspace's tabs share one draft, of which each shows a part."""

import re
from urllib.parse import urlencode

import pytest
from django.conf import settings

from scenarios import services
from scenarios.calculator.workspace import TABS
from scenarios.models import Scenario
from tests.scenarios.bodies import flow, many_months, move, stream, switch, town
from tests.scenarios.test_calculator import IMPROVE, REPORT, RESULT, TEST, fields, text, typed
from tests.scenarios.test_calculator_streams import TRASH, opened, press

pytestmark = pytest.mark.django_db
TEN = ["food-waste", "glass", "pet", "hdpe", "newspaper", "steel-cans", "tires", "carpet", "grass", "leaves"]
TWO = [
    {"name": "A little", "moves": [move("landfilling", "composting", 0.1)]},
    {"name": "All", "moves": [move("landfilling", "composting", 1)]},
]


def tab_of(url, tab):
    return url if tab == "tons" else f"{url}{tab}/"


def words_of(response):
    page = re.sub(r"<(head|script|noscript)\b.*?</\1>|<[^>]+>", " ", response.text, flags=re.S)
    return " ".join(page.split())


@pytest.mark.parametrize("url", ["/", RESULT, IMPROVE, TEST, REPORT])
def test_every_tab_has_the_headline_of_what_was_typed_on_another(client, url):
    assert "Type your tons to see what they save" in text(client.get(url))
    client.post(IMPROVE, fields())
    assert "<b>avoids 65.4 MTCO₂e</b>" in text(client.get(url))


@pytest.mark.parametrize("tab", TABS)
def test_no_tab_shows_a_slug_or_a_name_of_the_api(signed_in, member, tab):
    body = town(
        alternatives=[{"name": "Food", "moves": [move("landfilling", "composting", 0.5, "food-waste")]}]
    )
    page = signed_in.get(tab_of(opened(signed_in, member, body)[1], tab))
    assert "avoids 2,150" in words_of(page)
    assert not re.findall(r"\b[a-z]+_[a-z]+\b|warm-1\d|food-waste|github|https?:", words_of(page))


def test_unsaved_changes_to_a_scenario_outlive_a_reload_until_they_are_discarded(signed_in, member):
    page, url = opened(signed_in, member, switch())
    assert 'id="unsaved" hidden' in text(page)
    press(signed_in, page, "refresh", url, b__1__landfilling="250")
    again = signed_in.get(url)
    assert typed(again)["b-1-landfilling"] == ["250"]
    assert 'id="unsaved">' in text(again)
    assert Scenario.objects.get().definition["baseline"][0]["tons"] == 100
    press(signed_in, again, "discard", url)
    assert typed(signed_in.get(url))["b-1-landfilling"] == ["100"]


def test_looking_around_is_no_change_and_undoes_none(signed_in, member):
    page, url = opened(signed_in, member, switch(alternatives=TWO), "result/")
    assert 'id="unsaved" hidden' in text(press(signed_in, page, "show:a1", url))
    assert typed(signed_in.get(url))["chosen"] == ["1"]
    press(signed_in, page, "refresh", url, name="Typed in another window")
    press(signed_in, page, "keep", url)
    assert typed(signed_in.get(url))["name"] == ["Typed in another window"]


def test_unsaved_changes_to_an_older_version_say_so(signed_in, member):
    page, url = opened(signed_in, member, switch())
    press(signed_in, page, "refresh", url, b__1__landfilling="250")
    services.update(Scenario.objects.get(), member, {"description": "theirs"}, 1)
    assert "Version 2 has been saved since" in text(signed_in.get(url))


def test_a_window_posts_its_own_draft_whatever_the_session_holds(client):
    first = client.post(RESULT, fields())
    client.post(RESULT, fields(b__1__landfilling="7", a1__1__composting="7"))
    assert "avoids 65.4" in text(press(client, first, url=RESULT))


def test_a_damaged_page_is_refused_and_the_draft_stays(client):
    page = client.post("/", fields())
    assert press(client, page, carried=typed(page)["carried"][0][:-2]).status_code == 400
    assert typed(client.get("/"))["b-1-landfilling"] == ["100"]


def test_details_are_of_one_alternative_and_start_with_the_best(signed_in, member):
    page, url = opened(signed_in, member, switch(alternatives=TWO), "result/")
    assert set(re.findall(r'value="change:(\d):material', text(page))) == {"1"}
    page = press(signed_in, page, "show:a1", url)
    assert set(re.findall(r'value="change:(\d):material', text(page))) == {"0"}
    tested = signed_in.get(url.replace("result", "test")).context["analyses"]["robustness"]["sections"]
    assert "“A little”" in tested[0].sentences[0]


def test_without_an_alternative_the_first_programme_is_tested(signed_in, member):
    page, _ = opened(signed_in, member, town(), "test/")
    assert "this tests the programme that would save the most" in text(page)
    assert "“Recycle paper and cardboard”" in text(page)


def test_a_box_is_unticked_only_by_a_tab_that_shows_it(signed_in, member):
    body = switch(options={"exclude_components": ["soil_carbon"]}, unknown_landfill=["moisture"])
    page, url = opened(signed_in, member, body)
    press(signed_in, page, url=url)
    form = typed(signed_in.get(f"{url}test/"))
    assert (form.pop("exclude_components"), form.pop("unknown_landfill.moisture")) == (
        ["soil_carbon"],
        ["on"],
    )
    signed_in.post(f"{url}test/", {**form, "action": "save"})
    saved = Scenario.objects.get().definition
    assert not saved["options"]["exclude_components"]
    assert not saved.get("unknown_landfill")


def test_a_new_line_does_not_inherit_the_tons_of_a_removed_one(client):
    page = press(client, client.post("/", fields()), "remove-row:1")
    press(client, page, "add-material:glass")
    assert typed(client.get(IMPROVE))["a1-1-composting"] == [""]


def test_a_new_scenario_starts_empty_and_offers_the_draft_back(client):
    client.post("/", fields(name="Kitchen"))
    client.get("/calculator/new/")
    page = client.get("/calculator/new/", follow=True)
    assert typed(page)["b-1-landfilling"] == [""]
    assert text(page).count("You have an unsaved draft, “Kitchen”") == 1
    page = press(client, page, "take-back:0", b__1__landfilling="9")
    assert typed(page)["b-1-landfilling"] == ["100"]
    assert typed(press(client, page, "take-back:0"))["b-1-landfilling"] == ["9"]
    assert "unsaved draft" not in text(press(client, page, "drop-draft:0"))


def test_a_streams_contents_hold_for_the_periods_on_other_pages(signed_in, member):
    baseline = [flow("mixed-msw", "landfilling", 1, period=str(year)) for year in range(1950, 2020)]
    page, url = opened(signed_in, member, town() | {"baseline": baseline})
    assert len(typed(page)["row"]) == 60
    press(signed_in, page, "save", url, r1__contents=TRASH)
    last = stream("us-state-studies-trash", "landfilling", 1, period="2019")
    assert Scenario.objects.get().definition["baseline"][-1] == last


def test_a_mistake_on_another_page_leads_to_its_line(signed_in, member):
    page, url = opened(signed_in, member, many_months(TEN, 12, 2), "improve/")
    page = press(signed_in, press(signed_in, page, "show:a1-120", url), url=url, a1__120__combustion="?")
    page = press(signed_in, page, "show:a2-1", url)
    assert "a1-120-combustion" not in typed(page)
    [(_, address)] = page.context["workspace"].problems
    assert typed(signed_in.get(address))["a1-120-combustion"] == ["?"]


def test_ten_materials_for_36_months_with_50_alternatives_open_edit_and_save(signed_in, member):
    page, url = opened(signed_in, member, many_months(TEN, 36, 50), "improve/")
    before = Scenario.objects.get().definition
    page = press(signed_in, page, "show", url, chosen="50", shown_period="2025-12")
    assert len(page.content) < 500_000
    assert len(urlencode(typed(page), doseq=True)) < settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 20
    assert (
        press(signed_in, page, "save", url, a50__360__landfilling="1", a50__360__combustion="9").status_code
        == 302
    )

    after = Scenario.objects.get().definition
    changed = {"landfilling": 1, "combustion": 9}
    assert {each["pathway"]: each["tons"] for each in after["alternatives"][49]["flows"][-2:]} == changed
    assert after["baseline"] == before["baseline"]
    for old, new in zip(before["alternatives"][:49], after["alternatives"], strict=False):
        assert sorted(map(str, new["flows"])) == sorted(map(str, old["flows"]))


def test_a_set_without_landfill_options_is_not_tested_on_them(signed_in, member):
    page, _ = opened(signed_in, member, switch("fly-ash", "recycling", factor_set="epa-2003"), "test/")
    assert "Yes: “" in text(page)
    assert "moisture" not in words_of(page).lower()


def test_the_finding_says_which_periods_it_sums(signed_in, member):
    page, _ = opened(signed_in, member, many_months(TEN[:1], 14, 0) | {"description": "130 tons left out."})
    assert "For all of 2023-01 to 2024-02." in words_of(page)
    assert "130 tons left out." in words_of(page)
