from playwright.sync_api import expect

from tests.support.browser import sign_in, sign_up
from tests.support.services import wait_for


def test_a_new_user_can_sign_in_from_another_browser(page, new_page):
    sign_up(page, "newcomer")
    other = new_page()
    sign_in(other, "newcomer")
    other.goto("/account/")
    expect(other.locator("main")).to_contain_text("newcomer")


def test_a_breach_of_the_content_security_policy_is_noticed(page, console_errors):
    page.goto("/account/sign-in/")
    page.evaluate("document.body.setAttribute('style', 'color: red')")
    wait_for(lambda: page.title() and console_errors, "the browser's complaint", 10)
    assert "Content Security Policy" in console_errors.pop()
