"""A relaxation in which routes may split, so that all traffic from one node is a single flow.

Its columns are a whole number x for each base option and module, and a real flow f for each source and way.
It minimises their cost subject to these rows:

    conservation   a source's f into a node - its f out of it = what it sends to that node
    capacity       sum of f on a channel <= its link's free capacity + what the link's x add
    one option     sum of the x of a link's base options <= 1
    cut-sets       rounded covers of the traffic across a cut, which `split_bound` adds as they are broken

It knows no delay limits, security or disjointness. It is small, and strong where transports are many and
small beside the capacities.

HiGHS can prove too much where a load passes a capacity by about its tolerance, with or without presolve. So
traffic is rounded down and capacity up, to the grid of the widest capacity.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from linkwright.instance import TOLERANCE
from linkwright.solving.highs.adapter import Columns, Entries, Rows, power_of_two
from linkwright.solving.highs.grid import grid_ceiling, grid_floor
from linkwright.solving.highs.settings import SPLIT_FLOW
from linkwright.solving.network_arrays import members
from linkwright.solving.numbering import UNPROTECTED, Numbered
from linkwright.support.arrays import Floats, Ints


class Offer(NamedTuple):
    """A base option or a module."""

    link: int
    capacity: float
    """Beyond what the link has for free."""
    cost: float
    is_module: bool


Demands = dict[int, dict[int, float]]
"""For each source, what it sends to each target."""


def merged_demands(numbered: Numbered) -> Demands:
    """The traffic from few sources, since those make a small model."""
    neighbours: list[set[int]] = [set() for _ in range(numbered.node_count)]
    for link in numbered.links:
        neighbours[link.source].add(link.target)
        neighbours[link.target].add(link.source)
    gates = [next(iter(near)) if len(near) == 1 else node for node, near in enumerate(neighbours)]
    legs: defaultdict[tuple[int, int], float] = defaultdict(float)
    for source, target, size, _, _, protection in numbered.transports:
        if source != target and size > 0:
            # All traffic of a node with one neighbour passes that neighbour.
            stops = (source, gates[source], gates[target], target)
            direct = gates[source] == target or gates[target] == source
            for leg in [(source, target)] if direct else pairwise(stops):
                if leg[0] != leg[1]:
                    legs[leg] += size * (1 if protection == UNPROTECTED else 2)
    reversible = not numbered.directed and not any(link.duplex for link in numbered.links)
    counts = Counter(end for leg in legs for end in leg)
    demands: Demands = {}
    for (source, target), size in legs.items():
        if reversible and (counts[target], target) > (counts[source], source):
            source, target = target, source
        sent = demands.setdefault(source, {})
        sent[target] = sent.get(target, 0) + size
    return demands


class SplitFlowModel:
    """Columns: the offers, then the flows. Rows hold their limits as "at most", or as equations."""

    def __init__(self, numbered: Numbered, demands: Demands, design_cost: float) -> None:
        self._numbered = numbered
        self._demands = demands
        self._total = sum(t.size * (1 if t.protection == UNPROTECTED else 2) for t in numbered.transports)
        self.floors: list[float] = []
        self.offers: list[Offer] = []
        for index in range(len(numbered.links)):
            self._list_offers(index)
        capacities = np.array([offer.capacity for offer in self.offers])
        self._widest = float(capacities.max(initial=max(self.floors)))
        self._size_unit = power_of_two(
            float(np.median(np.maximum([*capacities, 0], self._widest / SPLIT_FLOW.max_capacity)))
        )
        self._capacity = self._on_grid(grid_ceiling, capacities)
        self._link = np.array([offer.link for offer in self.offers], np.int64)
        self._is_module = np.array([offer.is_module for offer in self.offers], bool)
        self._most = np.where(self._is_module, np.ceil(self._total / capacities), 1)
        self.suits_branching = bool(np.all(self._most <= SPLIT_FLOW.max_module_count))
        self._design_cost = design_cost
        self.cost_unit = power_of_two(design_cost) / SPLIT_FLOW.design_cost
        self._list_flows()

    def columns(self) -> Columns:
        numbered = self._numbered
        # Lowering a cost keeps the bound valid, and no good design pays one so high.
        costs = np.minimum(
            [offer.cost for offer in self.offers], SPLIT_FLOW.max_cost_ratio * self._design_cost
        )
        unit_costs = np.array([link.unit_cost for link in numbered.links], float)[self._flow_link]
        # A unit of flow stands for no fewer hops than one of the largest transport.
        unit_costs += min(numbered.protocol_cost) / max(transport.size for transport in numbered.transports)
        return Columns.join(
            Columns.integers(costs / self.cost_unit, self._most),
            Columns.reals(unit_costs * self._size_unit / self.cost_unit, self._supplies[self._flow_source]),
        )

    def rows(self) -> list[Rows]:
        bases = np.flatnonzero(~self._is_module)
        one_option = Rows(-math.inf, np.ones(len(self.floors)), Entries.join((self._link[bases], bases, 1)))
        return [self._conservation(), self._capacities(), one_option]

    def cut_set_row(self, columns: list[int], coefficients: list[float]) -> Rows:
        values = 2 * grid_ceiling(np.minimum(coefficients, 1), 1.0)
        return Rows(-math.inf, np.array([-1.0]), Entries.join((0, np.array(columns, np.int64), -values)))

    def capacity_prices(self, duals: Floats) -> Floats:
        """What a unit of each link's capacity is worth, from the duals of `rows`."""
        prices = np.maximum(-duals[self._wanted.size :][: len(self._channel_link)], 0)
        return np.bincount(self._channel_link, prices) * self.cost_unit / self._size_unit

    def _list_offers(self, index: int) -> None:
        """Modules may be bought here without a base option, which only relaxes the model."""
        link = self._numbered.links[index]

        def usable(capacity: float) -> float:
            return min(capacity * self._numbered.max_utilisation, self._total) * (1 + TOLERANCE)

        floor = usable(link.base_options[0][0]) if link.base_options[0][1] == 0 else 0.0
        offers = [Offer(index, usable(capacity) - floor, cost, False) for capacity, cost in link.base_options]
        offers += [Offer(index, usable(capacity), cost, True) for capacity, cost in link.modules]
        self.floors.append(floor)
        self.offers += [offer for offer in offers if offer.capacity > 0]

    def _list_flows(self) -> None:
        numbered, links = self._numbered, self._numbered.links
        ends = np.array([(link.source, link.target) for link in links], np.int64)
        duplex = np.array([link.duplex for link in links], np.int64)
        self._channel_link = np.repeat(np.arange(len(links)), 1 + duplex)
        ways = np.arange(0, 2 * len(links), 2 if numbered.directed else 1)
        tails, heads = ends.flat[ways], ends.flat[ways ^ 1]
        self._wanted = np.zeros((len(self._demands), numbered.node_count))
        for row, targets in enumerate(self._demands.values()):
            self._wanted[row, list(targets)] = self._on_grid(grid_floor, np.array(list(targets.values())))
        self._sources = np.array(list(self._demands), np.int64)
        self._supplies = self._wanted.sum(axis=1)
        pairs = np.unique(np.concatenate([ends, ends[:, ::-1]]), axis=0)
        passable = (np.bincount(pairs[:, 0], minlength=numbered.node_count) > 1) | (self._wanted > 0)
        leavable = passable[:, tails] | (tails == self._sources[:, None])
        usable = leavable & passable[:, heads] & (heads != self._sources[:, None]) & (tails != heads)
        self._flow_source, way = np.nonzero(usable)
        self._flow_tail, self._flow_head, self._flow_link = tails[way], heads[way], ways[way] >> 1
        first_channels = np.cumsum(1 + duplex) - 1 - duplex
        self._flow_channel = first_channels[self._flow_link] + (ways[way] & duplex[self._flow_link])
        self._flows: Ints = len(self.offers) + np.arange(len(way))

    def _conservation(self) -> Rows:
        """A node takes in what it wants. A source has no row."""
        first = self._flow_source * self._numbered.node_count
        onward = self._flow_tail != self._sources[self._flow_source]
        entries = Entries.join(
            (first + self._flow_head, self._flows, -1),
            ((first + self._flow_tail)[onward], self._flows[onward], 1),
        )
        return Rows(-self._wanted.ravel(), -self._wanted.ravel(), entries)

    def _capacities(self) -> Rows:
        starts = np.searchsorted(self._link, np.arange(len(self.floors) + 1))
        channel, offer = members(starts, self._channel_link)
        entries = Entries.join((self._flow_channel, self._flows, 1), (channel, offer, -self._capacity[offer]))
        return Rows(
            -math.inf, self._on_grid(grid_ceiling, np.array(self.floors))[self._channel_link], entries
        )

    def _on_grid(self, rounded: Callable[[Floats, float], Floats], sizes: Floats) -> Floats:
        return rounded(sizes, self._widest) * (power_of_two(self._widest) / self._size_unit)
