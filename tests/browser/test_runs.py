from playwright.sync_api import expect

from tests.support.browser import sign_up


def test_from_the_form_to_the_map_and_down_to_a_county(page):
    sign_up(page, "analyst-of-counties")
    page.get_by_role("link", name="Runs").click()
    page.get_by_role("link", name="New run").click()
    page.get_by_label("Inventory", exact=True).select_option("us-msw-2018")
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
    expect(page.locator("#materials").get_by_role("row", name="Food Waste 17,640,000")).to_be_visible()
    expect(page.get_by_role("img", name="Change as the share grows")).to_be_visible()
    states = page.get_by_role("group", name="Map: Change by county").get_by_role("link")
    states.filter(has_text="Oregon").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Oregon")

    page.get_by_label("Find a place").fill("wheeler")
    page.keyboard.press("Enter")
    page.locator("#ranking").get_by_role("link", name="Wheeler County, OR").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Wheeler County, OR")
    expect(page.locator(".finding")).to_contain_text("“Compost half of food” avoids")
    expect(page.get_by_role("link", name="Places are estimated by population")).to_be_visible()


def test_from_the_landfills_map_to_one_of_them_in_the_calculator(page):
    sign_up(page, "analyst-of-landfills")
    page.goto("/runs/new/")
    for programme in ("Compost yard waste", "Recycle paper and cardboard", "Recycle cans and bottles"):
        page.get_by_label(programme).uncheck()
    page.get_by_text("Only some states").click()
    page.get_by_label("Pennsylvania").check()
    page.get_by_label("Ohio").check()
    page.get_by_role("button", name="Start the run").click()

    page.get_by_role("link", name="Per ton", exact=True).click()
    page.get_by_label("State to zoom to").select_option("PA")
    page.get_by_role("button", name="Zoom").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Pennsylvania")
    page.get_by_role("group", name="Map: Change per ton").get_by_role("link", name="Fairless").click()
    expect(page.locator(".finding")).to_contain_text("avoids 246,000")

    page.get_by_role("button", name="Open in the calculator").click()
    expect(page.get_by_role("status").filter(has_text="upper bound")).to_be_visible()
    expect(page.locator("main")).to_contain_text("avoids 246,000")
