from playwright.sync_api import expect

from tests.browser.test_calculator import add_material
from tests.support.browser import open_tab, sign_in


def test_from_a_baseline_to_a_saved_best_plan(page, site):
    site.create_user("planner")
    sign_in(page, "planner")
    page.goto("/")
    add_material(page, "food", "Food Waste")
    page.keyboard.type("100")
    open_tab(page, "Improve")
    page.locator("summary", has_text="The best plan").click()
    part = page.locator("#part-plan")
    expect(part).to_contain_text("avoids 32.7 MTCO₂e")
    page.get_by_label("Capture rate, %", exact=True).fill("100")
    expect(part).to_contain_text("avoids 65.4 MTCO₂e")
    for pathway, tons in {"composting": "60", "digestion": "0", "combustion": "0"}.items():
        page.get_by_label(f"Capacity of {pathway}").fill(tons)
    page.get_by_label("Cost of landfilling", exact=True).fill("50")
    page.get_by_label("Cost of composting", exact=True).fill("70")
    # 60 tons, each 0.6536 MTCO2E better and 20 dollars dearer.
    expect(part).to_contain_text("$1,200 more than the baseline: $30.60 for each MTCO₂e avoided")
    expect(part).to_contain_text("0.654 MTCO₂e for each short ton of capacity")
    expect(part.get_by_role("img", name="Cost against carbon")).to_be_visible()
    part.get_by_role("button", name="Add this plan as an alternative").click()
    expect(page.locator("#summary")).to_contain_text("“Best plan” avoids 39.2 MTCO₂e")
    expect(part.get_by_text("“Best plan” costs $6,200")).to_be_visible()

    page.get_by_label("Scenario name").fill("Kitchen")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Saved “Kitchen”.")).to_be_visible()
    plan = page.get_by_role("region", name="Alternative 1", exact=True)
    expect(plan.get_by_label("Food Waste, composting")).to_have_value("60")
    expect(plan.get_by_label("Food Waste, landfilling")).to_have_value("40")
    expect(page.get_by_label("Capacity of composting")).to_have_value("60")


def test_an_analysis_is_fetched_only_when_open_and_is_never_shown_stale(new_page):
    page, fetched, held = new_page(viewport={"width": 375, "height": 740}), [], []
    page.on("request", lambda request: "/analysis/" in request.url and fetched.append(request))
    page.goto("/")
    add_material(page, "food", "Food Waste")
    page.keyboard.type("100")
    expect(page.locator("#summary")).to_contain_text("The baseline comes to")
    open_tab(page, "Improve")
    assert not fetched

    page.get_by_text("Material by material").click()
    finding = page.locator("#part-moves .lead").first
    expect(finding).to_contain_text("to composting would avoid the most: 32.7")
    page.route("**/analysis/", lambda route: held.append(route), times=2)
    with page.expect_request(lambda request: "part=moves" in (request.post_data or "")):
        page.get_by_label("Capture rate, %", exact=True).fill("100")
        assert finding.is_hidden()
    page.wait_for_timeout(300)
    assert finding.is_hidden()
    for route in held:
        route.continue_()
    expect(finding).to_contain_text("65.4 MTCO₂e")

    page.get_by_role("button", name="Food Waste: landfilling to composting").first.click()
    expect(page.locator("#headline")).to_contain_text("avoids 65.4")
    open_tab(page, "Test")
    expect(page.locator("#part-robustness .lead").first).to_contain_text("Yes:")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
