"""The manual's examples work, and its links lead somewhere."""

import json
import os
import re
import subprocess

import pytest

from tests.support.services import program
from tests.support.site import ROOT

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]


def examples():
    """Each command of docs/api.md, with the answer shown for it, if any."""
    for block in re.findall(
        r"```console\n(.*?)```", (ROOT / "docs/api.md").read_text(encoding="utf-8"), re.S
    ):
        for entry in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, brace, answer = entry.partition("\n{")
            yield command, brace and json.loads(brace + answer)


def cut_to(actual, shown):
    """The fields and digits of `actual` that the manual shows."""
    if isinstance(shown, dict):
        return {name: cut_to(actual.get(name), value) for name, value in shown.items()}
    if isinstance(shown, list):
        return [cut_to(*pair) for pair in zip(actual, shown, strict=True)]
    return round(actual, len(str(shown).partition(".")[2])) if isinstance(shown, float) else actual


def test_the_api_examples(site):
    program("curl")
    commands, shown = zip(*examples(), strict=True)
    variables = {**os.environ, "WARM": f"{site.url}/api/v1", "TOKEN": site.token("reader"), "no_proxy": "*"}
    script = "".join(f"{command.strip()}\necho\n" for command in commands)
    printed = subprocess.run(
        [program("bash"), "-ec", script], env=variables, capture_output=True, check=True
    ).stdout
    assert len(shown) >= 8
    for line, expected in zip(printed.splitlines(), shown, strict=True):
        assert (line.decode() and cut_to(json.loads(line), expected)) == expected


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_a_page_and_its_heading(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.M)
            assert anchor in {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}
