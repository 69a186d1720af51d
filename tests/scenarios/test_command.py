import json

import pytest
from django.core.management import CommandError, call_command

from tests.scenarios.bodies import switch


@pytest.fixture
def run(db, tmp_path, capsys):
    def calculate(body, *arguments, encoding="utf-8"):
        path = tmp_path / "request.json"
        path.write_text(body if isinstance(body, str) else json.dumps(body), encoding=encoding)
        call_command("calculate", path, *arguments)
        return capsys.readouterr().out

    return calculate


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_is_the_apis_response(run, public_api, encoding):
    expected = public_api.post("/api/v1/calculate/", switch(factor_set="warm-15")).json()
    assert json.loads(run(switch(), "--json", "--factor-set", "warm-15", encoding=encoding)) == expected


def test_text_gives_the_finding_the_figures_and_the_notes(run):
    text = run(switch())
    assert "“Plan” avoids 65.4 MTCO₂e, the emissions of 15 gasoline passenger vehicles" in text
    assert "-65.36" in text
    assert "reconstructed" in text


@pytest.mark.parametrize(
    ("body", "cause"), [(switch("glas"), "Did you mean “glass”"), ("{", "not valid JSON")]
)
def test_a_bad_request_exits_2_with_the_cause(run, body, cause):
    with pytest.raises(CommandError, match=cause) as refusal:
        run(body)
    assert refusal.value.returncode == 2


@pytest.mark.once_on(database="sqlite")
def test_it_can_be_an_installations_first_command(make_site):
    site = make_site(empty=True)
    answer = json.loads(
        site.command("calculate", "-", "--json", input=json.dumps(switch("fly-ash", "recycling"))).stdout
    )
    assert answer["alternatives"][0]["change"]["ghg"] == pytest.approx(-88.55, abs=0.005)
    missing = site.command("calculate", "absent.json", check=False)
    assert (missing.returncode, "absent.json: No such file" in missing.stderr) == (2, True)
