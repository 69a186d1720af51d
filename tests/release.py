"""`python -m tests.release` stores what this release's users would have, for later releases to open."""

import json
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
from scenarios.reports.exchange import fingerprint
print(json.dumps({s.slug: fingerprint(catalogue.load(s.uid).compiled) for s in catalogue.usable_sets(None)}))
"""


def main():
    folder = RELEASES / __version__
    if folder.exists():
        sys.exit(f"{folder} is there already, and a release's files never change.")
    with tempfile.TemporaryDirectory() as scratch, Site(Path(scratch)) as site:
        site.serve()
        call = sample.over_http(site, site.token(USER))
        sample.fill(call)
        wait_for(
            lambda: all(run["status"] == "done" for run in call("GET", "runs/", None)["results"]), "the runs"
        )
        expected = {"results": sample.results(call), "factor_sets": json.loads(site.python(FINGERPRINTS))}
        folder.mkdir(parents=True)
        (folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
        site.command("backup", folder / "backup.zip")
        site.python(EXPORT.format(str(folder / "organisation.zip")))


if __name__ == "__main__":
    main()
