"""The OpenAPI schema: routes, operation ids, component names, fields, enums and what a request may hold."""

import json
import math

from drf_spectacular.renderers import OpenApiJsonRenderer

from warm.schema import BuiltOnce

LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")


def snapshot():
    schema = BuiltOnce().get_schema(public=True)
    return json.loads(OpenApiJsonRenderer().render(schema, renderer_context={}))


def losses(released, current):
    return sorted(set(Comparison(released, current).documents()))


class Comparison:
    """`sent` is true of what a client sends, which may become laxer, and false of what it gets back."""

    def __init__(self, released, current):
        self.released = released
        self.current = current
        self.compared = set()

    def documents(self):
        for name in self.released["components"]["schemas"]:
            if name not in self.current["components"]["schemas"]:
                yield f"{name}: the component is gone"
        for path, operations in self.released["paths"].items():
            for method, old in operations.items():
                place = f"{method.upper()} {path}"
                new = self.current["paths"].get(path, {}).get(method)
                if new is None:
                    yield f"{place}: the route is gone"
                else:
                    yield from self.operations(place, old, new)

    def operations(self, place, old, new):
        if new["operationId"] != old["operationId"]:
            yield f"{place}: the operation id is no longer {old['operationId']}"
        for way in old.get("security", []):
            if way not in new.get("security", [{}]):
                yield f"{place}: it no longer takes {', '.join(way) or 'callers without a token'}"
        yield from self.schemas(place, _parameters(old), _parameters(new), sent=True)

        old_body = old.get("requestBody", {})
        new_body = new.get("requestBody", {})
        if new_body.get("required") and not old_body.get("required"):
            yield f"{place}: a body is now required"
        yield from self.bodies(f"{place} request", old_body, new_body, sent=True)
        for status, answer in old["responses"].items():
            if status in new["responses"]:
                yield from self.bodies(f"{place} {status}", answer, new["responses"][status], sent=False)
            else:
                yield f"{place}: the status {status} is gone"

    def bodies(self, place, old, new, sent):
        for media_type, old_content in old.get("content", {}).items():
            new_content = new.get("content", {}).get(media_type)
            if new_content is None:
                yield f"{place}: {media_type} is gone"
            else:
                yield from self.schemas(place, old_content.get("schema"), new_content.get("schema"), sent)

    def schemas(self, place, old, new, sent):
        """Each of the old schema's alternatives must live on in one of the new one's."""
        if not isinstance(old, dict) or not isinstance(new, dict):
            return
        for old_option in _alternatives(old):
            if "$ref" in old_option:
                yield from self.components(place, old_option, new, sent)
                continue
            new_options = [_resolved(option, self.current) for option in _alternatives(new)]
            attempts = [
                list(self.shapes(place, old_option, option, sent))
                for option in new_options
                if option.get("type") in (old_option.get("type"), None)
            ]
            yield from min(attempts, key=len, default=[f"{place}: it is no longer {old_option.get('type')}"])

    def components(self, place, reference, new, sent):
        name = _component_name(reference)
        if not any(option.get("$ref") == reference["$ref"] for option in _alternatives(new)):
            yield f"{place}: it is no longer {name}"
        elif (name, sent) not in self.compared:
            self.compared.add((name, sent))
            old_component = _resolved(reference, self.released)
            new_component = _resolved(reference, self.current)
            yield from self.schemas(name, old_component, new_component, sent)

    def shapes(self, place, old, new, sent):
        if _values(new):
            for value in _values(old):
                if value not in _values(new):
                    yield f"{place}: the value {value} is gone"
        yield from _narrowed(place, old, new) if sent else _no_longer_given(place, old, new)

        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.schemas(f"{place}.{name}", field, new["properties"][name], sent)
            else:
                yield f"{place}.{name}: the field is gone"
        for part in ("items", "additionalProperties", "propertyNames"):
            yield from self.schemas(f"{place}[]", old.get(part), new.get(part), sent)
        pairs = zip(old.get("prefixItems", []), new.get("prefixItems", []), strict=False)
        for number, (old_item, new_item) in enumerate(pairs):
            yield from self.schemas(f"{place}[{number}]", old_item, new_item, sent)


def _narrowed(place, old, new):
    for name in set(new.get("required", [])) - set(old.get("required", [])):
        yield f"{place}.{name}: it is now required"
    if _values(new) and not _values(old):
        yield f"{place}: it now takes only listed values"
    for limit in LOWER_LIMITS:
        if new.get(limit, -math.inf) > old.get(limit, -math.inf):
            yield f"{place}: {limit} is tighter"
    for limit in UPPER_LIMITS:
        if new.get(limit, math.inf) < old.get(limit, math.inf):
            yield f"{place}: {limit} is tighter"


def _no_longer_given(place, old, new):
    for name in set(old.get("required", [])) - set(new.get("required", [])):
        if name in new.get("properties", {}):
            yield f"{place}.{name}: it may now be absent"


def _parameters(operation):
    """An operation's parameters, as the fields of one object."""
    parameters = operation.get("parameters", [])
    return {
        "properties": {each["name"]: each.get("schema", {}) for each in parameters},
        "required": [each["name"] for each in parameters if each.get("required")],
    }


def _alternatives(schema):
    options = schema.get("anyOf") or schema.get("oneOf") or schema.get("allOf")
    if options:
        return [each for option in options for each in _alternatives(option)]
    if isinstance(schema.get("type"), list):
        return [{**schema, "type": kind} for kind in schema["type"]]
    return [schema]


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum", [])


def _component_name(reference):
    return reference["$ref"].rpartition("/")[2]


def _resolved(schema, document):
    if "$ref" not in schema:
        return schema
    return document["components"]["schemas"].get(_component_name(schema))
