"""Checking the shape of a request with pydantic, and wording its refusals for people."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from warm.core.errors import InvalidInput, Problem, did_you_mean, quoted
from warm.core.numbers import parse_number, quantity

MOST_PROBLEMS = 200
# pydantic describes all of its errors or none, at about 500 bytes each.
MOST_DESCRIBED = 100_000
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]")

TYPED = BeforeValidator(parse_number)
"""Put last in `Annotated[float, Field(...), TYPED]`: the field then also takes text such as `1,200`."""


def _one_line(text: str) -> str:
    line = " ".join(text.split())
    if _CONTROL.search(line):
        raise ValueError("Remove the control characters.")
    if not line:
        raise ValueError("This cannot be blank.")
    return line


Number = Annotated[float, TYPED]
Share = Annotated[float, Field(ge=0, le=1), TYPED]
# PostgreSQL cannot store the character NUL.
Text = Annotated[str, Field(pattern=r"^[^\x00]*$")]
Name = Annotated[Text, Field(min_length=1, max_length=200), AfterValidator(_one_line)]
Slug = Annotated[str, Field(max_length=200)]


class Input(BaseModel):
    """A part of a request. It never changes, and a field that it does not know is refused."""

    model_config = ConfigDict(frozen=True, extra="forbid", serialize_by_alias=True)


Model = TypeVar("Model", bound=BaseModel)


def validate(model: type[Model], data: object) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as refusal:
        if refusal.error_count() > MOST_DESCRIBED:
            message = f"This has {refusal.error_count():,} faults. Send a small part of it to see them named."
            raise InvalidInput(Problem("", "invalid", message)) from None
        errors = refusal.errors(include_url=False)[:MOST_PROBLEMS]
        # A list whose items are at fault is not also too short, though pydantic counts only the good ones.
        outer = {error["loc"][:depth] for error in errors for depth in range(len(error["loc"]))}
        errors = [error for error in errors if error["type"] != "too_short" or error["loc"] not in outer]
        raise InvalidInput(*(_problem(model, data, error) for error in errors)) from None


def path(location: Sequence[int | str]) -> str:
    steps = (f"[{step}]" if isinstance(step, int) else f".{quoted(step)[1:-1]}" for step in location)
    return "".join(steps).removeprefix(".")


_MESSAGES = {
    "missing": "This field is required.",
    "model_type": "Expected a JSON object.",
    "dict_type": "Expected a JSON object.",
    "list_type": "Expected a list.",
    "tuple_type": "Expected a list.",
    "string_type": "Expected text.",
    "string_too_short": "This cannot be blank.",
    "string_too_long": "Use at most {max_length} characters.",
    "string_pattern_mismatch": "This has characters that are not allowed.",
    "too_short": "Give at least {min_length}.",
    "too_long": "Give at most {max_length}.",
    "greater_than": "Must be more than {gt}.",
    "greater_than_equal": "Must be at least {ge}.",
    "less_than": "Must be less than {lt}.",
    "less_than_equal": "Must be at most {le}.",
}


def _problem(model: type[BaseModel], data: object, error: ErrorDetails) -> Problem:
    kind, location, context = error["type"], error["loc"], error.get("ctx", {})
    code = "invalid"
    if kind == "extra_forbidden":
        known = _fields_at(model, location[:-1])
        code = "unknown_field"
        message = (
            f"{quoted(location[-1])} is not known here.{did_you_mean(str(location[-1]), known)}"
            f" Use: {', '.join(known)}."
        )
    elif kind == "literal_error":
        choices = context["expected"].replace("'", "")
        code, message = "unknown_choice", f"{quoted(error['input'])} is not one of {choices}."
    elif kind == "value_error":
        message = str(context["error"])
    elif kind in _MESSAGES:
        limits = {k: quantity(v) if isinstance(v, int | float) else v for k, v in context.items()}
        code, message = "required" if kind == "missing" else code, _MESSAGES[kind].format(**limits)
    else:
        message = f"{error['msg']}."
    material = _material_beside(data, location)
    return Problem(path(location), code, message, quoted(material)[1:-1] if material else "")


def _fields_at(model: type[BaseModel], location: Sequence[int | str]) -> list[str]:
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    for position, step in enumerate(location):
        if isinstance(step, str) and step in fields and (inner := _model_in(fields[step].annotation)):
            return _fields_at(inner, location[position + 1 :])
    return list(fields)


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if not get_args(annotation) and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


def _material_beside(data: Any, location: Sequence[int | str]) -> str | None:
    """The material of the row at fault: easier to find in a long request than its index."""
    try:
        for step in location[:-1]:
            data = data[step]
        return data["material"] if location[-1] != "material" and isinstance(data["material"], str) else None
    except (LookupError, TypeError):
        return None
