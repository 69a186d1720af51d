"""Streams, places and the choice of set in the calculator's form, posted without scripts."""

import pytest

from factors import places
from scenarios import services as scenario_services
from scenarios.models import Scenario
from tests.scenarios.bodies import flow, move, stream, switch, town
from tests.scenarios.test_calculator import text, typed

pytestmark = pytest.mark.django_db
TRASH = "composition:us-state-studies-trash"


def press(client, page, action="redraw", url="/", **entries):
    """In a name, `__` stands for a hyphen."""
    changes = {name.replace("__", "-"): value for name, value in entries.items()}
    return client.post(url, {**typed(page), **changes, "action": action})


def opened(signed_in, member, body, tab=""):
    url = scenario_services.create(member, {"name": "Ours", **body}).get_absolute_url() + tab
    return signed_in.get(url), url


def landfill(gas, moisture):
    return next(e.id for e in places.landfills().values() if (e.landfill_gas, e.moisture) == (gas, moisture))


def test_a_new_page_offers_three_streams_on_epas_workbook(client):
    page = client.get("/")
    fields = typed(page)
    assert (fields["factor_set"], fields["r1-contents"], fields["row"]) == (
        ["warm-16-epa"],
        [TRASH],
        ["1", "2", "3"],
    )
    assert 'value="warm-16"' not in text(page)
    assert typed(press(client, page, "add-material:glass"))["row"] == ["1"]
    with_trash = press(client, page, "add-material:glass", b__1__landfilling="5")
    assert typed(with_trash)["row"] == ["1", "2", "3", "4"]


def test_the_kind_of_place_changes_what_is_suggested_and_not_what_was_chosen(client):
    page = press(client, client.get("/"), b__1__landfilling="5", r2__contents="material:mixed-recyclables")
    fields = typed(press(client, page, kind="restaurant"))
    assert fields["r1-contents"] == ["composition:ca-2014-restaurants-trash"]
    assert fields["r2-contents"] == ["material:mixed-recyclables"]
    assert fields["b-1-landfilling"] == ["5"]
    site = typed(press(client, press(client, page, "clear"), kind="building-site"))
    assert (site["row"], site["r1-contents"]) == (["1"], ["composition:us-2014-c-and-d-buildings"])


def test_a_county_sets_the_state_and_picks_no_landfill(client):
    page = press(client, client.get("/"), "find-county", county__search="maricopa")
    fields = typed(page)
    assert (fields["state"], fields["landfill"], fields["moisture"]) == (["AZ"], [""], ["national"])
    assert "The nearest landfills" in text(page)
    assert "suggests landfill moisture “dry”" in text(page)


@pytest.mark.parametrize(
    ("factor_set", "gas", "moisture", "filled"),
    [
        ("warm-16-epa", "flare", "wet", "wet"),
        ("warm-16-epa", "flare", "moderate", "national"),
        ("warm-16-epa", "energy", "dry", "national"),
        # Without collection the dry landfill is sound, and the national average has the fault in drywall.
        ("warm-16-epa", "none", "dry", "dry"),
        ("warm-16-corrected", "flare", "moderate", "moderate"),
    ],
)
def test_a_landfill_fills_in_all_but_a_faulty_setting(client, factor_set, gas, moisture, filled):
    page = press(client, client.get("/"), f"landfill:{landfill(gas, moisture)}", factor_set=factor_set)
    assert (typed(page)["landfill_gas"], typed(page)["moisture"]) == ([gas], [filled])
    assert "Landfill Methane Outreach Program, September 2024" in text(page)
    assert ("It is not filled in, because EPA's workbook has a fault" in text(page)) == (filled != moisture)
    assert typed(press(client, page, f"setting:moisture:{moisture}"))["moisture"] == [moisture]


def test_streams_and_the_place_are_saved_and_reopened_as_entered(signed_in):
    page = press(signed_in, signed_in.get("/"), "county:08013")
    page = press(signed_in, page, f"landfill:{landfill('flare', 'wet')}")
    entries = {
        "name": "Town",
        "b__1__landfilling": "400",
        "b__2__recycling": "90",
        "r2__residue": "combustion",
    }
    url = press(signed_in, page, "save", **entries).url
    assert Scenario.objects.get().definition["baseline"][:2] == [
        stream("co-boulder-2019-trash", "landfilling", 400),
        stream("co-boulder-2019-recycling", "recycling", 90, residue_to="combustion"),
    ]
    again = signed_in.get(url)
    assert (typed(again)["county"], typed(again)["r2-residue"]) == (["08013"], ["combustion"])
    result = f"{url}result/"
    assert "collects its gas and flares it (EPA's" in text(signed_in.get(result))
    assert "This result uses another setting" in text(
        press(signed_in, again, url=result, landfill_gas="none")
    )


