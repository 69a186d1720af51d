"""The commands of `warm`, with their arguments and flags."""

from django.core.management import get_commands, load_command_class

from warm.cli import OWN_APPS


def snapshot():
    """By command, then by flag. A positional argument goes by its place, as in `argument 1`."""
    found = {}
    for name, app in sorted(get_commands().items()):
        if app.partition(".")[0] in OWN_APPS:
            found[name] = describe(load_command_class(app, name).create_parser("warm", name))
    return found


def describe(parser):
    positional = [action for action in parser._actions if not action.option_strings]
    arguments = {}
    for action in parser._actions:
        for name in action.option_strings or [f"argument {positional.index(action) + 1}"]:
            arguments[name] = {
                "values": 1 if action.nargs is None else action.nargs,
                "required": action.required,
                "choices": action.choices and list(action.choices),
            }
    return arguments


def losses(released, current):
    found = []
    for command, arguments in released.items():
        if command in current:
            found += [f"{command} {loss}" for loss in _argument_losses(arguments, current[command])]
        else:
            found.append(f"{command}: the command is gone")
    return found


def _argument_losses(released, current):
    for name, new in current.items():
        if new["required"] and not released.get(name, {}).get("required"):
            yield f"{name}: it is now required"
    for name, old in released.items():
        new = current.get(name)
        if new is None:
            yield f"{name}: it is gone"
            continue
        laxer = {1: ("?", "+", "*"), "?": ("*",), "+": ("*",)}.get(old["values"], ())
        if new["values"] not in (old["values"], *laxer):
            yield f"{name}: it takes another number of values"
        if new["choices"] and not (old["choices"] and set(old["choices"]) <= set(new["choices"])):
            yield f"{name}: it has fewer choices"
