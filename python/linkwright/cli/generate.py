"""`linkwright generate`."""

from collections.abc import Callable
from inspect import signature
from typing import Any

import click
from click.core import ParameterSource

from linkwright.cli.instance_output import deliver
from linkwright.generator import KINDS, check_they_apply, generate
from linkwright.generator.classic import CLASSICS


def _option(name: str, kind: Any, metavar: str, help: str) -> Callable[[Any], Any]:
    """An option with the default of the argument of `generate` that it stands for."""
    default = signature(generate).parameters[name.replace("-", "_")].default
    return click.option(
        f"--{name}", type=kind, default=default, metavar=metavar, show_default=True, help=help
    )


@click.command("generate", short_help="Make a random instance that has a design.")
@_option(
    "kind",
    click.Choice(KINDS),
    "KIND",
    "paper: every hop has a cost. mesh and hub: bandwidth tiers priced by distance, with traffic between all "
    "sites, or from remote sites to a few centres. Classic problems: " + ", ".join(CLASSICS) + ".",
)
@_option("nodes", int, "N", "Sites, scattered over a square.")
@_option("transports", int, "N", "For paper: transports, each between two random sites.")
@_option("density", float, "NUMBER", "Candidate links a node, at least 1.")
@_option("cost-ratio", float, "NUMBER", "For paper: mean link cost over mean protocol cost.")
@_option("tightness", float, "FRACTION", "For paper: 0 is generous limits, 1 barely feasible ones.")
@_option("protected", float, "FRACTION", "For paper: the share of transports that need two disjoint routes.")
@click.option(
    "--strict", is_flag=True, help="For mesh and hub: add delay limits, protection and existing links."
)
@click.option("--any-pair", is_flag=True, help="For mesh and hub: offer a link between any two sites.")
@_option("survive", click.Choice(["link", "node"]), "link|node", "For mesh and hub: add restoration.")
@click.option(
    "--rules",
    is_flag=True,
    help="For mesh and hub: add two carriers, remote sites, routers, hop limits and availability targets.",
)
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
    source = click.get_current_context().get_parameter_source
    check_they_apply(
        arguments["kind"], (name for name in arguments if source(name) != ParameterSource.DEFAULT)
    )
    deliver(generate(**arguments), output)
