"""A section is declared once, and every way of reading a result has it."""

import io

import openpyxl
import pypdf
import pytest

from scenarios.sections.topics import TOPICS, Topic
from tests.scenarios.analysis.test_page import part
from tests.scenarios.bodies import answer_of, switch
from tests.scenarios.test_calculator import RESULT, fields
from warm.documents.model import Section
from warm.documents.tables import Column, Table

pytestmark = pytest.mark.django_db


def truckloads(result):
    tons = float(result.evaluation.comparison.baseline.tons.sum())
    columns = [
        Column("Truck"),
        Column("Loads", "number", 3),
        Column("Filled", "share"),
        Column("Fee", "money"),
    ]
    table = Table(columns, [["Of 8 tons", tons / 8, 0.625, 1250.0]])
    yield Section("trucks", "Truckloads of it", ["A truck takes <8> tons."], table=table)


@pytest.fixture(autouse=True)
def declared(monkeypatch):
    monkeypatch.setitem(TOPICS, "trucks", Topic("How many trucks?", "at 8 tons each", (truckloads,)))


def export(api, kind):
    return io.BytesIO(
        api.post(f"/api/v1/exports/{kind}/", {"name": "Food", **switch()}, format="json").content
    )


def test_on_the_page(client):
    assert "How many trucks?" in client.post(RESULT, fields()).text
    shown = part(client, "trucks", fields())
    for words in ("Truckloads of it", "A truck takes <8> tons.", "12.500", "62.5%", "$1,250"):
        assert words in shown


def test_in_the_api(public_api):
    section = answer_of(public_api, "analysis/sections", switch())["sections"][-1]
    assert section["paragraphs"] == ["A truck takes <8> tons."]
    assert [column["kind"] for column in section["table"]["columns"]] == ["text", "number", "share", "money"]
    assert section["table"]["rows"] == [["Of 8 tons", 12.5, 0.625, 1250]]


def test_in_the_pdf(public_api):
    text = " ".join(page.extract_text() for page in pypdf.PdfReader(export(public_api, "pdf")).pages)
    assert (
        "Truckloads of it A truck takes <8> tons. Truck Loads Filled Fee Of 8 tons 12.500 62.5% $1,250"
        in (" ".join(text.split()))
    )


def test_in_the_workbook(public_api):
    sheet = openpyxl.load_workbook(export(public_api, "xlsx"))["Analysis"]
    [row] = (row for row in sheet.iter_rows(max_col=4) if row[0].value == "Of 8 tons")
    assert [(cell.value, cell.number_format) for cell in row[1:]] == [
        (12.5, "#,##0.000"),
        (0.625, "#,##0.0%"),
        (1250, "$#,##0"),
    ]
