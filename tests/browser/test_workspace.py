import io

import pypdf
from playwright.sync_api import expect

from scenarios.calculator.workspace import TABS
from tests.browser.test_accessibility import faults_of
from tests.scenarios.reports.files import pdf_text
from tests.support.browser import TOWN, open_tab

LAPTOP = {"width": 1366, "height": 768}


def tab_to(page, target, key="Tab"):
    for _ in range(40):
        if target.evaluate("(element) => element === document.activeElement"):
            return
        page.keyboard.press(key)
    raise AssertionError(f"The keyboard does not reach {target}.")


def test_from_three_numbers_to_the_brief_by_keyboard_alone(page):
    page.goto("/")
    for label, tons in TOWN.items():
        tab_to(page, page.get_by_label(label))
        page.keyboard.type(tons)
    expect(page.locator("#summary")).to_contain_text("Of 52,000 short tons")
    finding = page.locator(".finding").inner_text()
    tab_to(page, page.get_by_role("link", name="Report", exact=True), "Shift+Tab")
    page.keyboard.press("Enter")
    page.wait_for_url("**/report/")
    tab_to(page, page.locator("#downloads button").first)
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    brief = download.value.path().read_bytes()
    assert len(pypdf.PdfReader(io.BytesIO(brief)).pages) == 2
    assert finding in pdf_text(brief)


def test_every_tab_of_the_town_is_short_and_accessible(new_page):
    page = new_page(viewport=LAPTOP)
    page.goto("/")
    for label, tons in TOWN.items():
        page.get_by_label(label).fill(tons)
    open_tab(page, "Improve")
    for number, programme in enumerate(["Paper and cardboard", "Cans and bottles", "Food scraps"], start=1):
        page.get_by_role("button", name=programme, exact=True).click()
        expect(page.get_by_label(f"Name of alternative {number}")).to_be_focused()
    faults = []
    for name in TABS.values():
        page.set_viewport_size(LAPTOP)
        page.goto(page.get_by_role("link", name=name, exact=True).get_attribute("href"))
        assert page.evaluate("document.documentElement.scrollHeight") <= 3 * LAPTOP["height"], name
        expect(page.locator(".finding, .lead").first).to_be_in_viewport()
        expect(page.locator(".chart").first).to_be_in_viewport()
        page.locator("footer").scroll_into_view_if_needed()
        expect(page.locator("#headline")).to_be_in_viewport()
        page.evaluate("window.scrollTo(0, 0)")
        faults += faults_of(page, axe_on_phone=True)
    assert not faults, "\n".join(faults)


def test_back_reload_and_old_bookmarks_lose_nothing(page):
    page.goto("/")
    page.get_by_label("Trash, landfilling").fill("40000")
    open_tab(page, "Improve")
    page.get_by_label("Capture rate, %", exact=True).fill("25")
    expect(page.locator("#part-programmes")).to_contain_text("at 25% capture")
    page.wait_for_load_state("networkidle")
    page.reload()
    expect(page.get_by_label("Capture rate, %", exact=True)).to_have_value("25")
    page.go_back()
    expect(page.get_by_label("Trash, landfilling")).to_have_value("40000")

    page.goto("/help/")
    page.goto("/#part-plan")
    page.wait_for_url("**/improve/#part-plan")
    expect(page.locator("#part-plan")).to_contain_text("25% capture")
