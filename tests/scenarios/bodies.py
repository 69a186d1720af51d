"""Short ways to write requests."""

import json
from pathlib import Path

DATA = Path(__file__).resolve().parents[1] / "data"
WORKBOOK_CASES = [json.loads(line) for line in (DATA / "workbook-scenarios.jsonl").read_text().splitlines()]


def flow(material, pathway, tons, **more):
    return {"material": material, "pathway": pathway, "tons": tons, **more}


def move(source, to, share, *materials):
    return {"from": source, "to": to, "share": share, **({"materials": materials} if materials else {})}


def switch(material="food-waste", to="composting", tons=100, **more):
    """Some tons of one material, taken from the landfill to another pathway."""
    return {
        "baseline": [flow(material, "landfilling", tons)],
        "alternatives": [{"name": "Plan", "flows": [flow(material, to, tons)]}],
        **more,
    }
