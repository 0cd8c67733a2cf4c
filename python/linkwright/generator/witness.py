"""Quick routes for the hidden design around which a generated instance sets its limits."""

import math
from collections.abc import Collection
from heapq import heappop, heappush
from typing import NamedTuple

from linkwright.generator.topology import Pair, Point
from linkwright.instance import Instance, Link, Protocols

EXACT_UP_TO = 500
"""The number of nodes up to which routes are the fastest. Beyond it, the search heads for the target."""

GREED = 1.5
"""That search expects this many times the mean link's delay per length for the rest of the way."""


class Path(NamedTuple):
    nodes: list[int]
    links: list[int]
    delay: float


class PathFinder:
    """Finds fast routes, regardless of cost and capacity."""

    def __init__(
        self, points: list[Point], pairs: list[Pair], links: list[Link], protocols: Protocols
    ) -> None:
        self._points = points
        # For insecure and secure transports, and each node: (neighbour, link, delay of the hop).
        self._hops: list[list[list[tuple[int, int, float]]]] = [[[] for _ in points] for _ in range(2)]
        for index, ((one, other), link) in enumerate(zip(pairs, links, strict=True)):
            for secure in (False, True):
                if secure and link.protocol == "insecure":
                    continue
                protocol = protocols.secure if secure or link.protocol == "secure" else protocols.insecure
                self._hops[secure][one].append((other, index, link.delay + protocol.delay))
                self._hops[secure][other].append((one, index, link.delay + protocol.delay))
        length = math.fsum(math.dist(points[one], points[other]) for one, other in pairs)
        pace = sum(link.delay for link in links) / length
        self._pace = 0 if len(points) <= EXACT_UP_TO else GREED * pace

    def route(
        self,
        source: int,
        target: int,
        secure: bool,
        closed_links: Collection[int] = (),
        closed_nodes: Collection[int] = (),
    ) -> Path | None:
        """A* with an estimate that may be too high: it finds a route if there is one."""
        hops, points, pace, goal = self._hops[secure], self._points, self._pace, self._points[target]
        delays: dict[int, float] = {source: 0}
        came_by: dict[int, tuple[int, int]] = {}
        settled = set(closed_nodes)
        queue = [(0.0, source)]
        while queue:
            _, node = heappop(queue)
            if node == target:
                return _trace(came_by, target, delays[target])
            if node in settled:
                continue
            settled.add(node)
            so_far = delays[node]
            for neighbour, link, hop_delay in hops[node]:
                if neighbour in settled or link in closed_links:
                    continue
                delay = so_far + hop_delay
                if delay < delays.get(neighbour, math.inf):
                    delays[neighbour], came_by[neighbour] = delay, (node, link)
                    heappush(queue, (delay + pace * math.dist(points[neighbour], goal), neighbour))
        return None

    def direct_route(self, source: int, link: int) -> Path:
        """The route of an insecure transport over just this link."""
        target, _, delay = next(hop for hop in self._hops[False][source] if hop[1] == link)
        return Path([source, target], [link], delay)

    def second_route(self, first: Path, secure: bool, node_disjoint: bool) -> Path | None:
        closed_nodes = first.nodes[1:-1] if node_disjoint else ()
        return self.route(first.nodes[0], first.nodes[-1], secure, set(first.links), closed_nodes)


def link_loads(instance: Instance, witness: list[list[Path]]) -> list[float]:
    """What the routes of all transports put on each link."""
    loads = [0.0] * len(instance.links)
    for transport, paths in zip(instance.transports, witness, strict=True):
        for path in paths:
            for index in path.links:
                loads[index] += transport.size
    return loads


def _trace(came_by: dict[int, tuple[int, int]], target: int, delay: float) -> Path:
    nodes, links = [target], []
    while nodes[-1] in came_by:
        node, link = came_by[nodes[-1]]
        nodes.append(node)
        links.append(link)
    return Path(nodes[::-1], links[::-1], delay)
