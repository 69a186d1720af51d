import pytest

from factors import catalogue
from factors.engine.options import DEFAULT_OPTIONS
from factors.engine.table import factor_table
from tests.benchmarks import sixty
from tests.scenarios.bodies import flow, move, switch
from tests.scenarios.reports.files import export, recalculated, summary, workbook

UNBALANCED = "Tons do not balance"


def cells(book):
    return [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]


def is_close(value):
    return value if isinstance(value, str) else pytest.approx(value, rel=1e-9, abs=1e-7)


def test_libreoffice_recalculates_it_to_the_page_and_follows_an_edit(api, tmp_path):
    body = sixty.request(factor_table(catalogue.find("warm-15").compiled, DEFAULT_OPTIONS))
    body |= {
        "name": "All",
        "mass_unit": "tonne",
        "ghg_unit": "mtce",
        "options": {"state": "OR", "methane_gwp": 81.2},
    }
    body["alternatives"] += [
        {"name": "=1+1", "moves": [move("landfilling", "recycling", 1 / 3)]},
        {"name": "Draft", "flows": body["baseline"][1:]},
    ]
    saved = f"/api/v1/scenarios/{api.post('/api/v1/scenarios/', body).json()['id']}"
    page, content = api.get(f"{saved}/results/").json(), api.get(f"{saved}/exports/xlsx/").content

    small = export(
        api,
        "xlsx",
        switch("office-paper", "recycling", 1, factor_set="warm-15", options={"landfill_gas": "none"}),
    )
    doubled, short, alone = (
        workbook(small),
        workbook(small),
        workbook(export(api, "xlsx", {"baseline": [flow("glass", "recycling", 2)]})),
    )
    # Recycling is on row 5 and landfilling on row 6; the baseline is in column C and the plan in D.
    doubled["Tons"]["C6"], doubled["Tons"]["D6"] = 2, 1
    short["Tons"]["D5"] = 0.5
    fresh, doubled, short, alone = recalculated([workbook(content), doubled, short, alone], tmp_path)

    rows, indicators = summary(fresh), ["ghg", "energy", "labor", "wages", "taxes"]
    assert rows["Baseline"][0:10:2] == is_close([page["baseline"]["totals"][name] for name in indicators])
    for each in page["alternatives"][:2]:
        expected = [each[part][name] for name in indicators for part in ("totals", "change")]
        assert rows[each["name"]][:10] == is_close(expected)
    assert set(rows["Draft"][:10]) == {UNBALANCED}

    cached = workbook(content, values=True)
    formulas = [(c.parent.title, c.coordinate) for c in cells(workbook(content)) if c.data_type == "f"]
    assert len(formulas) > 1500
    for sheet, place in formulas:
        assert cached[sheet][place].value == is_close(fresh[sheet][place].value), (sheet, place)

    # In WARM 15, a ton of office paper in a landfill without gas recovery is 3.3978 MTCO2E.
    assert summary(doubled)["Baseline"][0] == pytest.approx(2 * 3.3978, abs=1e-4)
    assert summary(doubled)["Plan"][1] == is_close(summary(workbook(small, values=True))["Plan"][1])
    assert summary(short)["Plan"][:2] == (UNBALANCED, UNBALANCED)
    # WARM 16 prints -0.28 for recycling glass.
    assert summary(alone)["Baseline"][0] == pytest.approx(2 * -0.28, abs=0.01)


def test_emissions_are_tons_times_factor(public_api):
    assert workbook(export(public_api, "xlsx", switch()))["Emissions"]["D5"].value == "=Tons!D5*Factors!C5"


@pytest.mark.parametrize(
    "name", ["=1+1", "{=1+1}", "@SUM(1)", "-1", "<r><t>x</r>", "http://example.org", "_x0041_"]
)
def test_a_name_stays_text(public_api, name):
    body = switch(name=name, period=name, description=name)
    body["alternatives"][0]["name"] = name
    book = workbook(export(public_api, "xlsx", body, organisation=name))
    places = [book["Summary"]["A1"], book["Summary"]["B2"], book["Summary"]["B3"], book["Tons"]["D4"]]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in places] == [(name, "s", None)] * 4
    assert not [cell for cell in cells(book) if cell.data_type == "f" and "1+1" in cell.value]


def test_it_carries_the_marks_notes_and_analyses(public_api):
    book = workbook(export(public_api, "xlsx", switch(options={"methane_gwp": 81.2})))
    text = {sheet.title: " ".join(str(value) for row in sheet.values for value in row) for sheet in book}
    assert "differs from standard WARM" in text["Summary"]
    assert "not an emissions inventory" in text["Summary"]
    assert "EPA has not endorsed" in text["Notes"]
    assert "Where the tons go" in text["Analysis"]


def test_too_many_alternatives_are_refused(public_api):
    body = switch()
    body["alternatives"] *= 101
    response = public_api.post("/api/v1/exports/xlsx/", body)
    assert response.status_code == 400
    assert "at most 100 alternatives" in response.json()["detail"]
