from playwright.sync_api import expect

from tests.support.browser import open_tab

TOWN = """material,pathway,tons
mixed-msw,landfilling,40000
mixed-recyclables,recycling,9000
yard-trimmings,composting,3000
"""
SCREEN = {"width": 1366, "height": 768}


def test_from_an_imported_file_to_the_footprint(page):
    page.set_viewport_size(SCREEN)
    page.goto("/import/")
    file = {"name": "town.csv", "mimeType": "text/csv", "buffer": TOWN.encode()}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Read it").click()
    page.get_by_role("button", name="Import", exact=True).click()
    open_tab(page, "Footprint")
    scope3 = page.locator("#part-scope3")
    expect(scope3).to_contain_text("The Scope 3 emissions of this waste are 24,400 MTCO₂e.")
    assert page.evaluate("document.documentElement.scrollHeight") <= 3 * SCREEN["height"]
    page.get_by_label("Edition of EPA's Hub").select_option("2021")
    expect(scope3).to_contain_text("are 22,200 MTCO₂e.")

    community = page.locator("#part-community")
    community.locator("summary").first.click()
    page.get_by_label("Landfill methane recovered").fill("175")
    expect(community).to_contain_text("Enter a percentage from 0 to 100.")
    page.get_by_label("Landfill methane recovered").fill("100")
    # Only the compost emits: 2,722 tonnes, at 4 kg of methane and 0.24 kg of nitrous oxide.
    expect(community).to_contain_text("emits 478 MTCO₂e")

    page.locator("#part-methane > summary").click()
    page.locator("#part-landfill > summary").click()
    page.get_by_label("Gas collected, %").fill("0")
    # 40,000 tons at 64.8 kg, of which 10% is oxidised.
    expect(page.locator("#part-methane")).to_contain_text("will emit 2,330 tonnes of methane")
    open_tab(page, "Result")
    expect(page.locator("#summary")).to_contain_text("the landfill is your own")
