"""Writes `fixtures/outlines.json` from the npm package us-atlas 3.

npm pack us-atlas@3 && tar xzf us-atlas-*.tgz && python -m tests.scenarios.runs.make_outlines package
"""

import csv
import json
import sys
from pathlib import Path

import numpy as np

FIXTURES = Path(__file__).parents[3] / "fixtures"
# Both in thousandths of a degree.
STEPS_A_DEGREE, TOLERANCE = 1000, 5


def simplified(points):
    """Douglas and Peucker's method. An arc keeps its ends, so neighbours still meet."""
    if len(points) < 3:
        return points
    chord, offsets = points[-1] - points[0], points - points[0]
    length = np.hypot(*chord)
    across = chord[0] * offsets[:, 1] - chord[1] * offsets[:, 0]
    distances = np.abs(across) / length if length else np.hypot(*offsets.T)
    furthest = int(distances.argmax())
    if distances[furthest] <= TOLERANCE:
        return points[[0, -1]]
    return np.vstack([simplified(points[: furthest + 1])[:-1], simplified(points[furthest:])])


def steps(arc, transform):
    degrees = np.cumsum(arc, axis=0) * transform["scale"] + transform["translate"]
    # The last of the Aleutians lie across the date line.
    degrees[degrees[:, 0] > 0, 0] -= 360
    points = simplified(np.rint(degrees * STEPS_A_DEGREE).astype(int))
    return np.diff(points, axis=0, prepend=0).ravel().tolist()


def rings(geometry):
    polygons = geometry["arcs"] if geometry["type"] == "MultiPolygon" else [geometry["arcs"]]
    return [ring for polygon in polygons for ring in polygon]


def main(package):
    atlas = json.loads((package / "counties-10m.json").read_text())
    with (FIXTURES / "counties-2024.csv").open(encoding="utf-8") as file:
        codes = {row["fips"][:2]: row["state"] for row in csv.DictReader(file)}
    states = {
        codes[each["id"]]: {"rings": rings(each), "counties": {}}
        for each in atlas["objects"]["states"]["geometries"]
        if each["id"] in codes
    }
    for each in atlas["objects"]["counties"]["geometries"]:
        if each["id"][:2] in codes:
            states[codes[each["id"][:2]]]["counties"][each["id"]] = rings(each)
    outlines = {
        "source": "US Census Bureau, cartographic boundaries of 2017, through us-atlas 3; simplified.",
        "licence": (package / "LICENSE").read_text(),
        "steps_a_degree": STEPS_A_DEGREE,
        "states": states,
        "arcs": [steps(arc, atlas["transform"]) for arc in atlas["arcs"]],
    }
    (FIXTURES / "outlines.json").write_text(json.dumps(outlines, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
