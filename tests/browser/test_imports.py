from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.browser import open_tab, sign_up

MARCH = """Acme Hauling: monthly statement

Scenario,Material,Destination,Weight
Baseline,Food scraps,Landfill,"200,000.0"
Baseline,Blue cart,Landfill,40000
Baseline,Batteries,Landfill,1000
Plan,Food scraps,Compost,"200,000.0"
Plan,Blue cart,Landfill,40000
Total,,,481000
"""


def upload(page, name, text):
    page.goto("/import/")
    page.get_by_label("File", exact=True).set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )
    page.get_by_role("button", name="Read it").click()


def test_from_upload_to_report(page):
    sign_up(page, "importer-in-a-browser")
    upload(page, "March.csv", MARCH)
    expect(page.locator(".finding")).to_have_text("2 questions to answer.")
    page.get_by_label("What is the unit").select_option("pound")
    page.get_by_role("button", name="Split Blue cart").click()
    for part, (material, percent) in enumerate([("Glass", "75"), ("PET", "25")], 1):
        page.get_by_label(f"Material of Blue cart, Landfill, part {part}").select_option(label=material)
        page.get_by_label(f"Percent of Blue cart, Landfill, part {part}").fill(percent)
    page.get_by_role("button", name="Import", exact=True).click()

    # 100 tons of food waste composted instead of landfilled, at version 16's -0.15 and 0.50.
    expect(page.locator(".finding").first).to_contain_text("avoids 65.4")
    open_tab(page, "Report")
    with page.expect_download() as download:
        page.get_by_role("button", name="Full report").click()
    report = " ".join(
        " ".join(sheet.extract_text() for sheet in PdfReader(download.value.path()).pages).split()
    )
    assert "avoids 65.4" in report
    assert "240.5 short tons read in 2 scenarios = 240 imported + 0.5 left out" in report
    assert "Batteries" in report

    upload(page, "April.csv", MARCH.replace("200,000.0", "400,000.0").replace("481", "881"))
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.locator(".finding").first).to_contain_text("avoids 131")
