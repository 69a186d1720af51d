"""How the OpenAPI schema is made: pydantic models as they are, and each route's refusals."""

from copy import deepcopy
from typing import Any, cast

from drf_spectacular import generators, openapi
from drf_spectacular.authentication import TokenScheme
from drf_spectacular.contrib.pydantic import PydanticExtension
from drf_spectacular.drainage import warn
from drf_spectacular.plumbing import ResolvedComponent
from pydantic import BaseModel, Field
from pydantic.json_schema import GenerateJsonSchema, model_json_schema


class ErrorItem(BaseModel):
    field: str = Field(description="A path into the request, such as `baseline[2].tons`; may be empty.")
    code: str
    message: str
    material: str = Field(description="The material at fault, if there is one.")


class Error(BaseModel):
    detail: str = Field(description="All the errors as text, one a line.")
    errors: list[ErrorItem]


class _Untitled(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


class _Pydantic(PydanticExtension):
    """The stock extension describes what a model puts out; requests need what it takes in."""

    priority = 1

    def map_serializer(self, auto_schema: Any, direction: str) -> dict[str, Any]:
        schema = model_json_schema(
            self.target, ref_template="#/components/schemas/{model}", schema_generator=_Untitled
        )
        for name, part in schema.pop("$defs", {}).items():
            _claim(name, part)
            auto_schema.registry.register_on_missing(
                ResolvedComponent(name=name, type=ResolvedComponent.SCHEMA, object=name, schema=part)
            )
        _claim(self.target.__name__, schema)
        return schema


_shapes: dict[str, dict[str, Any]] = {}


def _claim(name: str, schema: dict[str, Any]) -> None:
    """Components go by class name, and the first of two namesakes would silently describe both."""
    if _shapes.setdefault(name, deepcopy(schema)) != schema:
        warn(f"Two different shapes are called {name}. Rename one.")


class _Token(TokenScheme):
    target_class = "warm.accounts.authentication.TokenAuthentication"
    priority = 1


class BuiltOnce(generators.SchemaGenerator):
    """Building the schema takes seconds, anybody may ask for it, and it is the same for all."""

    built: dict[str, Any] | None = None

    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        BuiltOnce.built = BuiltOnce.built or super().get_schema(request, public)
        return BuiltOnce.built


class AutoSchema(openapi.AutoSchema):
    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        refusals = {"400": "The request is at fault.", "401": "The token is missing or not valid."}
        refusals |= {"429": "Too many requests; see `Retry-After`.", "503": "The database is not answering."}
        if self.method != "GET":
            refusals["403"] = "The token may not change anything."
        if self.method in {"POST", "PUT", "PATCH"}:
            refusals |= {"413": "The body is too large.", "415": "The body is not of a type that this takes."}
        if "{" in self.path or self._is_list_view():
            refusals["404"] = "There is no such thing, or it is another organisation's."
        error = self.resolve_serializer(cast(Any, Error), "response")
        content = {"application/json": {"schema": error.ref}}
        errors = {status: {"description": text, "content": content} for status, text in refusals.items()}
        errors["414"] = {"description": "The address is too long.", "content": {"text/html": {}}}
        return dict(sorted((errors | super()._get_response_bodies(direction)).items()))
