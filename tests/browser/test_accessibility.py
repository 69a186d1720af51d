"""One pass over the main pages of a filled site, each with its collapsed parts open."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from factors.derivations.methods import METHODS
from factors.derivations.views.method_pages import PAGES
from tests.support import sample
from tests.support.browser import sign_in
from tests.support.services import wait_for

WIDE, PHONE = {"width": 1280, "height": 800}, {"width": 375, "height": 740}
RULES = {"resultTypes": ["violations"], "rules": {"target-size": {"enabled": True}}}

PUBLIC = """
    / /help/ /account/sign-in/ /account/sign-up/ /account/password/forgotten/ /no-such-page/
    /shared/{shared}/ /factors/warm-16/?search=food /factors/epa-2003/fly-ash/recycling/ /methods/
    /compositions/ /compositions/co-boulder-2019-recycling/
"""
PRIVATE = """
    /scenarios/ /scenarios/{scenarios}/ /scenarios/{scenarios}/history/ /scenarios/{scenarios}/history/1/
    /scenarios/{scenarios}/links/ /scenarios/{scenarios}/footprint/ /scenarios/deleted/
    /import/ /import/{imports}/ /runs/ /runs/new/ /runs/{runs}/ /runs/{runs}/states/OR/
    /methods/own-sets/{own-sets}/ /methods/use/by_hand/ /compositions/own/new/
    /account/ /account/team/ /account/data/ /account/password/
"""

OPEN_ALL = "document.querySelectorAll('details').forEach((part) => { part.open = true; })"
# A chart's table comes after it, before the next chart, in the same section.
CHARTS_WITHOUT_TABLES = """[...document.querySelectorAll('.chart')].filter((chart) => {
    const parts = [...chart.closest('section, .card').querySelectorAll('.chart, table')];
    return !parts[parts.indexOf(chart) + 1]?.querySelector('tbody td');
}).map((chart) => chart.querySelector('svg').getAttribute('aria-label'))"""


def serious_violations(page):
    return [
        f"{found['id']} at {[node['target'][0] for node in found['nodes'][:3]]}"
        for found in Axe().run(page, options=RULES).response["violations"]
        if found["impact"] in ("serious", "critical")
    ]


def faults_of(page, *, axe_on_phone=False):
    page.evaluate(OPEN_ALL)
    expect(page.locator(".outcome:not(:has(*)):visible, [aria-busy]:visible")).to_have_count(0)
    faults = [f"no table for the chart “{name}”" for name in page.evaluate(CHARTS_WITHOUT_TABLES)]
    faults += serious_violations(page)
    page.set_viewport_size(PHONE)
    if axe_on_phone:
        faults += serious_violations(page)
    if (width := page.evaluate("document.documentElement.scrollWidth")) > PHONE["width"]:
        faults.append(f"{width} px wide on a phone")
    page.set_viewport_size(WIDE)
    return [f"{page.url}: {fault}" for fault in faults]


def visit(page, paths):
    faults = []
    for path in paths:
        assert page.goto(path).status == (404 if path == "/no-such-page/" else 200)
        assert page.url.endswith(path)
        faults += faults_of(page)
    return faults


@pytest.fixture
def ids(site):
    site.create_user("reader-of-screens")
    call = sample.over_http(site, site.token("reader-of-screens"))
    ids = sample.fill(call)
    wait_for(lambda: call("GET", f"runs/{ids['runs']}/", None)["status"] == "done", "the run", 120)
    return ids


def test_every_main_page(page, ids):
    faults = visit(page, PUBLIC.format_map(ids).split())

    page.goto("/")
    page.get_by_role("button", name="Try an example").click()
    page.get_by_role("link", name="What do the pathways mean?").click()
    expect(page.get_by_role("dialog")).to_contain_text("Anaerobic digestion")
    page.keyboard.press("Escape")
    faults += faults_of(page)

    page.goto("/api/v1/docs/")
    page.get_by_text("/api/v1/calculate/").first.click()
    expect(page.get_by_role("combobox", name="Example")).to_be_visible()
    # The groups are all alike, and axe-core is slow on so many.
    others = page.locator(".opblock-tag-section:not(:has([data-tag=calculate], [data-tag=scenarios]))")
    others.evaluate_all("(groups) => groups.forEach((group) => { group.hidden = true; })")
    faults += faults_of(page)

    sign_in(page, "reader-of-screens")
    methods = [
        f"/methods/{name}/" + (f"?example={next(iter(METHODS[name].examples))}" if layout.blank else "")
        for name, layout in PAGES.items()
    ]
    faults += visit(page, [*PRIVATE.format_map(ids).split(), *methods])
    assert not faults, "\n".join(faults)


def test_each_kind_of_fault_is_noticed(page):
    page.goto("/help/")
    page.locator("main").evaluate(
        """(main) => main.innerHTML = `<section><input><figure class="chart">
        <svg role="img" aria-label="Alone" width="900"></svg></figure></section>`"""
    )
    faults = " ".join(faults_of(page))
    assert "no table for the chart “Alone”" in faults
    assert "label at" in faults
    assert "px wide on a phone" in faults
