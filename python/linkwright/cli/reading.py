"""The options that say how to read INSTANCE, shared by every command that takes one."""

from collections.abc import Callable, Collection, Mapping
from functools import wraps
from typing import Any, Literal, Protocol, get_args, get_origin

import click

from linkwright import formats
from linkwright.formats import READING_OPTIONS
from linkwright.formats.options import Figure
from linkwright.instance import Instance
from linkwright.planning.options import as_flag
from linkwright.planning.provenance import OPPOSITES
from linkwright.validation.messages import warn


class ReadInstance(Protocol):
    def __call__(self, path: str, defaults: Mapping[str, Any] = ..., /) -> Instance:
        """The options that were given go before the `defaults`."""


def reading_options(command: Callable[..., Any], leave_out: Collection[str] = ()) -> Callable[..., Any]:
    """Adds the options to a command, which gets one argument for them all: `read_instance(path)`.

    The command declares its own INSTANCE argument. Put this decorator last, next to the function.
    `leave_out` names options whose flags the command has its own use for.
    """
    offered = [option for option in READING_OPTIONS if option[0] not in leave_out]

    @wraps(command)
    def with_reader(*arguments: Any, **options: Any) -> None:
        given = {name: value for name, _, _ in offered if (value := options.pop(name)) not in (None, ())}
        unused = dict(given)

        def read_instance(path: str, defaults: Mapping[str, Any] = {}) -> Instance:
            unused.clear()
            return formats.read(path, **{**defaults, **given})

        command(*arguments, read_instance=read_instance, **options)
        for name in unused:
            warn(f"{as_flag(name)} changes nothing, since no instance is read")

    for name, kind, option in reversed(offered):
        flag = as_flag(name) + (f"/--{OPPOSITES[name]}" if name in OPPOSITES else "")
        settings: dict[str, Any] = {"is_flag": True} if kind is bool else {"type": _value_type(kind)}
        if option.repeatable:
            settings = {"multiple": True}
        elif option.metavar == "SIZE":
            settings["type"] = _size
        click.option(flag, default=None, metavar=option.metavar, help=option.help, **settings)(with_reader)
    return with_reader


def tables_given() -> list[str]:
    """The files that the current command's reading options name."""
    options = click.get_current_context().params
    files = [options[name] for name, _, option in READING_OPTIONS if option.role in ("table", "design")]
    return list(filter(None, files))


def figure(text: str) -> Figure:
    """What is no plain number is for the code that knows which units it may have."""
    try:
        return float(text)
    except ValueError:
        return text


def _size(text: str) -> Figure:
    """`4E1` may be four lines, and not 40."""
    return text if "E" in text else figure(text)


def share(text: str) -> float:
    """The type of an option that takes `0.01` or `1%`."""
    if isinstance(value := figure(text), float):
        return value
    from linkwright.formats.tables.numerals import percentage

    if (fraction := percentage(text)) is None:
        raise click.BadParameter(f"{text!r} is not a share such as 0.01 or 1%.")
    return fraction


def duration(text: str) -> float:
    """The type of an option that takes seconds, as `90` or `1.5 min`."""
    if isinstance(value := figure(text), float):
        return value
    from linkwright.formats.tables.numerals import parse_numeral
    from linkwright.support.units import known_unit, scaled

    numeral = parse_numeral(text) if "," not in text else None
    unit = numeral and known_unit(numeral.measure.unit or "")
    if not (
        numeral and unit and unit.kind == "time" and not any(numeral.measure[1:]) and "." in numeral.by_mark
    ):
        raise click.BadParameter(f"{text!r} is not a time such as 90, 30s, 5min or 1h.")
    return scaled(numeral.by_mark["."], unit.size)


def _value_type(kind: object) -> object:
    if kind in (float, int):
        return figure
    return click.Choice(get_args(kind)) if get_origin(kind) is Literal else kind
