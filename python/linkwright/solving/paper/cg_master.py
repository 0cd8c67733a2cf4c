"""The restricted master problem: the linear relaxation of (12) over the paths found so far."""

import math
from typing import NamedTuple

import numpy as np

from linkwright.solving.highs.adapter import Entries, Model, power_of_two
from linkwright.solving.highs.settings import HIGHS
from linkwright.solving.network_arrays import Routing, members
from linkwright.solving.paper.cg_paths import PathPool
from linkwright.solving.paper.ld_relaxation import Relaxation, padded
from linkwright.solving.run import Run
from linkwright.support.arrays import Floats, Ints

_UNUSED = 1e-7
"""HiGHS's tolerance: a smaller value or dual is zero."""


class MasterSolution(NamedTuple):
    value: float
    """No bound: only the Lagrangean bound at `multipliers` is one."""
    multipliers: Floats
    """The duals eta, rho and pi, in the order and scale of the relaxation's rows."""
    openness: Floats
    """The paper's x."""
    weights: Floats
    """The paper's w."""
    artificial: bool
    """Whether an artificial column is in use, so that this is no solution of (12)."""


class Master:
    """Keeps the duals of (12c) to (12e) within a box, by two artificial columns for each row.

    One buys a violation of the row at the box's upper price, which also keeps the master feasible.
    The other sells slack at the lower price. A protected transport's two routes are one column.
    """

    def __init__(self, run: Run, relaxation: Relaxation, typical_cost: float) -> None:
        network = self._network = run.network
        self._run, self._relaxation = run, relaxation
        self._unit = power_of_two(typical_cost) / HIGHS.design_cost
        model = self.model = Model(run.settings.seed)
        self.paths = PathPool(network)
        self._path_columns = np.empty(0, np.int64)
        # The master's row for each of the relaxation's rows, or -1; and the box columns of those with one.
        self._row = np.full(relaxation.row_count, -1)
        self._boxed = self._buying = self._selling = np.empty(0, np.int64)

        self._options = model.add_columns(self._scaled(relaxation.options.cost), upper=1)
        option_link = relaxation.option_link
        model.add_rows(-math.inf, np.ones(network.link_count), Entries.join((option_link, self._options, 1)))
        self._choice_rows = model.add_rows(1, np.ones(network.transport_count))  # (12b)
        transports = np.arange(network.transport_count)
        self._unrouted = model.add_columns(
            np.full(len(transports), HIGHS.max_cost),
            math.inf,
            Entries.join((self._choice_rows, transports, 1)),
        )
        delay_row = model.add_rows(
            -math.inf, np.array([relaxation.max_total_delay * relaxation.delay_scale])
        )  # (12d)
        capacities = relaxation.options.capacity * relaxation.load_scale[option_link]
        entries = Entries.join((option_link, self._options, -capacities))
        capacity_rows = model.add_rows(-math.inf, np.zeros(network.link_count), entries)  # (12e)
        self._register(np.arange(1 + network.link_count), np.concatenate([delay_row, capacity_rows]))

    def add_paths(self, routing: Routing) -> int:
        """Adds the paths that are new, with the linking rows that they touch, and returns their number."""
        network, relaxation = self._network, self._relaxation
        new = self.paths.add(routing)
        column = np.full(network.transport_count, -1)
        column[new] = np.arange(len(new))
        transports = network.hop_transports(routing)
        kept = column[transports] >= 0
        linking = relaxation.linking_rows.start + relaxation.number_pairs(routing)[kept]
        self._add_linking_rows(linking)

        hops, sizes, columns = routing.hops[kept], network.size[transports[kept]], column[transports[kept]]
        links = hops >> 2
        delays = np.bincount(columns, network.hop_delay[hops], len(new))  # (10)
        costs = np.bincount(columns, network.hop_costs(hops, sizes), len(new))  # (11)
        entries = Entries.join(
            (self._choice_rows[new], column[new], 1),
            (self._row[linking], columns, 1),
            (self._row[0], column[new], delays * relaxation.delay_scale),
            (self._row[1 + links], columns, sizes * relaxation.load_scale[links]),
        )
        added = self.model.add_columns(self._scaled(costs.astype(float)), math.inf, entries)
        self._path_columns = np.concatenate([self._path_columns, added])
        return len(new)

    def set_box(self, centre: Floats, radius: Floats) -> None:
        self._add_linking_rows(np.flatnonzero(centre))
        centre, radius = padded(centre, len(self._row))[self._boxed], radius[self._boxed]
        self.model.set_costs(self._buying, self._scaled(centre + radius))
        self.model.set_costs(self._selling, -self._scaled(np.maximum(centre - radius, 0)))

    def solve(self, work: float) -> MasterSolution | None:
        """Returns `None` if `work` or the run ends first; another call then carries on."""
        if (solution := self.model.solve_lp(self._run, work)) is None:
            return None
        values = solution.values
        multipliers = np.zeros(len(self._row))
        multipliers[self._boxed] = np.maximum(-solution.duals[self._row[self._boxed]], 0) * self._unit
        openness = np.bincount(self._relaxation.option_link, values[self._options], self._network.link_count)
        # Slack that is sold shows in the value only at a price above zero.
        sold = (values[self._selling] > _UNUSED) & (multipliers[self._boxed] > _UNUSED * self._unit)
        bought = values[np.concatenate([self._buying, self._unrouted])] > _UNUSED
        return MasterSolution(
            solution.objective * self._unit,
            multipliers,
            np.clip(openness, 0, 1),
            values[self._path_columns],
            bool(sold.any() or bought.any()),
        )

    def _add_linking_rows(self, wanted: Ints) -> None:
        """Adds those of the relaxation's rows (12c) that the master lacks. No path in it touches them yet."""
        relaxation = self._relaxation
        self._row = np.concatenate([self._row, np.full(relaxation.row_count - len(self._row), -1)])
        missing = np.unique(wanted[self._row[wanted] < 0])
        links = relaxation.pair_link[missing - relaxation.linking_rows.start]
        rows, options = members(relaxation.options.start, links)
        entries = Entries.join((rows, self._options[options], -1))
        self._register(missing, self.model.add_rows(-math.inf, np.zeros(len(missing)), entries))

    def _register(self, relaxed_rows: Ints, rows: Ints) -> None:
        self._row[relaxed_rows] = rows
        costs, each = np.zeros(len(rows)), np.arange(len(rows))
        buying = self.model.add_columns(costs, math.inf, Entries.join((rows, each, -1)))
        selling = self.model.add_columns(costs, math.inf, Entries.join((rows, each, 1)))
        self._boxed = np.concatenate([self._boxed, relaxed_rows])
        self._buying = np.concatenate([self._buying, buying])
        self._selling = np.concatenate([self._selling, selling])

    def _scaled(self, costs: Floats) -> Floats:
        return np.minimum(costs / self._unit, HIGHS.max_cost)
