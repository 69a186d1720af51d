import html
import re

import pytest

from factors import services as factor_services
from factors.models import FactorSet
from scenarios import services as scenario_services
from tests.scenarios.bodies import flow, switch
from tests.scenarios.reports.files import pdf_text
from warm.accounts.models import Role


@pytest.fixture
def scenario(member):
    return scenario_services.create(member, switch(name="<b>Cafeteria</b>"))


def links(scenario):
    return f"/api/v1/scenarios/{scenario.pk}/links/"


def test_a_link_opens_without_an_account_until_it_is_revoked(api, client, scenario):
    link, other = (api.post(links(scenario), {"label": "For the mayor"}).json() for _ in range(2))
    addresses = [link["url"] + rest for rest in ("", "figure/?at=change:0::", "export/?export=csv")]
    for address in addresses:
        response = client.get(address)
        assert response.status_code == 200
        assert (response["X-Robots-Tag"], response["Referrer-Policy"]) == ("noindex, nofollow", "no-referrer")
        assert "no-store" in response["Cache-Control"]
    page = client.get(link["url"]).text
    assert "&lt;b&gt;Cafeteria" in page
    assert "mayor" not in page
    assert str(scenario.pk) not in page
    assert client.post(link["url"]).status_code == 405

    assert api.delete(f"{links(scenario)}{link['id']}/").status_code == 204
    assert [client.get(address).status_code for address in addresses] == [404] * 3
    assert client.get(other["url"]).status_code == 200
    assert {each["url"] for each in api.get(links(scenario)).json()["results"]} == {None, other["url"]}


def test_a_link_follows_saves_and_ends_with_its_scenario(api, client, scenario, member):
    url = api.post(links(scenario)).json()["url"]
    scenario_services.update(scenario, member, switch(tons=0), None)
    assert "no tons yet" in client.get(url).text
    scenario_services.delete(scenario, member)
    assert client.get(url).status_code == 404


def test_every_figure_and_chart_on_the_page_opens(api, client, scenario):
    page = client.get(api.post(links(scenario)).json()["url"]).text
    figures = re.findall(r'<a href="([^"]+/figure/[^"]+)">([^<]+)</a>', page)
    assert len(figures) > 20
    for address, shown in dict(figures).items():
        assert f"<b>{shown.lstrip('+')} MTCO₂e</b>" in client.get(address).text
    for address in re.findall(r'href="([^"]+export=svg[^"]+)"', page):
        assert client.get(html.unescape(address))["Content-Type"] == "image/svg+xml"


def test_a_private_set_shows_what_is_used_and_nothing_else(api, client, member, private_set):
    by = {"user": member.user, "reason": "Test"}
    warm15 = FactorSet.objects.get(slug="warm-15")
    factor_services.publish(
        factor_services.clone(
            warm15, slug="unrelated", name="Unrelated", organisation=member.organisation, **by
        ),
        **by,
    )
    body = {"name": "Slag", "factor_set": "secret-set", "baseline": [flow("secret-slag", "recycling", 10)]}
    scenario = scenario_services.create(member, body)
    assert "Unrelated" in api.get(f"/api/v1/scenarios/{scenario.pk}/results/").text
    url = api.post(links(scenario)).json()["url"]

    page, figure = client.get(url).text, client.get(f"{url}figure/?at=baseline:::").text
    assert "10 short tons × -0.50000 = <b>-5.000</b>" in figure
    assert "=1+1 &lt;b&gt;Secret" in figure
    assert "/factors/" not in page + figure
    for words in (page, pdf_text(client.get(f"{url}export/?export=pdf").content)):
        assert "it uses custom factors" in words
        assert "Unrelated" not in words
        assert "Secret reason" not in words


def test_who_may_manage_links(scenario, member, make_member, api, api_as, client_as, signed_in):
    link = api.post(links(scenario)).json()["id"]
    page = f"/scenarios/{scenario.pk}/links/"
    viewer, stranger = make_member("viewer", member.organisation, Role.VIEWER), make_member("stranger")
    for who, expected in ((viewer, [200, 403, 403]), (stranger, [404] * 3)):
        rest, pages = api_as(who), client_as(who)
        by_api = [
            rest.get(links(scenario)),
            rest.post(links(scenario)),
            rest.delete(f"{links(scenario)}{link}/"),
        ]
        by_page = [pages.get(page), pages.post(f"{page}new/"), pages.post(f"{page}{link}/revoke/")]
        assert [response.status_code for response in by_api + by_page] == expected * 2
    assert "at most 200" in signed_in.post(f"{page}new/", {"label": "x" * 201}, follow=True).text
    assert [each.revoked_at for each in scenario.links.all()] == [None]
