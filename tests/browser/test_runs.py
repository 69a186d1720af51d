from playwright.sync_api import expect

from tests.support.browser import sign_up


def test_from_the_form_to_the_map_and_down_to_a_county(page):
    sign_up(page, "analyst-of-counties")
    page.get_by_role("link", name="Runs").click()
    page.get_by_role("link", name="New run").click()
    page.get_by_role("button", name="Add a policy of your own").click()
    expect(page.get_by_label("Policy's name")).to_be_focused()
    page.keyboard.type("Compost half of food")
    own = page.get_by_role("group", name="Your policy 1")
    own.get_by_label("To", exact=True).select_option("composting")
    own.get_by_text("Materials:").click()
    own.get_by_label("Food Waste", exact=True).check()
    expect(own.locator("summary")).to_have_text("Materials: Food Waste")
    page.get_by_label("Try one move at every share").check()
    page.get_by_text("Uncertainty", exact=True).click()
    page.get_by_label("Landfill methane, ±%").fill("30")
    page.get_by_label("Draws").fill("200")
    page.keyboard.press("Enter")

    page.get_by_role("link", name="Compost half of food").click()
    expect(page.locator(".finding")).to_contain_text("“Compost half of food” avoids")
    # Half of the 35,280,000 tons of food that EPA reports as landfilled.
    expect(page.get_by_role("row", name="Food Waste 17,640,000")).to_be_visible()
    expect(page.get_by_role("img", name="Change as the share grows")).to_be_visible()
    tiles = page.get_by_role("group", name="Map of the states").get_by_role("link")
    expect(tiles).to_have_count(51)
    tiles.filter(has_text="Oregon").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Oregon")

    page.get_by_label("Find a place").fill("wheeler")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Wheeler County, OR").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Wheeler County, OR")
    expect(page.locator(".finding")).to_contain_text("“Compost half of food” avoids")
    expect(page.get_by_role("link", name="Places are estimated by population")).to_be_visible()
