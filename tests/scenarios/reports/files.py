"""Reading exported files back."""

import csv
import io
import subprocess

import openpyxl
import pypdf

from scenarios.reports import scenario_file
from tests.support.services import program
from warm.core.json import read_json


def export(api, kind, body, **query):
    response = api.post(f"/api/v1/exports/{kind}/", body, query_params=query)
    assert response.status_code == 200, response.content
    return response.content


def pdf_text(content):
    pages = pypdf.PdfReader(io.BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def workbook(content, *, values=False):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)


def recalculated(books, folder):
    """openpyxl saves no cached values, so every one that comes back is LibreOffice's own."""
    paths = [folder / f"{number}.xlsx" for number in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        book.save(path)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program("soffice", "libreoffice"), profile, "--headless", "--convert-to", "xlsx"]
    subprocess.run(
        [*command, "--outdir", folder / "out", *paths], check=True, capture_output=True, timeout=300
    )
    return [workbook((folder / "out" / path.name).read_bytes(), values=True) for path in paths]


def summary(book):
    """The Summary sheet's table: each scenario's figures, by name."""
    rows = list(book["Summary"].values)
    start = next(number for number, row in enumerate(rows) if row[0] == "Scenario")
    return {row[0]: row[1:] for row in rows[start + 1 :]}


def scenario_in(content, organisation):
    return scenario_file.from_json(read_json(content), organisation)
