"""The options that say how to read INSTANCE, shared by every command that takes one."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

import click

from linkwright import formats
from linkwright.instance import Instance

ReadInstance = Callable[[str], Instance]

# Each is the keyword of `formats.read` that has the same name.
_OPTIONS: dict[str, dict[str, Any]] = {
    "transports": {"metavar": "TABLE", "help": "The transports, for a table or graph of links."},
    "nodes": {"metavar": "TABLE", "help": "The nodes and their coordinates."},
    "upgrades": {"metavar": "TABLE", "help": "Other capacities that links can have, and their costs."},
    "settings": {"metavar": "TABLE", "help": "The protocols, total delay limit and direction."},
    "secure_cost": {"metavar": "COST", "type": float, "help": "The cost of each secure hop."},
    "secure_delay": {"metavar": "DELAY", "type": float, "help": "The delay of each secure hop."},
    "insecure_cost": {"metavar": "COST", "type": float, "help": "The cost of each insecure hop."},
    "insecure_delay": {"metavar": "DELAY", "type": float, "help": "The delay of each insecure hop."},
    "max_total_delay": {
        "metavar": "DELAY",
        "type": float,
        "help": "The limit on all routes' delays together.",
    },
    "directed": {"help": "Whether a link carries traffic only from its source to its target."},
    "encoding": {"metavar": "NAME", "help": "The encoding of text files that are not UTF, such as cp1250."},
    "decimal": {"type": click.Choice(["point", "comma"]), "help": "The decimal mark in numbers like 1,234."},
    "sndlib_model": {"metavar": "MODEL", "help": "SNDlib: the model.  [default: U-U-M-N-S-A-N-N]"},
    "cost_per_km": {"metavar": "COST", "type": float, "help": "Graphs: missing costs from distance."},
    "delay_per_km": {"metavar": "DELAY", "type": float, "help": "Graphs: missing delays from distance."},
    "default_cost": {"metavar": "COST", "type": float, "help": "Graphs: for links that still lack a cost."},
    "default_delay": {
        "metavar": "DELAY",
        "type": float,
        "help": "Graphs: for links that still lack a delay.",
    },
    "node_names": {"type": click.Choice(["id", "label"]), "help": "Graphs: what the tables call nodes by."},
}


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options to a command, which gets one argument for them all: `read_instance(path)`.

    The command declares its own INSTANCE argument. Put this decorator last, next to the function.
    """

    @wraps(command)
    def with_reader(*arguments: Any, **options: Any) -> Any:
        given = {name: value for name in _OPTIONS if (value := options.pop(name)) is not None}
        return command(*arguments, read_instance=partial(formats.read, **given), **options)

    for name, settings in reversed(_OPTIONS.items()):
        flag = "--directed/--undirected" if name == "directed" else f"--{name.replace('_', '-')}"
        click.option(flag, default=None, **settings)(with_reader)
    return with_reader
