import io

import pytest
import xlsxwriter

from scenarios.imports.engine.answers import Answers
from scenarios.imports.services import examine
from warm.core.validation import validate


def xlsx(**sheets):
    """A workbook, from each sheet's rows."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()


def flows(preview):
    """Tons by `material pathway`, with the scenario and the period in front where there are any."""
    found = {}
    for flow in preview.flows:
        scenario = None if flow.scenario == "baseline" else flow.scenario
        found[" ".join(filter(None, [scenario, flow.period, flow.material, flow.pathway]))] = flow.tons
    return found


def asked(preview):
    return [question.field for question in preview.questions]


@pytest.fixture
def examined(db):
    def read(content, **answers):
        content = content.encode() if isinstance(content, str) else content
        return examine(content, "file", validate(Answers, answers))

    return read


@pytest.fixture
def look(examined):
    """The preview of a file, given these answers."""
    return lambda content, **answers: examined(content, **answers).preview
