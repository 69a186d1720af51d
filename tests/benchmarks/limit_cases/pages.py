"""The calculator's forms, and shared links."""

from urllib.parse import urlsplit

from tests.benchmarks.limit_cases import scenarios
from tests.benchmarks.limit_cases.case import ANSWERED, REFUSED, Case, as_form, as_json

TABS = ["/", *(f"/calculator/{tab}/" for tab in ("result", "improve", "test", "footprint", "report"))]
FILES = ["pdf", "brief", "csv", "json", "png"]
_PACK = """
from pathlib import Path
from scenarios.calculator.forms import draft, posting
from scenarios.services import ScenarioDocument
print(posting.pack(draft.from_document(ScenarioDocument.model_validate_json(Path("draft.json").read_bytes()))))
"""


def carried(site, scenario):
    """The hidden field of a page that has this scenario, as after an import."""
    (site.folder / "draft.json").write_bytes(as_json(scenario | {"name": "Heavy"})[1])
    return {"carried": site.python(_PACK)}


def grid(lines, alternatives, *, periods=2000):
    fields = {"row": range(lines), "alternative": range(alternatives)}
    for n in range(lines):
        fields |= {f"r{n}-material": scenarios.MATERIALS[n % 60], f"b-{n}-landfilling": 9}
        fields[f"r{n}-period"] = scenarios.DAYS[n % periods]
    return fields


def moves(alternatives, count):
    fields = grid(300, alternatives, periods=1)
    for prefix in (f"a{n}" for n in range(alternatives)):
        fields |= {f"{prefix}-kind": "moves", f"{prefix}-move": range(count)}
        for move in (f"{prefix}-m{n}" for n in range(count)):
            fields |= {f"{move}-percent": 1, f"{move}-source": "landfilling", f"{move}-to": "composting"}
    return fields


def _everywhere(name, fields, parts, statuses=ANSWERED):
    for path in TABS:
        yield Case(name, path, as_form(fields), statuses)
    # A draft with faults has no figures and no files.
    either = tuple({*statuses, 400, 404})
    yield Case(name, "/calculator/figure/", as_form(fields | {"figure": "baseline"}), either)
    for part in parts:
        yield Case(f"{name}: {part}", "/calculator/analysis/", as_form(fields | {"part": part}), statuses)
    yield Case(name, "/export/", as_form(fields | {"export": "pdf"}), either)


def calculator(site, parts):
    few = scenarios.lines(300)
    imported = {
        "500 x 10 moves, long periods": scenarios.heaviest()["500 x 10 moves, long periods"],
        "10 x 500 moves": scenarios.scenario(few, scenarios.in_moves(10, 500)),
        "166 x 300 flows": scenarios.scenario(few, scenarios.in_tons(166, few)),
    }
    for position, (name, scenario) in enumerate(imported.items()):
        yield from _everywhere(name, carried(site, scenario), ["pictures"] if position else parts)
    page = grid(300, 1, periods=1)
    within = {
        "20,000 lines x 2": grid(20_000, 2),
        "300 lines x 166": grid(300, 166, periods=1),
        "100 lines x 500": grid(100, 500),
        "5,000 moves": moves(10, 500),
        "500 moves of 100 materials": moves(1, 500) | {f"a0-m{n}-materials": range(100) for n in range(500)},
        "names of 1,000": page | {"a0-name": '"' * 1000} | {f"r{n}-period": '"' * 1000 for n in range(300)},
    }
    for name, fields in within.items():
        yield from _everywhere(name, fields, ["plan"])
    past = {
        "20,001 lines": grid(20_001, 0),
        "501 alternatives": grid(1, 501),
        "50,100 lines in all": grid(300, 167),
        "301 lines in a period": grid(301, 1, periods=1),
        "5,005 moves": moves(11, 455),
        "501 moves in one": moves(1, 501),
        "501 materials in a move": moves(1, 1) | {"a0-m0-materials": range(501)},
        "50,500 materials in moves": moves(1, 500) | {f"a0-m{n}-materials": range(101) for n in range(500)},
        "100,001 fields": {"row": range(100_001)},
        "a name of 3 MB": page | {"a0-name": '"' * 3_000_000},
        "a material of 3 MB": grid(100, 500) | {"r0-material": '"' * 3_000_000},
    }
    for name, fields in past.items():
        yield from _everywhere(name, fields, ["plan"], REFUSED)


def shared(site):
    token = site.token("owner")
    for name, scenario in scenarios.heaviest().items():
        _, saved = site.request("/api/v1/scenarios/", scenario | {"name": "Heavy"}, token=token)
        _, link = site.request(f"/api/v1/scenarios/{saved['id']}/links/", {}, token=token)
        path = urlsplit(link["url"]).path
        for ending in ("", "figure/?at=baseline", "export/?export=pdf"):
            yield Case(name, path + ending)
