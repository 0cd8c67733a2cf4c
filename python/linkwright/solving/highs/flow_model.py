"""The multi-commodity flow model (3) as arrays.

Its columns are a 0-1 flow f for each route and arc, then the `CapacityColumns` (x for base options, m for
modules), then a 0-1 claim r for each protected transport and risk. It minimises the cost of hops and capacity
(3a) subject to these rows, under the names that `named_rows` gives them:

    flow (3b-d)        f out of a node - f into it = 1 at the route's source, -1 at its target, else 0
    capacity (3e)      sum of size * f on a channel <= capacity of its link's x and m
    delay (3f)         sum of delay * f of a route <= its transport's limit
    total_delay (3g)   sum of delay * f of all routes <= the total limit
    linking (3h)       sum of a transport's f on a link <= sum of the link's x
    first_module       the same <= sum of the link's m and of those x that hold the transport
    one_option         sum of a link's x <= 1
    node_disjoint      sum of a node-protected transport's f into a node other than its target <= 1
    risk               on a link with a risk, f of the first route <= r, and f of the second <= 1 - r
"""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from linkwright.solving.highs.adapter import Columns, Entries, Rows
from linkwright.solving.highs.capacity_columns import CapacityColumns
from linkwright.solving.highs.grid import grid_floor
from linkwright.solving.network_arrays import Network, Routing, members, with_tolerance
from linkwright.solving.run import Run
from linkwright.support.arrays import Floats, Ints


def flow_count(network: Network) -> int:
    """The most flow columns that the model can have. Nothing large is built to count them."""
    transports = network.route_transport
    secure = network.secure[transports[(network.source != network.target)[transports]]]
    return sum(int(np.sum(secure == each)) * len(network.arcs(each)) for each in (False, True))


