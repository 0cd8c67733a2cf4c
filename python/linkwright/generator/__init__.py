"""Random instances that are feasible by construction.

Every transport is routed before any limit exists. Each limit is then set at or above what this hidden
design, the witness, needs. The witness ignores cost, so it gives no hint of the optimum.
"""

import math
from collections.abc import Iterable
from inspect import signature
from numbers import Integral, Real
from typing import Any, Literal, get_args

from linkwright.errors import InputError
from linkwright.generator.classic import CLASSICS, classic_instance
from linkwright.generator.paper import paper_instance
from linkwright.generator.planner import JOBS, planner_job
from linkwright.generator.rules import CARRIERS, job_with_rules
from linkwright.instance import Instance

Kind = Literal[
    "paper",
    "mesh",
    "hub",
    "access",
    "corner",
    "depots",
    "bargains",
    "steiner",
    "freight",
    "backbone",
    "duplex",
]
KINDS: tuple[Kind, ...] = get_args(Kind)

MOST_NODES = 50_000
MOST_LINKS = 500_000
MOST_TRANSPORTS = 500_000

_ONLY_FOR: dict[str, list[str]] = {
    "transports": ["paper"],
    "cost_ratio": ["paper"],
    "tightness": ["paper"],
    "protected": ["paper"],
    "strict": list(JOBS),
    "any_pair": list(JOBS),
    "survive": list(JOBS),
    "rules": list(JOBS),
    "density": [kind for kind in KINDS if kind not in CLASSICS or CLASSICS[kind].has_density],
}


def generate(
    *,
    kind: Kind = "paper",
    nodes: int = 25,
    transports: int = 100,
    density: float = 3,
    cost_ratio: float = 1,
    tightness: float = 0.5,
    protected: float = 0,
    strict: bool = False,
    any_pair: bool = False,
    survive: Literal["link", "node"] | None = None,
    rules: bool = False,
    seed: int = 0,
) -> Instance:
    """Makes a random instance that has a design. The same arguments give the same instance.

    Args:
        kind: In `paper` every hop has a cost. `mesh` and `hub` are a planner's jobs, with bandwidth tiers
            priced by distance: all sites exchange traffic, or remote sites feed a few centres. The others are
            classic problems, which the manual describes.
        nodes: Sites, scattered over a square.
        transports: For `paper`: transports, each between two random sites.
        density: Candidate links a node, at least 1. No pair of nodes gets two.
        cost_ratio: For `paper`: mean link cost over mean protocol cost.
        tightness: For `paper`: from 0, generous capacities and delay limits, to 1, no room above the hidden
            design.
        protected: For `paper`: the fraction of transports that are protected, by link or by node with equal
            chance.
        strict: For `mesh` and `hub`: adds delay limits, protection and existing links.
        any_pair: For `mesh` and `hub`: offers a link between any two sites, in place of a `density`.
        survive: For `mesh` and `hub`: the restoration of every transport that is not protected.
        rules: For `mesh` and `hub`: adds two carriers, sites that may not relay, ports, routers, hop limits,
            and vital transports that need both carriers and an availability of 99.999%.
        seed: Selects the instance.

    Raises:
        InputError: An argument is out of range, or is changed although it does not apply to the kind.
    """
    _check_arguments(dict(locals()))
    nodes, density, seed = int(nodes), float(density), int(seed)
    if kind == "paper":
        shape = float(cost_ratio), float(tightness), float(protected)
        return paper_instance(nodes, int(transports), density, *shape, seed)[0]
    if kind in CLASSICS:
        return classic_instance(kind, nodes, density, seed)
    make = job_with_rules if rules else planner_job
    return make(kind, nodes, None if any_pair else density, bool(strict), seed, survive or "none")[0]


def check_they_apply(kind: Kind, given: Iterable[str]) -> None:
    """Refuses the arguments of `generate` that would have no effect on a kind."""
    given = list(given)
    problems = [
        f"{name.replace('_', ' ')} applies only to kind {' or '.join(_ONLY_FOR[name])}, not to {kind}"
        for name in given
        if kind not in _ONLY_FOR.get(name, KINDS)
    ]
    if "any_pair" in given and "density" in given:
        problems.append("any pair leaves no density to choose; give one of the two")
    if problems:
        raise InputError(problems)


def _check_arguments(arguments: dict[str, Any]) -> None:
    kind, nodes = arguments["kind"], arguments["nodes"]
    if kind not in KINDS:
        raise InputError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")
    defaults = signature(generate).parameters
    check_they_apply(kind, (name for name, value in arguments.items() if value != defaults[name].default))
    ranges = [
        ("nodes", Integral, 3, MOST_NODES if kind == "paper" else (JOBS | CLASSICS)[kind].most_nodes),
        ("transports", Integral, 1, MOST_TRANSPORTS),
        ("density", Real, 1, MOST_NODES),
        ("cost_ratio", Real, 0, 10**6),
        ("tightness", Real, 0, 1),
        ("protected", Real, 0, 1),
        ("seed", Integral, 0, 2**64 - 1),
    ]
    problems = [
        f"{name.replace('_', ' ')} must be a {'whole ' * (number is Integral)}number "
        f"from {least} to {most:,}, not {arguments[name]!r}"
        for name, number, least, most in ranges
        if not (isinstance(arguments[name], number) and least <= arguments[name] <= most)
    ]
    problems += [
        f"{name.replace('_', ' ')} must be True or False, not {arguments[name]!r}"
        for name in ("strict", "any_pair", "rules")
        if arguments[name] not in (False, True)
    ]
    if arguments["survive"] not in (None, "link", "node"):
        problems.append(f"survive must be link or node, not {arguments['survive']!r}")
    if problems:
        raise InputError(problems)
    density = min(math.inf if arguments["any_pair"] else arguments["density"], (nodes - 1) / 2)
    if arguments["rules"] and density * nodes * len(CARRIERS) > MOST_LINKS:
        raise InputError(
            f"two carriers would offer over {MOST_LINKS:,} links; give fewer nodes or a lower density"
        )
    if density * nodes > MOST_LINKS:
        raise InputError(f"nodes times density must be at most {MOST_LINKS:,} links")
