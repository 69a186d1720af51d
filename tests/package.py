"""Installs Warm from a built wheel and from a git URL, each outside the checkout, and uses it.

Not part of the test run, because it downloads the dependencies twice: `python3 run.py package`.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.scenarios.bodies import move, switch
from tests.support.services import wait_for
from tests.support.site import ROOT, Site


class InstalledSite(Site):
    def __init__(self, folder, requirement):
        super().__init__(folder)
        del self.env["PYTHONPATH"], self.env["DJANGO_SETTINGS_MODULE"]
        self.programs = folder / "venv" / "bin"
        subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
        pins = ["--constraint", ROOT / "constraints.txt"]
        subprocess.run(
            [self.programs / "pip", "install", "--quiet", *pins, requirement], cwd=folder, check=True
        )

    def _warm(self, arguments):
        return [self.programs / "warm", *map(str, arguments)]


def use(site):
    site.serve()
    for path in ("/", "/import/", "/factors/warm-16/", "/methods/", "/api/v1/docs/", "/admin/login/"):
        status, page = site.request(path)
        files = re.findall(r'(?:href|src)="(/static/[^"]+)"', page)
        assert status == 200, path
        assert any(name.endswith(".css") for name in files), path
        assert all(site.request(name)[0] == 200 for name in files), files

    _, answer = site.request("/api/v1/calculate/", switch())
    assert round(answer["alternatives"][0]["change"]["ghg"], 2) == -65.36

    token, policy = site.token("analyst"), {"name": "Half", "moves": [move("landfilling", "recycling", 0.5)]}
    body = {"inventory": "us-msw-2018", "level": "nation", "policies": [policy]}
    url = f"/api/v1/runs/{site.request('/api/v1/runs/', body, token=token)[1]['id']}/"
    result = wait_for(lambda: site.request(url, token=token)[1].get("result"), "the run")
    assert round(result["policies"][0]["change"]["ghg"]) == -46_228_467

    notices = {path.name for path in site.folder.glob("venv/lib/*/site-packages/warm-*/licenses/*")}
    assert notices == {"LICENSE", "CREDITS.md"}


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        subprocess.run(
            [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", folder, ROOT], check=True
        )
        for name, requirement in {"wheel": next(folder.glob("*.whl")), "git": f"git+{ROOT.as_uri()}"}.items():
            with InstalledSite(folder / name, requirement) as site:
                use(site)
            print(f"Installed from {name}: pages are styled, it calculates, and a run completes.")


if __name__ == "__main__":
    main()
