from scenarios.reports.report import prepare
from tests.scenarios.bodies import switch


def test_a_report_names_the_indicators_that_its_set_lacks_and_no_other_set(db):
    report = prepare(switch(name="Food", factor_set="warm-16"), None)
    [note] = (each for each in report.result.notes if each.code == "missing_indicators")
    assert note.message.endswith("has no factors for: energy, labor, wages, taxes.")
