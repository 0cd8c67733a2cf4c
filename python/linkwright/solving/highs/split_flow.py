"""A relaxation in which routes may split, so that all traffic from one node is a single flow.

Its columns are a whole number x for each base option and module, and a real flow f for each source and way.
It minimises their cost subject to these rows:

    conservation   a source's f into a node - its f out of it = what it sends to that node
    capacity       sum of f on a channel <= its link's free capacity + what the link's x add
    one option     sum of the x of a link's base options <= 1
    cut-sets       rounded covers of the traffic across a cut, which `cut_lp` adds as they are broken

It knows no delay limits, security or disjointness. It is small, and strong where transports are many and
small beside the capacities.

Without demands there are no flows, and only the last two kinds of row. That model is for `cut_tree`, and has
two more kinds of column: one for each link that takes none of its base options, which a branch can rule out,
and a dear one that fills every cut-set, so that each node's linear program has a solution.

HiGHS can prove too much where a load passes a capacity by about its tolerance, with or without presolve. So
traffic is rounded down and capacity up, to the grid of the widest capacity.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from linkwright.solving.highs.adapter import Columns, Entries, Rows, power_of_two
from linkwright.solving.highs.grid import grid_ceiling, grid_floor
from linkwright.solving.highs.settings import CUTS, HIGHS
from linkwright.solving.network_arrays import Network, members, with_tolerance
from linkwright.support.arrays import Floats, Ints

Demands = dict[int, dict[int, float]]
"""For each source, what it sends to each target."""


def merged_demands(network: Network) -> Demands:
    """The traffic from few sources, since those make a small model."""
    neighbours: list[set[int]] = [set() for _ in range(network.node_count)]
    for one, other in network.link_ends.tolist():
        neighbours[one].add(other)
        neighbours[other].add(one)
    gates = [next(iter(near)) if len(near) == 1 else node for node, near in enumerate(neighbours)]
    legs: defaultdict[tuple[int, int], float] = defaultdict(float)
    routes = (
        each[network.route_transport].tolist() for each in (network.source, network.target, network.size)
    )
    for source, target, size in zip(*routes, strict=True):
        if source != target and size > 0:
            # All traffic of a node with one neighbour passes that neighbour.
            stops = (source, gates[source], gates[target], target)
            direct = gates[source] == target or gates[target] == source
            for leg in [(source, target)] if direct else pairwise(stops):
                if leg[0] != leg[1]:
                    legs[leg] += size
    counts = Counter(end for leg in legs for end in leg)
    demands: Demands = {}
    for (source, target), size in legs.items():
        if network.is_reversible and (counts[target], target) > (counts[source], source):
            source, target = target, source
        sent = demands.setdefault(source, {})
        sent[target] = sent.get(target, 0) + size
    return demands


class SplitFlowModel:
    """Columns: the offers, then the flows or what stands in their place."""

    def __init__(self, network: Network, demands: Demands, design_cost: float) -> None:
        self._network = network
        self._demands = demands
        self.has_flows = bool(demands)
        self._list_offers()
        self._widest = float(self.capacity.max(initial=self.floors.max()))
        least_unit = self._widest / CUTS.max_capacity
        self._size_unit = power_of_two(float(np.median(np.maximum([*self.capacity, 0], least_unit))))
        self._most = np.where(self.is_module, np.ceil(network.max_load / self.capacity), 1)
        self.suits_branching = bool(np.all(self._most <= CUTS.max_module_count))
        self._design_cost = design_cost
        self.cost_unit = power_of_two(design_cost) / HIGHS.design_cost
        self._list_flows()

    def columns(self) -> Columns:
        # Lowering a cost keeps the bound valid, and no good design pays one so high.
        dearest = CUTS.max_cost_ratio * self._design_cost
        offers = Columns.integers(np.minimum(self._cost, dearest) / self.cost_unit, self._most)
        if not self.has_flows:
            closed = Columns.integers(np.zeros(len(self.floors)), 1)
            return Columns.join(offers, closed, Columns.integers(np.array([dearest / self.cost_unit]), 1))
        costs = self._flow_cost * self._size_unit / self.cost_unit
        return Columns.join(offers, Columns.reals(costs, self._supplies[self._flow_source]))

    def rows(self) -> list[Rows]:
        bases, links = np.flatnonzero(~self.is_module), np.arange(len(self.floors))
        options, ones = (self.link[bases], bases, 1), np.ones(len(links))
        if not self.has_flows:
            return [Rows(1, ones, Entries.join(options, (links, len(self.link) + links, 1)))]
        return [self._conservation(), self._capacities(), Rows(-math.inf, ones, Entries.join(options))]

    def cut_set_rows(self, columns: Sequence[list[int]], coefficients: Sequence[list[float]]) -> Rows:
        """In each row, what is bought adds up to 1 or more."""
        rows = np.arange(len(columns))
        entries = Entries(
            np.repeat(rows, [len(each) for each in columns]),
            np.concatenate([np.array(each, np.int64) for each in columns]),
            np.minimum(np.concatenate(coefficients), 1),
        )
        if not self.has_flows:
            entries = Entries.join(entries, (rows, len(self.link) + len(self.floors), 1))
        return Rows(1, np.full(len(rows), math.inf), entries)

    def capacity_prices(self, duals: Floats) -> Floats:
        """What a unit of each link's capacity is worth, from the duals of `rows`."""
        if not self.has_flows:
            return np.zeros(len(self.floors))
        prices = np.maximum(-duals[self._wanted.size :][: len(self._network.channel_link)], 0)
        return np.bincount(self._network.channel_link, prices) * self.cost_unit / self._size_unit

    def _list_offers(self) -> None:
        """Base options and modules, in order of links. That a module needs no base option only relaxes."""
        bases = self._network.base_options
        modules = [(link, *module) for link, sold in self._network.modules.items() for module in sold]
        links, capacities, costs = np.array(modules, float).reshape(-1, 3).T
        held = with_tolerance(bases.capacity)
        self.floors: Floats = np.where(bases.cost[bases.first] == 0, held[bases.first], 0.0)
        """What each link holds for free."""
        link = np.concatenate([bases.link, links.astype(np.int64)])
        added = np.concatenate([held - self.floors[bases.link], with_tolerance(capacities)])
        order = np.argsort(link, kind="stable")
        order = order[added[order] > 0]
        self.link: Ints = link[order]
        self.capacity: Floats = added[order]
        """What each offer adds to its link's floor."""
        self._cost, self.is_module = np.concatenate([bases.cost, costs])[order], order >= len(held)

    def _list_flows(self) -> None:
        network = self._network
        ends, arcs = network.link_ends, network.arcs(secure=False)
        ways, first_arcs = np.unique(arcs >> 1, return_index=True)
        tails, heads = network.way_ends(ways)
        # No unit of flow costs less than one of the largest transport, by the cheaper protocol.
        # If all sizes are 0 there are no flows, and any divisor will do.
        largest = float(network.size.max()) or 1.0
        unit_costs = np.minimum.reduceat(network.hop_costs(arcs, largest), first_arcs) / largest
        self._wanted = np.zeros((len(self._demands), network.node_count))
        for row, targets in enumerate(self._demands.values()):
            self._wanted[row, list(targets)] = self._on_grid(grid_floor, np.array(list(targets.values())))
        self._sources = np.array(list(self._demands), np.int64)
        self._supplies = self._wanted.sum(axis=1)
        pairs = np.unique(np.concatenate([ends, ends[:, ::-1]]), axis=0)
        passable = (np.bincount(pairs[:, 0], minlength=network.node_count) > 1) | (self._wanted > 0)
        leavable = passable[:, tails] | (tails == self._sources[:, None])
        usable = leavable & passable[:, heads] & (heads != self._sources[:, None]) & (tails != heads)
        self._flow_source, way = np.nonzero(usable)
        self._flow_tail, self._flow_head, self._flow_cost = tails[way], heads[way], unit_costs[way]
        self._flow_channel = network.way_channel[ways[way]]
        self._flows: Ints = len(self.link) + np.arange(len(way))

    def _conservation(self) -> Rows:
        """A node takes in what it wants. A source has no row."""
        first = self._flow_source * self._network.node_count
        onward = self._flow_tail != self._sources[self._flow_source]
        entries = Entries.join(
            (first + self._flow_head, self._flows, -1),
            ((first + self._flow_tail)[onward], self._flows[onward], 1),
        )
        return Rows(-self._wanted.ravel(), -self._wanted.ravel(), entries)

    def _capacities(self) -> Rows:
        starts = np.searchsorted(self.link, np.arange(len(self.floors) + 1))
        capacity, floors = (self._on_grid(grid_ceiling, each) for each in (self.capacity, self.floors))
        channel, offer = members(starts, self._network.channel_link)
        entries = Entries.join((self._flow_channel, self._flows, 1), (channel, offer, -capacity[offer]))
        return Rows(-math.inf, floors[self._network.channel_link], entries)

    def _on_grid(self, rounded: Callable[[Floats, float], Floats], sizes: Floats) -> Floats:
        return rounded(sizes, self._widest) * (power_of_two(self._widest) / self._size_unit)
