from playwright.sync_api import expect

from tests.scenarios.reports.files import pdf_text, summary, workbook
from tests.support.browser import open_tab, sign_up


def downloaded(page, name, role="button"):
    with page.expect_download() as download:
        page.get_by_role(role, name=name, exact=True).click()
    return download.value.path().read_bytes()


def test_from_the_screen_to_a_report_and_a_link_that_is_revoked(page, new_page):
    page.goto("/")
    page.get_by_role("button", name="Try an example").first.click()
    open_tab(page, "Improve")
    page.get_by_role("button", name="Digest half the food").click()
    page.locator("[name=a2-m1-percent]").fill("100")
    page.locator("[name=a2-name]").fill("=1+1")
    open_tab(page, "Report")
    page.get_by_text("Charts, data and report options").click()
    page.get_by_label("Organisation to print").fill("City of Salem")
    page.get_by_label("Leave the further analysis out").check()
    page.get_by_text("Show the numbers").click()
    row = page.locator("#summary tr", has_text="=1+1")
    expect(row).to_be_visible()
    finding = page.locator("#summary .finding").inner_text()

    words = pdf_text(downloaded(page, "Full report"))
    assert finding in words
    assert "City of Salem" in words
    assert "Appendix" not in words
    total, change = summary(workbook(downloaded(page, "Excel workbook"), values=True))["=1+1"][:2]
    expect(row.locator("td")).to_have_text([f"{total:,.2f}", f"{change:+,.2f}"])

    sign_up(page, "report-writer")
    open_tab(page, "Report")
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("link", name="Share a link").click()
    page.get_by_role("button", name="Make a link").click()

    reader = new_page(viewport={"width": 375, "height": 800})
    reader.goto(page.get_by_label("Address of").input_value())
    expect(reader.locator(".finding")).to_have_text(finding)
    assert reader.evaluate("document.documentElement.scrollWidth") == 375
    assert downloaded(reader, "Table (CSV)", "link").startswith(b"\xef\xbb\xbfscenario,material")
    reader.get_by_text("Show the numbers").first.click()
    reader.locator(".figures a").first.click()
    expect(reader.get_by_role("dialog")).to_contain_text("100 short tons ×")

    page.once("dialog", lambda question: question.accept())
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("no longer opens")).to_be_visible()
    reader.reload()
    expect(reader.get_by_role("heading", name="This link does not open")).to_be_visible()
