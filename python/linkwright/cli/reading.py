"""The options that say how to read INSTANCE, shared by every command that takes one."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

import click

from linkwright import formats
from linkwright.instance import Instance

ReadInstance = Callable[[str], Instance]

# Each is the keyword of `formats.read` that has the same name.
_OPTIONS: dict[str, dict[str, Any]] = {}


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options to a command, which gets one argument for them all: `read_instance(path)`.

    The command declares its own INSTANCE argument. Put this decorator last, next to the function.
    """

    @wraps(command)
    def with_reader(*arguments: Any, **options: Any) -> Any:
        given = {name: value for name in _OPTIONS if (value := options.pop(name)) is not None}
        return command(*arguments, read_instance=partial(formats.read, **given), **options)

    for name, settings in reversed(_OPTIONS.items()):
        click.option(f"--{name.replace('_', '-')}", default=None, **settings)(with_reader)
    return with_reader
