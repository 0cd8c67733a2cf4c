"""The best availability that a transport could reach with the whole network to itself.

A best-first search extends the transport's route hop by hop. Each further part of a route can only lower the
availability, so the beginning of a route, with the best second route or detours, bounds all that begin so.
A part is a link, or `~node` for an inner node. Its downtime is minus the logarithm of its availability.
"""

import math
from collections.abc import Container, Iterable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from linkwright.analysis.diagnosis.graph import Arcs, Graph, Path, exceeds
from linkwright.analysis.diagnosis.paths import title
from linkwright.instance import AVAILABILITY_TOLERANCE, Transport, is_safeguarded
from linkwright.result import Cause

_MOST_SEARCHES = 1000
"""For second routes and detours of one transport. The bound that stands by then is still a proof."""
_ROUNDING_NOISE = 1e-14


def why_unavailable(graph: Graph, transport: Transport) -> Cause | None:
    if not transport.min_availability:
        return None
    allowed = 1 - transport.min_availability + AVAILABILITY_TOLERANCE + _ROUNDING_NOISE
    if (down := _RouteSearch(graph, transport).least_share_down(allowed)) <= allowed:
        return None
    # The claim is rounded up, with the digits that it takes to stay below the target, and the cure down.
    target, share = Decimal(str(transport.min_availability)), Decimal(f"{down:.15f}")
    figures = (1 - Context(digits, ROUND_FLOOR).plus(share) for digits in count(3))
    best = next(figure for figure in figures if figure < target)
    enough = (1 - Context(3, ROUND_CEILING).plus(share)).normalize()
    if transport.protection != "none":
        paths, other_cure = "pair of routes", ""
    elif transport.restoration != "none":
        paths, other_cure = "route with its detours", ""
    else:
        paths, other_cure = "route", " protect it,"
    return Cause(
        "availability_target",
        f"{title(transport)} must be up {_percent(target)} of the time, "
        f"but no {paths} is up for more than {_percent(best)}.",
        f"Lower the min_availability of {transport.id} to {enough:f} or less,{other_cure} "
        "or offer more reliable links and sites.",
        [transport.id],
    )


def _percent(share: Decimal) -> str:
    return f"{(100 * share).normalize():f}%"


def _share_down(downtime: float) -> float:
    return -math.expm1(-downtime)


class _Beginning(NamedTuple):
    """Of a route. Of two with the same bound, the one that is nearer to a verdict comes first."""

    bound: float
    """On the share of the time that the transport is down."""
    is_estimate: bool
    """Whether the bound has yet to look at the second route or the detours."""
    downtime_ahead: float
    delay: float
    path: Path


