from playwright.sync_api import expect

from tests.support.browser import sign_up
from tests.support.site import PASSWORD


def test_an_owner_restores_a_version_and_an_invited_viewer_only_reads(page, new_page):
    sign_up(page, "team-owner")
    page.get_by_role("button", name="Try an example").click()
    food = page.get_by_label("Food Waste, landfilling").first
    expect(food).to_have_value("100")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Version 1, saved")).to_be_visible()
    food.fill("140")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Version 2, saved")).to_be_visible()
    expect(food).to_have_value("140")

    page.get_by_role("link", name="History").click()
    page.get_by_role("button", name="Restore version 1").click()
    expect(page.get_by_text("Version 3, saved")).to_be_visible()
    expect(food).to_have_value("100")

    page.get_by_role("link", name="team-owner").click()
    page.get_by_role("link", name="Team", exact=True).click()
    page.get_by_label("Who it is for").fill("The auditor")
    page.get_by_label("Role", exact=True).select_option("viewer")
    page.get_by_role("button", name="Make an invitation link").click()
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    link = page.evaluate("navigator.clipboard.readText()")

    viewer = new_page()
    viewer.goto(link)
    viewer.get_by_label("Username").fill("team-auditor")
    viewer.get_by_label("Password", exact=True).fill(PASSWORD)
    viewer.get_by_label("Password again").fill(PASSWORD)
    viewer.get_by_role("button", name="Create account and join").click()
    viewer.get_by_role("link", name="Example: a campus's waste").click()
    expect(viewer.get_by_text("As a viewer you can try any change")).to_be_visible()
    expect(viewer.get_by_role("button", name="Save")).to_have_count(0)
    viewer.get_by_role("link", name="History").click()
    expect(viewer.get_by_role("link", name="Version 1", exact=True)).to_be_visible()
    expect(viewer.get_by_role("button", name="Restore")).to_have_count(0)
    viewer.goto(link)
    expect(viewer.get_by_role("heading", name="This invitation no longer works")).to_be_visible()
