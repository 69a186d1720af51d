"""The home page, a scenario's progress page and their API."""

import io
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import strip_tags

from scenarios import services
from scenarios.models import Scenario, Target
from scenarios.portability.exporting import export
from scenarios.portability.importing import import_organisation
from tests.scenarios.bodies import DATA, flow, stream, town
from tests.scenarios.progress.bodies import GLASS_SAVING, glass
from tests.scenarios.test_portability import altered, with_value
from tests.support.forms import form_fields
from warm.accounts.models import Role
from warm.recovery.rows import UnusableArchive

TARGET = {"first_month": 7, "diversion_rate": 0.4, "yearly_saving": 100, "by_year": 2030}


@pytest.fixture
def scenario(member):
    return services.create(member, glass())


def page_of(scenario):
    return f"/scenarios/{scenario.pk}/progress/"


def route_of(scenario):
    return f"/api/v1{page_of(scenario)}"


def words(response):
    return " ".join(strip_tags(response.text.replace("><", "> <")).split())


def test_years_by_hand(api, scenario):
    answer = api.get(route_of(scenario)).json()
    years = [[year[name] for name in ("year", "months", "whole", "tons")] for year in answer["years"]]
    assert years == [[2023, 12, True, 1200], [2024, 12, True, 1200], [2025, 7, False, 700]]
    assert [year["diversion_rate"] for year in answer["years"]] == pytest.approx([0.2, 0.3, 0.5])
    assert [year["saving"] for year in answer["years"]] == pytest.approx(
        [t * GLASS_SAVING for t in (240, 360, 350)]
    )
    assert answer["finding"] == (
        "In 2024, 30.0% of 1,200 short tons was diverted, which saved 107 MTCO₂e. From 2023, tons did not "
        "change, the diversion rate rose by 10.0 percentage points and the saving rose by 35.6 MTCO₂e."
    )


def test_fiscal_years_against_a_target(api, scenario):
    answer = api.put(route_of(scenario), TARGET).json()
    assert answer == api.get(route_of(scenario)).json()
    assert answer["target"] == TARGET
    # July 2024 to June 2025 recycles 6 x 30 + 6 x 50 = 480 of 1,200 tons, and saves 142.2.
    assert [(each["year"], each["met"], each["gap"]) for each in answer["verdicts"]] == [
        (2025, True, 0),
        (2025, True, pytest.approx(480 * GLASS_SAVING - 100)),
    ]
    assert [year["months"] for year in answer["years"]] == [6, 12, 12, 1]
    assert "named by the year in which they end" in " ".join(answer["notes"])


@pytest.mark.parametrize(
    ("target", "sentence"),
    [
        ({"diversion_rate": 0.4}, "40% is not met: 2024 reached 30.0%, 10.0 percentage points short."),
        ({"diversion_rate": 0.4, "by_year": 2025}, "40% by 2025 is not met yet: 2024 reached 30.0%"),
        ({"diversion_rate": 0.3004}, "is not met: 2024 reached 30.0%, 0.04 percentage points short."),
        ({"yearly_saving": 100}, "100 MTCO₂e a year is met: 2024 reached 107 MTCO₂e, 6.68 MTCO₂e above it."),
        (
            {"diversion_rate": 0.25, "by_year": 2023},
            "was missed when due: 2023 reached 20.0%, 5.0 percentage points short. It is met now: 2024",
        ),
        ({"diversion_rate": 0.25, "by_year": 2020}, "cannot be judged for 2020"),
    ],
)
def test_the_verdict(api, scenario, target, sentence):
    [verdict] = api.put(route_of(scenario), target).json()["verdicts"]
    assert sentence in verdict["message"]


def test_a_part_of_a_year_meets_no_target(api, member):
    spring = services.create(member, glass(baseline=[flow("glass", "recycling", 10, period="2025-Q2")]))
    [verdict] = api.put(route_of(spring), {"diversion_rate": 0.1}).json()["verdicts"]
    assert (verdict["met"], verdict["gap"]) == (None, None)


def test_other_units_and_a_change_of_unit(api, member, scenario):
    api.put(route_of(scenario), {"yearly_saving": 110})
    services.update(scenario, member, {"ghg_unit": "mtce", "mass_unit": "pound"}, None)
    answer = api.get(route_of(scenario)).json()
    assert answer["target"]["yearly_saving"] == 30
    assert answer["years"][1]["saving"] == pytest.approx(360 / 2000 * GLASS_SAVING * 12 / 44)


def test_streams_add_up_to_what_the_scenario_says_it_has_achieved(api, member):
    baseline = [
        stream("co-boulder-2019-recycling", "recycling", 900, period="2024", residue_to="combustion"),
        stream("co-boulder-2019-recycling", "recycling", 500, period="2025"),
        stream("us-state-studies-trash", "landfilling", 4000, period="2025"),
        flow("yard-trimmings", "composting", 300),
    ]
    saved = services.create(member, town(name="Town", baseline=baseline))
    achieved = api.post("/api/v1/analysis/achieved/", saved.request).json()
    answer = api.get(route_of(saved)).json()
    parts = answer["years"] + answer["unplaced"]
    assert sum(part["tons"] for part in parts) == pytest.approx(5700)
    assert sum(part["saving"] for part in parts) == pytest.approx(-achieved["change"]["ghg"])
    assert answer["total"]["diversion_rate"] == pytest.approx(achieved["diversion_rate"])


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"first_month": 13}, "first_month"),
        ({"diversion_rate": 40}, "diversion_rate"),
        ({"yearly_saving": "NaN"}, "yearly_saving"),
        ({"by_year": 2030}, "by_year"),
        ({"diversion_rate": 0.4, "by_year": 30}, "by_year"),
    ],
)
def test_a_bad_target_is_refused(api, scenario, body, field):
    assert [error["field"] for error in api.put(route_of(scenario), body).json()["errors"]] == [field]
    assert not Target.objects.exists()


