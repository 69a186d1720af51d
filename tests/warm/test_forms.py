import pytest
from django import forms

from warm.core.errors import Problem
from warm.forms import RequestForm
from warm.forms.fields import PlainField, ShareField, WholeNumberField, choice_field
from warm.forms.paths import flatten, nearest, nest

BODY = {"name": "Plan", "limits": {"draws": 0}, "moves": [{"share": 0.07, "only": ["glass"]}, {"share": 1.0}]}


class ShareOfMove(RequestForm):
    paths = {"percent": "share"}
    blamed = "percent"
    percent = ShareField()
    only = PlainField(widget=forms.CheckboxSelectMultiple)


class TwoMoves(RequestForm):
    paths = {"draws": "limits.draws"}
    name = PlainField()
    draws = WholeNumberField(required=False)

    def __init__(self, data):
        super().__init__(data)
        self.moves = [ShareOfMove(data, prefix=f"m{n}") for n in range(2)]

    def parts(self):
        return [(f"moves[{n}]", move) for n, move in enumerate(self.moves)]


def test_a_body_comes_back_from_its_paths():
    assert flatten(BODY)["moves[0].only"] == ["glass"]
    assert nest(flatten(BODY)) == BODY


@pytest.mark.parametrize(
    ("path", "found"), [("a[1].b", "a[1].b"), ("a[1].b[0]", "a[1].b"), ("a[1].c", "a[1]"), ("a[10]", "")]
)
def test_the_nearest_known_path(path, found):
    assert nearest(path, {"a[1]", "a[1].b"}) == found


def test_a_body_comes_back_through_a_form_and_its_parts():
    form = TwoMoves({})
    form.fill(BODY)
    assert (form.data["m0-percent"], form.data["m1-percent"]) == ("7", "100")
    assert form.is_valid()
    assert form.body() == BODY


def test_a_problem_goes_to_its_input_or_an_ancestor_or_the_top():
    form = TwoMoves({"draws": "1.5", "m0-percent": "±10%", "m1-percent": "5"})
    paths = ["limits.draws", "moves[0].only[3]", "moves[1]", "seed"]
    form.show(Problem(path, "invalid", "No.") for path in paths)
    assert form.errors == {"draws": ["Enter a whole number."], "__all__": ["seed: No."]}
    assert [move.errors for move in form.moves] == [{"only": ["No."]}, {"percent": ["No."]}]


def test_a_list_marks_its_choice_and_escapes_its_words():
    html = choice_field({"a": "<A>", "b": "B"}).widget.render("n", "b", {"id": "n"})
    options = '<option value="a">&lt;A&gt;</option><option value="b" selected>B</option>'
    assert html == f'<select name="n" id="n">{options}</select>'
