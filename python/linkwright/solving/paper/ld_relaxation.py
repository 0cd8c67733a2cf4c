"""The Lagrangean relaxation (4), which gives `ld` and `cg` their bounds and their paths.

Three families of rows of the flow model move into the cost, each with multipliers that are not negative:

    total delay (4c)   sum of all routes' delays       <= D
    capacity (4b)      load of link e                  <= sum over its options o of u[o] x[o]
    linking (4d)       hops of transport k on link e   <= sum over its options o of x[o]

What is left falls apart. Each transport takes its cheapest routes within its delay limit at the costs (7),
which the core's `Pricer` finds. Each link takes at most one option (8), by inspection in `Relaxation.solve`.
"""

import math
from typing import NamedTuple

import numpy as np

from linkwright import _core
from linkwright.solving.network_arrays import Options, Routing
from linkwright.solving.run import Run
from linkwright.support.arrays import Floats, Ints


class Relaxed(NamedTuple):
    """The solution of (4) at some multipliers."""

    multipliers: Floats
    bound: float
    priced: _core.Priced
    routing: Routing
    opened: Floats
    """The paper's x."""
    subgradient: Floats
    """By how much it breaks each relaxed row."""


def padded(values: Floats, length: int) -> Floats:
    """Values for the rows known earlier, with zeros for the rows that have come since."""
    return values if len(values) == length else np.concatenate([values, np.zeros(length - len(values))])


class Relaxation:
    """Evaluates (4) and reports each bound to the run.

    The relaxed rows share one vector: the total delay (4c), each link's capacity (4b), and then the
    linking rows (4d). Only a (transport, link) pair that some route has used has a linking row, so
    the vector grows. Delay and capacity rows are scaled to the size of a linking row.
    """

    def __init__(self, run: Run, options: Options) -> None:
        self._run, self.options = run, options
        network = self._network = run.network
        self.pricer = _core.Pricer(run.problem)
        self.pair_link: Ints = self.pricer.pair_link
        self.capacity_rows = slice(1, 1 + network.link_count)
        self.linking_rows = slice(1 + network.link_count, None)
        self.option_link = options.link
        self._best_bound = -math.inf

        widest = options.capacity[options.last]
        tight = options.capacity[options.first] < network.max_load
        # A scale of zero switches off a row that nothing can violate.
        self.load_scale = np.divide(1, widest, out=np.zeros(len(widest)), where=tight & (widest > 0))
        limit = run.problem.max_total_delay
        self.max_total_delay = limit if limit < math.inf else 0.0
        self.delay_scale = math.sqrt(network.transport_count) / limit if limit > 0 else 0.0

    @property
    def row_count(self) -> int:
        return 1 + self._network.link_count + len(self.pair_link)

    def prices(self, multipliers: Floats) -> tuple[Floats, float]:
        """The paper's lambda for each link and its lambda', in the instance's own units."""
        return multipliers[self.capacity_rows] * self.load_scale, float(multipliers[0] * self.delay_scale)

    def number_pairs(self, routing: Routing) -> Ints:
        """The pair of each hop of a routing."""
        pairs = self.pricer.number_pairs(*routing)
        self.pair_link = self.pricer.pair_link
        return pairs

    def solve(self, multipliers: Floats) -> Relaxed | None:
        """Returns `None` if the run has stopped, or a transport turns out to have no route."""
        network, run, options = self._network, self._run, self.options
        multipliers = padded(multipliers, self.row_count)
        capacity_prices, delay_price = self.prices(multipliers)
        linking = multipliers[self.linking_rows]

        # A delay-constrained shortest path for each transport, at the costs (7).
        priced = self.pricer.price(capacity_prices, delay_price, linking)
        if priced is None:
            return None
        routes_value = float(priced.bounds.sum())
        if routes_value == math.inf:
            run.raise_bound(math.inf, "Lagrangean")
            return None

        # Links by inspection (8): each takes its best option, if that pays.
        linking_sums = np.bincount(self.pair_link, linking, network.link_count)
        profits = linking_sums[self.option_link] + capacity_prices[self.option_link] * options.capacity
        option_values = options.cost - profits
        link_values = np.minimum.reduceat(option_values, options.first)
        opened = (link_values <= 0).astype(float)
        best_options = option_values == link_values[self.option_link]
        capacities = opened * np.maximum.reduceat(options.capacity * best_options, options.first)

        # (5) and (6). Large multipliers cancel, so the bound gives way by their rounding error.
        allowance = delay_price * self.max_total_delay
        bound = routes_value + float(np.minimum(link_values, 0).sum()) - allowance
        bound -= run.problem.rounding_error * (routes_value + float(profits.sum()) + allowance)
        if bound > self._best_bound:
            self._best_bound = bound
            run.raise_bound(bound, "Lagrangean")
            run.capacity_prices, run.delay_price = capacity_prices.tolist(), delay_price

        routing = Routing(priced.starts, priced.hops)
        self.pair_link = self.pricer.pair_link
        subgradient = np.concatenate(
            [
                [(priced.delays.sum() - self.max_total_delay) * self.delay_scale],
                (network.loads(routing) - capacities) * self.load_scale,
                np.bincount(priced.pairs, minlength=len(self.pair_link)) - opened[self.pair_link],
            ]
        )
        return Relaxed(padded(multipliers, self.row_count), bound, priced, routing, opened, subgradient)
