"""Writes the flow model as an MPS or LP file, for other solvers."""

import math
import time

import numpy as np

from linkwright.errors import OutputError
from linkwright.instance import Instance
from linkwright.solving.highs.adapter import NO_ENTRIES, Columns, Entries, Rows
from linkwright.solving.highs.capacity_columns import CapacityColumns
from linkwright.solving.highs.flow_model import FlowModel, usual_flow_count
from linkwright.solving.highs.model_text import Blocks, lp_text, mps_text
from linkwright.solving.network_arrays import Network
from linkwright.solving.numbering import Numbered
from linkwright.solving.refusals import refused_features
from linkwright.solving.run import Run
from linkwright.solving.settings import Settings
from linkwright.support.arrays import Floats
from linkwright.support.atomic_files import check_writable, replace_atomically
from linkwright.support.text import number

_MOST = {"variables": 5_000_000, "coefficients": 30_000_000}
"""What can be written within 2 GB of address space."""
_COEFFICIENTS = (1e-9, 1e15)
"""Solvers such as HiGHS drop smaller ones, and refuse larger ones."""
_INFINITE_COST = 1e20


def write_model(instance: Instance, path: str) -> None:
    """Writes a valid instance as a model whose optimum is the instance's."""
    check_writable(path)
    run = Run(Numbered.of(instance), Settings("mip", math.inf, None, 0, 1, 0), time.monotonic())
    if features := refused_features("mip", run.numbered):
        raise OutputError(f"cannot write {path}: the flow model does not take {features}")
    sizes = _size(run.network, has_total_delay=instance.max_total_delay is not None)
    for (what, most), size in zip(_MOST.items(), sizes, strict=True):
        if size > most:
            cause = f"the flow model would have up to {size:,} {what}, and the most is {most:,}"
            raise OutputError(f"cannot write {path}: {cause}")
    model = FlowModel(run, exact=True)
    names, columns = np.array(model.column_names(), np.bytes_), model.columns
    constant = len(names) if run.numbered.fixed_cost else None
    if constant is not None:  # Readers differ on a constant in the objective.
        fixed = Columns.reals(np.array([run.numbered.fixed_cost]), 1)
        names, columns = np.append(names, b"idle"), Columns.join(columns, fixed)
    _refuse_any(path, columns.costs[columns.costs >= _INFINITE_COST])
    if not len(names):  # No format has a model without variables.
        names, columns = np.array([b"nothing"]), Columns.integers(np.zeros(1), 0)
    text = lp_text if path.lower().endswith(".lp") else mps_text
    replace_atomically(path, text(names, columns, _blocks(model, constant, path)))


def _size(network: Network, *, has_total_delay: bool) -> tuple[int, int]:
    """The most variables and coefficients that the model can have. Nothing large is built to count them."""
    flows, offers = usual_flow_count(network), CapacityColumns(network, exact=True)
    bought, modular = len(offers.link), int(offers.modular[offers.link].sum())
    protected = int(network.protected.sum())
    exposures = protected * len(network.risks)
    is_limited = bool(np.any(offers.narrowest < network.max_load))
    # Conservation takes two, and linking one. The other rows exist only with their limits.
    per_flow = 3 + sum(
        (
            is_limited,
            bool(np.isfinite(network.route_max_delay).any()),
            has_total_delay,
            bool(np.isfinite(network.route_max_hops).any()),
            2 * bool((network.protected & network.diverse).any()),
            modular > 0,
            protected > 0,
        )
    )
    per_transport = len(network.base_options.link) + modular
    # Each of two routes meets a link's risk on up to four arcs, in a row that also holds its claim.
    coefficients = flows * per_flow + network.transport_count * per_transport + 3 * bought + 10 * exposures
    variables = flows + bought + protected * len(np.unique(network.risks))
    degrees = np.bincount(network.link_ends.ravel(), minlength=network.node_count)
    for site, costs in network.port_costs.items():
        routers = len(set(costs))
        variables += routers
        coefficients += routers * (2 + int(degrees[site]))
    # Each end of a link has its base options in two rows of `router_columns`.
    coefficients += 4 * len(network.base_options.link) * bool(network.port_costs)
    if network.has_restoration:
        more_variables, more_coefficients = _restoration_size(network, flows, bought, is_limited=is_limited)
        variables, coefficients = variables + more_variables, coefficients + more_coefficients
    # `idle` has a column and a row of its own.
    return variables + 1, coefficients + 1


def _restoration_size(network: Network, flows: int, bought: int, *, is_limited: bool) -> tuple[int, int]:
    """The same for what `failure_flows` adds to so many columns for usual flows and for capacity."""
    routes, failures = len(network.route_transport), network.failure_count
    staying = min(flows, routes * len(network.channel_link)) * is_limited
    outages = network.most_failures_of_a_link
    in_each_failure = {
        "stays": flows * is_limited + 2 * staying,
        "detour": 2 * flows + 2 * routes,
        "detour_delay": flows * bool(np.isfinite(network.route_max_detour_delay).any()),
        "detour_hops": flows * bool(np.isfinite(network.route_max_detour_hops).any()),
        "detour_link": flows + routes * len(network.base_options.link),
        "failure_load": staying + (flows + 2 * bought) * is_limited,
    }
    in_all = {"order": 3 * flows, "is_cut": 2 * flows * outages, "is_whole": 2 * flows * outages}
    variables = routes * network.node_count + failures * (routes + staying + flows)
    return variables, failures * sum(in_each_failure.values()) + sum(in_all.values())


def _blocks(model: FlowModel, constant: int | None, path: str) -> Blocks:
    is_empty = constant is None
    if constant is not None:
        yield "idle", Rows(1, np.ones(1), Entries.join((np.zeros(1, np.int64), constant, 1)))
    for name, rows in model.named_rows():
        values = np.abs(rows.entries.values)
        _refuse_any(
            path, values[(values > 0) & ((values <= _COEFFICIENTS[0]) | (values >= _COEFFICIENTS[1]))]
        )
        del values
        is_empty &= not len(rows.upper)
        yield name, rows
        del rows
    if is_empty:  # GLPK needs a row.
        yield "nothing", Rows(-math.inf, np.zeros(1), NO_ENTRIES)


def _refuse_any(path: str, figures: Floats) -> None:
    if len(figures):
        cause = (
            f"the figure {number(float(figures[0]))} is beyond what solvers keep in a model; use other units"
        )
        raise OutputError(f"cannot write {path}: {cause}")
