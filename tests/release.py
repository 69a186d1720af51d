"""`python -m tests.release` stores what this release's users would have, for later releases to open."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from tests.support import sample
from tests.support.services import wait_for
from tests.support.site import ROOT, Site
from warm import __version__

RELEASES = ROOT / "tests/data/releases"
USER = "sample"
EXPORT = """
from scenarios.portability.exporting import export
from warm.accounts.models import Organisation
with open({!r}, "wb") as file:
    export(Organisation.objects.get(), file)
"""
FINGERPRINTS = """
import json
from factors import catalogue
from scenarios.reports.scenario_file import fingerprint
print(json.dumps({s.slug: fingerprint(catalogue.load(s.uid).compiled) for s in catalogue.usable_sets(None)}))
"""
PROMISES = """
import json
from pathlib import Path
from tests.support.promises import api, commands, names
found = {{"openapi": api.snapshot(), "commands": commands.snapshot(), "names": names.snapshot(Path({!r}))}}
print(json.dumps(found))
"""


def write(path, value):
    path.write_text(json.dumps(value, indent=1) + "\n")


def store(site, folder):
    """Fill an empty site, and write all that a release stores into an empty folder."""
    site.serve()
    call = sample.over_http(site, site.token(USER))
    sample.fill(call)
    sample.fill_town(call)
    wait_for(
        lambda: all(run["status"] == "done" for run in call("GET", "runs/", None)["results"]), "the runs"
    )

    expected = {"results": sample.results(call), "factor_sets": json.loads(site.python(FINGERPRINTS))}
    write(folder / "expected.json", expected)
    write(folder / "details.json", sample.details(call))
    site.command("backup", folder / "backup.zip")
    site.python(EXPORT.format(str(folder / "organisation.zip")))
    for name, snapshot in json.loads(site.python(PROMISES.format(str(ROOT)))).items():
        write(folder / f"{name}.json", snapshot)


def main():
    folder = RELEASES / __version__
    if folder.exists():
        sys.exit(f"{folder} is there already, and a release's files never change.")
    with tempfile.TemporaryDirectory() as scratch, Site(Path(scratch)) as site:
        # Written aside, so that a failure leaves no half of a release.
        draft = site.folder / "release"
        draft.mkdir()
        store(site, draft)
        shutil.copytree(draft, folder)


if __name__ == "__main__":
    main()
