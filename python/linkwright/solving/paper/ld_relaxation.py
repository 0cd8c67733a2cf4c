"""The Lagrangean relaxation (4), which gives `ld` and `cg` their bounds and their paths."""

import math
from typing import NamedTuple

import numpy as np

from linkwright import _core
from linkwright.solving.network_arrays import Routing, Steps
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
    violations: Floats
    """Of the relaxed rows: a subgradient."""


def padded(values: Floats, length: int) -> Floats:
    """Values for the rows known earlier, with zeros for the rows that have come since."""
    return values if len(values) == length else np.concatenate([values, np.zeros(length - len(values))])


class Relaxation:
    """Evaluates (4) and reports each bound to the run.

    The relaxed rows share one vector: the total delay (4c), each link's capacity (4b), and then the
    linking rows (4d). Only a (transport, link) pair that some route has used has a linking row, so
    the vector grows. Delay and capacity rows are scaled to the size of a linking row.
    """

    def __init__(self, run: Run, steps: Steps) -> None:
        self._run, self.steps = run, steps
        network = self._network = run.network
        self.pricer = _core.Pricer(run.problem)
        self.pair_link: Ints = self.pricer.pair_link
        self.capacity_rows = slice(1, 1 + network.link_count)
        self.linking_rows = slice(1 + network.link_count, None)
        self.step_link = steps.link
        self._route_transport = network.route_transport
        self._best_bound = -math.inf

        widest = steps.capacity[steps.last]
        tight = steps.capacity[steps.first] < network.size.sum()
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

    def hop_transports(self, routing: Routing) -> Ints:
        return np.repeat(self._route_transport, np.diff(routing.starts))

    def number_pairs(self, routing: Routing) -> Ints:
        """The pair of each hop of a routing."""
        pairs = self.pricer.number_pairs(*routing)
        self.pair_link = self.pricer.pair_link
        return pairs

    def solve(self, multipliers: Floats) -> Relaxed | None:
        """Returns `None` if the run has stopped, or a transport turns out to have no route."""
        network, run, steps = self._network, self._run, self.steps
        multipliers = padded(multipliers, self.row_count)
        capacity_prices, delay_price = self.prices(multipliers)
        pair_prices = multipliers[self.linking_rows]

        # A delay-constrained shortest path for each transport, at the costs (7).
        priced = self.pricer.price(capacity_prices, delay_price, pair_prices)
        if priced is None:
            return None
        routes_value = float(priced.bounds.sum())
        if routes_value == math.inf:
            run.raise_bound(math.inf, "Lagrangean")
            return None

        # Links by inspection (8): each takes its best step, if that pays.
        rents = np.bincount(self.pair_link, pair_prices, network.link_count)
        income = rents[self.step_link] + capacity_prices[self.step_link] * steps.capacity
        step_values = steps.cost - income
        link_values = np.minimum.reduceat(step_values, steps.first)
        opened = (link_values <= 0).astype(float)
        best_steps = step_values == link_values[self.step_link]
        capacities = opened * np.maximum.reduceat(steps.capacity * best_steps, steps.first)

        # (5) and (6). Large multipliers cancel, so the bound gives way by their rounding error.
        allowance = delay_price * self.max_total_delay
        bound = routes_value + float(np.minimum(link_values, 0).sum()) - allowance
        bound -= run.problem.rounding_error * (routes_value + float(income.sum()) + allowance)
        if bound > self._best_bound:
            self._best_bound = bound
            run.raise_bound(bound, "Lagrangean")
            run.capacity_prices, run.delay_price = capacity_prices.tolist(), delay_price

        routing = Routing(priced.starts, priced.hops)
        self.pair_link = self.pricer.pair_link
        loads = np.bincount(routing.hops >> 2, network.size[self.hop_transports(routing)], network.link_count)
        violations = np.concatenate(
            [
                [(priced.delays.sum() - self.max_total_delay) * self.delay_scale],
                (loads - capacities) * self.load_scale,
                np.bincount(priced.pairs, minlength=len(self.pair_link)) - opened[self.pair_link],
            ]
        )
        return Relaxed(padded(multipliers, self.row_count), bound, priced, routing, opened, violations)
