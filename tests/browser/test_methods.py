import json

from playwright.sync_api import expect

from tests.factors.methods.test_openepd import document
from tests.support.browser import open_tab, sign_in


def test_from_epa_2003_through_a_kiln_to_a_changed_result(page, site):
    site.create_user("kiln-engineer")
    page.goto("/")
    page.get_by_role("heading", name="Settings").click()
    page.get_by_label("Factor set").select_option("epa-2003")
    expect(page.get_by_label("Results in")).to_have_value("mtce")
    page.get_by_label("Add a material").fill("fly ash")
    page.keyboard.press("Enter")
    page.get_by_label("Fly Ash, landfilling").fill("100")
    open_tab(page, "Improve")
    page.get_by_role("button", name="Add an alternative in tons").click()
    plan, result = page.get_by_role("region", name="Alternative 1", exact=True), page.locator("#summary")
    plan.get_by_label("Fly Ash, recycling").fill("100")
    plan.get_by_role("button", name="Take them off landfilling").click()
    expect(result).to_contain_text("avoids 24.8 MTCE")

    page.get_by_role("link", name="Methods", exact=True).click()
    page.get_by_role("link", name="Kiln inventory").click()
    page.get_by_label("Clinker made").fill("1,000")
    page.get_by_label("Kiln heat").fill("3000")
    page.get_by_label("Or share").fill("0.9")
    page.keyboard.press("Enter")
    expect(page.locator(".field-error")).to_contain_text("total 90%")
    page.get_by_role("button", name="Add a fuel").click()
    second = page.get_by_role("group", name="Fuel 2")
    second.get_by_label("Fuel", exact=True).select_option("natural-gas")
    second.get_by_label("Or share").fill("0.1")
    page.get_by_role("button", name="Calculate").click()
    # 536.96 of process CO2, 252.34 from coal and 15.92 from gas.
    expect(page.locator(".finding")).to_contain_text("0.8052")

    page.get_by_role("button", name="Use in my scenarios").click()
    page.wait_for_url("**/sign-in/**")
    sign_in(page, "kiln-engineer")
    page.get_by_label("Name of the new set").fill("Local kiln")
    page.get_by_label("The new set builds on").select_option("epa-2003")
    page.get_by_role("button", name="Review").click()
    # With 2.02 of CH4 and N2O, 807.24 t over 1,075 t of cement, for 0.90718 t.
    expect(page.locator(".finding")).to_contain_text("avoids 0.6812 MTCO₂e")
    page.get_by_role("button", name="Make the set").click()
    page.get_by_role("link", name="Open the calculator with this set").click()
    # 100 x (0.6812 x 12/44 + 0.010479)
    expect(result).to_contain_text("avoids 19.6 MTCE")
    open_tab(page, "Result")
    expect(page.get_by_text("your organisation's own").first).to_be_attached()


def test_reading_an_openepd_file_on_a_phone(new_page):
    page = new_page(viewport={"width": 375, "height": 800})
    page.goto("/methods/epd-uncertainty/")
    page.get_by_label("Declared GWP").fill("290")
    file = {"name": "mix.json", "mimeType": "application/json", "buffer": json.dumps(document()).encode()}
    page.get_by_label("openEPD or EC3 files").set_input_files(file)
    page.get_by_role("button", name="Read the files").click()
    expect(page.locator(".finding")).to_contain_text("The ranking flips")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_label("Declared GWP").first.fill("250")
    expect(page.get_by_text("You have changed an input")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.locator(".finding")).to_contain_text("does not flip")
