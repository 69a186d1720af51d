"""Reading a body that may be very large."""

from rest_framework.request import Request

from warm.core.validation import Model, validate


def take_body(model: type[Model], request: Request) -> Model:
    """Checks the body, and lets go of its JSON, which can take 60 MB that the answer then needs."""
    body = validate(model, request.data)
    request.data.clear()
    return body


def list_in(request: Request, name: str) -> list[object]:
    """As it was sent, for a limit that need not wait for the body to be checked. Empty if it is no list."""
    given = request.data.get(name) if isinstance(request.data, dict) else None
    return given if isinstance(given, list) else []
