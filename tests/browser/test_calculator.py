import re

from playwright.sync_api import expect

from tests.support.browser import open_tab, sign_in


def add_material(page, letters, name):
    page.get_by_label("Add a material").fill(letters)
    page.locator("#suggestions").get_by_role("button", name=name, exact=True).click()
    expect(page.get_by_label(f"{name}, landfilling").first).to_be_focused()


def test_enter_balance_read_sign_in_save_and_reopen(page, site):
    site.create_user("coordinator")
    page.goto("/")
    add_material(page, "food", "Food Waste")
    page.keyboard.type("1,00")
    expect(page.locator("#editor")).to_contain_text("“1,00” is ambiguous")
    page.get_by_label("Food Waste, landfilling").fill("100")
    open_tab(page, "Improve")
    page.get_by_role("button", name="Add an alternative in tons").click()

    plan, result = page.get_by_role("region", name="Alternative 1", exact=True), page.locator("#summary")
    plan.get_by_label("Name of alternative").fill("Composting")
    plan.get_by_label("Food Waste, composting").fill("100")
    expect(plan).to_contain_text("Food Waste: 100 short tons more than the baseline has are placed.")
    expect(result).to_contain_text("Tons do not balance")
    plan.get_by_role("button", name="Take them off landfilling").click()
    expect(result).to_contain_text("“Composting” avoids 65.4 MTCO₂e")

    open_tab(page, "Result")
    result.get_by_text("Show the numbers").first.click()
    result.get_by_role("button", name="-65.36").click()
    expect(page.get_by_role("dialog")).to_contain_text("Landfill methane")
    page.get_by_role("button", name="Close").click()

    page.get_by_label("Scenario name").fill("Cafeteria")
    page.get_by_role("link", name="Sign in", exact=True).click()
    page.wait_for_url(re.compile("sign-in"))
    sign_in(page, "coordinator")
    expect(page.get_by_label("Scenario name")).to_have_value("Cafeteria")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Saved “Cafeteria”.")).to_be_visible()

    page.get_by_role("link", name="Scenarios", exact=True).click()
    page.get_by_role("link", name="Cafeteria", exact=True).click()
    open_tab(page, "Improve")
    expect(plan.get_by_label("Food Waste, composting")).to_have_value("100")
    expect(result).to_contain_text("avoids 65.4")


def test_moves_options_and_units_on_a_phone(new_page):
    page = new_page(viewport={"width": 375, "height": 740})
    page.goto("/")
    page.get_by_label("Add a material").fill("fly ash")
    page.keyboard.press("Enter")
    page.get_by_label("Fly Ash, landfilling").fill("200")
    open_tab(page, "Improve")
    page.get_by_role("button", name="Add one as moves").click()
    expect(page.locator("#headline")).to_contain_text(re.compile(r"avoids 88\.[56] MTCO₂e"))
    open_tab(page, "Tons")
    page.get_by_role("heading", name="Settings").click()
    page.get_by_label("Results in").select_option("mtce")
    expect(page.locator("#headline")).to_contain_text(re.compile(r"avoids 24\.[12] MTCE"))

    # 100 tons x 1,000 more miles x 0.000164204 MTCO2E x 12/44 = 4.478
    page.get_by_label("Miles to recycling").fill("1,020")
    expect(page.locator("#headline")).to_contain_text("avoids 19.7 MTCE")
    expect(page.locator("#headline")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_typing_during_a_slow_answer_is_kept(page):
    page.goto("/")
    page.get_by_role("button", name="Try an example").click()
    cell = page.get_by_label("PET, recycling").first
    expect(cell).to_be_visible()
    held = []
    page.route("**/", lambda route: held.append(route), times=1)
    with page.expect_request("**/"):
        page.get_by_role("button", name="Add trash").click()
    cell.fill("77")
    held[0].continue_()
    expect(page.get_by_label("Trash, landfilling")).to_be_visible()
    expect(cell).to_have_value("77")
    page.get_by_role("link", name="Place the tons").click()
    expect(page.locator("#editor")).to_contain_text("PET: 77 short tons of the baseline are not placed yet")


def test_a_result_that_could_not_be_updated_says_so(page, console_errors):
    page.goto("/")
    page.get_by_role("button", name="Try an example").click()
    cell = page.get_by_label("PET, recycling").first
    expect(cell).to_be_visible()
    page.context.set_offline(True)
    cell.fill("1")
    expect(page.get_by_role("alert")).to_contain_text("could not be reached")
    page.context.set_offline(False)
    cell.fill("2")
    expect(page.get_by_role("alert")).to_be_hidden()
    console_errors.clear()


def test_the_api_reference_works_offline(page, site):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto("/api/v1/docs/")
    page.get_by_text("/api/v1/calculate/").first.click()
    expect(page.get_by_text("Compare a baseline with its alternatives")).to_be_visible()
    assert all(url.startswith((site.url, "data:")) for url in requested)


def test_the_keyboard_goes_down_a_column_and_in_and_out_of_an_explanation(page):
    page.goto("/")
    page.get_by_role("button", name="Try an example").click()
    page.get_by_label("Food Waste, landfilling").first.press("ArrowDown")
    expect(page.get_by_label("Corrugated Containers, landfilling").first).to_be_focused()

    page.get_by_role("heading", name="Settings").click()
    question = page.get_by_role("link", name="What is a factor set?")
    question.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("One edition of all the factors")
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_be_hidden()
    expect(question).to_be_focused()
