import re

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import services

TIMEOUT_MS = 30_000
# Chromium and htmx both log a refusal that a page is meant to handle, such as a form with a mistake.
EXPECTED = re.compile(r"the server responded with a status of 4\d\d|Response Status Error Code 4\d\d")
# Chromium would build its address bar's pop-ups for every context, at about a second each.
UNUSED_FEATURES = "WebUIOmniboxPopup,WebUIOmniboxAimPopup"


def launch(playwright, executable, *flags):
    return playwright.chromium.launch(
        executable_path=executable, args=["--disable-gpu", "--disable-quic", *flags]
    )


def flag_to_disable_features(playwright, executable):
    """Only the last such flag counts, so ours must repeat Playwright's, which keeps Chromium off the net."""
    chromium = launch(playwright, executable, "--enable-automation")
    flags = chromium.new_browser_cdp_session().send("Browser.getBrowserCommandLine")["arguments"]
    chromium.close()
    playwrights = [flag for flag in flags if flag.startswith("--disable-features=")][-1]
    return f"{playwrights},{UNUSED_FEATURES}"


@pytest.fixture(scope="package")
def browser():
    executable = services.chromium()
    expect.set_options(timeout=TIMEOUT_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop in this thread, which Django would take for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        chromium = launch(playwright, executable, flag_to_disable_features(playwright, executable))
        yield chromium
        chromium.close()


@pytest.fixture
def console_errors():
    """What the test's pages complained of. Anything left in it fails the test."""
    errors = []
    yield errors
    assert not errors, "The browser reported:\n" + "\n".join(errors)


@pytest.fixture
def new_page(browser, site, console_errors):
    """Opens a page with cookies of its own. Takes Playwright's context options, such as `viewport`."""
    contexts = []

    def note(message):
        missing_file = "/static/" in message.location.get("url", "") and "Failed to load" in message.text
        if message.type == "error" and (missing_file or not EXPECTED.search(message.text)):
            console_errors.append(f"{message.text} ({message.location.get('url')})")

    def open_page(**options):
        context = browser.new_context(**{"base_url": site.url, **options})
        context.set_default_timeout(TIMEOUT_MS)
        context.on("console", note)
        context.on("weberror", lambda thrown: console_errors.append(str(thrown.error)))
        contexts.append(context)
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def page(new_page):
    """A page on the running site: `page.goto("/")`."""
    return new_page()
