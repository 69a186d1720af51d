from tests.support.site import ROOT

LONGEST = 160


def test_no_line_of_a_template_is_too_long_to_read():
    """The formatter only indents."""
    templates = list(ROOT.glob("templates/**/*.html"))
    too_long = [
        f"{path.relative_to(ROOT)}:{number}"
        for path in templates
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1)
        if len(line) > LONGEST
    ]
    assert templates
    assert not too_long
