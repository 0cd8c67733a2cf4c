"""The instance in numpy arrays, and the rules of the problem for the HiGHS models and the paper's methods.

They learn only from `Network` which hops there are, what a hop costs and how long it takes, which channel
it loads, which routes must keep apart, and what load a link can be bought to hold.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Self

import numpy as np

from linkwright.instance import TOLERANCE
from linkwright.solving.numbering import NODE_PROTECTED, UNPROTECTED, ListedRouting, Numbered
from linkwright.support.arrays import Flags, Floats, Ints


class Routing(NamedTuple):
    """A `ListedRouting` in arrays."""

    starts: Ints
    hops: Ints

    @classmethod
    def of(cls, listed: ListedRouting) -> Self:
        return cls(*(np.array(part, np.int64) for part in listed))

    def listed(self) -> ListedRouting:
        return self.starts.tolist(), self.hops.tolist()

    def first(self, count: int) -> "Routing":
        """So many routes, which leaves the detours out."""
        return Routing(self.starts[: count + 1], self.hops[: self.starts[count]])


def with_tolerance(limits: Floats) -> Floats:
    """The most load or delay that meets each limit."""
    return limits * (1 + TOLERANCE)


def members(start: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """Every index in `start[g]:start[g + 1]` of some groups: the position in `groups`, and the index."""
    counts = np.diff(start)[groups]
    positions = np.repeat(np.arange(len(groups)), counts)
    offsets = start[groups] - (np.cumsum(counts) - counts)
    return positions, offsets[positions] + np.arange(len(positions))


class Options(NamedTuple):
    """The options of link `e` are `start[e]:start[e + 1]`, narrowest first. It has at least one."""

    start: Ints
    capacity: Floats
    cost: Floats

    @property
    def link(self) -> Ints:
        """The link of each option."""
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))

    @property
    def first(self) -> Ints:
        return self.start[:-1]

    @property
    def last(self) -> Ints:
        return self.start[1:] - 1


class Network:
    """A `Numbered` instance in arrays. A way is `hop >> 1`, and its link `hop >> 2`."""

    def __init__(self, numbered: Numbered) -> None:
        links, transports = numbered.links, numbered.transports
        self.node_count, self.link_count, self.transport_count = (
            numbered.node_count,
            len(links),
            len(transports),
        )
        self._directed = numbered.directed

        self.source: Ints = np.array([transport.source for transport in transports], np.int64)
        self.target: Ints = np.array([transport.target for transport in transports], np.int64)
        self.size: Floats = np.array([transport.size for transport in transports], float)
        self.secure: Flags = np.array([transport.secure for transport in transports], bool)
        self.route_transport: Ints = np.array(numbered.route_owners(), np.int64)
        """The transport of each route of a `Routing`."""
        self.route_is_second: Flags = np.diff(self.route_transport, prepend=-1) == 0

        def of_routes(limits: Iterable[float]) -> Floats:
            return np.fromiter(limits, float)[self.route_transport]

        self.route_max_delay = of_routes(each.max_delay for each in transports)
        """Like every limit and capacity here, it is without the tolerance."""
        self.route_max_hops = of_routes(each.max_hops for each in transports)

        # Sites
        self.may_relay: Flags = np.array([site.transit for site in numbered.sites], bool)
        self.port_costs = {at: site.port_costs for at, site in enumerate(numbered.sites) if site.port_costs}
        """For the sites whose ports can run out or cost something."""
        self.takes_ports: Flags = np.array([link.takes_ports for link in links], bool)
        self.lacks_ports = numbered.lacks_ports

        # Hops
        self.link_ends: Ints = np.array([(link.source, link.target) for link in links], np.int64).reshape(
            -1, 2
        )
        self.hop_delay: Floats = np.fromiter(map(numbered.hop_delay, range(4 * len(links))), float)
        self._offered = np.array([(link.insecure, link.secure) for link in links], bool).reshape(-1, 2)
        self._protocol_cost = np.array(numbered.protocol_cost, float)
        self._unit_cost = np.array([link.unit_cost for link in links], float)

        # Channels. Those of link `e` are `channel_start[e]:channel_start[e + 1]`.
        counts = np.array([2 if link.duplex else 1 for link in links], np.int64)
        self.channel_start: Ints = np.concatenate([[0], np.cumsum(counts)])
        self.channel_link: Ints = np.repeat(np.arange(len(links)), counts)
        self.way_channel: Ints = np.column_stack(
            [self.channel_start[:-1], self.channel_start[1:] - 1]
        ).ravel()
        self.is_reversible = len(self.channel_link) == len(links) and not numbered.directed
        """Whether a route may be turned round without a change to any channel's load."""

        # Risks. The carriers are numbered after the others, and are risks only to `diverse` transports.
        self.diverse: Flags = np.array([transport.diverse_carriers for transport in transports], bool)
        self.link_carrier: Ints = np.array(
            [-1 if link.carrier is None else link.carrier for link in links], np.int64
        )
        self.first_carrier = len({risk for link in links for risk in link.risks})
        link_risks = [set(link.risks) for link in links]
        for index in np.flatnonzero((self.link_carrier >= 0) & self.diverse.any()).tolist():
            link_risks[index].add(self.first_carrier + int(self.link_carrier[index]))

        # Disjointness. A protected transport's routes share no link and no risk.
        protection = np.array([transport.protection for transport in transports], np.int64)
        self.protected: Flags = protection != UNPROTECTED
        self.node_protected: Flags = protection == NODE_PROTECTED
        """Whether they share no node on the way either."""
        exposed = Counter(risk for each in link_risks for risk in each)
        risks = [sorted(risk for risk in each if exposed[risk] > 1) for each in link_risks]
        self.risk_start: Ints = np.cumsum([0, *map(len, risks)], dtype=np.int64)
        self.risks: Ints = np.array([risk for shared in risks for risk in shared], np.int64)
        """Those of link `e` that another link shares are `risks[risk_start[e]:risk_start[e + 1]]`."""
        has_two_carriers = set(self.link_carrier.tolist()) == {0, 1}
        is_split = (self.protected & self.diverse & has_two_carriers)[self.route_transport]
        self.route_carrier: Ints = np.where(is_split, self.route_is_second, -1)
        """Where two carriers have all links, each route of a diverse pair keeps to one of them. Else -1."""

        # Restoration
        self._restoration = np.array([transport.restoration for transport in transports], np.int64)
        self.has_restoration = bool(self._restoration.any())
        self.failure_share = numbered.max_utilisation / numbered.max_failure_utilisation
        """A load in a failure needs the capacity that this part of it would need as a usual load."""
        self.route_max_detour_delay = of_routes(each.max_detour_delay for each in transports)
        self.route_max_detour_hops = of_routes(each.max_detour_hops for each in transports)
        carriers_fail = bool(self._restoration[self.diverse].any())
        self._at_risk: dict[int, list[int]] = {}
        for index, each in enumerate(link_risks):
            for risk in sorted(each):
                if risk < self.first_carrier or carriers_fail:
                    self._at_risk.setdefault(risk, []).append(index)

        # What a link can buy. A capacity is the load that it holds.
        self.max_load = float(self.size.sum())
        """No transport crosses a link twice, so no capacity is listed as more than this."""

        def usable(sold: list[tuple[float, float]]) -> list[tuple[float, float]]:
            return [
                (min(capacity * numbered.max_utilisation, self.max_load), cost) for capacity, cost in sold
            ]

        bases = np.array([option for link in links for option in usable(link.base_options)], float)
        starts = np.cumsum([0, *(len(link.base_options) for link in links)], dtype=np.int64)
        self.base_options = Options(starts, *bases.reshape(-1, 2).T)
        self.modules = {index: usable(link.modules) for index, link in enumerate(links) if link.modules}
        """The (capacity, cost) of each module, for the links that have any."""

    def arcs(self, secure: bool) -> Ints:
        """The hops open to a security class, less those where the other protocol is as cheap and as fast."""
        insecure_hops = 4 * np.arange(self.link_count)
        dearer = self._protocol_cost[1] - self._protocol_cost[0]
        slower = self.hop_delay[insecure_hops + 1] - self.hop_delay[insecure_hops]
        by_insecure, by_secure = self._offered[:, 0] & (not secure), self._offered[:, 1]
        by_secure = by_secure & ~(by_insecure & (dearer >= 0) & (slower >= 0))
        by_insecure &= ~(by_secure & (dearer <= 0) & (slower <= 0))
        usable = np.column_stack([by_insecure, by_secure] * 2)
        usable[self.link_ends[:, 0] == self.link_ends[:, 1]] = False
        if self._directed:
            usable[:, 2:] = False
        return np.flatnonzero(usable)

    def allows(self, routes: Ints, hops: Ints) -> Flags:
        """Whether routes, or their detours, may take hops of their security class, whatever the limits."""
        transports, (tails, heads) = self.route_transport[routes], self.way_ends(hops >> 1)
        source, target, carrier = self.source[transports], self.target[transports], self.route_carrier[routes]
        allowed: Flags = (heads != source) & (tails != target)
        allowed &= (self.may_relay[tails] | (tails == source)) & (self.may_relay[heads] | (heads == target))
        allowed &= (carrier < 0) | (carrier == self.link_carrier[hops >> 2])
        return allowed

    @property
    def failure_count(self) -> int:
        """Of those that `failures` lists."""
        nodes = self.node_count if (self._restoration == NODE_PROTECTED).any() else 0
        return self.has_restoration * (self.link_count + nodes + len(self._at_risk))

    @property
    def most_failures_of_a_link(self) -> int:
        """Its own, those of its two ends, and those of its risks."""
        risks = Counter(link for links in self._at_risk.values() for link in links)
        return 3 + max(risks.values(), default=0)

    def failures(self) -> Iterator[tuple[int, Flags, Flags]]:
        """By the core's number: the links that each takes down, and the transports that must survive it."""
        links, restored = np.arange(self.link_count), self._restoration != UNPROTECTED
        yield from ((link, links == link, restored) for link in range(self.link_count))
        around_nodes = self._restoration == NODE_PROTECTED
        for node in range(self.node_count if around_nodes.any() else 0):
            passing = around_nodes & (self.source != node) & (self.target != node)
            yield self.link_count + node, (self.link_ends == node).any(axis=1), passing
        for risk, down in self._at_risk.items():
            survivors = restored & (self.diverse | (risk < self.first_carrier))
            yield self.link_count + self.node_count + risk, np.isin(links, down), survivors

    def failure_name(self, failure: int) -> str:
        """As in `link7`, `node4`, `risk1` or `carrier2`, each counted from 1."""
        if failure < self.link_count:
            return f"link{failure + 1}"
        if (node := failure - self.link_count) < self.node_count:
            return f"node{node + 1}"
        risk = node - self.node_count
        return f"risk{risk + 1}" if risk < self.first_carrier else f"carrier{risk - self.first_carrier + 1}"

    def way_ends(self, ways: Ints) -> tuple[Ints, Ints]:
        """The tails and the heads."""
        ends = self.link_ends.ravel()
        return ends[ways], ends[ways ^ 1]

    def hop_costs(self, hops: Ints, sizes: Floats | float) -> Floats:
        """(1), for transports of these sizes."""
        return np.asarray(self._protocol_cost[hops & 1] + self._unit_cost[hops >> 2] * sizes)

    def hop_transports(self, routing: Routing) -> Ints:
        return np.repeat(self.route_transport, np.diff(routing.starts))

    def loads(self, routing: Routing) -> Floats:
        """Of each channel."""
        channels, sizes = self.way_channel[routing.hops >> 1], self.size[self.hop_transports(routing)]
        return np.bincount(channels, sizes, len(self.channel_link)).astype(float)
