"""The multi-commodity flow model (3) as arrays.

Its columns are a 0-1 flow f for each route and arc, then the `CapacityColumns` (x for base options, m for
modules), the `RouterColumns` y, and a 0-1 claim r for each protected transport and risk. It minimises the
cost (3a) subject to these rows, under the names that `named_rows` gives them:

    flow (3b-d)        f out of a node - f into it = 1 at the route's source, -1 at its target, else 0
    capacity (3e)      sum of size * f on a channel <= capacity of its link's x and m
    delay (3f)         sum of delay * f of a route <= its transport's limit
    total_delay (3g)   sum of delay * f of all routes <= the total limit
    hops               sum of f of a route <= its transport's limit
    linking (3h)       sum of a transport's f on a link <= sum of the link's x
    first_module       the same <= sum of the link's m and of those x that hold the transport
    one_option         sum of a link's x <= 1
    node_disjoint      sum of a node-protected transport's f into a node other than its target <= 1
    risk               on a link with a risk, f of the first route <= r, and f of the second <= 1 - r
    carrier_end        sum of a diverse pair's f on one carrier's links at its source, or its target <= 1

The rows of `router_columns` follow, and with restoration the columns and rows of `failure_flows`. A carrier
is a risk to a diverse pair. Where two carriers have all links, each of its flows has only the arcs of one.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from linkwright.solving.highs.adapter import Columns, Entries, Rows
from linkwright.solving.highs.capacity_columns import CapacityColumns
from linkwright.solving.highs.failure_flows import FailureFlows
from linkwright.solving.highs.flow_rows import Flows, at_most_one, delay_rows, hop_rows, trace
from linkwright.solving.highs.router_columns import RouterColumns
from linkwright.solving.network_arrays import Network, Routing, members, with_tolerance
from linkwright.solving.run import Run
from linkwright.support.arrays import Floats, Ints


def flow_count(network: Network) -> int:
    """The most flow columns that the model can have. Nothing large is built to count them."""
    return usual_flow_count(network) * (1 + 2 * network.failure_count)


def usual_flow_count(network: Network) -> int:
    """Those of them that are there without any failure."""
    transports = network.route_transport
    secure = network.secure[transports[(network.source != network.target)[transports]]]
    return sum(int(np.sum(secure == each)) * len(network.arcs(each)) for each in (False, True))


class FlowModel:
    """A relaxation by a hair: it holds every design, and may hold loads and delays just past a limit.

    An `exact` model, which is for other people to read, has the instance's own figures and is not rounded.
    """

    def __init__(self, run: Run, *, exact: bool = False) -> None:
        network = self._network = run.network
        self._problem, self._exact = run.problem, exact
        self.offers = CapacityColumns(network, exact=exact)
        self._route_transport = network.route_transport
        self.max_total_delay = run.problem.max_total_delay
        self._total_limit = run.numbered.max_total_delay if exact else self.max_total_delay
        self.max_delay = with_tolerance(network.route_max_delay)
        """Of each route."""

        # These hold a value for each flow.
        travelling = np.flatnonzero((network.source != network.target)[self._route_transport])
        limits = np.minimum(self.max_delay, self.max_total_delay)
        self.usual_flows = Flows.usable(network, travelling, with_tolerance(self.offers.widest), limits, 0)
        self.route, self._hop, self._flows = self.usual_flows
        self.transport, self.link = self._route_transport[self.route], self._hop >> 2
        self.channel = network.way_channel[self._hop >> 1]
        self._tail, self._head = network.way_ends(self._hop >> 1)
        self.delay, self.size = network.hop_delay[self._hop], network.size[self.transport]
        self._is_second = network.route_is_second[self.route]
        is_diverse_pair = (network.protected & network.diverse)[self.transport]
        self._picks_carriers = is_diverse_pair & (network.route_carrier[self.route] < 0)

        self.bought = len(self._hop) + np.arange(len(self.offers.link))
        """The column of each base option and digit of modules."""
        self._routers = RouterColumns(network)
        self._router = len(self._hop) + len(self.bought) + np.arange(len(self._routers.columns.costs))
        self._exposed, self._claim = self._exposures()
        hop_costs = network.hop_costs(self._hop, self.size)
        claims = Columns.integers(np.zeros(self._claim.max(initial=-1) + 1), 1)
        self._claim += len(self._hop) + len(self.bought) + len(self._router)
        flows = Columns.integers(hop_costs, 1)
        self.columns = Columns.join(flows, self.offers.columns, self._routers.columns, claims)  # (3a)
        self._claim_count, self.failures = len(claims.costs), None
        if network.has_restoration:
            first = len(self.columns.costs)
            self.failures = FailureFlows(
                network, self.offers, self.usual_flows, self.bought, first, exact=exact
            )
            self.columns = Columns.join(self.columns, self.failures.columns)

    def rows(self) -> Iterator[Rows]:
        return (rows for _, rows in self.named_rows())

    def named_rows(self) -> Iterator[tuple[str, Rows]]:
        network = self._network
        yield (
            "flow",
            self.usual_flows.conservation(network, np.arange(len(self._route_transport))),
        )  # (3b) to (3d)
        yield "capacity", self._capacity()  # (3e)
        limits = network.route_max_delay if self._exact else self.max_delay
        yield "delay", delay_rows(network, self.usual_flows, self.route, limits, exact=self._exact)  # (3f)
        yield (
            "total_delay",
            delay_rows(
                network,
                self.usual_flows,
                np.zeros_like(self.route),
                np.array([self._total_limit]),
                exact=self._exact,
            ),
        )  # (3g)
        yield "hops", hop_rows(self.usual_flows, network.route_max_hops)
        yield "linking", self._linking()  # (3h)
        yield "first_module", self._first_modules()
        bases = self.offers.is_base
        yield "one_option", at_most_one(self.offers.link[bases], self.bought[bases])
        apart = network.node_protected[self.transport] & (self._head != network.target[self.transport])
        visits = (self.transport * network.node_count + self._head)[apart]
        yield "node_disjoint", at_most_one(visits, self._flows[apart])
        yield "risk", self._risks()
        yield "carrier_end", self._carrier_ends()
        yield from self._routers.named_rows(self.bought, self._router)
        yield from self.failures.named_rows() if self.failures else ()

    def column_names(self) -> list[str]:
        names = [f"f_{name}" for name in self.usual_flows.names(self._network)]
        counts: Counter[str] = Counter()
        for link, is_base in zip(self.offers.link.tolist(), self.offers.is_base.tolist(), strict=True):
            counts[stem := f"{'x' if is_base else 'm'}_l{link + 1}"] += 1
            names.append(f"{stem}_{counts[stem]}")
        names += self._routers.column_names()
        names += [f"r_{claim + 1}" for claim in range(self._claim_count)]
        return names + (self.failures.column_names() if self.failures else [])

    def routing(self, values: Floats) -> Routing | None:
        """The routes and detours of a solution without their cycles, or `None` if a flow does not arrive."""
        taken = self.usual_flows.where(values[self._flows] != 0)
        spans = pairwise(np.searchsorted(taken.route, np.arange(len(self._route_transport) + 1)))
        paths = [
            trace(self._network, owner, taken.hop[first:end])
            for owner, (first, end) in zip(self._route_transport, spans, strict=True)
        ]
        if (routing := _joined(paths)) is None or self.failures is None:
            return routing
        return _joined(
            paths + [self.failures.detour(*each, values) for each in self._detour_failures(routing)]
        )

    def values(self, design: Routing) -> Floats:
        """The columns of a design."""
        values, design = np.zeros(len(self.columns.costs)), self._by_carrier(design)
        values[self.flows_of(design)] = 1
        loads = {link: load for link, (load, _) in self.needs(design).items()}
        values[self.bought], values[self._router] = self.offers.values(loads), self._routers.values(loads)
        values[self._claim[(values[self._exposed] > 0) & ~self._is_second[self._exposed]]] = 1
        if self.failures:
            self.failures.set_values(values, design.first(len(self._route_transport)), self.detours(design))
        return values

    def needs(self, routing: Routing) -> dict[int, tuple[float, int | None]]:
        """For each used link: the capacity that it needs, as a usual load, and any failure that decides."""
        listed = routing.listed()
        needs: dict[int, tuple[float, int | None]] = {
            link: (load, None) for link, load, _, _ in self._problem.charges(*listed)
        }
        for link, load, failure in self._problem.worst_loads(*listed):
            if load * self._network.failure_share > needs[link][0]:
                needs[link] = load * self._network.failure_share, failure
        return needs

    def flows_of(self, routing: Routing) -> Ints:
        """Of its usual routes."""
        starts, hops = routing.first(len(self._route_transport))
        return self.usual_flows.columns_of(np.repeat(np.arange(len(starts) - 1), np.diff(starts)), hops)

    def detours(self, routing: Routing) -> Iterator[tuple[int, int, Ints]]:
        """The route, the failure and the hops of each."""
        spans = pairwise(routing.starts[len(self._route_transport) :])
        for (route, failure), (first, end) in zip(self._detour_failures(routing), spans, strict=True):
            yield route, failure, routing.hops[first:end]

    def _detour_failures(self, routing: Routing) -> list[tuple[int, int]]:
        pairs = self._problem.detour_failures(*routing.listed())
        return [(int(np.searchsorted(self._route_transport, owner)), failure) for owner, failure in pairs]

    def _by_carrier(self, design: Routing) -> Routing:
        """The design with the routes of each diverse pair in the order of `route_carrier`."""
        network, (starts, hops), lengths = self._network, design, np.diff(design.starts)
        firsts = np.flatnonzero(network.route_carrier == 0)
        firsts = firsts[lengths[firsts] > 0]
        swapped = firsts[network.link_carrier[hops[starts[firsts]] >> 2] != 0]
        order = np.arange(len(lengths))
        order[swapped], order[swapped + 1] = swapped + 1, swapped
        return Routing(np.r_[0, np.cumsum(lengths[order])], hops[members(starts, order)[1]])

    def _exposures(self) -> tuple[Ints, Ints]:
        """Each protected flow once for every risk of its link, and a number for that transport and risk."""
        network = self._network
        protected = self._flows[network.protected[self.transport]]
        positions, at = members(network.risk_start, self.link[protected])
        flows, risks = protected[positions], network.risks[at]
        is_run = (risks < network.first_carrier) | self._picks_carriers[flows]
        flows = flows[is_run]
        keys = risks[is_run] * network.transport_count + self.transport[flows]
        return flows, np.unique(keys, return_inverse=True)[1]

    def _capacity(self) -> Rows:
        """On the links where an option can be too small."""
        flows = self._flows[(self.offers.narrowest < self._network.max_load)[self.link]]
        return self.offers.capacity_rows(self.bought, flows, self.channel[flows], self.size[flows])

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

    def _carrier_ends(self) -> Rows:
        """The claims imply these rows only where they are whole."""
        network = self._network
        flows = self._flows[self._picks_carriers & (network.link_carrier[self.link] >= 0)]
        transports = self.transport[flows]
        keys = 2 * (network.link_carrier[self.link[flows]] * network.transport_count + transports)
        leaves = self._tail[flows] == network.source[transports]
        arrives = self._head[flows] == network.target[transports]
        return at_most_one(np.r_[keys[leaves], keys[arrives] + 1], np.r_[flows[leaves], flows[arrives]])

    def _pairs(self, flows: Ints) -> tuple[Ints, Ints, Ints]:
        """The transports and links of the distinct pairs among some flows, and each flow's pair."""
        link_count = self._network.link_count
        pairs, pair = np.unique(self.transport[flows] * link_count + self.link[flows], return_inverse=True)
        return pairs // link_count, pairs % link_count, pair


def _joined(paths: list[list[int] | None]) -> Routing | None:
    whole = [path for path in paths if path is not None]
    listed = np.cumsum([0, *map(len, whole)]).tolist(), [hop for path in whole for hop in path]
    return Routing.of(listed) if len(whole) == len(paths) else None
