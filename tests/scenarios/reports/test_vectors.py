import io
import subprocess

import numpy as np
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from scenarios.reports.contents import chapters
from scenarios.reports.report import prepare
from tests.scenarios.bodies import switch
from tests.support.services import program
from warm.documents.charts.lines import Line, line_chart
from warm.documents.charts.standalone import as_png
from warm.documents.pdf.text import register_fonts
from warm.documents.pdf.vectors import ChartFlowable


def coarse(png):
    """Small enough that two renderers' edges agree."""
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB").resize((98, 24), Image.Resampling.BOX), int)


def test_a_chart_in_a_pdf_looks_as_resvg_draws_it(db):
    register_fonts()
    report = prepare(switch(name="Charts"), None)
    charts = [part.chart for chapter in chapters(report) for part in chapter.parts if part.chart]
    charts.append(line_chart("Line", [Line("A", [(0, 1), (1, 3)])], "x", "y", marks={"Here": (1, 3)}))
    assert len(charts) >= 5
    for chart in charts:
        flowable, buffer = ChartFlowable(chart, 786, 10_000), io.BytesIO()
        canvas = Canvas(buffer, (flowable.width, flowable.height))
        flowable.drawOn(canvas, 0, 0)
        canvas.save()
        assert b"/Subtype /Image" not in buffer.getvalue(), chart.title
        command = [program("pdftoppm"), "-png", "-r", "144"]
        page = subprocess.run(command, input=buffer.getvalue(), capture_output=True, check=True).stdout
        assert np.abs(coarse(page) - coarse(as_png(flowable.svg))).max() < 40, chart.title
