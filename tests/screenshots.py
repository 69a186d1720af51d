"""Takes the guide's pictures of the workspace: `python -m tests.screenshots`."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.support import services
from tests.support.browser import TOWN, contents, open_tab
from tests.support.site import ROOT, Site


def save(target, name):
    picture = Image.open(io.BytesIO(target.screenshot()))
    picture.convert("RGB").quantize(128).save(ROOT / "docs/guide" / f"{name}.png", optimize=True)


def photograph(page):
    page.goto("/")
    for label, tons in TOWN.items():
        page.get_by_label(label).fill(tons)
    contents(page, "Recycling").select_option(label="Not split: Mixed Recyclables")
    expect(page.get_by_label("Mixed Recyclables, recycling")).to_be_visible()
    contents(page, "Organics").select_option(label="Not split: Yard Trimmings")
    for tab in ("Improve", "Tons"):
        open_tab(page, tab)
        save(page, tab.lower())
    open_tab(page, "Improve")
    for number, programme in enumerate(["Paper and cardboard", "Cans and bottles", "Food scraps"], start=1):
        page.get_by_role("button", name=programme, exact=True).click()
        expect(page.get_by_label(f"Name of alternative {number}")).to_be_focused()
    page.keyboard.press("End")
    save(page.locator("#alternatives"), "alternative")
    for tab in ("Result", "Test", "Footprint", "Report"):
        open_tab(page, tab)
        save(page, tab.lower())


def main():
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site, sync_playwright() as playwright:
        site.serve()
        browser = playwright.chromium.launch(executable_path=services.chromium())
        photograph(browser.new_page(base_url=site.url, viewport={"width": 1280, "height": 760}))


if __name__ == "__main__":
    main()