def test_the_home_page(signed_in, scenario):
    response = signed_in.get("/scenarios/")
    # 950 of 3,100 tons are recycled, and the alternative recycles the other 2,150.
    assert re.findall("<dd>(.*?)</dd>", response.text) == ["3,100", "30.6%", "282", "637"]
    assert "2025 (7 of 12 months) is only partly covered" in words(response)
    assert '<a class="brand" href="/scenarios/">' in response.text


def test_both_pages_name_the_tons_that_are_in_no_year(signed_in, member):
    periods = {"2025": 10, "Spring clean": 20, None: 30}
    baseline = [flow("glass", "recycling", tons, period=period) for period, tons in periods.items()]
    saved = services.create(member, glass(baseline=baseline))
    signed_in.post(page_of(saved), {"first_month": 7})
    for url in ("/scenarios/", page_of(saved)):
        assert (
            "60.0 short tons cannot be placed in one year: “2025” (10.0 short tons), "
            "“Spring clean” (20.0 short tons) and no period (30.0 short tons)."
        ) in words(signed_in.get(url))


def test_a_line_joins_whole_years_only(signed_in, member):
    periods = ["2021", "2022", "2023", "2024", "2025-Q1"]
    saved = services.create(
        member, glass(baseline=[flow("glass", "recycling", 10, period=p) for p in periods])
    )
    signed_in.post(page_of(saved), {"diversion_rate": "50"})
    for url in ("/scenarios/", page_of(saved)):
        response = signed_in.get(url)
        drawn = " ".join(re.findall('<svg role="img".*?</svg>', response.text))
        assert "2021" in drawn
        assert "2025" not in drawn
        assert "The charts show whole years only." in response.text
        assert "2025 (3 of 12 months)" in response.text


def test_the_home_page_follows_an_edit(signed_in, member, scenario):
    signed_in.get("/scenarios/")
    services.update(scenario, member, {"baseline": [flow("glass", "landfilling", 123_456)]}, None)
    assert re.findall("<dd>(.*?)</dd>", signed_in.get("/scenarios/").text)[:3] == ["123,000", "0%", "0"]


def test_a_scenario_that_cannot_be_calculated_leaves_the_home_page_working(signed_in, member, scenario):
    broken = services.create(member, town(name="Town"))
    definition = {**broken.definition, "baseline": [stream("gone", "landfilling", 1)]}
    Scenario.objects.filter(pk=broken.pk).update(definition=definition)
    shown = words(signed_in.get("/scenarios/"))
    assert "This scenario cannot be calculated" in shown
    assert "30.6%" in shown


def test_25_new_scenarios_take_no_more_queries_than_one(signed_in, api, member):
    def queries_after_adding(count):
        for _ in range(count):
            baseline = [stream("us-state-studies-trash", "landfilling", 1, period="2025")]
            api.put(route_of(services.create(member, glass(baseline=baseline))), TARGET)
        for saved in Scenario.objects.all():
            saved.save()
        with CaptureQueriesContext(connection) as queries:
            signed_in.get("/scenarios/")
        return len(queries)

    assert queries_after_adding(1) == queries_after_adding(24)


def test_an_editor_sets_the_target_and_a_viewer_sees_it(signed_in, client_as, make_member, member, scenario):
    typed = {"first_month": "1", "diversion_rate": "40%", "yearly_saving": "1,200", "by_year": "20300"}
    refused = signed_in.post(page_of(scenario), typed)
    assert "Enter a year from 1950 to 2100." in refused.text
    assert 'value="1,200"' in refused.text
    assert signed_in.post(page_of(scenario), typed | {"by_year": "2030"}).status_code == 302
    assert 'name="diversion_rate" value="40"' in signed_in.get(page_of(scenario)).text

    viewer = client_as(make_member("viewer", member.organisation, Role.VIEWER))
    seen = viewer.get(page_of(scenario))
    assert "saving 1,200 MTCO₂e a year by 2030 is not met yet" in words(seen)
    assert 'name="diversion_rate"' not in seen.text
    assert viewer.post(page_of(scenario), {}).status_code == 403


def test_a_copy_has_a_target_of_its_own(api, member, scenario):
    api.put(route_of(scenario), TARGET)
    made = services.copy(scenario, member)
    api.put(route_of(scenario), {})
    assert api.get(route_of(made)).json()["target"] == TARGET


def test_a_copy_saved_from_the_workspace_keeps_the_target(api, signed_in, member, scenario):
    api.put(route_of(scenario), TARGET)
    url = scenario.get_absolute_url()
    signed_in.post(url, {**form_fields(signed_in.get(url), "editor"), "action": "save-copy"})
    made = member.organisation.scenarios.exclude(pk=scenario.pk).get()
    assert api.get(route_of(made)).json()["target"] == TARGET


def test_an_export_carries_the_target(api, api_as, member, make_member, scenario):
    api.put(route_of(scenario), TARGET)
    file = io.BytesIO()
    export(member.organisation, file)
    newcomer = make_member("newcomer").user
    arrived = import_organisation(file, newcomer)
    assert api_as(arrived).get(route_of(arrived.organisation.scenarios.get())).json()["target"] == TARGET
    damaged = altered(file.getvalue(), "scenarios.target.jsonl", with_value("first_month", 13))
    with pytest.raises(UnusableArchive):
        import_organisation(damaged, newcomer)


def test_an_export_from_before_targets_opens(member):
    with (DATA / "releases/0.1.0/organisation.zip").open("rb") as file:
        arrived = import_organisation(file, member.user)
    assert arrived.organisation.scenarios.exists()
    assert not Target.objects.exists()
