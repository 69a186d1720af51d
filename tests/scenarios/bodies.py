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


def stream(composition, pathway, tons, **more):
    return {"composition": composition, "pathway": pathway, "tons": tons, **more}


def town(**more):
    """40,000 tons of trash, 9,000 of recycling and 3,000 of composted yard waste."""
    baseline = [
        stream("us-state-studies-trash", "landfilling", 40_000),
        flow("mixed-recyclables", "recycling", 9000),
        flow("yard-trimmings", "composting", 3000),
    ]
    return {"factor_set": "warm-16-epa", "baseline": baseline, **more}


def answer_of(api, route, body):
    response = api.post(f"/api/v1/{route}/", body)
    assert response.status_code in (200, 201, 202), response.content
    return response.json()


def refusal_of(api, route, body):
    """The first error."""
    response = api.post(f"/api/v1/{route}/", body)
    assert response.status_code == 400, response.content
    return response.json()["errors"][0]


def notes_of(answer):
    """Messages by code; several of one code are joined."""
    notes = {}
    for note in answer["notes"]:
        notes[note["code"]] = f"{notes.get(note['code'], '')} {note['message']}".strip()
    return notes


def many_months(materials, months, alternatives):
    """Each material landfills 10 tons a month. Alternative N, in tons, burns N tenths of a ton of it."""
    periods = [f"{2023 + month // 12}-{month % 12 + 1:02}" for month in range(months)]
    lines = [(material, period) for material in materials for period in periods]

    def burning(tons):
        parts = {"landfilling": 10 - tons, "combustion": tons}
        return [flow(m, pathway, t, period=period) for m, period in lines for pathway, t in parts.items()]

    return {
        "factor_set": "warm-16-epa",
        "baseline": [flow(material, "landfilling", 10, period=period) for material, period in lines],
        "alternatives": [{"name": f"Burn {n}", "flows": burning(n / 10)} for n in range(1, alternatives + 1)],
    }
