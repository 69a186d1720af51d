"""How much a file may hold."""

from warm.core.errors import InvalidInput, Problem

MEGABYTE = 2**20
MOST_BYTES = 100 * MEGABYTE
MOST_JSON_BYTES = 10 * MEGABYTE
MOST_UNPACKED_BYTES = 400 * MEGABYTE
# As many as a sheet of Excel's.
MOST_ROWS = 1_048_576
MOST_COLUMNS = 500
MOST_CELLS = 20_000_000
MOST_WEIGHTS = 3_000_000
MOST_TABLES = 200
MOST_LABELS = 20_000
MOST_PAGES = 200
WORKBOOK_MEMORY_BYTES = 1024 * MEGABYTE
WORKBOOK_SECONDS = 240

SUMMARY = (
    f"Up to {MOST_BYTES // MEGABYTE} MB ({MOST_UNPACKED_BYTES // MEGABYTE} MB unpacked),"
    f" {MOST_ROWS:,} rows and {MOST_COLUMNS} columns."
)


def too_large(limit: str) -> InvalidInput:
    return InvalidInput(Problem("", "too_large", f"A file may hold at most {limit}. Send it in parts."))


def too_heavy(cause: str = "") -> InvalidInput:
    message = (
        f"{cause}Reading this file takes more than {WORKBOOK_MEMORY_BYTES // MEGABYTE:,} MB of memory or"
        f" {WORKBOOK_SECONDS} seconds. Delete stray cells far from the table, or save the table as CSV."
    )
    return InvalidInput(Problem("", "too_large", message))


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise too_large(f"{MOST_BYTES // MEGABYTE} MB")


def check_shape(rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise too_large(f"{MOST_ROWS:,} rows")
    if columns > MOST_COLUMNS:
        raise too_large(f"{MOST_COLUMNS} columns")
    if rows * columns > MOST_CELLS:
        raise too_large(f"{MOST_CELLS:,} cells")