def test_mixed_msw_that_blocks_a_move_offers_to_be_split(signed_in, member):
    alternatives = [
        {"name": "Food", "moves": [move("landfilling", "composting", 0.5, "food-waste")]},
        {"name": "Burn", "moves": [move("landfilling", "combustion", 1, "mixed-msw")]},
    ]
    body = town(alternatives=alternatives) | {"baseline": [flow("mixed-msw", "landfilling", 40_000)]}
    page, url = opened(signed_in, member, body, "improve/")
    page = press(signed_in, page, "show:a1", url)
    assert 'value="split-trash"' in text(page).partition('aria-label="Move 1"')[2]
    page = press(signed_in, page, "split-trash", url)
    assert typed(signed_in.get(url.removesuffix("improve/")))["r1-contents"] == [TRASH]
    assert "-2,152.78" in text(signed_in.get(url.replace("improve", "result")))
    page = press(signed_in, page, "show:a2", url)
    assert "This moves 40,000 of the 40,000 short tons on landfilling" in text(page)
    assert 'value="split-trash"' not in text(page)


def test_one_list_serves_all_the_periods_of_a_stream(signed_in, member):
    baseline = [flow("mixed-msw", "landfilling", 20_000, period=year) for year in ("2024", "2025")]
    page, url = opened(signed_in, member, town() | {"baseline": baseline})
    assert "r2-contents" not in typed(page)
    assert "the trash comes to 10,900" in text(press(signed_in, page, url=url, r1__contents=TRASH))


def test_a_gap_in_a_stream_is_told_and_closed_at_its_line(signed_in, member):
    page, url = opened(signed_in, member, town(), "improve/")
    page = press(
        signed_in, press(signed_in, page, "add-alternative:tons", url), url=url, a1__1__landfilling="38000"
    )
    assert "Trash: 2,000 short tons of the baseline are not placed yet. To take materials out" in text(page)
    assert typed(press(signed_in, page, "balance:1:1", url))["a1-1-landfilling"] == ["40000"]


def test_a_split_figure_opens_to_its_study(signed_in, member):
    page, _ = opened(signed_in, member, town())
    opened_figure = signed_in.post(
        "/calculator/figure/", {**typed(page), "figure": "baseline::material:food-waste"}
    )
    words = " ".join(text(opened_figure).split())
    assert "6,587.48 short tons of it are 16.4687% of 40,000" in words
    assert "Nine state agencies" in words


def test_a_programme_is_tried_at_the_capture_rate_typed(signed_in, member):
    page, url = opened(signed_in, member, town(), "improve/")
    page = press(signed_in, page, "try-programme:food", url, **{"limits.capture": "25"})
    assert typed(page)["a1-m1-percent"] == ["25"]
    assert "-1,076.39" in text(page)
    assert "Capture rate: Enter a percentage" in text(
        press(signed_in, page, url=url, **{"limits.capture": "250"})
    )


def test_a_fault_offers_the_corrected_set(client):
    page = press(client, client.get("/"), "add-material:corrugated-containers")
    page = press(client, page, b__1__landfilling="100", landfill_gas="flare", moisture="moderate")
    assert "the baseline is 46.7 MTCO₂e, not 3.96" in text(page)
    assert 'value="use-set:warm-16-corrected"' in text(page)
    page = press(client, page, "use-set:warm-16-corrected")
    assert "The baseline comes to 46.7 MTCO₂e" in text(page)
    assert "A fault in" not in text(page)


def test_a_saved_scenario_leaves_the_superseded_set_in_one_click(signed_in, member):
    page, url = opened(signed_in, member, switch())
    assert 'value="save-move:warm-16-epa"' in text(page)
    assert press(signed_in, page, "save-move:warm-16-epa", url).status_code == 302
    assert Scenario.objects.get().factor_set.slug == "warm-16-epa"
    assert "Moved to WARM version 16 (EPA) in version 2" in text(signed_in.get(url))


def test_a_fault_in_what_is_saved_today_stands_beside_the_finding(signed_in, member):
    page, _ = opened(signed_in, member, town() | {"baseline": [flow("mixed-organics", "composting", 100)]})
    assert "On the corrected set, today's change is" in text(page)
