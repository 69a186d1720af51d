from xml.etree import ElementTree

import pytest

from warm.documents.charts.bars import Bar, Segment, bar_chart
from warm.documents.charts.lines import Line, line_chart, ticks
from warm.documents.charts.standalone import as_svg


def shapes(chart, tag, **having):
    found = ElementTree.fromstring(chart.svg).iter(tag)
    return [each for each in found if having.items() <= each.attrib.items()]


def test_bars_stack_either_side_of_zero_in_proportion():
    chart = bar_chart("T", [Bar("A", "", [Segment(-1, "red"), Segment(1, "red"), Segment(2, "red")])])
    boxes = [(r.get("x"), r.get("width")) for r in shapes(chart, "rect", fill="red")]
    assert boxes == [("0.500%", "24.750%"), ("25.250%", "24.750%"), ("50.000%", "49.500%")]


def test_a_long_label_is_cut_for_a_phone_and_whole_in_a_file():
    label = "Mixed Paper (primarily from offices) to source reduction"
    chart = bar_chart("T", [Bar(label, "1,000", [])])
    assert shapes(chart, "g", **{"data-fits": "narrow"})[0][0].text.endswith("…")
    assert shapes(chart, "g", **{"data-fits": "wide"})[0][0].text == label
    assert as_svg(chart).count("Mixed Paper") == as_svg(chart).count(label) == 1


def test_users_text_stays_text():
    name = '<script>"&'
    for chart in (bar_chart(name, [Bar(name, "1", [])]), line_chart(name, [], name, "")):
        assert name in [each.text for each in shapes(chart, "text")]
        assert not shapes(chart, "script")


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [(0, 100, [0, 50, 100]), (-3, 4, [-4, -2, 0, 2, 4]), (0, 0, [-0.1, -0.05, 0, 0.05, 0.1])],
)
def test_ticks_are_round_and_cover_the_range(low, high, expected):
    assert ticks(low, high) == pytest.approx(expected)


def test_a_line_runs_from_corner_to_corner():
    [segment] = shapes(
        line_chart("T", [Line("A", [(0, 0), (10, 100)], "red")], "x", "y"), "line", stroke="red"
    )
    assert [segment.get(name) for name in ("x1", "y1", "x2", "y2")] == ["2.000%", "232.0", "98.000%", "42.0"]
