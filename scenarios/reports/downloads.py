"""The one way from a report to a file, for pages, shared links and the API."""

from typing import Annotated, Literal

from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.text import slugify
from pydantic import Field

from scenarios.reports import brief, contents, csv, pictures, scenario_file
from scenarios.reports.report import Report
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import Input, Name
from warm.spreadsheets import attachment, csv_chunks

Kind = Literal["brief", "pdf", "xlsx", "csv", "json", "svg", "png"]
MEDIA_TYPES = {
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "svg": "image/svg+xml",
    "png": "image/png",
    "zip": "application/zip",
}
# A workbook has several formulas for each alternative and line, and is made while the user waits.
MOST_WORKBOOK_ALTERNATIVES = 100
# A longer file is sent as it is written.
MOST_CSV_ROWS_HELD = 20_000


class Wanted(Input):
    kind: Kind
    chart: Annotated[str, Field(max_length=100)] = "totals"
    organisation: Name | None = None
    appendix: bool = True
    length: Literal["brief", "full"] = "full"


def download(report: Report, wanted: Wanted) -> HttpResponseBase:
    check_size(len(report.document.alternatives), wanted)
    if not report.lines and wanted.kind != "json":
        raise InvalidInput(Problem("baseline", "no_tons", "There are no tons to report on yet."))
    stem, extension = slugify(report.document.name, allow_unicode=True)[:60] or "scenario", str(wanted.kind)
    is_brief = (wanted.kind, wanted.length) == ("pdf", "brief")
    match "brief" if is_brief else wanted.kind:
        case "brief":
            from warm.documents.pdf.brief import as_brief

            content, stem, extension = as_brief(brief.versions(report)), f"{stem}-brief", "pdf"
        case "pdf":
            from warm.documents.pdf.pages import as_pdf

            content = as_pdf(contents.as_document(report, analysis=wanted.appendix))
        case "xlsx":
            from scenarios.reports.workbook.book import as_workbook

            content = as_workbook(report)
        case "csv" if len(report.lines) * len(report.names) > MOST_CSV_ROWS_HELD:
            chunks = csv_chunks(csv.HEADER, csv.rows(report))
            return StreamingHttpResponse(chunks, MEDIA_TYPES["csv"], headers=_headers(f"{stem}.csv"))
        case "csv":
            content = b"".join(csv_chunks(csv.HEADER, csv.rows(report)))
        case "json":
            content = scenario_file.write(
                report.document, report.result.factor_set, report.result.evaluation.mixes
            )
        case kind if wanted.chart == pictures.ALL:
            content, stem, extension = pictures.archive(report, kind), f"{stem}-charts", "zip"
        case kind:
            content, stem = pictures.picture(report, wanted.chart, kind), f"{stem}-{wanted.chart}"
    return HttpResponse(content, MEDIA_TYPES[extension], headers=_headers(f"{stem}.{extension}"))


def _headers(name: str) -> dict[str, str]:
    return {"Content-Disposition": attachment(name), "Cache-Control": "private, no-store"}


def check_size(alternatives: int, wanted: Wanted) -> None:
    if wanted.kind == "xlsx" and alternatives > MOST_WORKBOOK_ALTERNATIVES:
        message = (
            f"A workbook holds at most {MOST_WORKBOOK_ALTERNATIVES} alternatives, and this scenario has "
            f"{alternatives}. CSV holds them all."
        )
        raise InvalidInput(Problem("alternatives", "too_large", message))
