"""The options that say how to read INSTANCE, shared by every command that takes one."""

from collections.abc import Callable, Collection
from functools import partial, wraps
from typing import Any, Literal, get_args, get_origin

import click

from linkwright import formats
from linkwright.formats import READING_OPTIONS
from linkwright.formats.options import Figure
from linkwright.instance import Instance
from linkwright.planning.options import as_flag

ReadInstance = Callable[[str], Instance]


def reading_options(command: Callable[..., Any], leave_out: Collection[str] = ()) -> Callable[..., Any]:
    """Adds the options to a command, which gets one argument for them all: `read_instance(path)`.

    The command declares its own INSTANCE argument. Put this decorator last, next to the function.
    `leave_out` names options whose flags the command has its own use for.
    """
    offered = [option for option in READING_OPTIONS if option[0] not in leave_out]

    @wraps(command)
    def with_reader(*arguments: Any, **options: Any) -> Any:
        given = {name: value for name, _, _ in offered if (value := options.pop(name)) not in (None, ())}
        return command(*arguments, read_instance=partial(formats.read, **given), **options)

    for name, kind, option in reversed(offered):
        flag = as_flag(name) + (f"/--{option.opposite}" if option.opposite else "")
        settings: dict[str, Any] = {"is_flag": True} if kind is bool else {"type": _value_type(kind)}
        if option.repeatable:
            settings = {"multiple": True}
        click.option(flag, default=None, metavar=option.metavar, help=option.help, **settings)(with_reader)
    return with_reader


def tables_given() -> list[str]:
    """The files that the current command's reading options name."""
    options = click.get_current_context().params
    files = [options[name] for name, _, option in READING_OPTIONS if option.role in ("table", "design")]
    return list(filter(None, files))


def share(text: str) -> float:
    """The type of an option that takes `0.8` or `80%`."""
    from linkwright.formats.tables.numerals import percentage

    try:
        return float(text) if (value := percentage(text)) is None else value
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a share such as 0.8 or 80%.") from None


def _figure(text: str) -> Figure:
    """What is no plain number is for the reader, which knows the instance's units."""
    try:
        return float(text)
    except ValueError:
        return text


def _value_type(kind: object) -> object:
    if kind is float:
        return _figure
    return click.Choice(get_args(kind)) if get_origin(kind) is Literal else kind
