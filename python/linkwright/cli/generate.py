"""`linkwright generate`."""

from collections.abc import Callable
from inspect import signature
from typing import Any

import click

from linkwright.cli.instance_output import deliver
from linkwright.generator import generate


def _option(name: str, kind: type, metavar: str, help: str) -> Callable[[Any], Any]:
    """An option with the default of the argument of `generate` that it stands for."""
    default = signature(generate).parameters[name.replace("-", "_")].default
    return click.option(
        f"--{name}", type=kind, default=default, metavar=metavar, show_default=True, help=help
    )


@click.command("generate", short_help="Make a random instance that has a design.")
@_option("nodes", int, "N", "Sites, scattered over a square.")
@_option("transports", int, "N", "Transports, each between two random sites.")
@_option("density", float, "NUMBER", "Candidate links a node, at least 1.")
@_option("cost-ratio", float, "NUMBER", "Mean link cost over mean protocol cost.")
@_option("tightness", float, "FRACTION", "Of capacities and delay limits: 0 is generous, 1 barely feasible.")
@_option("protected", float, "FRACTION", "The share of transports that need two disjoint routes.")
@_option("seed", int, "N", "Selects the instance.")
@click.option(
    "--output",
    "-o",
    default="-",
    metavar="FILE",
    help="A .json or .xlsx file, or a folder for CSV tables.  [default: JSON on standard output]",
)
def command(output: str, **arguments: Any) -> None:
    """Make a random instance. It always has a design, and the same options give the same instance."""
    deliver(generate(**arguments), output)
