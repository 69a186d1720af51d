import json

import pytest
from django.core.management import CommandError, call_command

PLAIN = (
    "scenario,material,pathway,tons\nbaseline,food-waste,landfilling,100\nPlan,food-waste,composting,100\n"
)


@pytest.fixture
def warm(db, tmp_path, capsys):
    def run(command, table, *arguments, mapping=None):
        (tmp_path / "table.csv").write_text(table)
        (tmp_path / "mapping.json").write_text(json.dumps(mapping))
        answers = ["--mapping", tmp_path / "mapping.json"] if mapping is not None else []
        call_command(command, tmp_path / "table.csv", *arguments, *answers)
        return capsys.readouterr()

    return run


def test_a_plain_table_calculates_like_its_request(warm, public_api):
    flows = [[{"material": "food-waste", "pathway": p, "tons": 100}] for p in ("landfilling", "composting")]
    body = {
        "factor_set": "warm-15",
        "baseline": flows[0],
        "alternatives": [{"name": "Plan", "flows": flows[1]}],
    }
    answer = json.loads(warm("calculate", PLAIN, "--json", "--factor-set", "warm-15").out)
    assert answer == public_api.post("/api/v1/calculate/", body).json()


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (PLAIN.replace("tons", "weight"), "What is the unit"),
        (PLAIN + "baseline,glass,landfilling,\n", "Row 4: No weight"),
        (PLAIN + "baseline,batteries,landfilling,3\n", "batteries · landfilling, 3 tons: not a material"),
        (PLAIN + "baseline,glas,landfilling,3\n", "Perhaps: Glass"),
        (PLAIN.replace("composting,100", "composting,90"), "10 fewer short tons of Food Waste"),
        (PLAIN.replace("landfilling", "source_reduction"), "source reduction belongs in an alternative"),
        ("scenario,material,pathway,tons\n", "no rows"),
    ],
)
def test_calculate_exits_2_rather_than_guess_or_drop(warm, table, cause):
    with pytest.raises(CommandError, match=cause) as refusal:
        warm("calculate", table)
    assert refusal.value.returncode == 2


def test_with_a_mapping_what_is_left_out_is_said(warm):
    printed = warm("calculate", PLAIN + "baseline,batteries,landfilling,3\n", mapping={})
    assert ("avoids 65.4" in printed.out, "batteries" in printed.err) == (True, True)


def test_import_shows_tons_flows_and_questions(warm):
    table = "Material,Weight\nTrash,4000\nPaint,2000\nTotal,6000\n"
    unanswered = json.loads(warm("import", table, "--json").out)
    assert (unanswered["tons"]["total"], unanswered["questions"][0]["field"]) == (None, "unit")
    shown = json.loads(warm("import", table, "--json", mapping={"unit": "pound"}).out)
    assert (shown["tons"], shown["questions"]) == ({"total": 3, "matched": 2, "unmatched": 1}, [])
    assert [(flow["material"], flow["tons"]) for flow in shown["flows"]] == [("mixed-msw", 2)]
    assert (
        "3 short tons read = 2 imported + 1 left out" in warm("import", table, mapping={"unit": "pound"}).out
    )
