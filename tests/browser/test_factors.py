import csv

import pytest
from playwright.sync_api import expect


def test_find_a_factor_change_its_options_and_download(new_page):
    page = new_page(viewport={"width": 375, "height": 800})
    page.goto("/factors/warm-16/")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_label("Material or category").fill("fly ash")
    page.keyboard.press("Enter")
    expect(page.get_by_role("rowheader", name="Glass", exact=True)).to_have_count(0)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download CSV").click()
    rows = csv.DictReader(download.value.path().read_text(encoding="utf-8-sig").splitlines())
    value = {row["pathway"]: float(row["value"]) for row in rows}
    assert value["recycling"] - value["landfilling"] == pytest.approx(-0.8855, abs=5e-5)

    page.locator("a[href$='/fly-ash/recycling/']").click()
    expect(page.locator(".finding")).to_contain_text("avoids 0.865")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_text("Local conditions and other").click()
    page.get_by_label("Miles to recycling").fill("far")
    page.get_by_role("button", name="Update").click()
    expect(page.locator(".field-error")).to_contain_text("not a number")
    expect(page.locator(".finding")).to_have_count(0)
    page.get_by_label("Miles to recycling").fill("1,020")
    page.get_by_label("Indicator").select_option("energy")
    page.get_by_role("button", name="Update").click()
    page.locator(".empty").get_by_role("link", name="WARM version 15").click()
    expect(page.locator(".finding")).to_contain_text("million Btu")
    expect(page.get_by_role("row", name="miles hauled beyond 20")).to_contain_text("1,000")
