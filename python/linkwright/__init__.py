"""Linkwright: network design under capacity, delay and security limits, with a proven bound."""

from importlib import import_module
from typing import TYPE_CHECKING

from linkwright.errors import InputError, InputWarning, LinkwrightError, OutputError, UnsupportedError
from linkwright.instance import (
    Instance,
    Link,
    Module,
    Node,
    Protocol,
    Protocols,
    Router,
    Transport,
    Units,
    Upgrade,
)
from linkwright.result import Detour, Progress, Result, Route, UsedLink

if TYPE_CHECKING:
    from linkwright._core import __version__
    from linkwright.analysis.checking import check
    from linkwright.failures import LinkFailure, analyse_failures
    from linkwright.formats import read, read_solution, write_solution
    from linkwright.formats.networkx_graphs import from_networkx, to_networkx
    from linkwright.formats.records import from_records, to_records
    from linkwright.generator import generate
    from linkwright.planning.building_on import build_on
    from linkwright.report import draw_map, write_report
    from linkwright.saving import write
    from linkwright.scenarios import sweep
    from linkwright.solving.solve import solve

# Loaded on first use, so that a command pays only for what it needs.
_HOMES = {
    "LinkFailure": "failures",
    "__version__": "_core",
    "analyse_failures": "failures",
    "to_records": "formats.records",
    "build_on": "planning.building_on",
    "check": "analysis.checking",
    "draw_map": "report",
    "from_networkx": "formats.networkx_graphs",
    "from_records": "formats.records",
    "generate": "generator",
    "read": "formats",
    "read_solution": "formats",
    "solve": "solving.solve",
    "sweep": "scenarios",
    "to_networkx": "formats.networkx_graphs",
    "write": "saving",
    "write_report": "report",
    "write_solution": "formats",
}

__all__ = [
    "Detour",
    "InputError",
    "InputWarning",
    "Instance",
    "Link",
    "LinkFailure",
    "LinkwrightError",
    "Module",
    "Node",
    "OutputError",
    "Progress",
    "Protocol",
    "Protocols",
    "Result",
    "Route",
    "Router",
    "Transport",
    "Units",
    "UnsupportedError",
    "Upgrade",
    "UsedLink",
    "__version__",
    "analyse_failures",
    "build_on",
    "check",
    "draw_map",
    "from_networkx",
    "from_records",
    "generate",
    "read",
    "read_solution",
    "solve",
    "sweep",
    "to_networkx",
    "to_records",
    "write",
    "write_report",
    "write_solution",
]


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'linkwright' has no attribute {name!r}")
        return getattr(import_module(f"linkwright.{_HOMES[name]}"), name)
