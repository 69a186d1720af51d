import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scenarios.runs import inventories
from scenarios.runs.engine.ledger import unpack
from scenarios.runs.inventories import InventoryRow
from scenarios.runs.models import Inventory
from tests.scenarios.runs.bodies import request
from warm.core.errors import InvalidInput


def test_rows_add_up_by_place_however_it_is_spelt(member):
    rows = [
        InventoryRow("Salem", "or", "glass", "landfilling", 1),
        InventoryRow("Salem", "MA", "glass", "landfilling", 2),
        InventoryRow(" SALEM ", "Oregon", "glass", "landfilling", 4),
        InventoryRow("Bend", "OR", None, None, 8, label="Batteries"),
    ]
    inventory = Inventory.objects.get(pk=inventories.create(member, "Towns", rows).pk)
    ledger = unpack(inventory.ledger)
    assert (inventory.rows, inventory.places, inventory.tons) == (4, 3, 15)
    assert [
        (*ledger.places[p][:2], ledger.streams[s].material or ledger.streams[s].label, tons)
        for p, s, tons in zip(ledger.place, ledger.stream, ledger.tons, strict=True)
    ] == [("Salem", "MA", "glass", 2), ("Bend", "OR", "Batteries", 8), ("Salem", "OR", "glass", 5)]


def test_every_bad_row_is_named_and_nothing_is_saved(member):
    good = InventoryRow("Salem", "OR", "glass", "landfilling", 1)
    faults = {
        "place is blank": {"place": " "},
        "Did you mean “OR”": {"state": "Oregan"},
        "Did you mean “glass”": {"material": "glas"},
        "belongs in a policy": {"pathway": "source_reduction"},
        "not -1": {"tons": -1},
        "not nan": {"tons": float("nan")},
    }
    with pytest.raises(InvalidInput) as refusal:
        inventories.create(member, "Towns", [good, *(good._replace(**fault) for fault in faults.values())])
    for number, (problem, words) in enumerate(zip(refusal.value.problems, faults, strict=True), 2):
        assert problem.field == f"row {number}"
        assert words in problem.message
    assert not member.organisation.inventories.exists()


def test_the_row_limit(member, monkeypatch):
    monkeypatch.setattr(inventories, "MOST_ROWS", 2)
    row = InventoryRow("Salem", "OR", "glass", "landfilling", 1)
    assert inventories.create(member, "Two", [row] * 2).tons == 2
    with pytest.raises(InvalidInput, match="at most 2 rows"):
        inventories.create(member, "Three", [row] * 3)


def test_a_plain_table_of_places_becomes_an_inventory_and_runs(api, finish):
    table = b"""place,state,material,pathway,tons
Salem,OR,glass,landfilling,100
Salem,OR,clay-bricks,recycling,7
Dayton,OH,glass,landfilling,"1,200.5"
"""
    upload = {"file": SimpleUploadedFile("towns.csv", table), "confirm": "true"}
    inventory = api.post("/api/v1/imports/", upload, format="multipart").json()["result"]["inventory"]
    url, result = finish(request(inventory=inventory, level="county"))
    assert (result["tons"], result["not_modelled_tons"]) == (1307.5, 7)
    assert [row["name"] for row in api.get(f"{url}places/").json()["results"]] == ["Dayton", "Salem"]
