from playwright.sync_api import expect

from tests.browser.test_accessibility import faults_of
from tests.support.browser import contents, open_tab


def test_from_an_empty_page_to_ranked_programmes_in_five_inputs(page):
    page.goto("/")
    page.get_by_label("Trash, landfilling").fill("40,000")
    page.get_by_label("Recycling, recycling").fill("9000")
    page.get_by_label("Organics, composting").fill("3000")
    contents(page, "Recycling").select_option(label="Not split: Mixed Recyclables")
    expect(page.get_by_label("Mixed Recyclables, recycling")).to_have_value("9000")
    contents(page, "Organics").select_option(label="Not split: Yard Trimmings")

    result, advice = page.locator("#summary"), page.locator("#part-programmes")
    expect(result).to_contain_text("Today's recycling and composting avoid 25,200 MTCO₂e")
    expect(result).to_contain_text("as plain Mixed MSW it would be 12,400")
    open_tab(page, "Improve")
    advice.get_by_text("Show the numbers").click()
    ranked = advice.get_by_role("group", name="Table: Programmes").locator("tbody tr")
    expect(ranked).to_contain_text(["Paper and cardboard", "Food scraps", "Cans and bottles", "Yard waste"])
    expect(ranked.nth(1)).to_contain_text("-2,152.78")

    advice.get_by_role("button", name="Try it as an alternative: Food scraps").click()
    expect(result).to_contain_text("“Compost food scraps” avoids 2,150 MTCO₂e")
    page.locator("#part-plan > summary").click()
    page.get_by_role("button", name="Add this plan as an alternative").click()
    expect(result).to_contain_text("“Best plan” avoids 14,000")
    open_tab(page, "Result")
    expect(result).to_contain_text("-14,009.77")
    assert not faults_of(page)


def test_a_county_and_a_landfill_fill_in_options_on_a_phone(new_page):
    page = new_page(viewport={"width": 375, "height": 740})
    page.goto("/")
    page.get_by_label("County", exact=True).fill("boulder")
    page.get_by_role("button", name="Boulder County, CO").click()
    expect(contents(page, "Trash")).to_have_value("composition:co-boulder-2019-trash")
    expect(page.locator("[name=state]")).to_have_value("CO")
    page.locator("#landfills").get_by_role("button", name="Front Range").click()
    expect(page.locator("#landfill-source")).to_contain_text("September 2024")
    expect(page.locator("[name=landfill_gas]")).to_have_value("energy")
    expect(page.locator("[name=moisture]")).to_have_value("national")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