class FlowModel:
    """A relaxation by a hair: it holds every design, and may hold loads and delays just past a limit.

    An `exact` model, which is for other people to read, has the instance's own figures and is not rounded.
    """

    def __init__(self, run: Run, *, exact: bool = False) -> None:
        network = self._network = run.network
        self._exact = exact
        self.offers = CapacityColumns(network, exact=exact)
        self._route_transport = network.route_transport
        self.max_total_delay = run.problem.max_total_delay
        self._total_limit = run.numbered.max_total_delay if exact else self.max_total_delay
        self.max_delay = with_tolerance(network.route_max_delay)
        """Of each route."""

        # These hold a value for each flow.
        self.route, self._hop = self._usable_flows()
        self.transport, self.link = self._route_transport[self.route], self._hop >> 2
        self.channel = network.way_channel[self._hop >> 1]
        self._tail, self._head = network.way_ends(self._hop >> 1)
        self.delay, self.size = network.hop_delay[self._hop], network.size[self.transport]
        self._is_second = network.route_is_second[self.route]
        self._flows = np.arange(len(self._hop))

        self.bought = len(self._hop) + np.arange(len(self.offers.link))
        """The column of each base option and digit of modules."""
        self._exposed, self._claim = self._exposures()
        hop_costs = network.hop_costs(self._hop, self.size)
        claims = Columns.integers(np.zeros(self._claim.max(initial=-1) + 1), 1)
        self._claim += len(self._hop) + len(self.bought)
        self.columns = Columns.join(Columns.integers(hop_costs, 1), self.offers.columns, claims)  # (3a)

    def rows(self) -> Iterator[Rows]:
        return (rows for _, rows in self.named_rows())

    def named_rows(self) -> Iterator[tuple[str, Rows]]:
        network = self._network
        yield "flow", self._conservation()  # (3b) to (3d)
        yield "capacity", self._capacity()  # (3e)
        limits = network.route_max_delay if self._exact else self.max_delay
        yield "delay", self._delay_limits(self.route, limits)  # (3f)
        yield (
            "total_delay",
            self._delay_limits(np.zeros_like(self.route), np.array([self._total_limit])),
        )  # (3g)
        yield "linking", self._linking()  # (3h)
        yield "first_module", self._first_modules()
        bases = self.offers.is_base
        yield "one_option", _at_most_one(self.offers.link[bases], self.bought[bases])
        apart = network.node_protected[self.transport] & (self._head != network.target[self.transport])
        visits = (self.transport * network.node_count + self._head)[apart]
        yield "node_disjoint", _at_most_one(visits, self._flows[apart])
        yield "risk", self._risks()

    def column_names(self) -> list[str]:
        """Links and transports go by their positions, from 1, since ids may hold what no format allows."""
        flows = zip(self.transport.tolist(), self._is_second.tolist(), self._hop.tolist(), strict=True)
        names = [
            f"f_t{transport + 1}{'b' * second}_l{(hop >> 2) + 1}_{'fr'[hop >> 1 & 1]}{'s' * (hop & 1)}"
            for transport, second, hop in flows
        ]
        counts: Counter[str] = Counter()
        for link, is_base in zip(self.offers.link.tolist(), self.offers.is_base.tolist(), strict=True):
            counts[stem := f"{'x' if is_base else 'm'}_l{link + 1}"] += 1
            names.append(f"{stem}_{counts[stem]}")
        return names + [f"r_{claim + 1}" for claim in range(len(self.columns.costs) - len(names))]

    def routing(self, values: Floats) -> Routing | None:
        """The routes of a solution without its cycles, or `None` if its flows do not arrive."""
        leaving: dict[tuple[int, int], list[int]] = {}
        for flow in np.flatnonzero(values[: len(self._flows)]):
            leaving.setdefault((self.route[flow], self._tail[flow]), []).append(int(flow))
        starts, flows = [0], []
        for route, transport in enumerate(self._route_transport):
            nodes, path = [self._network.source[transport]], list[int]()
            while nodes[-1] != self._network.target[transport]:
                if not (onward := leaving.get((route, nodes[-1]))):
                    return None
                path.append(onward.pop())
                nodes.append(self._head[path[-1]])
                first_visit = nodes.index(nodes[-1])
                del nodes[first_visit + 1 :], path[first_visit:]
            flows += path
            starts.append(len(flows))
        return Routing(np.array(starts, np.int64), self._hop[np.array(flows, np.int64)])

    def values(self, design: Routing) -> Floats:
        """The columns of a design."""
        values = np.zeros(len(self.columns.costs))
        flows = self.flows_of(design)
        values[flows] = 1
        values[self.bought] = self.offers.values(design)
        values[self._claim[(values[self._exposed] > 0) & ~self._is_second[self._exposed]]] = 1
        return values

    def flows_of(self, routing: Routing) -> Ints:
        routes = np.repeat(np.arange(len(self._route_transport)), np.diff(routing.starts))
        keys, wanted = self._key(self.route, self._hop), self._key(routes, routing.hops)
        # A hop whose protocol is dominated has no column; the other protocol stands in.
        return np.searchsorted(keys, np.where(np.isin(wanted, keys), wanted, wanted ^ 1))

    def _usable_flows(self) -> tuple[Ints, Ints]:
        """The route and hop of each flow column, in that order: the paper's A^k, with (4g)."""
        network = self._network
        widest = with_tolerance(self.offers.widest)
        travels = (network.source != network.target)[self._route_transport]
        keys = []
        for secure in (False, True):
            hops = network.arcs(secure)
            routes = np.flatnonzero(travels & (network.secure[self._route_transport] == secure))[:, None]
            transports, (tails, heads) = self._route_transport[routes], network.way_ends(hops >> 1)
            usable = (heads != network.source[transports]) & (tails != network.target[transports])
            usable &= network.size[transports] <= widest[hops >> 2]
            usable &= network.hop_delay[hops] <= np.minimum(self.max_delay[routes], self.max_total_delay)
            keys.append(self._key(routes, hops)[usable])
        return np.divmod(np.sort(np.concatenate(keys)), 4 * network.link_count)

    def _exposures(self) -> tuple[Ints, Ints]:
        """Each protected flow once for every risk of its link, and a number for that transport and risk."""
        network = self._network
        protected = self._flows[network.protected[self.transport]]
        positions, at = members(network.risk_start, self.link[protected])
        flows = protected[positions]
        keys = network.risks[at] * network.transport_count + self.transport[flows]
        return flows, np.unique(keys, return_inverse=True)[1]

    def _conservation(self) -> Rows:
        network, transports = self._network, self._route_transport
        routes = np.arange(len(transports))
        places = [
            self.route * network.node_count + self._tail,
            self.route * network.node_count + self._head,
            routes * network.node_count + network.source[transports],
            routes * network.node_count + network.target[transports],
        ]
        known = np.unique(np.concatenate(places))
        tails, heads, sources, targets = (np.searchsorted(known, place) for place in places)
        supply = np.zeros(len(known))
        supply[sources] += 1
        supply[targets] -= 1
        return Rows(supply, supply, Entries.join((tails, self._flows, 1), (heads, self._flows, -1)))

    def _capacity(self) -> Rows:
        """A channel's load is at most the capacity bought, on the links where an option can be too small."""
        offers = self.offers
        flows = self._flows[(offers.narrowest < self._network.max_load)[self.link]]
        channels, row = np.unique(self.channel[flows], return_inverse=True)
        rows, bought = offers.of_links(self._network.channel_link[channels])
        sizes, capacities = self.size[flows], offers.capacity
        if not self._exact:
            sizes, capacities = (
                grid_floor(sizes, offers.widest[self.link[flows]]),
                offers.capacity_on_grid(),
            )
        entries = Entries.join((row, flows, sizes), (rows, self.bought[bought], -capacities[bought]))
        return Rows(-math.inf, np.zeros(len(channels)), entries)

    def _delay_limits(self, group: Ints, limits: Floats) -> Rows:
        """The delay of each group of flows is within its limit."""
        tight = limits < np.bincount(group, self.delay, len(limits))
        slowest = np.zeros(len(limits))
        np.maximum.at(slowest, group, self.delay)
        flows = self._flows[tight[group]]
        delays, limits = self.delay[flows], limits[tight]
        if not self._exact:
            delays, limits = grid_floor(delays, slowest[group[flows]]), grid_floor(limits, slowest[tight])
        return Rows(-math.inf, limits, Entries((np.cumsum(tight) - 1)[group[flows]], flows, delays))

    def _linking(self) -> Rows:
        """Both routes of a protected transport share a row, which keeps them off each other's links."""
        _, links, row = self._pairs(self._flows)
        rows, bases = members(self._network.base_options.start, links)
        entries = Entries.join((row, self._flows, 1), (rows, self.bought[bases], -1))
        return Rows(-math.inf, np.zeros(len(links)), entries)

    def _first_modules(self) -> Rows:
        """A transport needs a base option that holds it, or a whole module. (3e) alone buys a sliver."""
        offers = self.offers
        too_large = ~offers.holds(self._network.base_options.first[self.link], self.size)
        flows = self._flows[offers.modular[self.link] & too_large]
        transports, links, row = self._pairs(flows)
        rows, bought = offers.of_links(links)
        helps = ~offers.is_base[bought] | offers.holds(bought, self._network.size[transports[rows]])
        entries = Entries.join((row, flows, 1), (rows[helps], self.bought[bought[helps]], -1))
        return Rows(-math.inf, np.zeros(len(links)), entries)

    def _risks(self) -> Rows:
        """A first route claims the risks of its links, and the second avoids links with a claimed risk."""
        flows, second = self._exposed, self._is_second[self._exposed]
        keys = 2 * (self._claim * self._network.link_count + self.link[flows]) + second
        _, one, row = np.unique(keys, return_index=True, return_inverse=True)
        claims = (np.arange(len(one)), self._claim[one], np.where(second[one], 1, -1))
        return Rows(-math.inf, second[one].astype(float), Entries.join((row, flows, 1), claims))

    def _pairs(self, flows: Ints) -> tuple[Ints, Ints, Ints]:
        """The transports and links of the distinct pairs among some flows, and each flow's pair."""
        link_count = self._network.link_count
        pairs, pair = np.unique(self.transport[flows] * link_count + self.link[flows], return_inverse=True)
        return pairs // link_count, pairs % link_count, pair

    def _key(self, routes: Ints, hops: Ints) -> Ints:
        return routes * 4 * self._network.link_count + hops


def _at_most_one(group: Ints, columns: Ints) -> Rows:
    groups, row = np.unique(group, return_inverse=True)
    return Rows(-math.inf, np.ones(len(groups)), Entries.join((row, columns, 1)))
