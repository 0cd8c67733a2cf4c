"""What each transport would lack even with the whole network to itself."""

import math
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from linkwright.analysis.diagnosis.availability import why_unavailable
from linkwright.analysis.diagnosis.carriers import why_one_carrier
from linkwright.analysis.diagnosis.detours import why_no_detour
from linkwright.analysis.diagnosis.figures import as_delay, as_limit
from linkwright.analysis.diagnosis.graph import Graph, Tree, exceeds, widened
from linkwright.analysis.diagnosis.pairs import least_pair_length, why_no_pair
from linkwright.analysis.diagnosis.paths import title, why_unreachable
from linkwright.analysis.diagnosis.risks import why_risk_is_shared
from linkwright.analysis.diagnosis.transit import blame_dead_ends
from linkwright.instance import Transport
from linkwright.result import Cause
from linkwright.support.text import listing

_TREES_KEPT = 8
_SLOWEST_NAMED = 5


class TransportTests:
    """Collects causes as it goes, so that a search that is stopped keeps what it has found."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.causes: list[Cause] = []
        uses = Counter(end for t in graph.instance.transports for end in (t.source, t.target))
        self._by_delay, self._by_hops = _RouteTests(graph, uses), _RouteTests(graph.by_hops(), uses)
        self._least_delays = self._by_delay.least_lengths

    def examine(self, transports: Iterable[Transport]) -> None:
        # In this order, the transports that can share a tree follow each other.
        for transport in sorted(transports, key=lambda t: (self._by_delay.ends(t)[0], t.secure, t.size)):
            self.graph.poll()
            if transport.source == transport.target:
                continue
            cause = self._by_delay.cause(transport)
            if not cause and (transport.max_hops, transport.max_detour_hops) != (None, None):
                cause = self._by_hops.cause(transport)
            if cause:
                self.causes.append(cause)

    def examine_targets(self, transports: Iterable[Transport]) -> None:
        """Of availability. Each transport has been examined, and has a route."""
        for transport in transports:
            if transport.source != transport.target and (cause := why_unavailable(self.graph, transport)):
                self.causes.append(cause)

    def examine_risks(self) -> None:
        """Holds each pair of routes that share no risk to what the others leave of the total delay limit."""
        graph, total = self.graph, sum(self._least_delays.values())
        limit = graph.instance.max_total_delay
        if limit is None or not graph.at_risk or exceeds(total, limit):
            return
        for transport in graph.instance.transports:
            if transport.protection != "none" and transport.id in self._least_delays:
                # The tolerance belongs to the whole limit, not only to what is left of it.
                allowance = widened(limit) - (total - self._least_delays[transport.id])
                if cause := why_risk_is_shared(graph, transport, allowance):
                    self.causes.append(cause)

    def total_delay_causes(self) -> list[Cause]:
        """Holds the least delays of the transports examined so far to the total limit."""
        instance = self.graph.instance
        limit, delays = instance.max_total_delay, self._least_delays
        total = sum(delays.values())
        if limit is None or not exceeds(total, limit):
            return []
        slowest = sorted(delays, key=lambda name: -delays[name])[:_SLOWEST_NAMED]
        figures = listing([f"{name} ({as_delay(instance, delays[name])})" for name in slowest])
        message = (
            f"The total delay limit is {as_limit(instance, limit)}, "
            f"but even the fastest routes need {as_delay(instance, total)} in all. Slowest: {figures}."
        )
        cure = f"Raise max_total_delay to at least {as_delay(instance, total)}, or add faster links."
        return [Cause("total_delay_limit", message, cure, slowest)]


class _RouteTests:
    """Holds transports to the limits in one graph's measure."""

    def __init__(self, graph: Graph, uses: Counter[str]) -> None:
        """`uses` counts the transports that end at each node."""
        self.graph, self._uses = graph, uses
        self.least_lengths: dict[str, float] = {}
        self._tree = lru_cache(_TREES_KEPT)(self._grow_tree)

    def cause(self, transport: Transport) -> Cause | None:
        if not (cause := self._fault(transport)) or not self.graph.dead_ends:
            return cause
        return blame_dead_ends(
            self.graph, cause, lambda graph: _RouteTests(graph, self._uses)._fault(transport)
        )

    def ends(self, transport: Transport) -> tuple[int, int]:
        """The root and goal of the search. Where direction is free, the busier end is the root."""
        root, goal = transport.source, transport.target
        if not self.graph.instance.directed and self._uses[goal] > self._uses[root]:
            root, goal = goal, root
        return self.graph.index[root], self.graph.index[goal]

    def _grow_tree(self, root: int, secure: bool, size: float) -> Tree:
        return self.graph.search(root, self.graph.usable_arcs(secure, size))

    def _fault(self, transport: Transport) -> Cause | None:
        graph = self.graph
        root, goal = self.ends(transport)
        protected = transport.protection != "none"
        # One tree serves every size, unless its path is too narrow for this one.
        tree = self._tree(root, transport.secure, 0)
        narrow = not all(graph.holds(link, transport.size) for link in tree.path_to(goal).links)
        if narrow:
            tree = self._tree(root, transport.secure, transport.size)
        if goal not in tree.distance:
            return why_unreachable(graph, transport)

        shortest, length, measure = tree.path_to(goal), tree.distance[goal], graph.measure
        pair_length = least_pair_length(graph, transport, tree, shortest) if protected else math.inf
        self.least_lengths[transport.id] = length if pair_length == math.inf else pair_length
        if transport.diverse_carriers and (cause := why_one_carrier(graph, transport, shortest)):
            return cause
        if protected and (cause := why_no_pair(graph, transport, shortest, length, pair_length)):
            return cause
        if (limit := measure.limit(transport)) is None or not exceeds(length, limit):
            if transport.restoration != "none":
                return why_no_detour(graph, transport, shortest)
            return why_risk_is_shared(graph, transport) if protected else None
        links = graph.link_ids(shortest.links)
        if root != graph.index[transport.source]:
            links.reverse()
        route = f"{'secure ' if transport.secure else ''}route{' that is wide enough' if narrow else ''}"
        return Cause(
            f"{measure.noun}_limit",
            f"{title(transport)} has a {measure.noun} limit of {measure.stated(limit)}, "
            f"but its {measure.best} {route}, over {listing(links)}, takes {measure.taken(length)}.",
            f"Raise the {measure.field} of {transport.id} to at least {measure.needed(length)}, "
            f"or add a {measure.better} link.",
            [transport.id],
            links,
        )
