"""How an instance was read. That is no part of it, but its solution records the options and readings."""

import shlex
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from linkwright.instance import Instance
from linkwright.planning.options import as_flag
from linkwright.result import Reading
from linkwright.support.text import number

OPPOSITES = {"duplex": "no-duplex", "directed": "undirected"}
"""The flags that turn a switch off."""


class Provenance(NamedTuple):
    path: str = "INSTANCE"
    files: Mapping[str, str] = {}
    """The options that name other files."""
    options: Mapping[str, Any] = {}
    solution: str | None = None
    """The file of its design, if there is one that a run can start from."""
    readings: Sequence[Reading] = ()


def remember(instance: Instance, provenance: Provenance) -> None:
    instance.__dict__["_provenance"] = provenance


def provenance_of(instance: object) -> Provenance:
    """A copy of an instance has none."""
    found: Provenance = getattr(instance, "_provenance", Provenance())
    return found


def as_flags(options: Mapping[str, Any]) -> str:
    """The options as one would type them."""
    words = []
    for name, value in options.items():
        if isinstance(value, bool):
            words += [as_flag(name)] if value else [f"--{OPPOSITES[name]}"] if name in OPPOSITES else []
            continue
        for each in value if isinstance(value, list) else [value]:
            words += [as_flag(name), each if isinstance(each, str) else number(each, 15).replace(",", "")]
    return shlex.join(words)
