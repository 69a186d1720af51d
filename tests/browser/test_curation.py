from playwright.sync_api import expect

from tests.support.browser import open_tab, sign_in


def follow(page, name):
    page.locator("#content").get_by_role("link", name=name, exact=True).first.click()


def confirm(page, reason, button):
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_label("Reason").fill(reason)
    page.get_by_role("button", name=button, exact=True).click()


def test_curate_publish_and_calculate_with_the_new_set(site, new_page):
    site.create_user("factor-keeper", groups=["Curators"])
    page, visitor = new_page(viewport={"width": 375, "height": 800}), new_page()
    sign_in(page, "factor-keeper")
    page.get_by_role("link", name="Admin").click()
    follow(page, "Factor sets")
    follow(page, "WARM version 16")
    follow(page, "Clone to a draft")
    page.get_by_label("Name").fill("Valley compost")
    page.get_by_label("Slug").fill("valley")
    confirm(page, "Our own compost trial", "Create the draft")
    expect(page.locator(".messagelist")).to_contain_text("is a draft")
    draft = page.url
    assert visitor.goto("/factors/valley/").status == 404

    # One term by hand: 0.1 more carbon stored in soil.
    follow(page, "Terms")
    page.locator("#searchbar").fill('"food waste" composting soil_carbon')
    page.keyboard.press("Enter")
    page.wait_for_url("**q=*")
    follow(page, "Food Waste")
    value = page.get_by_label("Value")
    value.fill(str(float(value.input_value()) - 0.1))
    page.get_by_label("Source").fill("Compost trial, table 2")
    confirm(page, "Measured in the trial", "Save")
    expect(page.locator(".messagelist")).to_contain_text("changed successfully")

    # Another by file: a new credit of 0.05, first with a slip.
    page.goto(draft)
    with page.expect_download() as download:
        follow(page, "Download CSV")
    terms = download.value.path().read_bytes()
    follow(page, "Upload CSV")
    for pathway, said in (("compost", "Did you mean “composting”?"), ("composting", "0 changed, 1 added")):
        row = f"food-waste,{pathway},ghg,avoided_fuel,ton,-0.05,,,,,,,derived,Compost trial".encode()
        file = {"name": "terms.csv", "mimeType": "text/csv", "buffer": terms + row}
        page.get_by_label("CSV file").set_input_files(file)
        confirm(page, "Heat from the piles", "Upload")
        expect(page.locator("main")).to_contain_text(said)
    expect(page.get_by_role("row", name="Food Waste: composting")).to_contain_text("-0.150")

    follow(page, "Check and publish")
    confirm(page, "Reviewed", "Publish")
    expect(page.locator(".messagelist")).to_contain_text("is published")
    expect(page.get_by_role("button", name="Save", exact=True)).to_have_count(0)
    follow(page, "History")
    expect(page.get_by_role("row", name="Measured in the trial")).to_contain_text("factor-keeper")

    # WARM 16 gives -65.36 for 100 tons; the two edits save 15 more.
    visitor.goto("/")
    visitor.get_by_label("Add a material").fill("food waste")
    visitor.locator("#suggestions").get_by_role("button", name="Food Waste", exact=True).click()
    visitor.get_by_label("Food Waste, landfilling").fill("100")
    open_tab(visitor, "Improve")
    visitor.get_by_role("button", name="Add an alternative in tons").click()
    alternative = visitor.get_by_role("region", name="Alternative 1", exact=True)
    alternative.get_by_label("Food Waste, landfilling").fill("0")
    alternative.get_by_label("Food Waste, composting").fill("100")
    expect(visitor.locator("#summary")).to_contain_text("avoids 65.4")
    open_tab(visitor, "Tons")
    visitor.get_by_role("heading", name="Settings").click()
    visitor.get_by_label("Factor set").select_option("valley")
    open_tab(visitor, "Result")
    expect(visitor.locator("#summary")).to_contain_text("-80.36")
    expect(visitor.locator("#summary")).to_contain_text("Valley compost")
