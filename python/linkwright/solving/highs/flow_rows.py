"""Columns that send routes over arcs, and the rows that usual routes and detours both have."""

import math
from typing import NamedTuple, Self

import numpy as np

from linkwright.solving.highs.adapter import Entries, Rows
from linkwright.solving.highs.grid import grid_floor
from linkwright.solving.network_arrays import Network
from linkwright.support.arrays import Flags, Floats, Ints


class Flows(NamedTuple):
    """A 0-1 column for some pairs of a route and a hop, in that order."""

    route: Ints
    hop: Ints
    column: Ints

    @classmethod
    def usable(cls, network: Network, routes: Ints, room: Floats, max_delay: Floats, first: int) -> Self:
        """The paper's A^k, with (4g). There is a `room` for each link, and a `max_delay` for every route."""
        keys, span = [], max(4 * network.link_count, 1)
        for secure in (False, True):
            hops, own = (
                network.arcs(secure),
                routes[network.secure[network.route_transport[routes]] == secure, None],
            )
            usable = network.allows(own, hops) & (network.hop_delay[hops] <= max_delay[own])
            usable &= network.size[network.route_transport[own]] <= room[hops >> 2]
            keys.append((own * span + hops)[usable])
        route, hop = np.divmod(np.sort(np.concatenate(keys)), span)
        return cls(route, hop, first + np.arange(len(hop)))

    def names(self, network: Network) -> list[str]:
        """As in `t3_l7_f`. Positions from 1 stand for ids, which may hold what no format allows."""
        routes = route_names(network)
        return [
            f"{routes[route]}_l{(hop >> 2) + 1}_{'fr'[hop >> 1 & 1]}{'s' * (hop & 1)}"
            for route, hop in zip(self.route.tolist(), self.hop.tolist(), strict=True)
        ]

    def where(self, chosen: Flags) -> "Flows":
        return Flows(self.route[chosen], self.hop[chosen], self.column[chosen])

    def columns_of(self, routes: Ints, hops: Ints) -> Ints:
        span = int(max(self.hop.max(initial=0), hops.max(initial=0))) + 2
        keys, wanted = self.route * span + self.hop, routes * span + hops
        # A hop whose protocol is dominated has no column; the other protocol stands in.
        return self.column[
            np.searchsorted(keys, np.where(np.isin(wanted, keys), wanted, routes * span + (hops ^ 1)))
        ]

    def by_link(self, network: Network) -> tuple[Ints, Ints, Ints]:
        """The routes and links of the distinct pairs, and each flow's pair."""
        pairs, pair = np.unique(self.route * network.link_count + (self.hop >> 2), return_inverse=True)
        return pairs // max(network.link_count, 1), pairs % max(network.link_count, 1), pair

    def conservation(self, network: Network, routes: Ints, amounts: Ints | None = None) -> Rows:
        """Each of these routes sends 1, or the value of its column among the `amounts`."""
        (tails, heads), transports = network.way_ends(self.hop >> 1), network.route_transport[routes]
        ends = (
            (self.route, tails),
            (self.route, heads),
            (routes, network.source[transports]),
            (routes, network.target[transports]),
        )
        places = [route * network.node_count + node for route, node in ends]
        known = np.unique(np.concatenate(places))
        tails, heads, sources, targets = (np.searchsorted(known, place) for place in places)
        parts, supply = [(tails, self.column, 1), (heads, self.column, -1)], np.zeros(len(known))
        if amounts is None:
            supply[sources] += 1
            supply[targets] -= 1
        else:
            parts += [(sources, amounts, -1), (targets, amounts, 1)]
        return Rows(supply, supply, Entries.join(*parts))


def route_names(network: Network) -> list[str]:
    """As in `t3`, and `t3b` for the second route of that transport."""
    routes = zip(network.route_transport.tolist(), network.route_is_second.tolist(), strict=True)
    return [f"t{transport + 1}{'b' * is_second}" for transport, is_second in routes]


def delay_rows(network: Network, flows: Flows, group: Ints, limits: Floats, *, exact: bool) -> Rows:
    return limit_rows(flows, network.hop_delay[flows.hop], group, limits, exact=exact)


def hop_rows(flows: Flows, limits: Floats) -> Rows:
    """Whole numbers need no rounding."""
    return limit_rows(flows, np.ones(len(flows.hop)), flows.route, limits, exact=True)


def limit_rows(flows: Flows, amounts: Floats, group: Ints, limits: Floats, *, exact: bool) -> Rows:
    """The amounts of each group of flows add up to no more than its limit."""
    tight = limits < np.bincount(group, amounts, len(limits))
    largest = np.zeros(len(limits))
    np.maximum.at(largest, group, amounts)
    kept = tight[group]
    group, amounts, limits = group[kept], amounts[kept], limits[tight]
    if not exact:
        amounts, limits = grid_floor(amounts, largest[group]), grid_floor(limits, largest[tight])
    return Rows(-math.inf, limits, Entries((np.cumsum(tight) - 1)[group], flows.column[kept], amounts))


def at_most_one(group: Ints, columns: Ints) -> Rows:
    groups, row = np.unique(group, return_inverse=True)
    return Rows(-math.inf, np.ones(len(groups)), Entries.join((row, columns, 1)))


def trace(network: Network, transport: int, hops: Ints) -> list[int] | None:
    """A transport's path over some hops, without its cycles, or `None` if it does not arrive."""
    leaving: dict[int, list[tuple[int, int]]] = {}
    for hop, tail, head in zip(
        hops.tolist(), *(end.tolist() for end in network.way_ends(hops >> 1)), strict=True
    ):
        leaving.setdefault(tail, []).append((hop, head))
    nodes, path = [int(network.source[transport])], list[int]()
    while nodes[-1] != network.target[transport]:
        if not (onward := leaving.get(nodes[-1])):
            return None
        hop, head = onward.pop()
        path.append(hop)
        nodes.append(head)
        first_visit = nodes.index(head)
        del nodes[first_visit + 1 :], path[first_visit:]
    return path
