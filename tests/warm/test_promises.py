"""The checks of a release's promises notice each kind of loss, and let growth pass."""

import json
from argparse import ArgumentParser
from copy import deepcopy

import pytest

from tests.release import RELEASES
from tests.support.promises import api, commands, names

SCHEMA = json.loads((RELEASES / "0.1.0/openapi.json").read_text())
GONE = object()
CALCULATE = "paths|/api/v1/calculate/|post"
LIST = "paths|/api/v1/scenarios/|get"
FLOW = "components|schemas|Flow"
TOTALS = "components|schemas|Totals"


def changed(place, value):
    """The released schema with one value replaced or removed. A function gets the old value."""
    schema = deepcopy(SCHEMA)
    *steps, last = place.split("|")
    holder = schema
    for step in steps:
        holder = holder[step]
    if value is GONE:
        del holder[last]
    else:
        holder[last] = value(holder[last]) if callable(value) else value
    return schema


def adding(item):
    return lambda items: [*items, item]


@pytest.mark.parametrize(
    ("place", "value", "loss"),
    [
        (CALCULATE, GONE, "POST /api/v1/calculate/: the route is gone"),
        (f"{CALCULATE}|operationId", "another", "the operation id is no longer"),
        (f"{CALCULATE}|responses|200", GONE, "the status 200 is gone"),
        (f"{CALCULATE}|security", [{"tokenAuth": []}], "no longer takes callers without a token"),
        (f"{CALCULATE}|requestBody|content|application/json", GONE, "application/json is gone"),
        (f"{LIST}|parameters", [], "page_size: the field is gone"),
        (f"{LIST}|parameters", adding({"name": "new", "required": True}), "new: it is now required"),
        (FLOW, GONE, "Flow: the component is gone"),
        (f"{FLOW}|properties|tons", GONE, "Flow.tons: the field is gone"),
        (f"{FLOW}|properties|tons|type", "string", "Flow.tons: it is no longer number"),
        (f"{FLOW}|properties|tons|minimum", 1, "Flow.tons: minimum is tighter"),
        (f"{FLOW}|properties|material|enum", ["glass"], "Flow.material: it now takes only listed values"),
        (f"{FLOW}|properties|pathway|enum", ["recycling"], "Flow.pathway: the value landfilling is gone"),
        (f"{FLOW}|required", adding("period"), "Flow.period: it is now required"),
        (f"{TOTALS}|required", [], "Totals.ghg: it may now be absent"),
        (f"{TOTALS}|properties|energy", GONE, "Totals.energy: the field is gone"),
        ("components|schemas|BaselineAnswer|properties|totals", {"type": "object"}, "no longer Totals"),
    ],
)
def test_a_loss_in_the_api_is_named(place, value, loss):
    assert loss in "\n".join(api.losses(SCHEMA, changed(place, value)))


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("paths|/api/v1/new/", {"get": {}}),
        (f"{LIST}|parameters", adding({"name": "new"})),
        (f"{FLOW}|properties|new", {"type": "string"}),
        (f"{FLOW}|properties|pathway|enum", adding("reuse")),
        (f"{FLOW}|properties|tons", lambda number: {"anyOf": [{"type": "null"}, number]}),
        ("components|schemas|CalculationRequest|required", []),
        (f"{TOTALS}|required", adding("energy")),
    ],
)
def test_growth_of_the_api_is_no_loss(place, value):
    assert api.losses(SCHEMA, changed(place, value)) == []


def command(**arguments):
    parser = ArgumentParser()
    for name, options in arguments.items():
        parser.add_argument(name, **options)
    return {"load": commands.describe(parser)}


FLAGS = {"file": {}, "--json": {"action": "store_true"}, "--unit": {"choices": ["ton", "pound"]}}


@pytest.mark.parametrize(
    ("current", "losses"),
    [
        (command(**FLAGS | {"file": {"nargs": "?"}, "--unit": {}, "--new": {}}), []),
        ({}, ["load: the command is gone"]),
        (command(file={}), ["load --json: it is gone", "load --unit: it is gone"]),
        (command(**FLAGS | {"other": {}}), ["load argument 2: it is now required"]),
        (command(**FLAGS | {"--json": {}}), ["load --json: it takes another number of values"]),
        (command(**FLAGS | {"--unit": {"choices": ["ton"]}}), ["load --unit: it has fewer choices"]),
    ],
)
def test_a_command_may_only_grow(current, losses):
    assert commands.losses(command(**FLAGS), current) == losses


@pytest.mark.parametrize(
    ("parameters", "compatible"),
    [
        ("(a, b=..., *, c=...)", True),
        ("(a=..., b=..., d=..., c=..., *, e=...)", True),
        ("(*args, **kwargs)", True),
        ("(a, b, *, c=...)", False),
        ("(a, b=..., *, c=..., d)", False),
        ("(a, b=...)", False),
        ("(a, *, b=..., c=...)", False),
        ("(a, d=..., b=..., *, c=...)", False),
        ("(renamed, b=..., *, c=...)", False),
        ("(a, /, b=..., *, c=...)", False),
    ],
)
def test_a_function_must_take_every_call_that_it_took(parameters, compatible):
    assert names.takes_every_call("(a, b=..., *, c=...)", parameters) is compatible


def test_a_lost_name_and_a_changed_signature_are_named():
    released = {"warm.moved.install": "(package, more)", "warm.moved.absent": None, "warm.moved.MOVED": None}
    assert names.losses(released) == [
        "warm.moved.install: it took (package, more), and now takes (package)",
        "warm.moved.absent: it cannot be imported; say where it went in warm/moved.py",
    ]


def test_names_are_found_in_imports_behind_modules_in_text_and_in_the_manual(tmp_path):
    (tmp_path / "tests").mkdir()
    (tmp_path / "tests/test_some.py").write_text(
        "from os import path\n"
        "from warm import moved as table\n"
        "table.install(table.sys, table._is_module)\n"
        "run('from warm.moved ' 'import MOVED')\n"
    )
    (tmp_path / "README.md").write_text("Use `from warm.moved import MovedFinder`.")
    assert names.snapshot(tmp_path) == {
        "warm.moved": None,
        "warm.moved.MOVED": None,
        "warm.moved.MovedFinder": "(table)",
        "warm.moved.install": "(package)",
    }
