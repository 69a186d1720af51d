"""Steps that many browser tests take. Each begins on the page that it names, or goes there."""

from playwright.sync_api import expect

from tests.support.site import PASSWORD

TOWN = {"Trash, landfilling": "40000", "Recycling, recycling": "9000", "Organics, composting": "3000"}


def sign_up(page, username, password=PASSWORD):
    _submit(page, "/account/sign-up/", username=username, password1=password, password2=password)


def sign_in(page, username, password=PASSWORD):
    _submit(page, "/account/sign-in/", username=username, password=password)


def _submit(page, path, **fields):
    # Staying on the page keeps its `next`.
    if path not in page.url:
        page.goto(path)
    for name, value in fields.items():
        page.locator(f"main [name={name}]").fill(value)
    page.locator("main form button.primary").click()
    page.wait_for_url(lambda url: path not in url)


def open_tab(page, name):
    """Of the workspace."""
    tab = page.get_by_role("navigation", name="Workspace").get_by_role("link", name=name)
    tab.click()
    expect(tab).to_have_attribute("aria-current", "page")
    page.wait_for_load_state()


def contents(page, stream):
    return page.get_by_role("group", name=stream, exact=True).get_by_label("What is in it?")
