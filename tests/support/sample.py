"""An organisation with one of everything, made through the API, and all that it can then read."""

from tests.scenarios.bodies import flow, move, stream, switch, town

MARK = "Confidential"
INVENTORY = f"""place,state,material,pathway,tons
{MARK} town,OR,fly-ash,landfilling,100
Other town,WA,glass,landfilling,50
"""


def fill(call, set_name="factors"):
    """`call(method, path, body)` returns the answer's JSON. Returns the ids; runs are left queued."""

    def post(path, body=None):
        return call("POST", path, body or {})

    factor = {"cement_replacement": {"by_product": "slag", "cement": "allocation", "k": 0.9, "rule": "mass"}}
    own = post("own-sets/", {"name": f"{MARK} {set_name}", "base": "warm-16", "factors": [factor]})
    slug = own["versions"][0]["factor_set"]
    ids = {"own-sets": own["id"], "factor-sets": slug}
    ids["custom"] = post("scenarios/", switch("slag", "recycling", name=f"{MARK} slag", factor_set=slug))[
        "id"
    ]

    plan = {
        **switch(
            name=f"{MARK} plan", factor_set="warm-15", options={"state": "OR", "landfill_gas": "energy"}
        ),
        "baseline": [flow("food-waste", "landfilling", 50, period=period) for period in ("2025", "2026")],
        "uncertainty": {"tons": 0.1},
        "compare_with": "warm-16",
    }
    ids["scenarios"] = post("scenarios/", plan)["id"]
    call("PATCH", f"scenarios/{ids['scenarios']}/", {"period": "2025 and 2026", "version": 1})
    ids["deleted-scenarios"] = post("scenarios/", switch(name=f"{MARK} mistake"))["id"]
    call("DELETE", f"scenarios/{ids['deleted-scenarios']}/", None)
    link = post(f"scenarios/{ids['scenarios']}/links/", {"label": MARK})
    ids |= {"links": link["id"], "shared": link["url"].split("/")[-2]}

    kiln = {"clinker_tonnes": 1000, "fuels": [{"fuel": "coal", "mmbtu": 3000}]}
    ids["method-calculations"] = post(
        "method-calculations/", {"name": f"{MARK} kiln", "method": "kiln", "inputs": kiln}
    )["id"]
    imported = post("imports/", {"text": INVENTORY, "confirm": True})
    ids["inventories"] = imported["result"]["inventory"]
    ids["imports"] = post("imports/", {"text": f"Material,Weight\n{MARK} trash,4000\n"})["id"]
    run = {"name": f"{MARK} run", "policies": [{"moves": [move("landfilling", "recycling", 0.5)]}]}
    ids["national"] = post("runs/", {**run, "inventory": "us-msw-2018"})["id"]
    own_run = {
        "inventory": ids["inventories"],
        "level": "county",
        "factor_set": slug,
        "uncertainty": {"tons": 0.1},
    }
    ids["runs"] = post("runs/", {**run, **own_run, "draws": 100})["id"]
    return ids


def fill_town(call):
    """A scenario of streams by year, with its own audit, landfill and target; and a run on landfills."""
    shares = [{"material": "food-waste", "percent": 30}, {"material": "mixed-msw", "percent": 70}]
    audit = call("POST", "compositions/", {"name": f"{MARK} audit", "stream": "trash", "shares": shares})
    baseline = [
        stream(audit["slug"], "landfilling", 400, period="2025"),
        stream("co-boulder-2019-recycling", "recycling", 90, period="2025", residue_to="combustion"),
    ]
    alternatives = [{"name": "Food", "moves": [move("landfilling", "composting", 0.5, "food-waste")]}]
    body = town(name=f"{MARK} town", alternatives=alternatives) | {"baseline": baseline}
    body["options"] = {"landfill": {"collected": 0.6, "oxidised": 0.1, "energy": False}}
    saved = call("POST", "scenarios/", body | {"community": {"recovered": 0.6}})
    call("PUT", f"scenarios/{saved['id']}/progress/", {"diversion_rate": 0.4})
    run = {"inventory": "us-landfills-2022", "level": "county", "states": ["RI", "DE"]}
    policies = [{"moves": [move("landfilling", "composting", 0.5, "food-waste")]}]
    call(
        "POST",
        "runs/",
        {**run, "name": f"{MARK} landfills", "factor_set": "warm-16-corrected", "policies": policies},
    )


def results(call):
    """Every figure that the organisation has saved, by name rather than by id."""

    def get(path):
        return call("GET", path, None)

    def scenario(saved):
        answer = get(f"scenarios/{saved['id']}/results/")
        history = get(f"scenarios/{saved['id']}/versions/")["results"]
        return {
            "flows": [saved["baseline"], saved["alternatives"], saved["options"], saved["period"]],
            "totals": [answer["baseline"]["totals"], *(each["change"] for each in answer["alternatives"])],
            "standard": answer["standard"],
            "target": get(f"scenarios/{saved['id']}/progress/")["target"],
            "history": [
                [entry["version"], entry["saved_at"], entry["scenario"]["period"]] for entry in history
            ],
        }

    def run(saved):
        result = get(f"runs/{saved['id']}/")["result"]
        places = get(f"runs/{saved['id']}/places/")["results"] if saved["level"] == "county" else []
        return [result["baseline"]["totals"], [each["change"] for each in result["policies"]], places]

    return {
        "scenarios": {saved["name"]: scenario(saved) for saved in get("scenarios/")["results"]},
        "deleted": [saved["name"] for saved in get("deleted-scenarios/")["results"]],
        "own sets": [[each["name"], len(each["versions"])] for each in get("own-sets/")["results"]],
        "calculations": [
            get(f"method-calculations/{each['id']}/")["answer"]
            for each in get("method-calculations/")["results"]
        ],
        "inventories": {each["name"]: each["tons"] for each in get("inventories/")["results"]},
        "runs": [run(saved) for saved in get("runs/")["results"]],
    }


def details(call):
    """The notes and breakdowns behind `results`, by scenario and by run."""

    def get(path):
        return call("GET", path, None)

    def scenario(saved):
        answer = get(f"scenarios/{saved['id']}/results/")
        alternatives = [[each["breakdown"], each["change_breakdown"]] for each in answer["alternatives"]]
        return {"notes": answer["notes"], "breakdowns": [answer["baseline"]["breakdown"], *alternatives]}

    def run(saved):
        result = get(f"runs/{saved['id']}/")["result"]
        by_material = [
            {row["material"]: [row["moved_tons"], row["change"]] for row in policy["materials"]}
            for policy in result["policies"]
        ]
        return {"notes": result["notes"], "breakdowns": by_material}

    return {
        **{f"scenario {saved['name']}": scenario(saved) for saved in get("scenarios/")["results"]},
        **{f"{saved['level']} run {saved['name']}": run(saved) for saved in get("runs/")["results"]},
    }


def through(api):
    """A `call` for an in-process API client."""

    def call(method, path, body):
        response = getattr(api, method.lower())(f"/api/v1/{path}", body)
        assert response.status_code < 300, (path, response.content)
        return response.json() if response.content else None

    return call


def over_http(site, token):
    """A `call` for a running site."""

    def call(method, path, body):
        status, answer = site.request(f"/api/v1/{path}", body, token=token, method=method)
        assert status < 300, (path, answer)
        return answer

    return call
