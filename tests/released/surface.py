"""Describes all that a program can rely on: public names, their arguments, and the commands' flags.

At a release, `python tests/released/surface.py > tests/released/version_N/surface.json` records it.
"""

import dataclasses
import inspect
import json
from importlib import import_module

import click
import msgspec
from linkwright.cli import main

MODULES = ("linkwright", "linkwright.result", "linkwright.failures", "linkwright.scenarios")


def surface():
    """A description for each dotted name and each command."""
    found = {}
    for module in map(import_module, MODULES):
        for name in getattr(module, "__all__", None) or _defined_in(module):
            found |= _describe(f"{module.__name__}.{name}", getattr(module, name))
    context = click.Context(main)
    found["linkwright"] = _command(main)
    for name in main.list_commands(context):
        found[f"linkwright {name}"] = _command(main.get_command(context, name))
    return found


def _defined_in(module):
    own = (module.__name__, "typing")
    return [
        name
        for name, value in vars(module).items()
        if not name.startswith("_") and getattr(value, "__module__", None) in own and name != "Literal"
    ]


def _describe(name, value):
    if inspect.isfunction(value):
        return {name: {"arguments": _arguments(value)}}
    if not inspect.isclass(value):
        return {name: {}}
    described = {name: {"bases": [base.__name__ for base in value.__mro__[1:] if base.__name__[0] != "_"]}}
    is_record = issubclass(value, msgspec.Struct) or dataclasses.is_dataclass(value)
    if is_record or "__init__" in vars(value):
        described[name]["arguments"] = _arguments(value)
    for member, content in vars(value).items():
        is_field = inspect.ismemberdescriptor(content)
        if not is_field and (not member.startswith("_") or member.startswith("_repr_")):
            described |= _describe(f"{name}.{member}", content)
    return described


def _arguments(function):
    """Each as `name`, then `*` if it is passed by name alone, then `=default` if it has one."""

    def spelt(parameter):
        keyword = "*" if parameter.kind is parameter.KEYWORD_ONLY else ""
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        if parameter.kind is parameter.VAR_KEYWORD:
            return f"{parameter.name}*={{}}"
        return parameter.name + keyword + default

    return [spelt(parameter) for parameter in inspect.signature(function).parameters.values()]


def _command(command):
    arguments, flags = [], []
    for parameter in command.params:
        if isinstance(parameter, click.Argument):
            arguments.append(parameter.name + ("" if parameter.required else "=None"))
        else:
            values = [""] if parameter.is_flag else getattr(parameter.type, "choices", ["VALUE"])
            spellings = [*parameter.opts, *parameter.secondary_opts]
            flags += [f"{flag} {value}".strip() for flag in spellings for value in values]
            if parameter.required:
                arguments.append(f"{parameter.opts[0]}*")
    return {"arguments": arguments, "flags": flags}


if __name__ == "__main__":
    lines = (f" {json.dumps(name)}: {json.dumps(entry)}" for name, entry in surface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
