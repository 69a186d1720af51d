"""The project's Python names that its tests and its manual use, and how each can be called."""

import ast
import inspect
import re
from enum import EnumType
from importlib import import_module
from inspect import Parameter
from types import ModuleType

PACKAGES = ("warm", "factors", "scenarios")
# An import in a page of the manual, or in code that a test hands to another process as text.
IMPORT_IN_TEXT = re.compile(rf"\bfrom ((?:{'|'.join(PACKAGES)})[\w.]*) import (\w+(?:, \w+)*)")
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
VARIABLE = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def snapshot(root):
    """The parameters of each name, or None for a name that is not called."""
    names = set()
    for path in root.glob("tests/**/*.py"):
        names.update(used_in_code(path.read_text(encoding="utf-8")))
    for path in [*root.glob("*.md"), *root.glob("docs/**/*.md")]:
        names.update(used_in_text(path.read_text(encoding="utf-8")))
    public = [name for name in sorted(names) if not re.search(r"\._(?!_)", name)]
    return {name: parameters_of(load(name)) for name in public if _is_ours(name)}


def used_in_text(text):
    for module, names in IMPORT_IN_TEXT.findall(text):
        for name in names.split(", "):
            yield f"{module}.{name}"


def used_in_code(code):
    """What is imported, and what is then taken from an imported module, as in `curation.publish`."""
    nodes = list(ast.walk(ast.parse(code)))
    imported = {}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and (node.module or "").partition(".")[0] in PACKAGES:
            for alias in node.names:
                if alias.name != "*":
                    imported[alias.asname or alias.name] = f"{node.module}.{alias.name}"
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.partition(".")[0] in PACKAGES)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield from used_in_text(node.value)
    yield from imported.values()

    for node in nodes:
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in imported:
            owner = imported[node.value.id]
            if isinstance(load(owner), ModuleType):
                yield f"{owner}.{node.attr}"


def load(dotted):
    """What `from module import name` gives. Raises ImportError."""
    module, _, name = dotted.rpartition(".")
    if module and hasattr(import_module(module), name):
        return getattr(import_module(module), name)
    return import_module(dotted)


def _is_ours(dotted):
    """False for a library that one of our modules imports, and for a local variable named like a module."""
    try:
        thing = load(dotted)
    except ImportError:
        return False
    return not isinstance(thing, ModuleType) or thing.__name__.partition(".")[0] in PACKAGES


def parameters_of(thing):
    """As a `def` would list them, without types, and with `...` for every default."""
    # An enumeration's parameters are Python's own, and differ between its versions.
    if not callable(thing) or isinstance(thing, EnumType):
        return None
    if not (inspect.isclass(thing) or inspect.isroutine(inspect.unwrap(thing))):
        return None
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:
        return None
    bare = [
        Parameter(each.name, each.kind, default=each.empty if each.default is each.empty else ...)
        for each in parameters
    ]
    return str(inspect.Signature(bare)).replace("=Ellipsis", "=...")


def losses(released):
    found = []
    for name, old in released.items():
        try:
            new = parameters_of(load(name))
        except ImportError:
            found.append(f"{name}: it cannot be imported; say where it went in warm/moved.py")
            continue
        if old and not (new and takes_every_call(old, new)):
            found.append(f"{name}: it took {old}, and now takes {new}")
    return found


def takes_every_call(old_text, new_text):
    """Whether each call that suited the old parameters suits the new, with the same meaning."""
    old = _signature(old_text)
    new = _signature(new_text)
    if any(kind in _kinds(old) and kind not in _kinds(new) for kind in VARIABLE):
        return False

    old_positional = [each for each in old.parameters.values() if each.kind in POSITIONAL]
    new_positional = [each for each in new.parameters.values() if each.kind in POSITIONAL]
    for was, now in zip(old_positional, new_positional, strict=False):
        if was.kind != Parameter.POSITIONAL_ONLY and was.name != now.name:
            return False

    named = [each for each in old.parameters.values() if each.kind not in VARIABLE]
    required = [each for each in named if each.default is each.empty]
    for given in (required, named):
        for by_position in (POSITIONAL, [Parameter.POSITIONAL_ONLY]):
            arguments = [None for each in given if each.kind in by_position]
            keywords = {each.name: None for each in given if each.kind not in by_position}
            try:
                new.bind(*arguments, **keywords)
            except TypeError:
                return False
    return True


def _signature(text):
    return inspect.signature(eval(f"lambda {text[1:-1]}: None"))


def _kinds(signature):
    return {each.kind for each in signature.parameters.values()}