class _RouteSearch:
    def __init__(self, graph: Graph, transport: Transport) -> None:
        self._graph, self._transport = graph, transport
        self._root, self._goal = graph.index[transport.source], graph.index[transport.target]
        self._arcs = graph.route_arcs(transport)
        self._downtime = graph.downtimes.copy()
        self._downtime[~self._goal] = 0
        self._searches = 0

    def least_share_down(self, allowed: float) -> float:
        """A lower bound. It gives up with 0 where the transport may be down for no more than is `allowed`."""
        best = self._graph.search(self._root, self._weighed(self._arcs, (), ()), self._goal)
        route = best.path_to(self._goal)
        # Both routes of a pair are down with a node that no route avoids, so it counts apart.
        common = 0.0
        if self._transport.protection == "link":
            for part in (~node for node in route.nodes[1:-1]):
                if self._downtime[part] and self._least_downtime(self._arcs, {part}) == math.inf:
                    common, self._downtime[part] = common + self._downtime[part], 0

        def in_all(share: float) -> float:
            return _share_down(common) + share * math.exp(-common)

        has_limits = self._transport.max_delay is not None or self._transport.max_hops is not None
        if (is_safeguarded(self._transport) or not has_limits) and in_all(self._bound(route, 0)) <= allowed:
            return 0
        return in_all(self._branch())

    def _branch(self) -> float:
        ahead = self._downtimes_ahead()
        heap = [_Beginning(0, False, 0, 0, Path([self._root], []))]
        while heap and self._searches < _MOST_SEARCHES:
            first = heappop(heap)
            if first.is_estimate:
                bound = max(first.bound, self._bound(first.path, first.downtime_ahead))
                heappush(heap, first._replace(bound=bound, is_estimate=False))
            elif first.path.nodes[-1] == self._goal:
                heappush(heap, first)
                break
            else:
                self._graph.poll()
                self._searches += 1
                for longer in self._extensions(first, ahead):
                    heappush(heap, longer)
        # Without any route or pair, the fault is not that of the target.
        return heap[0].bound if heap and heap[0].bound < math.inf else 0

    def _extensions(self, beginning: _Beginning, ahead: dict[int, float]) -> Iterator[_Beginning]:
        transport, (nodes, links) = self._transport, beginning.path
        for head, link, delay in self._arcs(nodes[-1]):
            path, is_inner = Path([*nodes, head], [*links, link]), head != self._goal
            if head in nodes or head not in ahead or (is_inner and head in self._graph.dead_ends):
                continue
            if exceeds(beginning.delay + delay, transport.max_delay) or exceeds(
                len(path.links) + is_inner, transport.max_hops
            ):
                continue
            alone = _share_down(self._sum(self._parts(path)) + ahead[head])
            estimate = (
                alone**2 if transport.protection != "none" else alone * (transport.restoration == "none")
            )
            yield _Beginning(max(beginning.bound, estimate), True, ahead[head], beginning.delay + delay, path)

    def _bound(self, path: Path, downtime_ahead: float) -> float:
        """For the routes that begin with a path. Second routes and detours are not held to any limit."""
        graph, transport, parts = self._graph, self._transport, self._parts(path)
        downtime = self._sum(parts)
        if transport.restoration != "none":
            arcs, restored = graph.detour_arcs(transport), 0.0
            for part in parts:
                if self._downtime[part] and (part >= 0 or transport.restoration == "node"):
                    rest = downtime - self._downtime[part] + self._least_downtime(arcs, {part}, parts)
                    restored += _share_down(self._downtime[part]) * math.exp(-rest)
            return _share_down(downtime) - restored
        downtime += downtime_ahead
        if transport.protection == "none":
            return _share_down(downtime)
        risks = {risk for link in path.links for risk in graph.risks[link] if risk.threatens(transport)}
        claimed = {part for part in parts if part >= 0 or transport.protection == "node"}
        second = self._least_downtime(self._arcs, claimed.union(*(graph.at_risk[risk] for risk in risks)))
        # The search takes the more reliable route of each pair for the first.
        return _share_down(downtime) * _share_down(max(downtime, second)) if second < math.inf else math.inf

    def _parts(self, path: Path) -> set[int]:
        return {*path.links, *(~node for node in path.nodes[1:] if node != self._goal)}

    def _sum(self, parts: Iterable[int]) -> float:
        return math.fsum(self._downtime[part] for part in parts)

    def _weighed(self, arcs: Arcs, avoided: Container[int], counted: Container[int]) -> Arcs:
        """By downtime, but for the parts that are `counted` already."""
        downtime = self._downtime
        return lambda node: [
            (head, link, downtime[link] * (link not in counted) + downtime[~head] * (~head not in counted))
            for head, link, _ in arcs(node)
            if link not in avoided and ~head not in avoided
        ]

    def _least_downtime(self, arcs: Arcs, avoided: Container[int], counted: Container[int] = ()) -> float:
        self._searches += 1
        tree = self._graph.search(self._root, self._weighed(arcs, avoided, counted), self._goal)
        return tree.distance.get(self._goal, math.inf)

    def _downtimes_ahead(self) -> dict[int, float]:
        """The least from each node to the target, without its own."""
        into: list[list[tuple[int, int, float]]] = [[] for _ in self._graph.out]
        arcs = self._weighed(self._arcs, (), ())
        for tail in range(len(into)):
            for head, link, downtime in arcs(tail):
                into[head].append((tail, link, downtime))
        return self._graph.search(self._goal, into.__getitem__).distance
