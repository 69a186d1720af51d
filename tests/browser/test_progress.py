from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.test_accessibility import CHARTS_WITHOUT_TABLES, OPEN_ALL, PHONE, RULES, WIDE
from tests.scenarios.progress.bodies import glass
from tests.support import sample
from tests.support.browser import sign_in


def check_both_widths(page):
    page.evaluate(OPEN_ALL)
    assert page.evaluate(CHARTS_WITHOUT_TABLES) == []
    for size in (PHONE, WIDE):
        page.set_viewport_size(size)
        violations = Axe().run(page, options=RULES).response["violations"]
        assert [found["id"] for found in violations if found["impact"] in ("serious", "critical")] == []
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]


def test_an_editor_sets_a_target_and_finds_it_on_the_home_page(page, site):
    site.create_user("progress-editor")
    sample.over_http(site, site.token("progress-editor"))("POST", "scenarios/", glass())
    sign_in(page, "progress-editor")
    page.locator(".brand").click()
    expect(page.get_by_text("In 2024, 30.0% of 1,200 short tons was diverted")).to_be_visible()

    page.get_by_role("link", name="Progress and target").click()
    page.get_by_label("Count by").select_option(label="Fiscal year, July to June")
    page.get_by_label("Target diversion rate").fill("45")
    page.get_by_label("By year", exact=True).fill("2030")
    page.get_by_role("button", name="Save").click()
    # July 2024 to June 2025 recycles 6 x 30 + 6 x 50 of 1,200 tons.
    verdict = page.get_by_text("is not met yet: FY 2025 reached 40.0%, 5.0 percentage points short.")
    expect(verdict).to_be_visible()
    check_both_widths(page)

    page.locator(".brand").click()
    expect(page.get_by_role("heading", name="Scenarios")).to_be_visible()
    expect(verdict).to_be_visible()
    expect(page.get_by_role("table")).to_have_count(0)
    page.get_by_text("Show the numbers").first.click()
    expect(page.get_by_role("rowheader", name="FY 2026 (1 of 12 months)")).to_be_visible()
    check_both_widths(page)
