"""A pathway, an indicator and an option are each added by one declaration, in a copy of the source."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.factors.registry.with_declarations import existing_answers
from tests.support.site import ROOT

# By file: the text that the declaration is put before, and the declaration.
DECLARATIONS = {
    "pathways.py": (
        'PathwayEntry(\n        name="recycling"',
        """PathwayEntry(name="refilling", label="Refilling", meaning="Washed and filled again.",
            colour="#d55e00", fate="diverted", hauled=True, plant=Plant("a bottle washer", scarce=True)),
        """,
    ),
    "indicators.py": (
        'IndicatorEntry("energy"',
        """IndicatorEntry("water", "Water", "gallons", 1_000, "Fresh water that is drawn."),
        """,
    ),
    "options.py": (
        "LeaveOutOption(\n",
        """NumberOption(name="truck_factor", label="Truck emissions", meaning="Of your own fleet.",
            unit="times WARM's", default=1.0, limits=(0, 3), beyond_warm="trucks emit {} times as much",
            multiplies={"indicator": "ghg", "component": "transport"}, multiplier=lambda times, grid: times,
            tornado_label="Trucks", tried=lambda own, grid, grids: {0.0: "Electric", 3.0: "Old"}),
        """,
    ),
}


@pytest.mark.slow
@pytest.mark.once_on(database="sqlite")
def test_one_declaration_each_is_enough(public_api, tmp_path):
    for name in ("warm", "factors", "scenarios", "templates", "fixtures", "tests"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for name, (anchor, declaration) in DECLARATIONS.items():
        path = tmp_path / "factors/engine/registry" / name
        source = path.read_text(encoding="utf-8")
        assert source.count(anchor) == 1
        path.write_text(source.replace(anchor, declaration + anchor), encoding="utf-8")
    (tmp_path / "before.json").write_text(json.dumps(existing_answers(public_api)))

    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "--tb=short",
        "tests/factors/registry/with_declarations.py",
    ]
    environment = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
