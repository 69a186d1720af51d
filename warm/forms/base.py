from collections.abc import Container, Iterable, Mapping
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from warm.core.errors import Problem
from warm.forms.paths import Body, flatten, join, nearest, nest


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class RequestForm(forms.Form):
    """A form whose fields are parts of a request's body."""

    paths: Mapping[str, str] = {}
    """By field name, where that is not itself the path."""
    blamed = ""
    """In a form inside another, the field that shows a problem of the whole part."""

    def parts(self) -> Iterable[tuple[str, "RequestForm"]]:
        """The forms inside this one, each after its path."""
        return ()

    def inputs(self, at: str = "") -> dict[str, forms.BoundField]:
        """Its fields and those of its parts, by path."""
        found = {join(at, self.paths.get(field.name, field.name)): field for field in self}
        if self.blamed:
            found[at] = self[self.blamed]
        for path, part in self.parts():
            found |= part.inputs(join(at, path))
        return found

    def is_valid(self) -> bool:
        return super().is_valid() and all(part.is_valid() for _, part in self.parts())

    def body(self) -> Body:
        """What could be read. A blank field is left out, and so takes the model's default."""
        cleaned = {self.paths.get(name, name): value for name, value in self.cleaned_data.items()}
        for path, part in self.parts():
            cleaned |= flatten(part.body(), path)
        return _without_blanks(cleaned)

    def fill(self, body: Body) -> None:
        """Writes a body into the form's data, which must be a plain dictionary."""
        values = flatten(body)
        for path, field in self.inputs().items():
            if values.get(path) is not None:
                field.form.data[field.html_name] = field.field.prepare_value(values[path])  # type: ignore[index]

    def show(self, problems: Iterable[Problem]) -> None:
        """Puts each problem beside the input of its path, or of its nearest ancestor, or else at the top."""
        inputs = self.inputs()
        unreadable = {path for path, field in inputs.items() if field.errors}
        for problem in problems:
            path = nearest(problem.field, inputs)
            if not path:
                self.add_error(None, self.at_top(problem))
            elif path not in unreadable:
                field = inputs[path]
                # An input that holds a whole object, as JSON, does not say which of its fields is meant.
                is_inside = "." in problem.field.removeprefix(path)
                text = str(problem) if is_inside else problem.message
                field.form.add_error(field.name, forms.ValidationError(text, problem.code))

    def at_top(self, problem: Problem) -> str:
        """The words for a problem that has no input."""
        return str(problem)

    def mark(self, focus: str, invalid: Container[str] = ()) -> None:
        """By posted name: the input that gets the focus, and those whose messages stand elsewhere."""
        for field in self.inputs().values():
            field.field.widget.attrs["autofocus"] = field.html_name == focus
            if field.html_name in invalid:
                field.field.widget.attrs["aria-invalid"] = "true"


def read_inputs(inputs: Iterable[tuple[str, forms.Field, Any]]) -> tuple[Body, list[Problem]]:
    """A body without the cost of a form, from each input's path, field and text; and what was unreadable."""
    cleaned, problems = {}, []
    for path, field, text in inputs:
        try:
            cleaned[path] = field.clean(text)
        except forms.ValidationError as error:
            problems.append(Problem(path, "invalid", error.messages[0]))
    return _without_blanks(cleaned), problems


def _without_blanks(cleaned: Mapping[str, Any]) -> Body:
    return nest({path: value for path, value in cleaned.items() if value not in (None, "", [])})
