"""A keystroke in the workspace against a `calculate/` request, and the size of its pages."""

import re
import sys
import tempfile
from pathlib import Path

import requests

from factors.engine.options import DEFAULT_OPTIONS
from factors.engine.table import factor_table
from tests.benchmarks import sixty
from tests.benchmarks.timing import medians, verdict
from tests.support.forms import form_fields
from tests.support.site import PASSWORD, Site

SCRIPTS = Path(__file__).resolve().parents[2] / "scenarios/static/scenarios"
TABS = {
    "Tons": "",
    "Result": "result/",
    "Improve": "improve/",
    "Test": "test/",
    "Footprint": "footprint/",
    "Report": "report/",
}


def signed_in(site):
    site.create_user("typist")
    browser = requests.Session()
    browser.get(f"{site.url}/account/sign-in/")
    form = {"username": "typist", "password": PASSWORD, "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
    browser.post(f"{site.url}/account/sign-in/", form).raise_for_status()
    return browser


def sender(browser, url, **content):
    """The request is encoded once, so that only the server is timed."""
    request = browser.prepare_request(requests.Request("POST", url, **content))
    return lambda: browser.send(request).raise_for_status()


def measure(site):
    body = sixty.request(factor_table(sixty.compiled_set(), DEFAULT_OPTIONS))
    body["alternatives"] = [{**body["alternatives"][0], "name": f"Plan {number}"} for number in (1, 2, 3)]
    browser = signed_in(site)
    token = {"Authorization": f"Token {site.token('typist')}"}
    saved = requests.post(f"{site.url}/api/v1/scenarios/", json={"name": "Sixty", **body}, headers=token)
    url = f"{site.url}/scenarios/{saved.json()['id']}/"
    pages = {name: browser.get(url + tab) for name, tab in TABS.items()}

    contenders = {"calculate/": sender(requests.Session(), f"{site.url}/api/v1/calculate/", json=body)}
    for name in ("Tons", "Improve"):
        # As the page's script does, leave out the blanks.
        form = {field: texts for field, texts in form_fields(pages[name], "editor").items() if any(texts)}
        form |= {"action": "refresh", "edited": "yes"}
        contenders[name] = sender(browser, url + TABS[name], data=form, headers={"HX-Request": "true"})
    times = medians(contenders, rounds=20, calls=5)
    print(", ".join(f"{name} {seconds * 1000:.1f} ms" for name, seconds in times.items()))
    print(", ".join(f"{name} {len(page.content) / 1000:.0f} KB" for name, page in pages.items()))

    scripts = " ".join(path.read_text(encoding="utf-8") for path in SCRIPTS.glob("*.js"))
    pause = max(map(int, re.findall(r"PAUSE_MS = (\d+)", scripts)))
    return [
        verdict("Keystroke on Tons / calculate/", times["Tons"] / times["calculate/"], at_most=3),
        verdict("Keystroke on Improve / calculate/", times["Improve"] / times["calculate/"], at_most=3),
        verdict("Largest page, KB", max(len(page.content) for page in pages.values()) / 1000, at_most=325),
        verdict("Longest wait before asking, ms", pause, at_most=150),
    ]


def main():
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site:
        site.serve()
        return all(measure(site))


if __name__ == "__main__":
    sys.exit(not main())
