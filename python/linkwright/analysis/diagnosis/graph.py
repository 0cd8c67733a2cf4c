"""The network as the diagnosis sees it: every link built, at its widest and with its fastest protocol."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from copy import copy
from functools import cache, cached_property
from heapq import heappop, heappush
from operator import add
from typing import Literal, NamedTuple, TypeVar

from linkwright.analysis.diagnosis.measures import Delay, Hops
from linkwright.instance import TOLERANCE, Instance, Link, Node, Transport, failure_utilisation
from linkwright.support.arrays import Floats

_Limit = TypeVar("_Limit", float, Floats)

Arcs = Callable[[int], Iterable[tuple[int, int, float]]]
"""For a node, the head, link and weight of each arc that leaves it."""

# A proof must survive a sum taken in another order.
_ROUNDING_NOISE = 1e-11
_NODES_BETWEEN_POLLS = 256
_ARC_SETS_KEPT = 8


class Stopped(Exception):
    """The time for the diagnosis is up."""


def widened(limit: _Limit) -> _Limit:
    """The most that may be within a limit."""
    return limit * (1 + TOLERANCE + _ROUNDING_NOISE)


def exceeds(value: float, limit: float | None) -> bool:
    """Whether a sum is over its limit beyond all doubt."""
    return limit is not None and value > widened(limit)


def most_load(instance: Instance, link: Link) -> float:
    """The most that a link can be made to carry, in each direction if it is duplex."""
    if link.modules:
        return math.inf
    capacities = [link.capacity, *(upgrade.capacity for upgrade in link.upgrades)]
    return instance.max_utilisation * max(
        math.inf if capacity is None else capacity for capacity in capacities
    )


def room_in_failure(instance: Instance) -> float:
    """Relative to the usual room."""
    return failure_utilisation(instance) / instance.max_utilisation


def most_ports(node: Node) -> float:
    largest_router = max((router.ports for router in node.routers), default=math.inf)
    return largest_router if node.ports is None else min(node.ports, largest_router)


class Risk(NamedTuple):
    """One that links name, or their carrier."""

    kind: Literal["risk", "carrier"]
    name: str

    def __str__(self) -> str:
        return f"the {self.kind} {self.name}"

    def threatens(self, transport: Transport) -> bool:
        return transport.diverse_carriers or self.kind == "risk"


class Path(NamedTuple):
    nodes: list[int]
    links: list[int]


class Tree(NamedTuple):
    """The shortest paths from one root to the nodes in `distance`."""

    distance: dict[int, float]
    parent: dict[int, tuple[int, int]]

    def path_to(self, node: int) -> Path:
        nodes, links = [node], []
        while node in self.parent:
            node, link = self.parent[node]
            nodes.append(node)
            links.append(link)
        return Path(nodes[::-1], links[::-1])


class Graph:
    """Nodes and links by position. Its searches raise `Stopped` when the time is up."""

    def __init__(self, instance: Instance, should_stop: Callable[[], bool]) -> None:
        self.instance = instance
        self._should_stop = should_stop
        self.index = {node.id: i for i, node in enumerate(instance.nodes)}
        self.ends = [(self.index[link.source], self.index[link.target]) for link in instance.links]
        self.capacity = [most_load(instance, link) for link in instance.links]
        self._widths = sorted({widened(capacity) for capacity in self.capacity})
        self._usable: dict[tuple[bool, int], Arcs] = {}
        self.dead_ends = {
            at for at, node in enumerate(instance.nodes) if not node.transit or most_ports(node) < 2
        }
        """No search leads on from these nodes, unless it starts there."""
        self.risks = [[Risk("risk", name) for name in dict.fromkeys(link.risks)] for link in instance.links]
        if any(transport.diverse_carriers for transport in instance.transports):
            for risks, carrier in zip(self.risks, (link.carrier for link in instance.links), strict=True):
                risks += [] if carrier is None else [Risk("carrier", carrier)]
        self.at_risk: dict[Risk, list[int]] = {}
        for position, risks in enumerate(self.risks):
            for risk in risks:
                self.at_risk.setdefault(risk, []).append(position)
        self.offers_secure = [link.protocol != "insecure" for link in instance.links]
        secure, insecure = instance.protocols.secure.delay, instance.protocols.insecure.delay
        fastest = {"secure": secure, "insecure": insecure, "both": min(secure, insecure)}
        self.measure: Delay | Hops = Delay(instance)
        self._length = [link.delay + fastest[link.protocol] for link in instance.links]
        self._secure_length = [link.delay + secure for link in instance.links]
        self.out: list[list[tuple[int, int]]] = [[] for _ in instance.nodes]
        for link, (tail, head) in enumerate(self.ends):
            self.out[tail].append((head, link))
            if not instance.directed:
                self.out[head].append((tail, link))

    @cached_property
    def downtimes(self) -> dict[int, float]:
        """Minus the logarithm of the availability of each link, and of each `~node`."""
        parts = {~at: node.availability for at, node in enumerate(self.instance.nodes)}
        parts |= {at: link.availability for at, link in enumerate(self.instance.links)}
        return {part: -math.log(availability) for part, availability in parts.items()}

    def by_hops(self) -> "Graph":
        """The same graph, in which each link has a length of one."""
        graph = copy(self)
        graph.measure, graph._length = Hops(), [1.0] * len(self.ends)
        graph._secure_length, graph._usable = graph._length, {}
        return graph

    def relaying_at(self, nodes: Iterable[int]) -> "Graph":
        graph = copy(self)
        graph.dead_ends = self.dead_ends.difference(nodes)
        return graph

    def poll(self) -> None:
        if self._should_stop():
            raise Stopped

    def node_ids(self, nodes: Iterable[int]) -> list[str]:
        return [self.instance.nodes[node].id for node in nodes]

    def link_ids(self, links: Iterable[int]) -> list[str]:
        return [self.instance.links[link].id for link in links]

    def holds(self, link: int, size: float) -> bool:
        return size <= widened(self.capacity[link])

    def usable_arcs(self, secure: bool, size: float) -> Arcs:
        """The arcs that such a transport could use if it were alone, weighted by the `measure`."""
        length = self._secure_length if secure else self._length

        def arcs(node: int) -> list[tuple[int, int, float]]:
            return [
                (head, link, length[link])
                for head, link in self.out[node]
                if (self.offers_secure[link] or not secure) and self.holds(link, size)
            ]

        # Sizes that fit the same links share their arcs.
        kind = secure, bisect_left(self._widths, size)
        if kind not in self._usable and len(self._usable) >= _ARC_SETS_KEPT:
            self._usable.clear()
        return self._usable.setdefault(kind, cache(arcs))

    def route_arcs(self, transport: Transport) -> Arcs:
        return self._arcs_between_ends(transport, transport.size)

    def detour_arcs(self, transport: Transport) -> Arcs:
        return self._arcs_between_ends(transport, transport.size / room_in_failure(self.instance))

    def _arcs_between_ends(self, transport: Transport, size: float) -> Arcs:
        """The usable arcs, but for those into other dead ends, which are most where few sites relay."""
        arcs = self.usable_arcs(transport.secure, size)
        barred = self.dead_ends - {self.index[transport.source], self.index[transport.target]}
        return cache(lambda node: [arc for arc in arcs(node) if arc[0] not in barred]) if barred else arcs

    def search(
        self, root: int, arcs: Arcs, goal: int | None = None, extend: Callable[[float, float], float] = add
    ) -> Tree:
        """Dijkstra's algorithm, up to `goal`. With `extend=max`, a path weighs what its heaviest arc does."""
        tree = Tree({}, {})
        reached = {root: 0.0}
        heap = [(0.0, root)]
        while heap and goal not in tree.distance:
            distance, node = heappop(heap)
            if node in tree.distance:
                continue
            if len(tree.distance) % _NODES_BETWEEN_POLLS == 0:
                self.poll()
            tree.distance[node] = distance
            if node in self.dead_ends and node != root:
                continue
            for head, link, weight in arcs(node):
                further = extend(distance, weight)
                if head not in reached or further < reached[head]:
                    reached[head] = further
                    tree.parent[head] = (node, link)
                    heappush(heap, (further, head))
        return tree
